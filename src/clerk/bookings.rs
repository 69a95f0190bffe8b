//! Bookings and standing orders for any date.

use jiff::civil::Date;

use super::{Clerk, Sitting, changes};
use crate::office::{Basis, Booking, short_date};

impl Clerk {
    /// `prefix` is "B" for a booking, and "S" for a standing order.
    pub fn new_id(&self, prefix: &str) -> Result<String, String> {
        Ok(format!("{prefix}{}", self.office.next_number()?))
    }

    /// In the place of the booking of its id on `was`, if it had been booked before. Says what was done.
    pub fn book(&self, booking: &Booking, was: Option<Date>) -> Result<String, String> {
        // Both are held first, and it is added before it is removed: a crash may leave it twice, but never loses it.
        let left = was.filter(|&was| was != booking.date).map(|was| self.sit(was)).transpose()?;
        let mut sitting = self.sit(booking.date)?;
        let (day, id) = (sitting.day()?, &booking.ride.id);
        if was != Some(booking.date) && Booking::find(&day, booking.date, id).is_some() {
            return Err(format!("{} has another booking {id}", short_date(booking.date)));
        }
        let change = changes::to_book(&day, booking, self.post.region.as_deref())?;
        let done = change.map(|change| self.apply(&mut sitting, change)).transpose()?;
        let notes = done.iter().flat_map(|entry| entry.outcome.harm.iter().chain(&entry.outcome.notes)).cloned();
        sitting.close()?;
        if let Some(left) = left {
            self.remove(left, id, &format!("Move {id} to {}", booking.date)).map_err(|why| {
                format!("{id} is booked for {}, but is still on its old date too: {why}", booking.date)
            })?;
        }
        let words = format!("{id} is booked for {}", short_date(booking.date));
        Ok([words].into_iter().chain(notes).collect::<Vec<_>>().join("; "))
    }

    pub fn cancel(&self, date: Date, id: &str) -> Result<String, String> {
        self.remove(self.sit(date)?, id, &format!("Cancel {id}"))?;
        Ok(format!("{id} on {} is cancelled", short_date(date)))
    }

    fn remove(&self, mut sitting: Sitting, id: &str, label: &str) -> Result<(), String> {
        let change =
            changes::to_cancel(&*sitting.day()?, id, label).ok_or_else(|| format!("there is no booking {id}"))?;
        self.apply(&mut sitting, change)?;
        sitting.close()
    }

    pub fn take_lesson(&self, lesson: &crate::office::learn::Lesson) -> Result<(), String> {
        self.change_basis(self.office.basis()?.today(), |basis| {
            basis.learnt.clone_from(&lesson.learnt);
            Ok(())
        })
    }

    /// The dates from `from` on take it in, but for those that are live.
    pub fn change_basis(
        &self,
        from: Date,
        change: impl FnOnce(&mut Basis) -> Result<(), String>,
    ) -> Result<(), String> {
        self.office.look_after()?;
        self.office.change_basis(change)?;
        self.catch_up(from)
    }
}
