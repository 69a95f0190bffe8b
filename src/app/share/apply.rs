//! Acts on the actions. The window that shares a day closes it, starts the server on its file, and joins as a desk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Context;
use jiff::civil::Date;

use super::{Action, Overview, Page, Secret};
use crate::app::App;
use crate::app::command::Command;
use crate::app::desk::{Desk, Dialog, Notice};
use crate::app::files::NOT_OPENED;
use crate::app::opening::Opening;
use crate::server::{Means, Server};
use crate::settings::Listening;
use crate::store::Dated;
use crate::store::access::{Admissions, Holder, Medium, Role, linker, new_password};
use crate::task::Task;
use crate::wording::sentence;

fn about(holder: &Holder) -> &'static str {
    match holder {
        Holder::Passenger { .. } => {
            "It shows the car and its expected time, and ends four hours after the booked time."
        }
        Holder::Program(_) => "The program sends it as a bearer token. It is shown only now.",
        Holder::Tracker(_) => {
            "Give it to the Traccar client as its device identifier, with this server’s address and /osmand."
        }
        _ => "It opens their page on their phone. Whoever has it sees their work, until it is revoked.",
    }
}

impl Overview {
    fn new(listening: &Listening) -> Self {
        let [certificate, key] = listening.tls.clone().unwrap_or_default().map(|it| it.display().to_string());
        let network = [listening.address.to_string(), certificate, key, listening.public.clone().unwrap_or_default()];
        let (filter, name, allows_plain_http) = (String::new(), String::new(), listening.allows_plain_http);
        Self { page: Page::Phones, filter, name, role: Role::Dispatcher, network, allows_plain_http }
    }
}

impl Desk {
    /// The day, or the date of an office, that this window could open by itself.
    fn own_path(&self) -> Option<PathBuf> {
        let shared = self.link.server.as_ref().map(|server| server.file().to_owned());
        self.dated().map(|dated| dated.path()).or(shared).or_else(|| self.edition().path.clone())
    }

    fn read_admissions(&mut self) {
        let read = self.link.server.as_ref().and_then(|server| Admissions::read(server.file()).ok());
        self.share.admissions = read.unwrap_or_default();
    }

    pub(super) fn take_secret(&mut self, made: Result<Option<Secret>, String>) {
        self.read_admissions();
        match made {
            Ok(secret) => self.share.secret = secret,
            Err(why) => {
                self.dialog = Some(Dialog::Message { title: "That could not be done".into(), body: sentence(&why) })
            }
        }
    }

    fn make_link(&mut self, ctx: &Context, holder: Holder) {
        let is_key = matches!(holder, Holder::Program(_) | Holder::Tracker(_));
        let links = if is_key { self.own_path().map(linker) } else { self.linker() };
        self.share.making = links.map(|links| {
            Task::spawn(ctx, move |_| {
                let (title, about) = (format!("For the {} {}", holder.kind(), holder.name()), about(&holder));
                let title = title.replace("the passenger", "the passenger of").replace("the tracker", "the tracker of");
                Ok(links(&[holder], Medium::Message)?.pop().map(|text| Secret { title, about: about.into(), text }))
            })
        });
    }

    fn change_access(
        &mut self,
        ctx: &Context,
        change: impl FnOnce(&mut Admissions) -> Result<Option<Secret>, String> + Send + 'static,
    ) {
        self.share.making = self.own_path().map(|path| Task::spawn(ctx, move |_| Admissions::change(&path, change)));
    }
}

