//! Acts on the mode's actions. Whatever reads or writes the office runs on a thread of its own.

use std::path::{Path, PathBuf};
use std::time::Duration;

use egui::Context;
use egui_file_dialog::DialogState;
use jiff::civil::Date;

use super::{Action, Done};
use crate::app::build::{Booked, BookingForm};
use crate::app::command::{Command, Output};
use crate::app::desk::{DEFAULT_SOLVE_TIME, Desk, Dialog, Mode};
use crate::app::{App, build, chooser, places};
use crate::clerk::Clerk;
use crate::day::edit::{Calendar, List};
use crate::day::{Day, Usual};
use crate::handout::payroll;
use crate::office::{Basis, Booking, days_after, short_date};
use crate::solve::Options;
use crate::store::{Stored, office};
use crate::task::yield_to_the_window;
use crate::wording::counted;

const TRIAL_TIME: Duration = Duration::from_secs(5);

fn book(clerk: &Clerk, booked: Booked, (id, was): (Option<String>, Option<Date>)) -> Result<Done, String> {
    let id = id.map_or_else(|| clerk.new_id(if matches!(booked, Booked::Once(_)) { "B" } else { "S" }), Ok)?;
    let number =
        |nth: usize, booking: &mut Booking| booking.ride.id = if nth == 0 { id.clone() } else { format!("{id}-R") };
    match booked {
        Booked::Once(mut all) => {
            all.iter_mut().enumerate().for_each(|(nth, booking)| number(nth, booking));
            let mut words = vec![clerk.book(&all[0], was)?];
            // The way out is booked, so the form must not stay to be sent again.
            words.extend(
                all[1..].iter().map(|back| {
                    clerk.book(back, None).unwrap_or_else(|why| format!("The way back is NOT booked: {why}"))
                }),
            );
            Ok(Done::Booked(words.join(". "), all[0].date))
        }
        Booked::Standing(mut all) => {
            all.iter_mut().enumerate().for_each(|(nth, order)| number(nth, &mut order.booking));
            let (from, days) = (all[0].booking.date, all[0].days_in_words());
            clerk.change_basis(from, |basis| all.into_iter().try_for_each(|order| basis.set_order(order)))?;
            Ok(Done::Booked(
                format!("{id} runs on {days} from {}. A day that is live does not change", short_date(from)),
                from,
            ))
        }
    }
}

fn take_in(clerk: &Clerk, files: &[PathBuf]) -> String {
    let line = |file: &PathBuf| match Stored::read(file).map_err(String::from).and_then(|stored| clerk.take_in(stored))
    {
        Ok(date) => format!("{} is now {}.", file.display(), short_date(date)),
        Err(why) => format!("{} was not taken in: {why}.", file.display()),
    };
    files.iter().map(line).collect::<Vec<_>>().join("\n")
}

impl Desk {
    fn confirm(&mut self, title: &'static str, body: &'static str, then: Action) {
        self.dialog = Some(Dialog::Confirm { title, body, then: Command::Office(then) });
    }

    fn choose_files(&mut self, chooser: egui_file_dialog::FileDialog, then: super::WhenPicked) {
        self.office.chooser = Some((then, chooser));
    }

    fn apply_to_form(&mut self, ctx: &Context, action: &Action) {
        let Some(Ok(glance)) = &self.office.glance else { return };
        let Some(form) = self.office.form.get_mut() else { return };
        let (id, was, from) = (form.id().map(String::from), form.was, form.date());
        match (action, id) {
            (Action::Save, id) => {
                if let Some(booked) = form.booked(&glance.basis) {
                    self.start_office_job(ctx, "Booking", move |clerk, _, _| book(clerk, booked, (id, was)));
                }
            }
            (_, Some(id)) => self.start_office_job(ctx, "Cancelling", move |clerk, _, _| match was {
                Some(date) => Ok(Done::Booked(clerk.cancel(date, &id)?, date)),
                None => {
                    clerk.change_basis(from, |basis| {
                        basis.end_order(&id, from);
                        Ok(())
                    })?;
                    Ok(Done::Booked(format!("{id} no longer runs from {}", short_date(from)), from))
                }
            }),
            _ => {}
        }
    }
}

