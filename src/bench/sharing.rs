//! Desks and phones at work on a server that is a process of its own. Four fifths of the way through, it is killed.

use std::collections::{BTreeMap, HashMap};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::thread::sleep;
use std::time::{Duration, Instant};

use jiff::civil::DateTime;
use serde_json::{Value, json};

use crate::day::edit::Calendar;
use crate::day::{Day, Happening};
use crate::journal::{Change, PHONE};
use crate::server::remote::{self, Joined, SignIn};
use crate::session::{self, Answer, Edition, Reader, Request, Session, Writer};
use crate::store::access::{Admissions, Holder, Role, new_password};
use crate::store::{Home, Ledger, Stored};

const POSITION_EVERY: Duration = Duration::from_secs(5);
/// In positions: a page asks for its work every ten seconds, and its driver taps every two minutes.
const ASKS_EVERY: u64 = 2;
const TAPS_EVERY: u64 = 24;
const DESK_ACTS_EVERY: Duration = Duration::from_secs(3);
/// What waited for the restart is not timed.
const OUTAGE: Duration = Duration::from_secs(5);

/// What a server is put under.
pub struct Load {
    /// Each changes something every three seconds, and has the day re-planned.
    pub desks: usize,
    /// They are dealt out to the drivers on shift, so that every position counts.
    pub phones: usize,
    /// How long.
    pub lasts: Duration,
    /// The day's time at the start.
    pub clock: DateTime,
}

#[derive(Default)]
struct Tally {
    /// When each began and ended.
    times: BTreeMap<&'static str, Vec<(Instant, Instant)>>,
    /// The client and the sequence of each operation, and when it was sent.
    acknowledged: HashMap<(String, u64), Instant>,
    shown_elsewhere: Vec<((String, u64), Instant)>,
}

struct Bench<'a> {
    url: String,
    ends: Instant,
    tally: Mutex<Tally>,
    home: &'a Home,
}

struct Serving(Child);

#[derive(Clone)]
struct Bell(crossbeam_channel::Sender<()>);

struct Desk {
    writer: Writer,
    reader: Reader<()>,
    edition: Edition,
    rung: crossbeam_channel::Receiver<()>,
}

impl crate::task::Wake for Bell {
    fn wake(&self) {
        _ = self.0.try_send(());
    }
}

impl Drop for Serving {
    fn drop(&mut self) {
        _ = (self.0.kill(), self.0.wait());
    }
}

impl Serving {
    /// Also returns its address.
    fn start(program: &Path, file: &Path, address: &str, clock: DateTime) -> Result<(Self, String), String> {
        let mut command = Command::new(program);
        command
            .arg("serve")
            .arg(file)
            .args(["--listen", address, "--clock", &clock.to_string()])
            .stdout(Stdio::piped());
        let mut child =
            command.env("RUNSHEET_HOME", file.with_file_name("home")).spawn().map_err(|it| it.to_string())?;
        let said = child.stdout.as_mut().and_then(|out| BufReader::new(out).lines().next()?.ok()).unwrap_or_default();
        let serving = Self(child);
        Ok((serving, said.rsplit_once(" at ").ok_or("the server did not start")?.1.into()))
    }

    fn megabytes(&self) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).ok()?;
        Some(status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse::<u64>().ok()? / 1024)
    }
}

