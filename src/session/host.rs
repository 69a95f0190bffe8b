//! Runs a session on a thread of its own, with its solver, its clock and its events file.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Select, TryRecvError, unbounded};

use super::dispatching::Dispatcher;
use super::keeping::Kept;
use super::link::{Handle, Outlet, Visit};
use super::solving::{SolveOrder, Solver};
use super::undo::Step;
use super::{Answer, Edition, Reader, Session, State, Writer};
use crate::day::{Day, Event};
use crate::journal::{Change, Client, Difference, Entry, Operation, Patch};
use crate::store::fault_log;
use crate::task::Wake;

const RETRY_WRITING: Duration = Duration::from_secs(2);
/// How often a solve, a live day's clock and its events file are looked at.
const POLL: Duration = Duration::from_millis(40);

pub enum Request {
    Apply(Box<Operation>),
    /// With `replaces`, a person has chosen to replace whatever is there.
    Save {
        path: PathBuf,
        replaces: bool,
    },
    Solve(SolveOrder),
    /// The solve's best plan still arrives.
    Stop,
    /// It is dropped with whatever it has not delivered.
    Abandon,
    /// Sets the real day aside, and goes on with a copy.
    BeginTrial,
    KeepTrial {
        by: String,
    },
    /// The same for a live copy on a fast clock. The function may take bookings out, to come as events.
    Simulate {
        by: String,
        rehearse: fn(&mut Day) -> Vec<Event>,
    },
    /// Ends a what-if or a simulation.
    BackToReal,
    PlayOrPause,
    /// Simulated seconds to a real one.
    Speed(u32),
    Skip(Duration),
    AcceptOffer {
        by: String,
    },
    DropOffer,
    ReplanNow,
    AutoApply(bool),
    /// Ends the session, and gives up what was not saved.
    Close,
}

struct Host<P> {
    session: Session,
    /// Set aside during a what-if or a simulation.
    real: Option<Session>,
    client: Client,
    solver: Solver,
    dispatcher: Dispatcher,
    outlet: Outlet<P>,
    is_held: Arc<AtomicBool>,
    /// The last edition that was on the disk, and how many requests it took account of.
    shown: (Edition, u64),
    answers: Vec<Answer>,
    handled: u64,
    retry_at: Instant,
}

/// `present` works out, on the session's thread, what the client wants of each new state. `owner` is woken for news.
pub fn host<P: Send + 'static>(
    session: Session,
    present: impl FnMut(&State) -> P + Send + 'static,
    owner: &impl Wake,
) -> io::Result<(Writer, Reader<P>, Edition, P)> {
    let (outlet, reader, presented) = Outlet::new(&session.state, present, owner);
    let (client, is_held, (requests, inbox)) = (Client::new("desk"), Arc::<AtomicBool>::default(), unbounded());
    let mut host = Host {
        shown: (Edition::of(session.state.clone(), &session.history, None), 0),
        session,
        real: None,
        client: client.clone(),
        solver: Solver::default(),
        dispatcher: Dispatcher::default(),
        outlet,
        is_held: is_held.clone(),
        answers: Vec::new(),
        handled: 0,
        retry_at: Instant::now(),
    };
    host.shown.0 = host.edition();
    let edition = host.shown.0.clone();
    let (visitors, visits) = unbounded();
    let thread = Some(std::thread::Builder::new().name("session".into()).spawn(move || host.run(&inbox, &visits))?);
    Ok((Writer { client, requests, handle: Handle(visitors), sent: 0, is_held, thread }, reader, edition, presented))
}

impl<P> Host<P> {
    fn run(mut self, inbox: &Receiver<Request>, visits: &Receiver<Visit>) {
        let mut discards = false;
        while !discards {
            self.poll();
            self.show();
            self.session.catch_up(false);
            let is_active = self.solver.is_running()
                || self.session.state.live().is_some()
                || self.session.is_behind()
                || self.shown.0.unwritten.is_some();
            let mut either = Select::new();
            _ = (either.recv(inbox), either.recv(visits));
            _ = if is_active { either.ready_timeout(POLL).ok() } else { Some(either.ready()) };
            self.admit(visits.try_iter().take(visits.len()).collect());
            let first = match inbox.try_recv() {
                Err(TryRecvError::Disconnected) => break,
                received => received.ok(),
            };
            for request in first.into_iter().chain(inbox.try_iter().take(inbox.len())) {
                discards |= matches!(request, Request::Close);
                self.handle(request);
                self.handled += 1;
            }
        }
        let mut session = self.real.unwrap_or(self.session);
        // Nobody is left to be told of a failure, and nobody was shown what it loses.
        _ = session.keep();
        session.catch_up(true);
        if discards {
            session.discard();
        }
    }