impl App {
    pub(in crate::app) fn apply_office(&mut self, ctx: &Context, action: Action) {
        let desk = &mut self.desk;
        if !action.is_enabled(desk) {
            return;
        }
        desk.dialog.take_if(|dialog| matches!(dialog, Dialog::Confirm { .. }));
        let range = desk.office.query.borrow().as_ref().map_or(Date::MIN..=Date::MAX, |query| query.range());
        match action {
            Action::ChooseNew => {
                let chooser =
                    chooser::to_write(&desk.document, "Make an office: one file for all dates", "firm.office");
                desk.choose_files(chooser, |mut paths| paths.pop().map(Action::Create));
            }
            Action::Create(_) | Action::Open(_) => self.leave_day(ctx, Command::Office(action)),
            Action::Attend(date) => {
                desk.office.wants_attention = Some(date);
                self.apply_office(ctx, Action::Open(date));
            }
            Action::AddFleet => desk.start_office_job(ctx, "Making up a fleet", |clerk, _, _| {
                let drivers = counted(clerk.add_starting_fleet()?, "driver");
                Ok(Done::Say(format!(
                    "Made up a fleet of {drivers}. Plan the week, and put in your own later, under Bookings"
                )))
            }),
            Action::Step(days) => {
                desk.office_date().into_iter().for_each(|it| self.apply_office(ctx, Action::Open(days_after(it, days))))
            }
            Action::ChooseDays => {
                let mut chooser =
                    chooser::to_pick(&desk.document, "Take in one day file or several", "Days", &["ron", "json"]);
                chooser.pick_multiple();
                desk.choose_files(chooser, |paths| Some(Action::TakeIn(paths)));
            }
            Action::TakeIn(files) => {
                self.with_office_closed(ctx, move |post, path| Ok(take_in(&post.open(path)?, &files)))
            }
            Action::Show(page) => {
                desk.mode = Mode::Office;
                desk.turn_office(Some(page), None);
            }
            Action::NewBooking | Action::NewOrder => {
                (desk.mode, desk.office.wants_form) = (Mode::Office, Some(action == Action::NewOrder))
            }
            Action::Edit(date, id) => desk.start_office_job(ctx, "Opening", move |clerk, _, _| {
                let found = Booking::find(&*clerk.day(date)?, date, &id);
                found
                    .map(|it| Done::Edit(it.into()))
                    .ok_or_else(|| format!("{id} is cancelled. Its day's Dispatch can restore it."))
            }),
            Action::EditOrder(position) => {
                let form = |it: &super::Glance| {
                    Some(BookingForm::of_order(&it.basis, it.basis.orders.get(position)?, it.today))
                };
                *desk.office.form.get_mut() = desk.office.glance().and_then(form);
            }
            Action::Save | Action::Cancel => desk.apply_to_form(ctx, &action),
            Action::CloseForm => *desk.office.form.get_mut() = None,
            Action::AskToCancel if desk.office.form_is(BookingForm::is_order) == Some(true) => desk.confirm(
                "End this standing order?",
                "It is taken off every day from the form’s date on.",
                Action::Cancel,
            ),
            Action::AskToCancel => desk.confirm(
                "Cancel this booking?",
                "It is taken off its day, and off its driver’s shift.",
                Action::Cancel,
            ),
            Action::SetHoliday(date, is_holiday) => desk.start_office_job(ctx, "Saving", move |clerk, _, _| {
                clerk.change_basis(days_after(date, -1), |basis| {
                    _ = if is_holiday { basis.holidays.insert(date) } else { basis.holidays.remove(&date) };
                    Ok(())
                })?;
                let words = if is_holiday {
                    "a holiday: standing orders rest, unless they say otherwise"
                } else {
                    "an ordinary day"
                };
                Ok(Done::Say(format!("{} is {words}", short_date(date))))
            }),
            Action::PlanWeek(first) => {
                // As long as two solves of one day.
                let options = Options {
                    time_limit: Some(2 * desk.solve_time.unwrap_or(DEFAULT_SOLVE_TIME)),
                    ..Options::default()
                };
                desk.ask(crate::session::Request::Stop);
                desk.start_office_job(ctx, "Planning the week", move |clerk, stop, progress| {
                    yield_to_the_window();
                    if clerk.office.basis()?.lacks_fleet() {
                        return Err("a week cannot be planned until the office has drivers and cars".into());
                    }
                    let planned = clerk.plan_week(first, |week| week.planned_together(&options, stop, progress))?;
                    let waiting =
                        clerk.office.calendar(&(first..=days_after(first, 6)))?.values().map(|day| day.waiting).sum();
                    Ok(planned
                        .map_or(Done::Say("Given up. No plan has changed".into()), |week| Done::Week(week, waiting)))
                });
            }
            Action::Stop => desk.office.job.iter().for_each(|job| job.task.cancel()),
            Action::Compare => desk.start_office_job(ctx, "Trying the solver", move |clerk, stop, progress| {
                yield_to_the_window();
                clerk.try_solver(
                    &range,
                    &Options { time_limit: Some(TRIAL_TIME), ..Options::default() },
                    stop,
                    progress,
                )?;
                Ok(Done::Say("The solver has had its try. No plan has changed".into()))
            }),
            Action::ChoosePayroll => {
                let name = format!("payroll-{}-to-{}.xlsx", range.start(), range.end());
                desk.choose_files(
                    chooser::to_write(&desk.document, "Write the payroll, as .xlsx or .csv", &name),
                    |mut it| it.pop().map(Action::Payroll),
                );
            }
            Action::Payroll(path) => desk.start_office_job(ctx, "Writing", move |clerk, _, _| {
                clerk.settle()?;
                let files = payroll::write(&clerk.office, &range, &path)?;
                let lines = files.iter().map(|it| it.display().to_string());
                let lines = lines.chain([payroll::WHAT_IS_PAID.into()]).chain(payroll::warning(&clerk.office, &range)?);
                Ok(Done::Tell { title: "The payroll is written".into(), lines: lines.collect(), turn_to: None })
            }),
            Action::TakeLesson => {
                if let Some(lesson) = desk.office.glance().and_then(|glance| glance.lesson.clone()) {
                    let words = "The learnt times hold for every day that is not approved yet";
                    desk.start_office_job(ctx, "Saving", move |clerk, _, _| {
                        clerk.take_lesson(&lesson).map(|()| Done::Say(words.into()))
                    });
                }
            }
            Action::BackUp => desk.start_office_job(ctx, "Backing up", |clerk, _, _| {
                clerk.settle()?;
                Ok(Done::Say(format!("Written: {}", clerk.office.back_up()?.display())))
            }),
            Action::AskToRestore(backup) => {
                let body =
                    "All that was done since is no longer in the office. The file that it replaces is kept beside it.";
                desk.confirm("Go back to this backup?", body, Action::Restore(backup));
            }
            Action::Restore(backup) => self.with_office_closed(ctx, move |_, path| {
                let kept = office::restore(path, Some(&backup))?
                    .1
                    .map(|aside| format!(" The file that it replaced is {}.", aside.display()));
                Ok(format!("Restored {}.{}", backup.display(), kept.unwrap_or_default()))
            }),
            Action::AskToErase(whom) => {
                let body = "Names, phones, flights, notes and addresses go from the bookings, the history and the backups. Nothing brings them back.";
                desk.confirm("Erase these details for good?", body, Action::Erase(whom));
            }
            Action::Erase(whom) => self.with_office_closed(ctx, move |_, path| {
                Ok(format!("Erased the passengers’ details of {}.", counted(office::erase(path, &whom)?, "booking")))
            }),
        }
    }

