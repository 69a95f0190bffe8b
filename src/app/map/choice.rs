//! The dialog that chooses the base map, and keeping the maps in step with the choice.

use egui::{Context, Id, TextEdit, Ui};
use egui_file_dialog::{DialogState, FileDialog};
use egui_phosphor::regular as icon;

use super::{credit, tiles};
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Notice};
use crate::app::handout::{answers, modal};
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, Look};
use crate::app::{App, chooser, opener};
use crate::services::base_map::{BaseMap, Provider, STREETS_TERMS, Tileset};
use crate::task::Task;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Ask,
    Edit(BaseMap),
    Browse,
    Use,
    Close,
}

impl Action {
    pub fn face(&self) -> (&'static str, String) {
        let (icon, words) = match self {
            Self::Ask | Self::Edit(_) => (icon::STACK, "Base map…"),
            Self::Browse => (icon::FOLDER_OPEN, "Choose…"),
            Self::Use => (icon::CHECK, "Use this map"),
            Self::Close => (icon::X, "Cancel"),
        };
        (icon, words.into())
    }
}

struct Check {
    choice: BaseMap,
    /// It is the dialog's choice, not the settings'.
    is_new: bool,
    task: Task<Result<Option<Tileset>, String>>,
}

#[derive(Default)]
pub struct State {
    /// What the dialog holds, while it is open.
    draft: Option<BaseMap>,
    refusal: Option<String>,
    chooser: Option<FileDialog>,
    check: Option<Check>,
    /// The settings that the maps last followed.
    followed: Option<BaseMap>,
}

impl State {
    pub fn is_open(&self) -> bool {
        self.draft.is_some()
    }

    fn start_check(&mut self, ctx: &Context, choice: BaseMap, is_new: bool) {
        let checked = choice.clone();
        self.check = Some(Check { choice, is_new, task: Task::spawn(ctx, move |_| checked.check()) });
    }
}

impl App {
    pub(in crate::app) fn apply_base_map(&mut self, ctx: &Context, action: Action) {
        let Desk { base_map: state, settings, document, .. } = &mut self.desk;
        state.refusal = None;
        match action {
            Action::Ask => state.draft = Some(settings.base_map.clone()),
            Action::Edit(draft) => state.draft = Some(draft),
            Action::Browse => state.chooser = Some(chooser::to_pick(document, "Choose a map", "PMTiles", &["pmtiles"])),
            Action::Use => state.draft.clone().into_iter().for_each(|draft| state.start_check(ctx, draft, true)),
            Action::Close => (state.draft, state.check) = (None, None),
        }
    }

    pub(in crate::app) fn poll_base_map(&mut self, ctx: &Context) {
        let Desk { base_map: state, settings, home, notice, .. } = &mut self.desk;
        if credit::take_click(ctx)
            && let Err(why) = opener::open(STREETS_TERMS)
        {
            *notice = Some(Notice::Refused(format!("The map’s terms are at {STREETS_TERMS}, but {why}")));
        }
        match (state.chooser.as_mut().map(|chooser| chooser::show(ctx, chooser)), &mut state.draft) {
            (None | Some(DialogState::Open), _) => {}
            (Some(DialogState::Picked(path)), Some(draft)) => {
                (draft.file, state.chooser) = (path.display().to_string(), None)
            }
            _ => state.chooser = None,
        }
        if state.check.is_none() && state.followed.as_ref() != Some(&settings.base_map) {
            state.start_check(ctx, settings.base_map.clone(), false);
        }
        let Some(verdict) = state.check.as_ref().and_then(|check| check.task.poll()) else { return };
        let Some(Check { choice, is_new, .. }) = state.check.take() else { return };
        ctx.request_repaint();
        let tileset = match verdict.flatten() {
            Err(why) if is_new => return state.refusal = Some(why),
            Err(why) => {
                *notice = Some(Notice::Refused(format!("No base map: {why}")));
                None
            }
            Ok(tileset) => tileset,
        };
        if is_new {
            (settings.base_map, state.draft) = (choice.clone(), None);
        }
        state.followed = Some(choice);
        tiles::choose(ctx, tileset.map(|tileset| (tileset, home.cache().join("tiles"))));
    }
}

pub fn dialog(ui: &Ui, desk: &Desk, out: &mut Output) {
    let state = &desk.base_map;
    let Some(before) = state.draft.as_ref().filter(|_| state.chooser.is_none()) else { return };
    let mut draft = before.clone();
    let closed = modal(ui, "Base map", |ui| {
        for (provider, name) in [
            (Provider::OpenStreetMap, "OpenStreetMap"),
            (Provider::File, "A PMTiles file on this computer"),
            (Provider::Server, "Your own tile address"),
            (Provider::Outline, "None"),
        ] {
            ui.radio_value(&mut draft.provider, provider, name);
        }
        ui.separator();
        details(ui, desk, &mut draft, out);
        let colors = palette(ui);
        if matches!(draft.provider, Provider::OpenStreetMap | Provider::Server) && super::is_offline(ui.ctx()) {
            widgets::callout(
                ui,
                (colors.warn, colors.warn_wash),
                icon::INFO,
                "This window is offline, so it fetches no tiles.",
            );
        }
        if let Some(why) = &state.refusal {
            widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WARNING, why);
        }
        answers(ui, desk, out, [Action::Use, Action::Close].map(Command::BaseMap));
    });
    if closed {
        out.push(Command::BaseMap(Action::Close));
    } else if draft != *before {
        out.commands.insert(0, Command::BaseMap(Action::Edit(draft)));
    }
}

fn details(ui: &mut Ui, desk: &Desk, draft: &mut BaseMap, out: &mut Output) {
    let field = |ui: &mut Ui, name: &str, text: &mut String, hint: &str| {
        let label = ui.label(name);
        let edit = TextEdit::singleline(text).id(Id::new(("base map", name))).hint_text(hint).margin(GAP - 2.0);
        ui.add(edit.desired_width(f32::INFINITY)).labelled_by(label.id);
    };
    const CREDIT: &str = "The words that the map’s licence asks for";
    match draft.provider {
        Provider::OpenStreetMap => widgets::muted(ui, "Its server learns which area is in view, and nothing else."),
        Provider::Outline => widgets::muted(ui, "Only the built-in outline of New York, and a grid elsewhere."),
        Provider::File => {
            widgets::muted(ui, "PNG or JPEG tiles. It needs no network.");
            field(ui, "Map file", &mut draft.file, "city.pmtiles");
            widgets::command(ui, desk, out, Look::Plain, Command::BaseMap(Action::Browse));
            field(ui, "Credit", &mut draft.file_credit, CREDIT);
        }
        Provider::Server => {
            widgets::muted(ui, "PNG or JPEG tiles. Those in view are fetched and cached.");
            field(ui, "Tile address", &mut draft.address, "https://tiles.example.com/{z}/{x}/{y}.png");
            field(ui, "Credit", &mut draft.address_credit, CREDIT);
        }
    }
}
