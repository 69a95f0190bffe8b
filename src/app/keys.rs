//! The key of each command, and when a key is the command's rather than a widget's.

use egui::{Context, Key, KeyboardShortcut, Modifiers};

use super::arrange::{Action as Arrange, Way};
use super::command::{Command, Output};
use super::desk::{Desk, Mode};
use super::{advise, dispatch};

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// A key with Shift comes before the same key without, which would match it too. Menus show a command's first key.
pub const KEYS: &[(Command, Modifiers, Key)] = &[
    (Command::Open, CTRL, Key::O),
    (Command::Import(super::import::Action::Choose), CTRL, Key::I),
    (Command::SaveAs, CTRL_SHIFT, Key::S),
    (Command::Save, CTRL, Key::S),
    (Command::Handout(super::handout::Action::Ask), CTRL, Key::P),
    (Command::Quit, CTRL, Key::Q),
    (Command::Redo, CTRL_SHIFT, Key::Z),
    (Command::Redo, CTRL, Key::Y),
    (Command::Undo, CTRL, Key::Z),
    (Command::Stop, Modifiers::SHIFT, Key::F5),
    (Command::Solve, PLAIN, Key::F5),
    (Command::ToggleShiftLock, Modifiers::SHIFT, Key::L),
    (Command::ToggleLock, PLAIN, Key::L),
    (Command::Advise(advise::Action::TakeBest), PLAIN, Key::B),
    (Command::Unassign, PLAIN, Key::Delete),
    (Command::Arrange(Arrange::AskWhereTo), PLAIN, Key::Enter),
    (Command::Arrange(Arrange::AskSwap), PLAIN, Key::S),
    (Command::Arrange(Arrange::AskCar), PLAIN, Key::C),
    (Command::Arrange(Arrange::Unpin), Modifiers::SHIFT, Key::P),
    (Command::Arrange(Arrange::AskPins), PLAIN, Key::P),
    (Command::Arrange(Arrange::SelectRides), PLAIN, Key::A),
    (Command::Arrange(Arrange::NextUnassigned), PLAIN, Key::U),
    (Command::Arrange(Arrange::AskHours), PLAIN, Key::H),
    (Command::Arrange(Arrange::Resolve), PLAIN, Key::R),
    (Command::Arrange(Arrange::Palette), CTRL, Key::K),
    (Command::ToggleCars, PLAIN, Key::V),
    (Command::Cancel, PLAIN, Key::Escape),
    (Command::Find, CTRL, Key::F),
    (Command::ZoomIn, PLAIN, Key::Plus),
    (Command::ZoomIn, PLAIN, Key::Equals),
    (Command::ZoomOut, PLAIN, Key::Minus),
    (Command::ZoomToFit, PLAIN, Key::Num0),
    (Command::ToggleMap, PLAIN, Key::M),
    (Command::ToggleTray, PLAIN, Key::T),
    (Command::Office(super::office::Action::NewBooking), CTRL, Key::B),
    (Command::Office(super::office::Action::Step(-1)), CTRL, Key::PageUp),
    (Command::Office(super::office::Action::Step(1)), CTRL, Key::PageDown),
    (Command::Mode(Mode::Office), CTRL, Key::Num5),
    (Command::Mode(Mode::Bookings), CTRL, Key::Num1),
    (Command::Mode(Mode::Plan), CTRL, Key::Num2),
    (Command::Mode(Mode::Review), CTRL, Key::Num3),
    (Command::Mode(Mode::Dispatch), CTRL, Key::Num4),
    (Command::Dispatch(dispatch::Action::PlayOrPause), PLAIN, Key::Space),
    (Command::Help, PLAIN, Key::F1),
];

const ARROWS: [(Key, Way); 4] = [
    (Key::ArrowUp, Way::Up),
    (Key::ArrowDown, Way::Down),
    (Key::ArrowLeft, Way::Earlier),
    (Key::ArrowRight, Way::Later),
];

pub fn read_keys(ctx: &Context, desk: &Desk, out: &mut Output) {
    let typing = ctx.text_edit_focused();
    let menu_open = egui::Popup::is_any_open(ctx);
    // A focused widget or an open menu has its own use for Enter and the arrows.
    let chart_has_keys =
        desk.shows_chart() && desk.drag.is_none() && !menu_open && ctx.memory(|memory| memory.focused().is_none());
    for (key, way) in ARROWS.into_iter().filter(|_| chart_has_keys) {
        for modifiers in [Modifiers::SHIFT, PLAIN] {
            if ctx.input_mut(|input| input.consume_key(modifiers, key)) {
                out.push(Command::Arrange(Arrange::Step(way, modifiers.shift)));
            }
        }
    }
    for (command, modifiers, key) in KEYS {
        let types_or_edits_text = match command {
            Command::Undo | Command::Redo => true,
            Command::Solve | Command::Stop | Command::Help => false,
            _ => !modifiers.command,
        };
        let for_another = typing && types_or_edits_text || menu_open && *key == Key::Escape;
        let for_another = for_another
            || !desk.shows_chart() && command.needs_chart()
            || matches!(key, Key::Enter | Key::Space) && !chart_has_keys;
        if !for_another && ctx.input_mut(|input| input.consume_key(*modifiers, *key)) && command.is_enabled(desk) {
            out.push(command.clone());
        }
    }
}

impl Command {
    pub fn shortcut(&self) -> Option<KeyboardShortcut> {
        if let Self::Dispatch(dispatch::Action::Do(chore)) = self {
            return Some(KeyboardShortcut::new(PLAIN, chore.key()));
        }
        let (_, modifiers, key) = KEYS.iter().find(|(command, ..)| command == self)?;
        Some(KeyboardShortcut::new(*modifiers, *key))
    }
}