impl App {
    pub(in crate::app) fn apply_share(&mut self, ctx: &Context, action: Action) {
        let desk = &mut self.desk;
        if !action.is_enabled(desk) {
            return;
        }
        match action {
            Action::Start if desk.has_unsaved_work() || desk.edition().path.is_none() => {
                self.save_and_then(ctx, Command::Share(Action::Start))
            }
            Action::Start => self.share(ctx),
            Action::Restart(listening) => {
                desk.settings.listening = listening;
                self.share(ctx);
            }
            Action::Stop | Action::AskToJoin => self.leave_day(ctx, Command::Share(action)),
            Action::LeaveFor(command) => {
                desk.dialog = None;
                self.go_on(ctx, &command);
            }
            Action::Join => {
                let Some(joining) = desk.share.joining.get_mut() else { return };
                (joining.is_waiting, joining.refusal) = (true, None);
                let (sign_in, date) = (joining.sign_in.clone(), joining.date);
                desk.settings.joined = (sign_in.address.clone(), sign_in.name.clone());
                self.open(ctx, NOT_OPENED, move |opener| opener.join(&sign_in, date, None));
            }
            Action::Show => {
                desk.read_admissions();
                *desk.share.overview.get_mut() = Some(Overview::new(&desk.settings.listening));
            }
            Action::Close if desk.share.secret.take().is_some() => {}
            Action::Close => (desk.share.joining, desk.share.overview) = Default::default(),
            Action::Link(holder) => desk.make_link(ctx, holder),
            Action::AddAccount(name, role) => {
                let address = desk.link.server.as_ref().map(|server| server.url.clone()).unwrap_or_default();
                desk.change_access(ctx, move |all| {
                    let (title, text) = (format!("The password of {name}"), new_password()?);
                    all.set_account(&name, role, &text)?;
                    let about = format!(
                        "At their desk, they choose File → Desks and phones → Join a shared day, and give the address {address}.\n\
                         The password is shown only now. Adding the account again makes a new one."
                    );
                    Ok(Some(Secret { title, about, text }))
                })
            }
            Action::Revoke(name) => desk.change_access(ctx, move |all| {
                all.revoke(&name);
                Ok(None)
            }),
        }
    }

    /// Goes on with an action that closes the day.
    pub(in crate::app) fn leave_for_share(&mut self, ctx: &Context, action: &Action) {
        match (action, self.desk.own_path()) {
            (Action::Stop, Some(path)) => self.close_and_open(ctx, "Closing the shared day…", |it| it.file(path)),
            _ => self.desk.ask_to_join(None, None),
        }
    }

    pub(in crate::app) fn turn_shared(&mut self, ctx: &Context, date: Date) {
        let (Some(seat), server) = (self.desk.link.seat.clone(), self.desk.link.server.clone()) else { return };
        self.open(ctx, NOT_OPENED, move |opener| opener.join(&seat.sign_in, Some(date), server));
    }

    fn share(&mut self, ctx: &Context) {
        let (desk, Some(path)) = (&self.desk, self.desk.own_path()) else { return };
        let (listening, name, region) =
            (desk.settings.listening.clone(), desk.signature(), desk.region_for_roads().cloned());
        self.close_and_open(ctx, "Sharing…", move |opener| {
            let start = |file: &Path, date: Option<Date>, listening: &Listening| {
                let means =
                    Means { home: opener.home.clone(), wall_clock: opener.wall_clock.clone(), region: region.clone() };
                let server = Arc::new(Server::start(file, listening, means, true)?);
                let notice = Some(Notice::Done(format!("Shared at {}. Click Shared to give access", server.url)));
                Ok::<_, String>(Opening { notice, ..opener.join(&server.own_desk(&name)?, date, Some(server))? })
            };
            let (file, date) = Dated::of(&path).map_or((path.clone(), None), |it| (it.office, Some(it.date)));
            start(&file, date, &listening).or_else(|why| {
                // On a free port of this computer, the Network page can still be reached and put right.
                let fallback = Listening { address: ([127, 0, 0, 1], 0).into(), ..Listening::default() };
                let (title, opening) = match start(&file, date, &fallback) {
                    Ok(opening) => ("It is shared on this computer only", opening),
                    Err(_) => ("It is not shared", opener.file(path)?),
                };
                Ok(Opening { dialog: Some(Dialog::Message { title: title.into(), body: sentence(&why) }), ..opening })
            })
        });
    }
}