    /// Goes on with an action that closes the day, once its changes are saved or given up.
    pub(in crate::app) fn leave_for_office(&mut self, ctx: &Context, action: &Action) {
        match (action, self.desk.dated()) {
            (&Action::Open(date), _) if self.desk.office_date() == Some(date) => {
                self.desk.mode = self.desk.chart_mode()
            }
            (&Action::Open(date), _) if self.desk.link.seat.is_some() => {
                self.desk.turn_office(None, Some(date));
                self.turn_shared(ctx, date);
            }
            (&Action::Open(date), Some(open)) => {
                self.desk.turn_office(None, Some(date));
                self.read(ctx, crate::store::Dated { date, ..open }.path());
            }
            (Action::Create(path), _) => self.create_office(ctx, path),
            _ => {}
        }
    }

    /// A saved day of the user's own is its first day, and gives it its fleet.
    fn create_office(&mut self, ctx: &Context, path: &Path) {
        let path = if crate::store::is_office(path) { path.to_owned() } else { path.with_added_extension("office") };
        let (desk, settings) = (&self.desk, &self.desk.settings);
        let own = desk.edition().path.clone().filter(|_| desk.dated().is_none());
        let zone = settings.import_timezone.clone().or(jiff::tz::TimeZone::system().iana_name().map(Into::into));
        let today = jiff::ZonedDateTime::now().date();
        let empty = Day::empty(
            today,
            zone.as_deref().unwrap_or("UTC"),
            settings.import_currency.as_deref().unwrap_or_default(),
        );
        let empty = Day {
            firm: settings.firm.clone(),
            usual: settings.usual.clone().or(Some(Usual::sensible())),
            ..empty.unwrap_or_default()
        };
        let post = crate::clerk::Post { hosted: Vec::new(), ..desk.post() };
        self.open(ctx, "The office was not made", move |opener| {
            let first = own.as_deref().map(Stored::read).transpose()?;
            let day = first.as_ref().map_or(&empty, |stored| &stored.day);
            let clerk = post.create(&path, &Basis::new(day, Calendar::of(day).date))?;
            first.map(|stored| clerk.take_in(stored)).transpose()?;
            opener.file(path)
        });
    }

