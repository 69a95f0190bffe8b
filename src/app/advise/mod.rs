//! Advice in the window: choices for a ride or a driver, and remedies.

mod ahead;
mod job;
pub mod panel;
mod row;

use egui::Context;
use egui_phosphor::regular as icon;

use self::ahead::Ahead;
use self::job::{Advising, Sheet};
pub use self::row::list;
use super::desk::{Desk, Focus, Notice};
use crate::advice::Remedy;
use crate::journal::Change;
use crate::problem::{Placement, RideIx, Time};

/// Made anew when another day opens.
#[derive(Default)]
pub struct State {
    job: Option<Advising>,
    /// The subject and revision of the last job.
    asked: Option<(Focus, u64)>,
    sheet: Option<Sheet>,
    /// The start of the selected driver's chosen idle gap.
    gap: Option<Time>,
    pub ahead: Ahead,
    /// Whether choices are ranked by their outlook.
    by_day: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Give(RideIx, Placement),
    /// Gives the selected ride to the first of its choices.
    TakeBest,
    Remedy {
        ride: RideIx,
        revision: u64,
        position: usize,
    },
    ChooseGap(Option<Time>),
    RankByDay(bool),
}

/// In groups, for the menus and the palette.
pub const MENU: &[&[Action]] = &[&[Action::TakeBest, Action::RankByDay(false), Action::RankByDay(true)]];

impl Action {
    /// The icon and the words.
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        match *self {
            Self::Give(ride, to) => (icon::ARROW_RIGHT, format!("Give {} to {}", desk.ride_id(ride), desk.name_of(to))),
            Self::TakeBest => (icon::LIGHTBULB, "Give the ride to its best choice".into()),
            Self::Remedy { .. } => (icon::WRENCH, self.remedy(desk).map_or("", |remedy| &remedy.words).into()),
            Self::ChooseGap(Some(from)) => (icon::HOURGLASS, format!("Idle gap from {}", desk.board().moment(from))),
            Self::ChooseGap(None) => (icon::X, "The whole day".into()),
            Self::RankByDay(false) => (icon::SORT_ASCENDING, "Rank choices by the change now".into()),
            Self::RankByDay(true) => (icon::BINOCULARS, "Rank choices by the whole day".into()),
        }
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        match self {
            Self::TakeBest => best(desk).is_some(),
            Self::Remedy { .. } => self.remedy(desk).is_some(),
            Self::RankByDay(by_day) => *by_day != desk.advise.by_day,
            Self::Give(..) | Self::ChooseGap(_) => true,
        }
    }

    /// None once the plan has changed, since a remedy carries a whole day and would undo that change.
    fn remedy<'a>(&self, desk: &'a Desk) -> Option<&'a Remedy> {
        let Self::Remedy { ride, revision, position } = *self else { return None };
        let sheet = sheet(desk, Focus::Ride(ride))?;
        sheet.remedies.as_ref()?.get(position).filter(|_| [sheet.revision, desk.document.version()] == [revision; 2])
    }
}

impl State {
    pub fn is_busy(&self) -> bool {
        self.job.is_some() || self.ahead.is_busy()
    }
}

/// The newest advice on `subject`. It may be a plan behind, but never for another day.
fn sheet(desk: &Desk, subject: Focus) -> Option<&Sheet> {
    desk.advise.sheet.as_ref().filter(|sheet| sheet.subject == subject && sheet.is_for(desk.document.problem()))
}

fn best(desk: &Desk) -> Option<(RideIx, Placement)> {
    let subject @ Focus::Ride(ride) = desk.selection.filter(|_| desk.shows_chart())? else { return None };
    let sheet = sheet(desk, subject).filter(|sheet| sheet.revision == desk.document.version())?;
    // The first by the whole day is not known until the outlook is.
    let is_ranked = !desk.advise.by_day || desk.advise.ahead.outlook(sheet).is_some();
    let ranked = in_order(desk, sheet, &sheet.choices.ranked, |&(to, _)| (ride, to));
    Some((ride, ranked.first().filter(|_| is_ranked)?.0))
}

/// A sheet's moves in the order that the user asked for.
fn in_order<T: Copy>(desk: &Desk, sheet: &Sheet, items: &[T], as_move: impl Fn(&T) -> (RideIx, Placement)) -> Vec<T> {
    let mut items = items.to_vec();
    if let Some(outlook) = desk.advise.ahead.outlook(sheet).filter(|_| desk.advise.by_day) {
        outlook.rank(&mut items, as_move);
    }
    items
}

impl Desk {
    pub(super) fn apply_advise(&mut self, action: Action) {
        match action {
            Action::Give(ride, to) => self.give(&[ride], to, false),
            Action::TakeBest => best(self).into_iter().for_each(|(ride, to)| self.give(&[ride], to, false)),
            Action::Remedy { ride, .. } => self.cure(ride, &action),
            Action::ChooseGap(from) => self.advise.gap = from,
            Action::RankByDay(by_day) => self.advise.by_day = by_day,
        }
    }

    fn cure(&mut self, ride: RideIx, action: &Action) {
        let Some(remedy) = action.remedy(self) else {
            self.notice = Some(Notice::Refused("The plan has changed since that remedy was tried".into()));
            return;
        };
        let label = format!("{}: {}", self.ride_id(ride), remedy.words);
        let done = format!("{label}. {} takes it: {}", remedy.taker, self.format().change(remedy.change));
        let (patch, rest) = match self.live() {
            Some(live) => (
                self.patch_to(&remedy.made_in(live.day(), live.problem(), ride)),
                remedy.day.plan.clone().map(Box::new),
            ),
            None => (self.patch_to(&remedy.day), None),
        };
        self.change_saying(Change::Remedy { label, patch, rest }, done);
    }

    /// Called each frame before the views. One job runs at a time, however fast the selection or the plan changes.
    pub(super) fn poll_advise(&mut self, ctx: &Context) {
        let shows_chart = self.shows_chart();
        let Desk { advise: state, document, selection, drag, .. } = self;
        let wanted = selection.map(|subject| (subject, document.version()));
        if let Some(job) = &state.job {
            if wanted != state.asked {
                job.cancel();
            }
            if job::deliver(job, &mut state.sheet) {
                state.job = None;
            }
        }
        let is_current =
            |sheet: &&Sheet| Some((sheet.subject, sheet.revision)) == wanted && sheet.is_for(document.problem());
        state.ahead.poll(ctx, document, state.sheet.as_ref().filter(is_current).filter(|_| state.by_day));
        if *selection != state.asked.map(|(subject, _)| subject) {
            state.gap = None;
        }
        if let Some(subject) = *selection
            && wanted != state.asked
            && state.job.is_none()
            && shows_chart
            && drag.is_none()
        {
            (state.job, state.asked) = (Some(job::start(ctx, document, subject)), wanted);
        }
    }
}
