//! The firm's rules on one page: in Bookings, and before a first import.

use egui::Ui;

use super::draft::Notes;
use super::fields::rows;
use super::form::{Form, Reply};
use super::value::Ranks;
use crate::app::widgets::section;
use crate::day::edit::Calendar;
use crate::day::{Day, Firm, Usual};

pub fn fields(form: &mut Form, ui: &mut Ui, firm: &mut Firm, usual: &mut Usual) {
    ui.spacing_mut().item_spacing.x = 32.0;
    ui.columns(2, |columns| {
        let ui = &mut columns[0];
        section(ui, "Your firm, for the run sheets");
        form.prefix = "firm.".into();
        rows!(form, ui, firm; name: "Name of the firm", ""; phone: "Phone", "";);
        section(ui, "Drivers");
        form.prefix = "usual.".into();
        rows!(form, ui, usual; wage_per_h: "Wage an hour", "";);
        form.some_hours(ui, "min_shift_min", "Least paid hours", &mut usual.min_shift_min);
        rows!(form, ui, usual; break_min: "A break of, min", "";);
        form.some_hours(ui, "break_after_min", "After so many hours", &mut usual.break_after_min);
        section(ui, "Cars");
        rows!(form, ui, usual; cost_per_km: "Cost a km", "";);
        form.prefix = "firm.".into();
        let mut classes = Ranks(std::mem::take(&mut firm.classes));
        form.field(ui, "classes", "Classes, plainest first", "Saloon, Estate, Van", &mut classes);
        firm.classes = classes.0;

        let ui = &mut columns[1];
        section(ui, "Pickups");
        form.prefix = "usual.".into();
        rows!(form, ui, usual;
            early_min: "Driver is early by, min", "not expected";
            grace_min: "May be late by, min", "";
            vip_bump_cost: "Cost of losing a VIP", "as any ride";
        );
        section(ui, "Minutes to board");
        rows!(form, ui, usual;
            board_min: "As a rule", "";
            airport_board_min: "At an airport", "";
            flight_board_min: "Off a flight", "";
            wheelchair_board_min: "With a wheelchair", "";
        );
    });
}

/// For a day that does not exist yet.
pub struct RulesPage {
    pub firm: Firm,
    pub usual: Usual,
    notes: Notes,
}

impl RulesPage {
    pub fn new(firm: Firm, usual: Usual) -> Self {
        Self { firm, usual, notes: Notes { shows_causes: true, ..Notes::default() } }
    }

    pub fn is_sound(&self) -> bool {
        self.notes.unread.is_empty() && self.notes.causes.is_empty()
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let mut day = Day { format: crate::day::FORMAT, timezone: "UTC".into(), ..Day::default() };
        let (calendar, notes, reply) = (&Calendar::of(&day), &mut self.notes, Reply::default());
        let mut form = Form {
            day: &day,
            calendar,
            notes,
            new_places: &[],
            other_places: &|_| Vec::new(),
            own: None,
            prefix: String::new(),
            is_for_many: false,
            reply,
        };
        ui.spacing_mut().item_spacing.y = 4.0;
        fields(&mut form, ui, &mut self.firm, &mut self.usual);
        day.usual = Some(self.usual.clone());
        self.notes.causes = day.validate();
    }
}
