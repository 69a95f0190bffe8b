//! Acts on the mode's actions. Each change to the day is one step of undo.

use std::sync::{Arc, Weak};

use egui::Context;

use super::draft::{self, Draft};
use super::questions::NewDay;
use super::{Action, Tab, attention, open_record, toggled};
use crate::app::App;
use crate::app::command::Command;
use crate::app::desk::{Focus, Mode, Notice};
use crate::day::edit::{Cause, Entry, List};
use crate::day::{Attention, Day, Ride};
use crate::wording::counted;

impl App {
    pub(in crate::app) fn apply_build(&mut self, ctx: &Context, action: Action) {
        let leaves_draft =
            !matches!(action, Action::Apply | Action::Discard | Action::Delete | Action::UsePlace | Action::Cancel);
        if leaves_draft && !self.settle_draft() {
            return;
        }
        let problem = self.desk.document.problem().clone();
        let (day, state) = (&*problem.day, &mut self.desk.build);
        match action {
            Action::NewDay => *state.new_day.get_mut() = state.answered.take().or_else(|| Some(NewDay::like(day))),
            Action::Create => {
                state.answered = state.new_day.take();
                if let Some(day) = state.tomorrow.take().or_else(|| state.answered.as_ref()?.day()) {
                    self.apply(ctx, Command::Begin(day.into()));
                }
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
            Action::EditSelection => match self.desk.selection {
                Some(Focus::Ride(ride)) => self.open_record(List::Rides, problem.ride_id(ride)),
                Some(Focus::Driver(driver)) => self.open_record(List::Drivers, problem.driver_id(driver)),
                None => {}
            },
            Action::Apply if state.is_touched() || state.is_new() => drop(self.apply_draft()),
            Action::Apply => {}
            Action::Discard => *state.draft.get_mut() = None,
            Action::Duplicate => {
                if let Some(entry) = open_record(&self.desk).and_then(|(list, id)| day.entry(list, &id)) {
                    *self.desk.build.draft.get_mut() = Some(Draft::new(entry.duplicate(day), true));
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
                let Some(row) = day.attention.get(position) else { return };
                self.dismiss(format!("Dismiss row {} of {}", row.row, row.file), |other| other == row);
            }
            Action::DismissRows(list) => {
                let label = format!("Dismiss {}", counted(attention::rows(day, list).count(), "row"));
                self.dismiss(label, |row| attention::list_of(row) == list);
            }
            Action::ToggleSick | Action::ToggleOffRoad => {
                let Some((entry, words)) = toggled(&self.desk, &action) else { return };
                match draft::put(self.desk.document.to_day(), entry.key().map(|key| key.1), entry.clone()) {
                    Ok(day) => self.take_day(words, day, false),
                    Err(causes) => self.refuse_edit("Nothing was changed", &causes),
                }
            }
        }
    }

    /// Keeps the form in step with a day that changed under it, as by undo.
    pub(in crate::app) fn poll_build(&mut self, _: &Context) {
        let (day, state) = (&self.desk.document.problem().day, &mut self.desk.build);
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
        let goes_on = matches!(command, Save | SaveAs | Open | OpenSample(_) | Quit | Solve | Mode(_));
        goes_on && !self.settle_draft()
    }

    /// False if what was typed has errors.
    pub(in crate::app) fn settle_draft(&mut self) -> bool {
        !self.desk.build.is_touched() || self.apply_draft()
    }

    fn open_form(&mut self, tab: Tab, draft: Option<Draft>) {
        (self.desk.mode, self.desk.build.tab) = (Mode::Bookings, tab);
        *self.desk.build.draft.get_mut() = draft;
    }

    fn open_record(&mut self, list: List, id: &str) {
        self.open_form(Tab::List(list), self.desk.day().entry(list, id).map(|entry| Draft::new(entry, false)));
    }

    fn apply_draft(&mut self) -> bool {
        let Some(mut draft) = self.desk.build.draft.take() else { return true };
        let label = match (draft.entry.key(), draft.was()) {
            (Some((_, id)), Some(was)) if id != was => format!("Rename {was} to {id}"),
            (Some((_, id)), Some(_)) => format!("Edit {id}"),
            (Some((list, id)), None) => format!("Add {} {id}", list.noun()),
            (None, _) => format!("Edit the {}", self.desk.build.tab.face().1.to_lowercase()),
        };
        let edited = draft.put_into(self.desk.document.to_day());
        let applied = match edited {
            Ok(day) if draft.notes.unread.is_empty() => {
                self.take_day(label, day, changes_only_notes(&draft));
                if draft.mends.is_some() {
                    // The form makes way for the rows that still wait.
                    return true;
                }
                draft = Draft::new(draft.entry, false);
                true
            }
            edited => {
                (draft.notes.causes, draft.notes.shows_causes) = (edited.err().unwrap_or_default(), true);
                self.desk.notice = Some(Notice::Refused(format!(
                    "“{label}” was not applied: mend what the form marks, or discard it"
                )));
                self.desk.mode = Mode::Bookings;
                false
            }
        };
        *self.desk.build.draft.get_mut() = Some(draft);
        applied
    }

    fn delete_record(&mut self) {
        let Some((list, id)) = open_record(&self.desk) else { return };
        match self.desk.document.to_day().without(list, &id) {
            Ok(day) => {
                *self.desk.build.draft.get_mut() = None;
                self.take_day(format!("Delete {id}"), day, false);
            }
            Err(why) => self.desk.notice = Some(Notice::Refused(format!("{id} was not deleted: {why}"))),
        }
    }

    fn dismiss(&mut self, label: String, is_meant: impl Fn(&Attention) -> bool) {
        let mut day = self.desk.document.to_day();
        day.attention.retain(|row| !is_meant(row));
        self.take_day(label, day, true);
    }

    fn take_day(&mut self, label: String, day: Day, keeps_bound: bool) {
        self.edit(&[], |desk| {
            desk.notice = Some(Notice::Done(format!("Done: {label}")));
            if keeps_bound {
                desk.document.annotate(label, |edited| *edited = day);
            } else {
                desk.document.replace_day(label, day);
            }
        });
    }

    fn refuse_edit(&mut self, outcome: &str, causes: &[Cause]) {
        self.desk.notice = causes.first().map(|cause| Notice::Refused(format!("{outcome}: {cause}")));
    }
}

fn changes_only_notes(draft: &Draft) -> bool {
    let (Entry::Ride(now), Entry::Ride(was), false) = (&draft.entry, &draft.original, draft.is_new) else {
        return false;
    };
    let bare = |ride: &Ride| {
        let (passenger, phone, flight, notes) = Default::default();
        Ride { passenger, phone, flight, notes, ..ride.clone() }
    };
    bare(now) == bare(was)
}
