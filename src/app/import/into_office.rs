//! Takes every date of the wizard's files into the open office.

use egui::Context;

use super::apply::remember_places;
use super::wizard::Wizard;
use crate::app::desk::Desk;
use crate::app::office::Done;
use crate::clerk::Sheets;
use crate::day::Day;
use crate::import::Halt;
use crate::services::own_map;
use crate::store::address_book::AddressBook;

const MOST_NOTES: usize = 12;

pub fn take(ctx: &Context, desk: &mut Desk, wizard: Wizard) {
    wizard.remember(&mut desk.settings);
    // An office that has nothing yet takes its zone, currency and rules from its first import.
    let first = wizard.empty_day().ok().filter(|_| !wizard.goes_into_open_day(desk));
    let first =
        first.map(|day| Day { firm: wizard.rules.firm.clone(), usual: Some(wizard.rules.usual.clone()), ..day });
    let first = first.zip(wizard.ready()).map(|(day, preview)| Day { rules: preview.outcome.day.rules.clone(), ..day });
    let (sources, drops_gone): (Vec<_>, _) =
        (wizard.files.into_iter().map(|file| file.source).collect(), !wizard.keep_gone);
    let (home, region) = (desk.home.clone(), desk.region_for_addresses().cloned());
    desk.start_office_job(ctx, "Importing", move |clerk, _, _| {
        first.iter().try_for_each(|day| {
            clerk.office.change_basis(|basis| {
                basis.set_fleet(day);
                Ok(())
            })
        })?;
        let (zone, book) = (clerk.office.basis()?.fleet.zone(), AddressBook::load(&home).ok());
        let mut sheets = Sheets::read(&sources, &zone).map_err(|halt| match halt {
            Halt::Refused(cause) => cause,
            Halt::Questions(questions) => questions[0].text.clone(),
        })?;
        sheets.drops_gone = drops_gone;
        let known = |text: &str| {
            book.as_ref().and_then(|book| book.find(text)).or_else(|| own_map::sure_place(region.as_ref()?, text))
        };
        let mut imported = clerk.import(sheets, &known)?;
        imported.notes.extend(remember_places(&home, &imported.named_places).err());
        let more = imported.notes.len().checked_sub(MOST_NOTES + 1).map(|more| format!("and {} more", more + 1));
        let notes = imported.refused.iter().chain(imported.notes.iter().take(MOST_NOTES)).cloned().chain(more);
        let lines = [format!("{}.", imported.summary())].into_iter().chain(notes).collect();
        Ok(Done::Tell { title: "Imported".into(), lines, turn_to: imported.dates.keys().next().copied() })
    });
}
