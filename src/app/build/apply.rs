//! Acts on the mode's actions. Each change to the day is one step of undo.

use std::sync::{Arc, Weak};

use super::draft::{self, Draft};
use super::questions::NewDay;
use super::{Action, Tab, attention, open_record, toggled};
use crate::app::command::Command;
use crate::app::desk::{Desk, Focus, Mode, Notice};
use crate::day::edit::{Cause, List};
use crate::day::{Attention, Day};
use crate::wording::counted;

impl Desk {
    /// Returns the command that follows from it, if one does.
    pub(in crate::app) fn apply_build(&mut self, action: Action) -> Option<Command> {
        let problem = self.document.problem().clone();
        let (day, state) = (&*problem.day, &mut self.build);
        match action {
            Action::NewDay => *state.new_day.get_mut() = state.answered.take().or_else(|| Some(NewDay::like(day))),
            Action::Create => {
                state.answered = state.new_day.take();
                return Some(Command::Begin(state.tomorrow.take().or_else(|| state.answered.as_ref()?.day())?.into()));
            }
            Action::Tomorrow => match day.tomorrow() {
                Ok(day) => state.tomorrow = Some(day),
                Err(causes) => self.refuse_edit("Tomorrow was not started", &causes),
            },
            Action::UsePlace => {
                if let (Some(picker), Some(draft)) = (state.picker.take(), state.draft.get_mut()) {
                    picker.answer(draft);
                    draft.check(day);
                }
            }
            Action::Cancel => (state.new_day, state.tomorrow, state.picker) = Default::default(),
            Action::Show(tab) => self.open_form(tab, None),
            Action::Add(list) => self.open_form(Tab::List(list), Some(Draft::new(day.blank(list), true))),
            Action::Open(list, id) => self.open_record(list, &id),
            Action::EditSelection => match self.selection {
                Some(Focus::Ride(ride)) => self.open_record(List::Rides, problem.ride_id(ride)),
                Some(Focus::Driver(driver)) => self.open_record(List::Drivers, problem.driver_id(driver)),
                None => {}
            },
            Action::Apply if state.is_touched() || state.is_new() => drop(self.apply_draft()),
            Action::Apply => {}
            Action::Discard => *state.draft.get_mut() = None,
            Action::Duplicate => {
                if let Some(entry) = open_record(self).and_then(|(list, id)| day.entry(list, &id)) {
                    *self.build.draft.get_mut() = Some(Draft::new(entry.duplicate(day), true));
                    self.apply_draft();
                }
            }
            Action::Delete => self.delete_record(),
            Action::Mend(position) => {
                if let Some(row) = day.attention.get(position) {
                    self.open_form(Tab::List(attention::list_of(row)), Some(Draft::mending(row, day)));
                }
            }
            Action::DismissRow(position) => {
                let row = day.attention.get(position)?;
                self.dismiss(format!("Dismiss row {} of {}", row.row, row.file), |other| other == row);
            }
            Action::DismissRows(list) => {
                let label = format!("Dismiss {}", counted(attention::rows(day, list).count(), "row"));
                self.dismiss(label, |row| attention::list_of(row) == list);
            }
            Action::ToggleSick | Action::ToggleOffRoad => {
                let (entry, words) = toggled(self, &action)?;
                match draft::put(self.document.to_day(), entry.key().map(|key| key.1), entry.clone()) {
                    Ok(day) => self.take_day(words, day),
                    Err(causes) => self.refuse_edit("Nothing was changed", &causes),
                }
            }
        }
        None
    }

    /// Keeps the form in step with a day that changed under it, as by undo.
    pub(in crate::app) fn poll_build(&mut self) {
        let (day, state) = (&self.document.problem().day, &mut self.build);
        let draft = state.draft.get_mut();
        let seen = std::mem::replace(&mut state.seen, Arc::downgrade(day));
        if !Weak::ptr_eq(&seen, &state.seen) {
            match draft {
                Some(draft) if draft.is_new || draft.is_touched() => draft.check(day),
                _ => {
                    let entry =
                        draft.take().and_then(|old| old.original.key().and_then(|(list, id)| day.entry(list, id)));
                    *draft = entry.map(|entry| Draft::new(entry, false));
                }
            }
        }
        if draft.is_none() && !matches!(state.tab, Tab::List(_)) {
            *draft = Some(Draft::new(day.settings(), false));
        }
    }

    /// Applies what was typed before a command that would leave it behind. If it has errors, the command waits.
    pub(in crate::app) fn is_held_by_form(&mut self, command: &Command) -> bool {
        use Command::*;
        let goes_on = matches!(command, Save | SaveAs | Open | OpenSample(_) | Quit | Solve | SolveInFull | Mode(_));
        let stays = matches!(
            command,
            Build(Action::Apply | Action::Discard | Action::Delete | Action::UsePlace | Action::Cancel)
        );
        (goes_on || matches!(command, Build(_) | Import(_)) && !stays) && !self.settle_draft()
    }

    /// False if what was typed has errors.
    fn settle_draft(&mut self) -> bool {
        !self.build.is_touched() || self.apply_draft()
    }

    fn open_form(&mut self, tab: Tab, draft: Option<Draft>) {
        (self.mode, self.build.tab) = (Mode::Bookings, tab);
        *self.build.draft.get_mut() = draft;
    }

    fn open_record(&mut self, list: List, id: &str) {
        self.open_form(Tab::List(list), self.day().entry(list, id).map(|entry| Draft::new(entry, false)));
    }

    fn apply_draft(&mut self) -> bool {
        let Some(mut draft) = self.build.draft.take() else { return true };
        let label = match (draft.entry.key(), draft.was()) {
            (Some((_, id)), Some(was)) if id != was => format!("Rename {was} to {id}"),
            (Some((_, id)), Some(_)) => format!("Edit {id}"),
            (Some((list, id)), None) => format!("Add {} {id}", list.noun()),
            (None, _) => format!("Edit the {}", self.build.tab.face().1.to_lowercase()),
        };
        let edited = draft.put_into(self.document.to_day());
        let applied = match edited {
            Ok(day) if draft.notes.unread.is_empty() => {
                self.take_day(label, day);
                if draft.mends.is_some() {
                    // The form makes way for the rows that still wait.
                    return true;
                }
                draft = Draft::new(draft.entry, false);
                true
            }
            edited => {
                (draft.notes.causes, draft.notes.shows_causes) = (edited.err().unwrap_or_default(), true);
                self.notice = Some(Notice::Refused(format!(
                    "“{label}” was not applied: mend what the form marks, or discard it"
                )));
                self.mode = Mode::Bookings;
                false
            }
        };
        *self.build.draft.get_mut() = Some(draft);
        applied
    }

    fn delete_record(&mut self) {
        let Some((list, id)) = open_record(self) else { return };
        match self.document.to_day().without(list, &id) {
            Ok(day) => {
                *self.build.draft.get_mut() = None;
                self.take_day(format!("Delete {id}"), day);
            }
            Err(why) => self.notice = Some(Notice::Refused(format!("{id} was not deleted: {why}"))),
        }
    }

    fn dismiss(&mut self, label: String, is_meant: impl Fn(&Attention) -> bool) {
        let mut day = self.document.to_day();
        day.attention.retain(|row| !is_meant(row));
        self.take_day(label, day);
    }

    fn take_day(&mut self, label: String, day: Day) {
        self.edit(&label, format!("Done: {label}"), |edited| *edited = day);
    }

    fn refuse_edit(&mut self, outcome: &str, causes: &[Cause]) {
        self.notice = causes.first().map(|cause| Notice::Refused(format!("{outcome}: {cause}")));
    }
}
