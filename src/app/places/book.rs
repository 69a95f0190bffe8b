//! The address book, read and written off the window's thread.

use std::cell::RefCell;

use egui::Context;

use crate::app::desk::{Desk, Notice};
use crate::day::Place;
use crate::store::address_book::{AddressBook, BookError};
use crate::task::Task;

enum Change {
    Remember(Vec<Place>),
    Forget(String),
}

#[derive(Default)]
pub struct State {
    pub loaded: Option<Result<AddressBook, String>>,
    pub filter: RefCell<String>,
    /// Present, even if empty, when the file is to be visited.
    waiting: Option<Vec<Change>>,
    task: Option<Task<Result<AddressBook, BookError>>>,
}

impl State {
    pub fn reload(&mut self) {
        self.waiting.get_or_insert_default();
    }

    pub fn remember(&mut self, places: Vec<Place>) {
        self.waiting.get_or_insert_default().push(Change::Remember(places));
    }

    pub fn forget(&mut self, name: String) {
        self.waiting.get_or_insert_default().push(Change::Forget(name));
    }
}

pub fn poll(ctx: &Context, desk: &mut Desk) {
    let state = &mut desk.places.book;
    // Place fields suggest from it.
    if state.loaded.is_none() && state.task.is_none() {
        state.reload();
    }
    if let Some(outcome) = state.task.as_ref().and_then(Task::poll) {
        let outcome = outcome.and_then(|book| book.map_err(|error| error.to_string()));
        if let Err(error) = &outcome
            && (state.loaded.is_some() || desk.places.tab.is_some())
        {
            desk.notice = Some(Notice::Refused(crate::wording::sentence(error)));
        }
        (state.task, state.loaded) = (None, Some(outcome));
    }
    let Some(changes) = state.waiting.take_if(|_| state.task.is_none()) else { return };
    let home = desk.home.clone();
    state.task = Some(Task::spawn(ctx, move |_| {
        let mut book = AddressBook::load(&home)?;
        for change in changes {
            match change {
                Change::Remember(places) => places.iter().for_each(|place| book.remember(place)),
                Change::Forget(name) => book.forget(&name),
            }
        }
        book.save().map(|()| book)
    }));
}