    /// For work that no open day may outlive. The same date is opened again afterwards.
    fn with_office_closed(
        &mut self,
        ctx: &Context,
        work: impl FnOnce(&crate::clerk::Post, &Path) -> Result<String, String> + Send + 'static,
    ) {
        let Some(dated) = self.desk.dated() else { return };
        let post = crate::clerk::Post { hosted: Vec::new(), ..self.desk.post() };
        self.close_and_open(ctx, "Working on the office…", move |opener| {
            let (title, body) =
                work(&post, &dated.office).map_or_else(|why| ("That could not be done", why), |words| ("Done", words));
            let mut opening = opener.file(dated.path()).map_err(|why| format!("{body}\n\n{why}"))?;
            (opening.dialog, opening.shows_office) = (Some(Dialog::Message { title: title.into(), body }), true);
            Ok(opening)
        });
    }

    pub(in crate::app) fn poll_office(&mut self, ctx: &Context, out: &mut Output) {
        let desk = &mut self.desk;
        if let Some((then, chooser)) = &mut desk.office.chooser {
            let picked = match chooser::show(ctx, chooser) {
                DialogState::Open => None,
                DialogState::Picked(path) => Some(then(vec![path])),
                DialogState::PickedMultiple(paths) => Some(then(paths)),
                _ => Some(None),
            };
            if let Some(action) = picked {
                desk.office.chooser = None;
                out.commands.extend(action.map(Command::Office));
            }
        }
        desk.poll_job(ctx);
        let attended = desk.office.wants_attention.take_if(|_| !self.files.is_busy());
        if attended.is_some() && attended == desk.office_date() {
            out.push(Command::Build(build::Action::Show(build::Tab::List(List::Rides))));
            out.commands.extend(Some(places::Action::LookUp).filter(|it| it.is_enabled(desk)).map(Command::Places));
        }
        desk.poll_glance(ctx);
    }
}