impl Bench<'_> {
    fn note(&self, work: impl FnOnce(&mut Tally)) {
        work(&mut self.tally.lock().unwrap_or_else(std::sync::PoisonError::into_inner));
    }

    fn phone(&self, nth: usize, (driver, key): &(String, String), date: jiff::civil::Date, [lat, lon]: [f64; 2]) {
        let (agent, bearer): (ureq::Agent, _) =
            (ureq::Agent::config_builder().proxy(None).build().into(), format!("Bearer {key}"));
        let ask = |what: &'static str, path: &str, body: Option<Value>| {
            let (began, url) = (Instant::now(), format!("{}/phone/{path}", self.url));
            let sent = match body {
                Some(body) => agent.post(url).header("Authorization", &bearer).send(body.to_string()),
                None => agent.get(url).header("Authorization", &bearer).call(),
            };
            let is_answered = matches!(sent, Ok(_) | Err(ureq::Error::StatusCode(409)));
            let answer = sent.and_then(|mut it| it.body_mut().read_to_vec()).ok();
            self.note(|it| {
                it.times.entry(if is_answered { what } else { "failed" }).or_default().push((began, Instant::now()))
            });
            answer.and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok())
        };
        let (mut next, mut job) = (Instant::now() + POSITION_EVERY.mul_f64(fastrand::f64()), Value::Null);
        for number in nth as u64.. {
            sleep(next.saturating_duration_since(Instant::now()));
            next = (next + POSITION_EVERY).max(Instant::now());
            if next > self.ends {
                return;
            }
            ask("a position", "position", Some(json!({"lat": lat + 0.01 * fastrand::f64(), "lon": lon, "age_s": 0})));
            if let Some(work) = (number % ASKS_EVERY == 0).then(|| ask("a phone's work", "work", None)).flatten() {
                let mut items = work["days"][0]["items"].as_array().into_iter().flatten();
                job = items.find(|it| it["kind"] == "job" && it["is_past"] == false).cloned().unwrap_or_default();
            }
            if number % TAPS_EVERY == 0 && !job.is_null() {
                let (accepts, path) = (
                    json!([{"ride": job["id"], "digest": job["digest"]}]),
                    if job["acceptance"] == "new" { "reply" } else { "tap" },
                );
                let message = json!({"phone": nth, "number": number, "date": date, "age_s": 0, "tap": "late", "minutes": 1,
                    "ride": job["id"], "accepts": accepts, "declines": [], "lets_go": []});
                if ask("a tap", path, Some(message)).is_some() {
                    self.note(|it| {
                        _ = it.acknowledged.insert((format!("{PHONE}{driver}:{nth:08x}"), number), Instant::now())
                    });
                }
            }
        }
    }

    fn join(&self, sign_in: &SignIn) -> Result<Desk, String> {
        let (Joined { upstream, stored, .. }, (bell, rung)) =
            (remote::join(sign_in, None)?, crossbeam_channel::bounded(1));
        let copy = Session::open(stored, Ledger::default(), self.home).0;
        let (writer, reader, edition, ()) =
            session::host_at(copy, Some(upstream), |_| (), &Bell(bell)).map_err(|it| it.to_string())?;
        Ok(Desk { writer, reader, edition, rung })
    }

    fn listen(&self, desk: &mut Desk, until: Instant) {
        _ = (desk.rung.recv_deadline(until), desk.reader.gather());
        let Some(news) = desk.reader.take() else { return };
        desk.edition = news.edition;
        for answer in news.answers {
            if let Answer::Entry(entry) = answer
                && entry.operation.client != desk.writer.id()
                && entry.operation.client.starts_with(crate::journal::DESK)
            {
                self.note(|it| {
                    it.shown_elsewhere
                        .push(((entry.operation.client.clone(), entry.operation.sequence), Instant::now()))
                });
            }
        }
    }

    fn act(&self, desk: &mut Desk, change: Change) {
        let (began, state) = (Instant::now(), &desk.edition.state);
        let at = state.live().map_or_else(|| state.problem().clock.in_zone(jiff::Timestamp::now()), |live| live.now());
        let sequence = desk.writer.apply("", at, desk.edition.revision, change);
        while desk.writer.is_waiting(&desk.reader) && Instant::now() < self.ends + 12 * OUTAGE {
            self.listen(desk, Instant::now() + OUTAGE);
        }
        self.note(|it| {
            it.times.entry("a desk's operation").or_default().push((began, Instant::now()));
            it.acknowledged.insert((desk.writer.id().into(), sequence), began);
        });
    }

    fn work_at(&self, desk: &mut Desk) {
        while Instant::now() < self.ends {
            let next = Instant::now() + DESK_ACTS_EVERY.mul_f64(0.5 + fastrand::f64());
            while Instant::now() < next {
                self.listen(desk, next);
            }
            let day = desk.edition.state.problem().day.clone();
            let (Some(ride), Some(driver)) = (fastrand::choice(&day.rides), fastrand::choice(&day.drivers)) else {
                return;
            };
            let rides = vec![ride.id.clone()];
            let change = match fastrand::u8(..3) {
                0 => Change::Lock { rides, drivers: Vec::new(), locked: ride.locked_to.is_none() },
                1 => Change::Give { rides, to: Some(driver.id.clone()), make_room: false },
                _ => Change::Report { event: Happening::Late { ride_id: ride.id.clone(), minutes: 1.0 } },
            };
            self.act(desk, change);
            desk.writer.ask(Request::ReplanNow);
        }
    }
}

