//! A day that several desks and the drivers' phones share: sharing it, joining it, and who has access.

mod access;
mod apply;
mod phones;
pub mod view;

use std::cell::RefCell;

use egui_phosphor::regular as icon;
use jiff::civil::Date;

use super::command::Command;
use super::desk::{Desk, Focus};
use crate::day::Day;
use crate::server::remote::SignIn;
use crate::session::Request;
use crate::settings::Listening;
use crate::store::access::{self as admissions, Admissions, Holder, Linker, Role};
use crate::task::Task;

#[derive(Default)]
pub struct State {
    /// Each is present while its dialog is open. What is in a cell is changed by the views.
    joining: RefCell<Option<Joining>>,
    overview: RefCell<Option<Overview>>,
    /// Shown once, and kept nowhere.
    secret: Option<Secret>,
    making: Option<Task<Result<Option<Secret>, String>>>,
    /// Of the file that this window shares.
    admissions: Admissions,
    /// What the other desks were last told is selected here.
    looked_at: Option<String>,
}

struct Joining {
    sign_in: SignIn,
    date: Option<Date>,
    is_waiting: bool,
    refusal: Option<String>,
}

struct Overview {
    page: Page,
    filter: String,
    name: String,
    role: Role,
    /// The address, the certificate, its key and the public address, as they are being typed.
    network: [String; 4],
    allows_plain_http: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Phones,
    Desks,
    Network,
}

struct Secret {
    title: String,
    about: String,
    text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Start,
    /// Starts again, with what the Network page has.
    Restart(Listening),
    Stop,
    AskToJoin,
    Join,
    Show,
    Close,
    /// A command that closes the day, which has been confirmed.
    LeaveFor(Box<Command>),
    Link(Holder),
    AddAccount(String, Role),
    Revoke(String),
}

pub const MENU: &[&[Action]] = &[&[Action::Start, Action::Show, Action::Stop], &[Action::AskToJoin]];

/// For the window to show while it has no day.
pub fn blank(name: &str) -> Day {
    Day { name: name.into(), ..Day::empty(jiff::ZonedDateTime::now().date(), "UTC", "").unwrap_or_default() }
}

impl State {
    /// A sign-in that failed says so in its own dialog.
    pub fn takes_refusal(&mut self, why: &str) -> bool {
        let Some(joining) = self.joining.get_mut().as_mut().filter(|it| it.is_waiting) else { return false };
        (joining.is_waiting, joining.refusal) = (false, Some(crate::wording::sentence(why)));
        true
    }

    #[cfg(test)]
    pub fn secret(&self) -> Option<&str> {
        self.secret.as_ref().map(|secret| secret.text.as_str())
    }
}

impl Action {
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        let (icon, words) = match self {
            Self::Start => (icon::SHARE_NETWORK, "Share"),
            Self::Restart(_) => (icon::ARROWS_CLOCKWISE, "Share like this"),
            Self::Stop => (icon::STOP, "Stop sharing"),
            Self::AskToJoin => (icon::SIGN_IN, "Join a shared day…"),
            Self::Join => (icon::SIGN_IN, "Sign in"),
            Self::Show => (icon::USERS, "Who has what…"),
            Self::Close => (icon::X, "Close"),
            Self::LeaveFor(_) if desk.link.server.is_some() => (icon::STOP, "Stop sharing"),
            Self::LeaveFor(_) => (icon::SIGN_OUT, "Leave"),
            Self::Link(Holder::Passenger { .. }) => (icon::LINK, "Link for the passenger"),
            Self::Link(Holder::Program(_)) => (icon::KEY, "Key for a program"),
            Self::Link(Holder::Tracker(_)) => (icon::CROSSHAIR, "Identifier for a tracking app"),
            Self::Link(holder) => return (icon::QR_CODE, format!("Link for {}", holder.name())),
            Self::AddAccount(..) => (icon::USER_PLUS, "Add the account"),
            Self::Revoke(name) => return (icon::PROHIBIT, format!("Revoke all access of {name}")),
        };
        (icon, words.into())
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let (link, is_free) = (&desk.link, desk.share.making.is_none());
        match self {
            Self::Start => link.seat.is_none() && link.can_write() && desk.edition().real.is_none(),
            Self::Restart(_) | Self::Stop | Self::Revoke(_) => link.server.is_some(),
            Self::Show => link.seat.is_some(),
            Self::Join => desk.share.joining.borrow().as_ref().is_some_and(|it| !it.is_waiting),
            Self::AddAccount(name, _) | Self::Link(Holder::Program(name)) => is_free && !name.is_empty(),
            Self::Link(_) => is_free && link.seat.is_some() && desk.linker().is_some(),
            Self::AskToJoin | Self::Close | Self::LeaveFor(_) => true,
        }
    }
}

impl Desk {
    /// For the window's own title.
    pub fn title(&self) -> String {
        let Some(seat) = &self.link.seat else { return self.document.title() };
        format!("{}, shared, as {}", seat.date.strftime("%a %-d %b %Y"), seat.sign_in.name)
    }

    pub fn is_cut_off(&self) -> bool {
        self.edition().shared.as_ref().is_some_and(|shared| shared.lost.is_some())
    }

    /// Present if this desk can give drivers a page to go to.
    pub fn linker(&self) -> Option<Linker> {
        if let Some((seat, shared)) = self.link.seat.as_ref().zip(self.edition().shared.as_ref()) {
            return (shared.role != Role::Viewer).then(|| seat.links.clone());
        }
        let path = self.edition().path.clone()?;
        Admissions::read(&path).is_ok_and(|all| !all.address.is_empty()).then(|| admissions::linker(path))
    }

    /// What a command that closes the day would do to the sharing.
    pub fn cost_of_leaving(&self, command: &Command) -> Option<&'static str> {
        let stays = matches!(command, Command::Office(super::office::Action::Open(_)));
        if self.is_cut_off() && self.link.is_waiting() {
            return Some("Your last changes have not reached the server, and will be lost.");
        }
        (self.link.server.is_some() && !stays)
            .then_some("The other desks and the drivers’ phones lose their connection.")
    }

    /// With no address, the last one.
    pub fn ask_to_join(&mut self, address: Option<String>, date: Option<Date>) {
        let (last, name) = self.settings.joined.clone();
        let sign_in = SignIn { address: address.unwrap_or(last), name, password: String::new() };
        *self.share.joining.get_mut() = Some(Joining { sign_in, date, is_waiting: false, refusal: None });
    }

    fn selected_id(&self) -> Option<&str> {
        self.selection.map(|focus| match focus {
            Focus::Ride(ride) => self.ride_id(ride),
            Focus::Driver(driver) => self.document.problem().driver_id(driver),
        })
    }

    pub(super) fn poll_share(&mut self) {
        if self.link.seat.is_some() && self.share.looked_at.as_deref() != self.selected_id() {
            self.share.looked_at = self.selected_id().map(Into::into);
            self.ask(Request::Look(self.share.looked_at.clone()));
        }
        if let Some(made) = self.share.making.as_ref().and_then(Task::poll) {
            self.share.making = None;
            self.take_secret(made.flatten());
        }
    }
}
