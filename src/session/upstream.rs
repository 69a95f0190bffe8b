//! A desk's end of a session that a server owns: orders go up, and bulletins come down into a copy of the day. A copy
//! only ever applies outcomes, so it depends on no solver, clock or rule.

use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};
use serde::{Deserialize, Serialize};

use super::dispatching::DispatchStatus;
use super::edition::LastStep;
use super::solving::SolveStatus;
use super::{Answer, Edition, Request, Session, SolveOrder, Steadied};
use crate::day::Day;
use crate::journal::{Client, Difference, Entry, History, Line, Operation};
use crate::store::access::Role;

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    Apply(Box<Operation>),
    Solve(SolveOrder),
    Stop,
    AcceptOffer,
    DropOffer,
    ReplanNow,
    AutoApply(bool),
    /// The ride or driver that is selected.
    Look(Option<String>),
}

/// All that has happened since what a desk had.
#[derive(Default, Serialize, Deserialize)]
pub struct Bulletin {
    /// Of this run of the server, and how often it has had news.
    pub run: u32,
    pub count: u64,
    pub revision: u64,
    /// With its history, for a desk that has too little for `lines` to continue.
    pub whole: Option<Day>,
    pub lines: Vec<Arc<Line>>,
    pub steps: [LastStep; 2],
    pub solve: SolveStatus,
    pub dispatch: DispatchStatus,
    pub unwritten: Option<String>,
    pub desks: Vec<Presence>,
    /// How the last solve ended, and the count at which it did.
    pub ending: Option<(u64, Ending)>,
    /// In reply to an operation, what came of it.
    pub entry: Option<Arc<Entry>>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Said(String),
    Steadied(Box<Steadied>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Presence {
    pub name: String,
    pub role: Role,
    pub looks_at: Option<String>,
}

pub enum Tidings {
    News(Box<Bulletin>),
    /// Both are to the oldest order that has had no answer.
    Reply(Box<Bulletin>),
    Denied(String),
    Lost(String),
}

/// What a desk shows of the sharing.
#[derive(Clone, Debug, PartialEq)]
pub struct Shared {
    pub address: String,
    pub role: Role,
    pub others: Vec<Presence>,
    /// Why nothing arrives.
    pub lost: Option<String>,
}

pub struct Upstream {
    pub client: Client,
    orders: Sender<Order>,
    pub(super) tidings: Receiver<Tidings>,
    shared: Shared,
    /// Just as the server has it, which is what its patches apply to.
    day: Day,
    /// Less its day and its lines.
    last: Bulletin,
    /// For each order that is on its way, whether the window waits for it.
    unanswered: std::collections::VecDeque<bool>,
}

impl Upstream {
    /// `first` has the whole day. Returns that too, with its history.
    pub fn new(
        client: Client,
        shared: Shared,
        mut first: Bulletin,
        (orders, tidings): (Sender<Order>, Receiver<Tidings>),
    ) -> Result<(Self, crate::store::Stored), String> {
        let mut stored = crate::store::Stored::of(first.whole.take().ok_or("the server sent no day")?)?;
        stored.day.validate().first().map_or(Ok(()), |cause| Err(format!("the server's day is not valid: {cause}")))?;
        stored.history.revision = first.revision;
        let shared = Shared { others: std::mem::take(&mut first.desks), ..shared };
        Ok((
            Self {
                client,
                orders,
                tidings,
                shared,
                day: stored.day.clone(),
                last: first,
                unanswered: Default::default(),
            },
            stored,
        ))
    }

    /// Gives back a request that concerns this desk alone.
    pub(super) fn forward(&mut self, request: Request) -> Option<Request> {
        let order = match request {
            Request::Apply(operation) => Order::Apply(operation),
            Request::Solve(order) => Order::Solve(order),
            Request::Stop => Order::Stop,
            Request::AcceptOffer { .. } => Order::AcceptOffer,
            Request::DropOffer => Order::DropOffer,
            Request::ReplanNow => Order::ReplanNow,
            Request::AutoApply(is_on) => Order::AutoApply(is_on),
            Request::Look(id) => Order::Look(id),
            other => return Some(other),
        };
        self.unanswered.push_back(!matches!(order, Order::Look(_)));
        _ = self.orders.send(order);
        None
    }

    pub(super) fn unanswered(&self) -> u64 {
        self.unanswered.iter().filter(|is_awaited| **is_awaited).count() as u64
    }

    /// Brings the copy up to date. None if nothing has come.
    pub(super) fn take_tidings(&mut self, copy: &mut Session) -> Option<Vec<Answer>> {
        let all = Some(self.tidings.try_iter().collect::<Vec<_>>()).filter(|all| !all.is_empty())?;
        let (mut answers, mut history, mut has_changed) = (Vec::new(), copy.history.clone(), false);
        for tidings in all {
            self.shared.lost = None;
            let mut bulletin = match tidings {
                Tidings::Lost(why) => {
                    self.shared.lost = Some(why);
                    continue;
                }
                Tidings::Denied(why) => {
                    self.unanswered.pop_front();
                    answers.push(Answer::Trouble(why));
                    continue;
                }
                Tidings::News(bulletin) => *bulletin,
                Tidings::Reply(bulletin) => {
                    self.unanswered.pop_front();
                    *bulletin
                }
            };
            // The reply to an order and the news come by two ways, so either may be the older.
            let (entry, is_same_run) = (bulletin.entry.take(), bulletin.run == self.last.run);
            if let Some(mut day) =
                bulletin.whole.take().filter(|_| !is_same_run || bulletin.revision > history.revision)
            {
                history = History::take_from(&mut day).unwrap_or(history);
                (self.day, history.revision, has_changed) = (day, bulletin.revision, true);
                answers.extend(entry.map(Answer::Entry));
            }
            for line in std::mem::take(&mut bulletin.lines) {
                if line.entry.revision > history.revision {
                    line.patch.apply(&mut self.day);
                    has_changed |= !line.patch.is_empty();
                    history.add(line.entry.clone());
                    answers.extend(line.entry.is_news().then(|| Answer::Entry(line.entry.clone())));
                }
            }
            history.revision = history.revision.max(bulletin.revision);
            if !is_same_run || bulletin.count >= self.last.count {
                let ending = bulletin.ending.take().filter(|(count, _)| is_same_run && *count > self.last.count);
                answers.extend(ending.map(|(_, ending)| match ending {
                    Ending::Said(words) => Answer::Done(words),
                    Ending::Steadied(steadied) => Answer::Steadied(steadied),
                }));
                (self.shared.others, self.last) = (std::mem::take(&mut bulletin.desks), bulletin);
            }
        }
        copy.mirror(has_changed.then_some(&self.day), history);
        Some(answers)
    }

    /// `own` is of the copy, or of a what-if on it.
    pub(super) fn edition(&self, own: Edition) -> Edition {
        let (shared, [undo, redo]) = (Some(self.shared.clone()), self.last.steps.clone());
        if own.real.is_some() {
            return Edition { shared, is_saved: true, ..own };
        }
        let (solve, dispatch, unwritten) =
            (self.last.solve.clone(), self.last.dispatch.clone(), self.last.unwritten.clone());
        Edition { shared, is_saved: true, undo, redo, solve, dispatch, unwritten, ..own }
    }
}
