//! Times operations on a live day, each until it is synced to a journal in the temporary folder.

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::day::{Day, Event, EventLines, Happening};
use crate::journal::{Change, Client, Operation};
use crate::session::Session;
use crate::store::{Home, Keeper, Ledger, Stored};

const POSITIONS: usize = 2000;

type Times = Result<Vec<Duration>, Box<dyn Error>>;

fn time_events(day: Day, events: Vec<Event>) -> Times {
    let (folder, from) = (tempfile::tempdir()?, events.first().ok_or("there is no event")?.at);
    let home = Home::at(folder.path());
    let (mut session, _) = Session::open(Stored::of(day)?, Ledger::new(&home, None, Keeper::default()), &home);
    session.event_time = Duration::ZERO;
    session.apply(Client::program().operation("", from, 0, Change::GoLive));
    session.save(&folder.path().join("day.json"), true)?;
    let time = |event| {
        let began = Instant::now();
        session.apply(Operation::fed(event, session.revision()));
        session.keep()?;
        Ok(began.elapsed())
    };
    events.into_iter().map(time).collect()
}

/// Each with the move of the clock before it, and with no time to make room for a ride.
pub fn events(day: Day, file: &Path) -> Times {
    time_events(day, EventLines::read(file)?.into_iter().filter_map(|line| line.event.ok()).collect())
}

/// From the drivers who are out at the middle ride of a solved day.
pub fn positions(day: Day) -> Times {
    let shifts = &day.plan.as_ref().ok_or("solve the day first")?.shifts;
    let mut starts: Vec<_> =
        shifts.iter().flat_map(|it| &it.tours).flat_map(|it| &it.visits).map(|it| it.start).collect();
    starts.sort_by_key(|start| start.local);
    let at = *starts.get(starts.len() / 2).ok_or("no ride is served")?;
    let (lat, lon) = day.places.iter().find_map(|place| place.lat.zip(place.lon)).ok_or("no place has a position")?;
    let out = shifts.iter().filter(|shift| (shift.start.local..shift.end.local).contains(&at.local));
    let position = |driver_id| Event { at, what: Happening::Position { driver_id, lat, lon }, by: String::new() };
    let events = out.map(|shift| position(shift.driver.clone())).cycle().take(POSITIONS).collect();
    time_events(day, events)
}
