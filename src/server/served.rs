//! One day that a server has open: its session, and the board on which everybody reads what has become of it.

use std::collections::{BTreeMap, VecDeque};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use jiff::civil::Date;
use tokio::sync::watch;

use super::gate::held;
use super::{Answer, Denial, Means};
use crate::day::edit::Calendar;
use crate::journal::{Entry, Line, Operation};
use crate::session::{self, Edition, Ending, Handle, Presence, Reader, Request, Session, Writer};
use crate::store::{Access, Dated, Keeper, Ledger};
use crate::task::Wake;

/// A desk that has missed more gets the whole day again.
const LINES_KEPT: usize = 300;

pub struct Served {
    pub date: Date,
    pub handle: Handle,
    /// Tells this opening of the day from any other, whose counts began at 0 too.
    pub run: u32,
    pub board: watch::Sender<Board>,
    writer: Mutex<Option<Writer>>,
    pub used: Mutex<Instant>,
}

/// All of it is on the disk.
pub struct Board {
    pub count: u64,
    pub edition: Edition,
    /// All after revision `since`, but for positions.
    pub lines: VecDeque<Arc<Line>>,
    pub since: u64,
    /// With the count at which it came, and the desk that ordered the last solve.
    pub ending: Option<(u64, Ending)>,
    pub solver_of: String,
    /// By the id of each desk, with when it last asked for news.
    pub desks: BTreeMap<String, (Presence, Instant)>,
    /// A fault has ended the session.
    pub is_closed: bool,
}

#[derive(Clone)]
struct Bell(crossbeam_channel::Sender<()>);

impl Wake for Bell {
    fn wake(&self) {
        _ = self.0.try_send(());
    }
}

impl Board {
    fn take(&mut self, edition: Edition, answers: Vec<session::Answer>) {
        (self.edition, self.count) = (edition, self.count + 1);
        for answer in answers {
            match answer {
                session::Answer::Lines(lines) => self.lines.extend(lines.into_iter().map(Arc::new)),
                session::Answer::Done(words) | session::Answer::Trouble(words) => {
                    self.ending = Some((self.count, Ending::Said(words)))
                }
                session::Answer::Steadied(steadied) => self.ending = Some((self.count, Ending::Steadied(steadied))),
                _ => {}
            }
        }
        let mut dropped = self.lines.drain(..self.lines.len().saturating_sub(LINES_KEPT));
        self.since = dropped.next_back().map_or(self.since, |line| line.entry.revision);
    }
}

fn post_news(mut reader: Reader<()>, rung: &crossbeam_channel::Receiver<()>, board: &watch::Sender<Board>) {
    while rung.recv().is_ok() && reader.gather() {
        reader.take().into_iter().for_each(|news| board.send_modify(|board| board.take(news.edition, news.answers)));
    }
    board.send_modify(|board| board.is_closed = true);
}

impl Served {
    pub fn open(path: &Path, means: &Means) -> Result<Self, String> {
        let (stored, keeper) = match Keeper::default().open(path)? {
            (stored, Access::Editing(keeper)) => (stored, keeper),
            (_, Access::Watching { editor }) => {
                return Err(format!("{} is open for editing by {editor}", path.display()));
            }
        };
        let (date, mut ledger) = (
            Dated::of(path).map_or_else(|| Calendar::of(&stored.day).date, |it| it.date),
            Ledger::new(&means.home, Some(path.into()), keeper),
        );
        ledger.is_shared = true;
        let mut session = Session::open(stored, ledger, &means.home).0;
        session.wall_clock = Some(means.wall_clock.clone());
        session.keep()?;
        let (bell, rung) = crossbeam_channel::bounded(1);
        let (writer, reader, edition, ()) =
            session::host(session, |_| (), &Bell(bell)).map_err(|error| error.to_string())?;
        let (count, lines, ending, solver_of, desks, is_closed) = Default::default();
        let board = watch::Sender::new(Board {
            count,
            since: edition.revision,
            edition,
            lines,
            ending,
            solver_of,
            desks,
            is_closed,
        });
        let posted = board.clone();
        std::thread::Builder::new()
            .spawn(move || post_news(reader, &rung, &posted))
            .map_err(|error| error.to_string())?;
        Ok(Self {
            date,
            handle: writer.handle(),
            run: fastrand::u32(1..),
            board,
            writer: Mutex::new(Some(writer)),
            used: Mutex::new(Instant::now()),
        })
    }

    pub fn edition(&self) -> Edition {
        self.board.borrow().edition.clone()
    }

    pub fn ask(&self, request: Request) {
        if let Some(writer) = &mut *held(&self.writer) {
            writer.ask(request);
        }
    }

    /// Waits until all is on the disk and the day is free.
    pub fn close(&self) {
        drop(held(&self.writer).take());
    }

    /// Makes an operation from the day as it is at that moment, and applies it. A repeat gets what came of the first.
    pub fn apply(
        &self,
        (client, sequence): (String, u64),
        make: impl FnOnce(&Session, String) -> Answer<Operation> + Send + 'static,
    ) -> Answer<Arc<Entry>> {
        let applied = self.handle.visit(move |session| match session.answer_to(&client, sequence) {
            Some(earlier) => Ok(earlier),
            None => session.apply(make(session, client)?).ok_or_else(|| Denial::conflict("that has been sent before")),
        });
        applied.map_err(Denial::unavailable)?
    }

    /// Whoever has been told of a revision must find it on the board.
    pub async fn posted(&self, revision: u64) {
        _ = self.board.subscribe().wait_for(|board| board.edition.revision >= revision || board.is_closed).await;
    }
}