impl Tally {
    fn in_words(mut self, (killed, restarted): (Instant, Instant)) -> String {
        let shown =
            self.shown_elsewhere.iter().filter_map(|(operation, at)| Some((*self.acknowledged.get(operation)?, *at)));
        self.times.insert("shown at another desk", shown.collect());
        let line = |(what, all): (&&str, &Vec<(Instant, Instant)>)| {
            let clear = all.iter().filter(|(began, ended)| *ended < killed || *began > restarted + OUTAGE);
            let mut times: Vec<Duration> = clear.map(|(began, ended)| *ended - *began).collect();
            times.sort();
            let [median, most, worst] = [0.5, 0.99, 1.0]
                .map(|it| times.get((it * (times.len() as f64 - 1.0)) as usize).copied().unwrap_or_default());
            format!("{what}: {}, median {median:.1?}, 99% {most:.1?}, worst {worst:.1?}\n", times.len())
        };
        self.times.iter().map(line).collect()
    }
}

/// `program` is `runsheet`, and `day` has a plan. Returns the figures in words.
pub fn bench_sharing(program: &Path, day: Day, load: &Load) -> Result<String, String> {
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let (file, home, calendar, password) =
        (folder.path().join("day.json"), Home::at(folder.path()), Calendar::of(&day), new_password()?);
    day.write(&file).map_err(|error| error.to_string())?;
    let after = |time: Duration| load.clock.checked_add(time).unwrap_or(load.clock);
    let shifts = day.plan.iter().flat_map(|plan| &plan.shifts);
    let on_shift =
        shifts.filter(|it| calendar.local(it.start) <= load.clock && calendar.local(it.end) > after(load.lasts));
    let links: Vec<(String, String)> = Admissions::change(&file, |all| {
        (0..load.desks).try_for_each(|nth| all.set_account(&format!("desk {nth}"), Role::Dispatcher, &password))?;
        on_shift
            .cycle()
            .take(load.phones)
            .map(|it| Ok((it.driver.clone(), all.grant(Holder::Driver(it.driver.clone()), None)?)))
            .collect()
    })?;
    let centre = day.places.iter().find_map(crate::travel::position).unwrap_or_default();
    let ((mut serving, url), began) = (Serving::start(program, &file, "127.0.0.1:0", load.clock)?, Instant::now());
    let mut bench = Bench { url: url.clone(), ends: began + load.lasts, tally: Mutex::default(), home: &home };
    let sign_in = |nth: usize| SignIn { address: url.clone(), name: format!("desk {nth}"), password: password.clone() };
    let mut desks = (0..load.desks).map(|nth| bench.join(&sign_in(nth))).collect::<Result<Vec<_>, _>>()?;
    desks.iter_mut().take(1).for_each(|desk| bench.act(desk, Change::GoLive));
    bench.tally = Mutex::default();
    let (mut memory, mut outage) = (Vec::new(), (began, began));
    std::thread::scope(|scope| {
        let (bench, date) = (&bench, calendar.date);
        links.iter().enumerate().for_each(|(nth, link)| _ = scope.spawn(move || bench.phone(nth, link, date, centre)));
        desks.iter_mut().for_each(|desk| _ = scope.spawn(move || bench.work_at(desk)));
        for tenth in 1..=10 {
            sleep((began + load.lasts * tenth / 10).saturating_duration_since(Instant::now()));
            memory.extend(serving.megabytes());
            if tenth == 8 {
                outage.0 = Instant::now();
                _ = (serving.0.kill(), serving.0.wait());
                serving = Serving::start(program, &file, &url["http://".len()..], after(began.elapsed()))?.0;
                outage.1 = Instant::now();
            }
        }
        Ok::<_, String>(())
    })?;
    desks.iter_mut().take(1).for_each(|desk| bench.act(desk, Change::EndDay));
    let quiet = Instant::now() + OUTAGE;
    while Instant::now() < quiet {
        desks.iter_mut().for_each(|desk| bench.listen(desk, Instant::now() + OUTAGE / 50));
    }
    drop(serving);
    let (stored, tally) = (Stored::read(&file)?, bench.tally.into_inner().map_err(|error| error.to_string())?);
    let kept = stored.history.entries.iter().map(|it| (it.operation.client.clone(), it.operation.sequence));
    let (sent, kept) = (tally.acknowledged.len(), kept.filter(|it| tally.acknowledged.contains_key(it)).count());
    let same = desks.iter().filter(|desk| *desk.edition.state.day == stored.day).count();
    Ok(format!(
        "{}the server's MB, after each tenth: {memory:?}; restarted in {:.1?} after the eighth\n\
         {kept} in the file of {sent} acknowledged; {same} of {} desks have the file's day",
        tally.in_words(outage),
        outage.1 - outage.0,
        desks.len(),
    ))
}