    /// All that have come together share one wait for the disk.
    fn admit(&mut self, visits: Vec<Visit>) {
        if visits.is_empty() {
            return;
        }
        let session = self.real.as_mut().unwrap_or(&mut self.session);
        let made = |visit: Visit| catch_unwind(AssertUnwindSafe(|| visit(session))).ok();
        let replies: Vec<_> = visits.into_iter().filter_map(made).collect();
        let kept = match self.real.as_mut().map(Session::keep) {
            Some(kept) => kept.map(drop).map_err(|error| error.to_string()),
            None => self.keep().then_some(()).ok_or_else(|| self.shown.0.unwritten.clone().unwrap_or_default()),
        };
        replies.into_iter().for_each(|reply| reply(kept.clone()));
    }

    /// After the office has taken back what was edited, the week may allow something else.
    fn follow_office(&mut self) {
        if self.session.dated().is_some() && self.keep() {
            let notes = self.session.follow_office();
            self.answers.extend((!notes.is_empty()).then(|| Answer::Trouble(notes.join("; "))));
        }
    }

    /// A fault in the background work ends that work, and not the session.
    fn poll(&mut self) {
        let is_held = self.is_held.load(Ordering::Relaxed);
        let polled = catch_unwind(AssertUnwindSafe(|| {
            let replanned = self.dispatcher.poll(&mut self.session, is_held);
            self.solver.poll(&mut self.session, &self.client, is_held).or(replanned)
        }));
        self.answers.extend(polled.unwrap_or_else(|panic| {
            self.solver.abandon();
            self.dispatcher.drop_offer();
            Some(Answer::Trouble(fault_log::report(&self.session.home, &*panic, "work in the background")))
        }));
    }

    fn handle(&mut self, request: Request) {
        match request {
            Request::Apply(mut operation) => {
                if let Change::Undo { revision } = &mut operation.change {
                    *revision = self.solver.latest(*revision);
                }
                if operation.change == Change::GoLive {
                    self.follow_office();
                }
                if let Some(entry) = self.session.apply(*operation).filter(|entry| entry.is_done()) {
                    self.solver.note(&entry);
                    if matches!(
                        entry.operation.change,
                        Change::Edit { .. } | Change::Remedy { .. } | Change::Undo { .. } | Change::Redo { .. }
                    ) {
                        self.follow_office();
                    }
                }
            }
            Request::Save { path, replaces } => match self.save(&path, replaces) {
                Ok(kept) => {
                    self.answer(kept);
                    (self.shown.0.unwritten, self.retry_at) = (None, Instant::now());
                    self.answers.push(Answer::Saved(path));
                }
                Err(why) => self.answers.push(Answer::NotSaved(why)),
            },
            Request::Solve(order) => {
                self.follow_office();
                self.solver.start(&self.session.state, order);
            }
            Request::Stop => self.solver.stop(),
            Request::Abandon | Request::Close => self.solver.abandon(),
            Request::BeginTrial => self.set_aside(self.session.state.clone()),
            Request::KeepTrial { by } => {
                let Some(tried) = self.back_to_real() else { return };
                if tried.version != self.session.state.version {
                    let patch = Box::new(Patch::between(&self.session.state.day, &tried.day));
                    self.session.apply_now(&self.client, &by, Change::Edit { label: "Keep the what-if".into(), patch });
                }
            }
            Request::Simulate { by, rehearse } if self.real.is_none() => {
                let mut day = Day::clone(&self.session.state.day);
                let events = rehearse(&mut day);
                self.set_aside(State::open(day).0);
                self.dispatcher.simulate(&mut self.session, &self.client, &by, events);
            }
            Request::Simulate { .. } => {}
            Request::BackToReal => _ = self.back_to_real(),
            Request::PlayOrPause => self.dispatcher.pace.iter_mut().for_each(|pace| pace.play_or_pause()),
            Request::Speed(speed) => self.dispatcher.pace.iter_mut().for_each(|pace| pace.speed = speed),
            Request::Skip(time) => self.dispatcher.pace.iter_mut().for_each(|pace| pace.skip(time)),
            Request::AcceptOffer { by } => self.dispatcher.accept(&mut self.session, &self.client, &by),
            Request::ReplanNow => self.dispatcher.replan_now(),
            Request::DropOffer => self.dispatcher.drop_offer(),
            Request::AutoApply(on) => self.dispatcher.asks_first = !on,
        }
    }

