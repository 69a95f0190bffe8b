//! Who is at a desk, who may sign in, and from where the server can be reached.

use std::collections::BTreeSet;

use egui::{Align, ComboBox, Grid, Label, Layout, ScrollArea, TextEdit, Ui};

use super::view::{FIELD_MARGIN, field, in_words, takes_enter};
use super::{Action, Overview};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::GAP;
use crate::app::widgets::{self, Look};
use crate::settings::Listening;
use crate::store::access::{Holder, Role};

pub fn desks(ui: &mut Ui, desk: &Desk, Overview { name, role, .. }: &mut Overview, out: &mut Output) {
    let (Some(shared), all) = (&desk.edition().shared, &desk.share.admissions) else { return };
    let mut act =
        |ui: &mut Ui, look: Look, action: Action| widgets::command(ui, desk, out, look, Command::Share(action));
    let mut is_entered = false;
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        widgets::section(ui, "At a desk now");
        widgets::fact(ui, &format!("{} (you)", desk.signature()), shared.role.label());
        shared.others.iter().for_each(|other| widgets::fact(ui, &in_words(other), other.role.label()));
        widgets::section(ui, "Accounts and keys");
        if desk.link.server.is_none() {
            return widgets::muted(ui, "They are made on the computer that shares the day.");
        }
        let programs = all
            .grants
            .iter()
            .filter(|it| matches!(it.holder, Holder::Program(_)))
            .map(|it| (it.holder.name(), "program"));
        for (name, kind) in
            all.accounts.iter().map(|it| (it.name.as_str(), it.role.label())).chain(programs).collect::<BTreeSet<_>>()
        {
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    act(ui, Look::Icon, Action::Revoke(name.into()));
                    ui.weak(kind);
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(name).truncate()));
                })
            });
        }
        ui.horizontal(|ui| {
            ui.spacing_mut().interact_size.y = 26.0;
            ui.set_height(26.0);
            let label = ui.label("New name");
            let field =
                ui.add(TextEdit::singleline(name).margin(FIELD_MARGIN).desired_width(220.0)).labelled_by(label.id);
            is_entered = takes_enter(ui, &field);
            ComboBox::from_id_salt("role").selected_text(role.label()).show_ui(ui, |ui| {
                Role::ALL.into_iter().for_each(|it| _ = ui.selectable_value(role, it, it.label()));
            });
        });
        ui.horizontal(|ui| {
            act(ui, Look::Plain, Action::AddAccount(name.trim().into(), *role));
            act(ui, Look::Plain, Action::Link(Holder::Program(name.trim().into())));
        });
    });
    out.commands.extend(is_entered.then(|| Command::Share(Action::AddAccount(name.trim().into(), *role))));
}

pub fn network(ui: &mut Ui, desk: &Desk, Overview { network, allows_plain_http, .. }: &mut Overview, out: &mut Output) {
    widgets::muted(
        ui,
        "127.0.0.1 is this computer only, and 0.0.0.0 is all its networks. Phones give their positions only over HTTPS: \
         give a certificate, or put a reverse proxy in front, as the manual shows.",
    );
    let names = [
        ("Listen on", "127.0.0.1:8642"),
        ("Certificate", "A PEM file"),
        ("Its key", "A PEM file"),
        ("Links begin with", "https://cars.example"),
    ];
    Grid::new("network").num_columns(2).spacing([2.0 * GAP, GAP]).show(ui, |ui| {
        names.into_iter().zip(&mut *network).for_each(|((name, hint), text)| {
            let field = field(ui, name, TextEdit::singleline(text).hint_text(hint));
            takes_enter(ui, &field);
        });
    });
    widgets::tick(ui, allows_plain_http, "Allow plain HTTP, which others on the network can read");
    let [address, certificate, key, public] = network.each_ref().map(|text| text.trim());
    let Ok(address) = address.parse() else {
        return widgets::muted(ui, "Give an address and a port, such as 0.0.0.0:8642.");
    };
    let (tls, public) = (
        (!certificate.is_empty()).then(|| [certificate.into(), key.into()]),
        (!public.is_empty()).then(|| public.into()),
    );
    let listening = Listening { address, tls, allows_plain_http: *allows_plain_http, public };
    ui.horizontal(|ui| {
        for action in [Action::Restart(listening), Action::Stop] {
            widgets::command(ui, desk, out, Look::Plain, Command::Share(action));
        }
    });
}
