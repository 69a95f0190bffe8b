//! The open day as the session last told of it, laid out for the views.

use std::sync::Arc;

use super::board::Board;
use super::dispatch::past::Past;
use crate::advice::Gap;
use crate::day::{Day, Plan};
use crate::problem::{Placement, Problem, Time};
use crate::schedule::Roster;
use crate::session::{Edition, State};
use crate::store::Dated;
use crate::wording::Units;

/// About as many unassigned rides as the tray shows at once.
const EXPLAINED_AHEAD: usize = 8;

pub struct Document {
    pub edition: Edition,
    layout: Layout,
    pub began_as_sample: bool,
}

/// On a large day this is several frames of work, so it is done on the session's thread.
pub struct Layout {
    board: Board,
    /// Present if the board is the rest of a live day.
    past: Option<Past>,
}

impl Layout {
    /// `span` is the hours that the chart had, which a live day keeps.
    pub fn of(state: &State, span: &mut Option<(Time, Time)>) -> Self {
        let mut board = Board::new(state.problem(), state.roster());
        let past = state.live().map(|live| {
            let had = span.unwrap_or_else(|| Board::new(live.real(), &Roster::empty(live.real())).span);
            Past::of(live, had, board.span)
        });
        past.iter().for_each(|past| past.frame(&mut board));
        *span = Some(board.span);
        for ride in board.rides_with(Placement::Bumped).take(EXPLAINED_AHEAD).filter(|_| !board.is_blank()) {
            board.why_unassigned(state.problem(), state.roster(), ride);
        }
        Self { board, past }
    }
}

impl Document {
    pub fn new(edition: Edition, layout: Layout) -> Self {
        Self { edition, layout, began_as_sample: false }
    }

    pub fn update(&mut self, edition: Edition, layout: Option<Layout>) {
        let units = self.layout.board.format.units;
        let old =
            (std::mem::replace(&mut self.edition, edition), layout.map(|it| std::mem::replace(&mut self.layout, it)));
        self.set_units(units);
        if old.1.is_some() {
            // Freeing a large day takes longer than a frame's layout. Without a thread it is freed here.
            _ = std::thread::Builder::new().spawn(move || drop(old));
        }
    }

    pub fn past(&self) -> Option<&Past> {
        self.layout.past.as_ref()
    }

    pub fn problem(&self) -> &Arc<Problem> {
        self.edition.state.problem()
    }

    pub fn roster(&self) -> &Roster {
        self.edition.state.roster()
    }

    pub fn board(&self) -> &Board {
        &self.layout.board
    }

    pub fn set_units(&mut self, units: Units) {
        self.layout.board.format.units = units;
    }

    pub fn version(&self) -> u64 {
        self.edition.state.version
    }

    pub fn title(&self) -> String {
        match self.edition.path.as_deref().and_then(Dated::of) {
            Some(Dated { office, date }) => {
                format!("{}, {}", date.strftime("%a %-d %b %Y"), self.edition.state.day.title(Some(&office)))
            }
            None => self.edition.state.day.title(self.edition.path.as_deref()),
        }
    }

    /// Over the day's figures. A name that is only its date is put into words.
    pub fn heading(&self) -> String {
        let name = &self.edition.state.day.name;
        match name.parse::<jiff::civil::Date>() {
            Ok(date) => date.strftime("%A %-d %B").to_string(),
            Err(_) if name.is_empty() => self.title(),
            Err(_) => name.clone(),
        }
    }

    pub fn plan(&self) -> Plan {
        self.edition.state.plan()
    }

    /// A copy of the whole day with its plan, to edit or to hand out.
    pub fn to_day(&self) -> Day {
        Day::clone(&self.edition.state.day)
    }

    pub fn gap(&self) -> Option<Gap> {
        self.edition.state.gap()
    }
}