    fn save(&mut self, path: &Path, replaces: bool) -> Result<Kept, String> {
        match &self.real {
            Some(_) if self.session.state.live().is_none() => {
                Err("A what-if is open. Keep it to make it the real day, or drop it, and then save.".into())
            }
            Some(real) if real.ledger().keeper().holds(path) => {
                Err("A simulation is never saved over the real day. Choose another name.".into())
            }
            _ => self.session.save(path, replaces).map_err(|error| error.to_string()),
        }
    }

    fn set_aside(&mut self, copy: State) {
        if self.real.is_none() && self.keep() {
            let fork = self.session.fork(copy);
            self.real = Some(std::mem::replace(&mut self.session, fork));
            self.solver.abandon();
        }
    }

    /// Returns the copy as it was left.
    fn back_to_real(&mut self) -> Option<State> {
        let copy = std::mem::replace(&mut self.session, self.real.take()?);
        self.solver.abandon();
        self.dispatcher.start_over();
        Some(copy.state)
    }

    fn answer(&mut self, Kept { entries, no_copy }: Kept) {
        let is_news = |entry: &Arc<Entry>| !entry.is_routine() || !entry.operation.is_automatic();
        self.answers.splice(..0, entries.into_iter().filter(is_news).map(Answer::Entry));
        self.answers.extend(no_copy.map(|why| Answer::Trouble(format!("Autosave failed, so save by hand. {why}"))));
    }

    /// Whether all that has been applied is on the disk.
    fn keep(&mut self) -> bool {
        if Instant::now() < self.retry_at {
            return false;
        }
        match self.session.keep() {
            Ok(kept) => self.answer(kept),
            Err(error) => {
                (self.shown.0.unwritten, self.retry_at) = (Some(error.to_string()), Instant::now() + RETRY_WRITING)
            }
        }
        Instant::now() >= self.retry_at
    }

    fn show(&mut self) {
        let trouble = self.shown.0.unwritten.clone();
        let answers = if self.keep() {
            let (edition, (shown, handled)) = (self.edition(), &self.shown);
            let is_same = Arc::ptr_eq(&edition.state.day, &shown.state.day)
                && (&edition.solve, &edition.dispatch, &edition.unwritten) == (&shown.solve, &shown.dispatch, &trouble);
            if is_same && *handled == self.handled && self.answers.is_empty() {
                return;
            }
            self.shown = (edition, self.handled);
            std::mem::take(&mut self.answers)
        } else {
            let refusals: Vec<Answer> = self.answers.extract_if(.., |it| matches!(it, Answer::NotSaved(_))).collect();
            if refusals.is_empty() && trouble == self.shown.0.unwritten {
                return;
            }
            refusals
        };
        self.outlet.publish(self.shown.0.clone(), answers, self.shown.1);
    }

    fn edition(&self) -> Edition {
        let (session, real) = (&self.session, self.real.as_ref().unwrap_or(&self.session));
        let steps = session.steps.get(self.client.id());
        let last = |steps: &[Step]| steps.last().map(|step| (step.revision, step.label.clone()));
        let is_tried = session.state.live().is_none() && session.state.version != real.state.version;
        Edition {
            is_saved: real.is_saved() && !is_tried,
            undo: steps.and_then(|steps| last(&steps.undo)),
            redo: steps.and_then(|steps| last(&steps.redo)),
            real: self.real.as_ref().map(|real| real.state.clone()),
            solve: self.solver.status.clone(),
            dispatch: self.dispatcher.status(),
            ..Edition::of(session.state.clone(), &session.history, real.ledger().path().map(Into::into))
        }
    }
}
