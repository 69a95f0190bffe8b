//! What tells one day from another of the same date, however its rides and its plan change.

use std::collections::HashSet;
use std::path::Path;

use super::{Day, digest};

impl Day {
    pub(crate) fn new_id() -> String {
        format!("{:016x}", fastrand::u64(..))
    }

    /// What the day is called, which is by its file if it has one.
    pub(crate) fn title(&self, file: Option<&Path>) -> String {
        match file.and_then(Path::file_name) {
            Some(file) => file.to_string_lossy().into_owned(),
            None if self.name.is_empty() => "Untitled day".into(),
            None => self.name.clone(),
        }
    }

    /// A day with no id is known by what differs between firms and seldom changes: its name, zone and first base.
    pub(crate) fn identity(&self) -> u64 {
        if !self.id.is_empty() {
            return digest([self.id.as_str()]);
        }
        let bases: HashSet<_> =
            self.cars.iter().map(|it| &it.base).chain(self.drivers.iter().map(|it| &it.base)).collect();
        let base = self.places.iter().find(|place| bases.contains(&place.id));
        // To a kilometre, so that setting the garage's pin right seldom matters.
        let position = base.and_then(|base| base.lat.zip(base.lon)).map(|(lat, lon)| format!("{lat:.2} {lon:.2}"));
        digest([
            self.name.as_str(),
            &self.timezone,
            base.map_or("", |base| base.label()),
            &position.unwrap_or_default(),
        ])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_day_begun_here_has_an_identity_of_its_own_which_its_file_keeps() {
        let new = || Day::empty(jiff::civil::date(2026, 3, 10), "UTC", "").unwrap();
        let day = new();
        let days = [new(), day.tomorrow().unwrap(), day.tomorrow().unwrap(), day.clone()];
        assert_eq!(days.iter().map(Day::identity).collect::<HashSet<_>>().len(), days.len());
        assert_eq!(Day::from_json(&day.to_json()).unwrap().identity(), day.identity());
    }
}
