//! Places and roads: finding addresses, fetching road times, the address book, and the map or the servers for these.

mod addresses_tab;
mod book;
mod book_tab;
mod dialog;
mod fetch;
mod lookup;
mod pin;
pub mod region;
mod region_tab;
mod roads_tab;
mod servers_tab;
mod shapes;

use std::cell::RefCell;

use egui::Context;
use egui_phosphor::regular as icon;

use super::desk::Desk;
use crate::services::Servers;
pub use dialog::dialogs;
pub use region_tab::controls as region_controls;
pub use roads_tab::summary;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tab {
    Region,
    Addresses,
    Roads,
    Book,
    Servers,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Show(Tab),
    Close,
    /// Every unknown address, in the address book and then on the map or the server.
    LookUp,
    /// The chosen address, in the words typed for it.
    Search,
    StopLookUp,
    /// Chooses an unknown address, to decide where it is.
    Pin(String),
    /// Chooses the place with this id, to move it.
    Repin(String),
    UsePin,
    Unswap(String),
    FetchRoads,
    FetchAfresh,
    StopFetch,
    UseEstimates,
    RememberDay,
    Forget(String),
    SaveServers,
    ChooseRegion,
    UseRegion(std::path::PathBuf),
    StopRegion,
    ForgetRegion,
    EditSpeeds,
}

pub const MENU: &[&[Action]] = &[&[
    Action::Show(Tab::Region),
    Action::LookUp,
    Action::FetchRoads,
    Action::Show(Tab::Book),
    Action::Show(Tab::Servers),
]];

#[derive(Default)]
pub struct State {
    /// None while the dialog is closed.
    tab: Option<Tab>,
    lookup: lookup::State,
    fetch: fetch::State,
    book: book::State,
    pub shapes: shapes::Shapes,
    pin: RefCell<Option<pin::Pin>>,
    /// As typed, until they are saved.
    servers: RefCell<Servers>,
}

impl Action {
    pub fn face(&self) -> (&'static str, String) {
        let (icon, words) = match self {
            Self::Show(Tab::Addresses) => (icon::MAP_PIN, "Unknown addresses"),
            Self::Show(Tab::Roads) => (icon::ROAD_HORIZON, "Road times"),
            Self::Show(Tab::Book) => (icon::ADDRESS_BOOK, "Address book"),
            Self::Show(Tab::Servers) => (icon::HARD_DRIVES, "Road and address servers"),
            Self::Show(Tab::Region) => (icon::MAP_TRIFOLD, "Map of your region"),
            Self::ChooseRegion => (icon::FOLDER_OPEN, "Choose a map file…"),
            Self::UseRegion(_) => (icon::ARROWS_CLOCKWISE, "Prepare it again"),
            Self::ForgetRegion => (icon::TRASH, "Stop using it"),
            Self::EditSpeeds => (icon::GAUGE, "Open the speeds"),
            Self::Close => (icon::CHECK, "Close"),
            Self::LookUp => (icon::MAGNIFYING_GLASS, "Look up addresses"),
            Self::Search => (icon::MAGNIFYING_GLASS, "Search"),
            Self::StopLookUp | Self::StopFetch | Self::StopRegion => (icon::STOP, "Cancel"),
            Self::Pin(_) | Self::Repin(_) => (icon::MAP_PIN, "Pin on the map"),
            Self::UsePin => (icon::CHECK, "Use this place"),
            Self::Unswap(_) => (icon::SWAP, "Swap them back"),
            Self::FetchRoads => (icon::ROAD_HORIZON, "Fetch road times"),
            Self::FetchAfresh => (icon::ARROWS_CLOCKWISE, "Fetch all afresh"),
            Self::UseEstimates => (icon::RULER, "Go back to estimates"),
            Self::RememberDay => (icon::PLUS, "Add this day’s places"),
            Self::Forget(_) => (icon::TRASH, "Forget"),
            Self::SaveServers => (icon::FLOPPY_DISK, "Save servers"),
        };
        (icon, words.into())
    }

    pub fn changes_day(&self) -> bool {
        use Action::*;
        !matches!(self, Show(_) | Close | StopLookUp | StopFetch | Forget(_) | SaveServers | RememberDay)
            && !self.is_about_region()
    }

    fn is_about_region(&self) -> bool {
        use Action::*;
        matches!(self, ChooseRegion | UseRegion(_) | StopRegion | ForgetRegion | EditSpeeds)
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let state = &desk.places;
        match self {
            _ if self.changes_day() && !can_edit(desk) => false,
            Self::SaveServers => servers_tab::can_save(desk),
            Self::RememberDay => !desk.booked_day().places.is_empty(),
            Self::LookUp => {
                !state.lookup.is_running()
                    && desk.day().attention.iter().any(|row| row.unknown_places().next().is_some())
            }
            Self::Search => !state.lookup.is_running() && lookup::can_search(desk),
            Self::UsePin => state.pin.borrow().as_ref().is_some_and(|pin| pin.at.is_some()),
            Self::FetchRoads | Self::FetchAfresh => !state.fetch.is_running() && !desk.day().places.is_empty(),
            Self::UseEstimates => {
                fetch::has_tables(desk.day()) && desk.day().places.iter().all(|place| place.lat.is_some())
            }
            _ => true,
        }
    }
}

/// A live day's places and times stay as they were when it began, and a watched day is someone else's.
fn can_edit(desk: &Desk) -> bool {
    desk.live().is_none() && desk.link.can_write()
}

impl Desk {
    pub(super) fn apply_places(&mut self, ctx: &Context, action: Action) {
        let state = &mut self.places;
        match action {
            Action::Show(tab) => self.show_places(tab),
            Action::Close => (state.tab, *state.pin.get_mut()) = (None, None),
            Action::LookUp => self.look_up_all(ctx),
            Action::Search => self.look_up_typed(ctx),
            Action::StopLookUp => self.end_lookup(None),
            Action::Pin(address) => self.choose(Tab::Addresses, pin::Subject::Address(address)),
            Action::Repin(id) => self.choose(Tab::Roads, pin::Subject::Place(id)),
            Action::UsePin => self.use_pin(ctx),
            Action::Unswap(id) => self.move_place(ctx, &id, |[lat, lon]| [lon, lat]),
            Action::FetchRoads | Action::FetchAfresh => {
                self.show_places(Tab::Roads);
                self.fetch_roads(ctx, action == Action::FetchAfresh);
            }
            Action::StopFetch => state.fetch.stop(),
            Action::UseEstimates => self.use_estimates(),
            Action::RememberDay => {
                let places = self.booked_day().places.clone();
                self.places.book.remember(places);
            }
            Action::Forget(name) => state.book.forget(name),
            Action::SaveServers => servers_tab::save(self),
            about_region => self.apply_region(ctx, about_region),
        }
    }

    fn show_places(&mut self, tab: Tab) {
        // Whoever types a server and turns to another tab means to use it there.
        if self.places.tab == Some(Tab::Servers) && servers_tab::can_save(self) {
            servers_tab::save(self);
        }
        let state = &mut self.places;
        let was = state.tab.replace(tab);
        if was.is_none() {
            *state.servers.get_mut() = self.settings.servers.clone();
            state.book.reload();
        }
        if was != Some(tab) {
            *state.pin.get_mut() = None;
        }
    }

    pub(super) fn poll_places(&mut self, ctx: &Context) {
        self.poll_region(ctx);
        self.poll_lookup();
        self.poll_fetch(ctx);
        self.follow_pin();
        book::poll(ctx, self);
        shapes::poll(ctx, self);
    }
}
