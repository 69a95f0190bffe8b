//! Acts on the mode's actions. Each change to the day is one step of undo.

use std::sync::{Arc, Weak};

use super::draft::{self, Draft};
use super::questions::NewDay;
use super::{Action, Tab, attention, open_record, toggled};
use crate::app::command::Command;
use crate::app::desk::{Desk, Dialog, Focus, Mode, Notice};
use crate::day::edit::{Calendar, Cause, Entry, List};
use crate::day::{Attention, Day, Usual};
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
                let (firm, usual) =
                    (self.settings.firm.clone(), self.settings.usual.clone().or(Some(Usual::sensible())));
                let empty = || Some(Day { firm, usual, ..state.answered.as_ref()?.day()? });
                return Some(Command::Begin(state.tomorrow.take().or_else(empty)?.into()));
            }
            Action::Tomorrow => match day.tomorrow() {
                Ok(day) => state.tomorrow = Some(day),
                Err(causes) => self.refuse_edit("Tomorrow was not started", &causes),
            },
            Action::UsePlace => {
                if let (Some(picker), Some(draft)) = (state.picker.take(), state.draft.get_mut()) {
                    let before = draft.entry.clone();
                    picker.answer(day, draft);
                    draft.follow_rules(&before, day, &Calendar::of(day));
                    draft.check(day);
                }
            }
            Action::Cancel => (state.new_day, state.tomorrow, state.picker) = Default::default(),
            Action::Show(tab) => self.open_form(tab, None),
            Action::Add(list) => {
                let is_on_chart = self.mode == Mode::Plan && list == List::Rides;
                self.open_form(Tab::List(list), Some(Draft::new(day.blank(list), true)));
                self.keep_chart(is_on_chart);
            }
            Action::Open(list, id) => self.open_records(list, vec![id]),
            Action::OpenMany(list, ids) => self.open_records(list, ids),
            Action::EditSelection => {
                self.open_selection();
                self.keep_chart(true);
            }
            Action::Apply if state.is_touched() || state.is_new() => {
                if self.apply_draft() && std::mem::take(&mut self.build.is_beside_chart) {
                    let draft = self.build.draft.take().filter(|draft| draft.others.is_empty());
                    self.build.to_select =
                        draft.and_then(|draft| draft.entry.key().map(|(list, id)| (list, id.into())));
                }
            }
            Action::Apply => {}
            Action::Discard => (*state.draft.get_mut(), state.is_beside_chart) = (None, false),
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
        if let Some((list, id)) = self.build.to_select.take_if(|_| !self.link.is_waiting()) {
            self.select_all(self.focus_on(list, &id));
        }
        let (day, state) = (&self.document.problem().day, &mut self.build);
        let (draft, mut overtaken) = (state.draft.get_mut(), None);
        let seen = std::mem::replace(&mut state.seen, Arc::downgrade(day));
        if !Weak::ptr_eq(&seen, &state.seen) {
            match draft {
                Some(draft) if draft.is_new || draft.is_touched() => {
                    overtaken = draft.follow_record(day).then(|| draft.was().unwrap_or_default().to_owned());
                    draft.check(day);
                }
                _ => {
                    *draft = draft.take().and_then(|old| {
                        let (list, id) = old.original.key()?;
                        Some(Draft { others: old.others.clone(), ..Draft::new(day.entry(list, id)?, false) })
                    });
                }
            }
        }
        state.is_beside_chart &= draft.is_some() && self.mode == Mode::Plan;
        if draft.is_none() && !matches!(state.tab, Tab::List(_)) {
            *draft = Some(Draft::new(day.settings(), false));
        }
        if let Some(words) = overtaken.and_then(|id| self.changed_by_another(&id)) {
            let body = format!("{words}\n\nThe form now has their change, under what you have typed.");
            self.dialog = Some(Dialog::Message { title: "Somebody else has changed this".into(), body });
        }
    }

    /// Applies what was typed before a command that would leave it behind. If it has errors, the command waits.
    pub(in crate::app) fn is_held_by_form(&mut self, command: &Command) -> bool {
        use Command::*;
        let goes_on =
            matches!(command, Save | SaveAs | Open | OpenSample(_) | Quit | Solve | SolveInFull | Mode(_) | Office(_));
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
        (self.mode, self.build.tab, self.build.is_beside_chart) = (Mode::Bookings, tab, false);
        *self.build.draft.get_mut() = draft;
    }

    fn keep_chart(&mut self, is_kept: bool) {
        if is_kept {
            (self.mode, self.build.is_beside_chart) = (Mode::Plan, true);
        }
    }

    fn open_records(&mut self, list: List, mut others: Vec<String>) {
        let entry = others.pop().and_then(|id| self.day().entry(list, &id));
        self.open_form(Tab::List(list), entry.map(|entry| Draft { others, ..Draft::new(entry, false) }));
    }

    fn open_selection(&mut self) {
        let problem = self.document.problem().clone();
        let ids = self.selected().iter().map(|focus| match *focus {
            Focus::Ride(ride) => problem.ride_id(ride).into(),
            Focus::Driver(driver) => problem.driver_id(driver).into(),
        });
        match self.selection {
            Some(Focus::Ride(_)) => self.open_records(List::Rides, ids.collect()),
            Some(Focus::Driver(_)) => self.open_records(List::Drivers, ids.collect()),
            None => {}
        }
    }

    fn focus_on(&self, list: List, id: &str) -> Option<Focus> {
        let names = &self.document.problem().names;
        match list {
            List::Rides => names.ride(id).map(Focus::Ride),
            List::Drivers => names.driver(id).map(Focus::Driver),
            _ => None,
        }
    }

    /// The selection on the chart and the open records in Bookings follow each other. Returns what is to be revealed.
    pub(in crate::app) fn turn_to(&mut self, mode: Mode) -> Option<Focus> {
        let mut followed = Vec::new();
        match (self.mode, mode, self.build.tab) {
            (Mode::Bookings, Mode::Bookings, _) => {}
            (Mode::Bookings, _, Tab::List(list)) => {
                followed.extend(self.build.open_ids().iter().filter_map(|id| self.focus_on(list, id)))
            }
            (_, Mode::Bookings, _) if !self.build.is_beside_chart => self.open_selection(),
            _ => {}
        }
        (self.mode, self.drag) = (mode, None);
        let last = followed.last().copied()?;
        self.select_all(followed);
        Some(last)
    }

    fn apply_draft(&mut self) -> bool {
        let Some(mut draft) = self.build.draft.take() else { return true };
        let label = match (draft.entry.key(), draft.was()) {
            (Some((list, _)), _) if !draft.others.is_empty() => {
                format!("Edit {}", counted(1 + draft.others.len(), list.noun()))
            }
            (Some((_, id)), Some(was)) if id != was => format!("Rename {was} to {id}"),
            (Some((_, id)), Some(_)) => format!("Edit {id}"),
            (Some((list, id)), None) => format!("Add {} {id}", list.noun()),
            (None, _) => format!("Edit the {}", self.build.tab.face().1.to_lowercase()),
        };
        let edited = draft.put_into(self.document.to_day());
        let applied = match edited {
            Ok(day) if draft.notes.unread.is_empty() => {
                if matches!(draft.entry, Entry::Settings(_)) && self.build.tab == Tab::Rules && !self.is_sample() {
                    (self.settings.firm, self.settings.usual) = (day.firm.clone(), Some(Usual::of(&day)));
                }
                self.take_day(label, day);
                if draft.mends.is_some() {
                    // The form makes way for the rows that still wait.
                    return true;
                }
                draft = Draft { others: draft.others, ..Draft::new(draft.entry, false) };
                true
            }
            edited => {
                (draft.notes.causes, draft.notes.shows_causes) = (edited.err().unwrap_or_default(), true);
                self.notice = Some(Notice::Refused(format!(
                    "“{label}” was not applied: mend what the form marks, or discard it"
                )));
                self.mode = if self.build.is_beside_chart { Mode::Plan } else { Mode::Bookings };
                false
            }
        };
        *self.build.draft.get_mut() = Some(draft);
        applied
    }

    fn delete_record(&mut self) {
        let Some((list, id)) = open_record(self) else { return };
        let (ids, day) = (self.build.open_ids(), self.document.to_day());
        let (what, was) = if ids.len() > 1 { (counted(ids.len(), list.noun()), "were") } else { (id, "was") };
        match day.without(list, &ids) {
            Ok(day) => {
                *self.build.draft.get_mut() = None;
                self.take_day(format!("Delete {what}"), day);
            }
            Err(why) => self.notice = Some(Notice::Refused(format!("{what} {was} not deleted: {why}"))),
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
