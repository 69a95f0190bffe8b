//! Ties a plan's bound to the day that it was proven for, so that no edit made elsewhere leaves a stale one.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Day, Plan, Travel, digest};

impl Day {
    /// This day with a plan whose bound, if it has one, holds for this day.
    pub(crate) fn with_plan(&self, plan: Plan) -> Self {
        let proven_for = plan.lower_bound.map(|_| self.fingerprint(&plan));
        Self { plan: Some(Plan { proven_for, ..plan }), ..self.clone() }
    }

    /// The day less a bound that was proven for another. One that comes with no fingerprint cannot be told, and stays.
    pub(crate) fn without_stale_bound(&self) -> Cow<'_, Self> {
        match &self.plan {
            Some(plan) if plan.proven_for.as_ref().is_some_and(|stated| *stated != self.fingerprint(plan)) => {
                Cow::Owned(self.with_plan(Plan { lower_bound: None, ..plan.clone() }))
            }
            _ => Cow::Borrowed(self),
        }
    }

    /// Of all that can change which plan is best. Fields that say nothing are not written, so a later version, with
    /// more of them, gives an unchanged day the same fingerprint.
    fn fingerprint(&self, plan: &Plan) -> String {
        let is_locked = |id: &str| self.drivers.iter().any(|driver| driver.shift_locked && driver.id == id);
        let any_locked = self.drivers.iter().any(|driver| driver.shift_locked);
        let shifts = plan.shifts.iter().filter(|shift| any_locked && is_locked(&shift.driver)).cloned().collect();
        let terms = Self {
            timezone: self.timezone.clone(),
            now: self.now,
            travel: Travel { matrix: Arc::default(), ..self.travel.clone() },
            rules: self.rules.clone(),
            overrides: self.overrides.clone(),
            office: self.office.as_deref().map(|office| Arc::new(super::FromOffice { basis: 0, ..office.clone() })),
            places: self.places.clone(),
            cars: self.cars.clone(),
            drivers: self.drivers.clone(),
            contractors: self.contractors.clone(),
            rides: self.rides.clone(),
            plan: Some(Plan { shifts, ..Plan::default() }),
            ..Self::default()
        };
        let terms = serde_json::to_string(&terms).expect("a day's maps have text for keys");
        // Tables of millions of cells would take a second to write out.
        let tables = [&self.travel.matrix.metres, &self.travel.matrix.seconds].map(|table| {
            let cells = table.iter().flatten().flatten().map(|cell| cell.map_or(u64::MAX, f64::to_bits));
            cells
                .fold(1_u64, |hash, cell| (hash ^ cell).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29))
                .to_string()
        });
        let network = self.travel.matrix.network.as_ref().map(|network| network.text());
        format!("{:016x}", digest([terms.as_str(), &tables[0], &tables[1]].into_iter().chain(network)))
    }
}
