//! Runs a session on a thread of its own, with its solver, its clock and its events file.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Select, TryRecvError, never, unbounded};

use super::dispatching::Dispatcher;
use super::keeping::Kept;
use super::link::{Handle, Outlet, Visit};
use super::solving::{SolveOrder, Solver};
use super::undo::Step;
use super::{Answer, Edition, Reader, Session, State, Upstream, Writer};
use crate::day::{Day, Event};
use crate::journal::{Change, Client, DESK, Difference, Operation, Patch};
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
    /// Tells the other desks which ride or driver is selected.
    Look(Option<String>),
    /// Ends the session, and gives up what was not saved.
    Close,
}

struct Host<P> {
    session: Session,
    /// Set aside during a what-if or a simulation.
    real: Option<Session>,
    /// The real day and its revision when it was set aside. Others may change it meanwhile.
    fork: Option<(Arc<Day>, u64)>,
    /// Present where the real day is only a copy of a server's.
    upstream: Option<Upstream>,
    /// The last revision whose consequences for the solver and the office have been drawn.
    noted: u64,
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
    host_at(session, None, present, owner)
}

/// With an `upstream`, the session is a desk's copy. Its client cannot tell the difference.
pub fn host_at<P: Send + 'static>(
    session: Session,
    upstream: Option<Upstream>,
    present: impl FnMut(&State) -> P + Send + 'static,
    owner: &impl Wake,
) -> io::Result<(Writer, Reader<P>, Edition, P)> {
    let (outlet, reader, presented) = Outlet::new(&session.state, present, owner);
    let (client, is_held, (requests, inbox)) = (
        upstream.as_ref().map_or_else(|| Client::new(DESK), |it| it.client.clone()),
        Arc::<AtomicBool>::default(),
        unbounded(),
    );
    let mut host = Host {
        shown: (Edition::of(session.state.clone(), &session.history, None), 0),
        noted: session.revision(),
        session,
        real: None,
        fork: None,
        upstream,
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
                || self.session.state.live().is_some() && (self.upstream.is_none() || self.real.is_some())
                || self.session.is_behind()
                || self.shown.0.unwritten.is_some();
            let mut either = Select::new();
            let tidings = self.upstream.as_ref().map_or_else(never, |upstream| upstream.tidings.clone());
            _ = (either.recv(inbox), either.recv(visits), either.recv(&tidings));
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
        self.note_entries();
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
        if let Some(upstream) = &mut self.upstream {
            let answers = upstream.take_tidings(self.real.as_mut().unwrap_or(&mut self.session));
            self.answers.extend(answers.into_iter().flatten());
            if self.real.is_none() {
                return;
            }
        }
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

    /// Lets the solver and the office hear of what people have done since it was last called.
    fn note_entries(&mut self) {
        let since = std::mem::replace(&mut self.noted, self.session.revision());
        let new: Vec<_> = self
            .session
            .history
            .since(since)
            .filter(|it| it.is_done() && !it.operation.is_automatic())
            .cloned()
            .collect();
        new.iter().rev().for_each(|entry| self.solver.note(entry));
        use Change::{Edit, Redo, Remedy, Undo};
        if new.iter().any(|it| matches!(it.operation.change, Edit { .. } | Remedy { .. } | Undo { .. } | Redo { .. })) {
            self.follow_office();
        }
    }

    fn handle(&mut self, request: Request) {
        let upstream = self.upstream.as_mut().filter(|_| self.real.is_none());
        let Some(request) = (match upstream {
            Some(upstream) => upstream.forward(request),
            None => Some(request),
        }) else {
            return;
        };
        match request {
            Request::Apply(mut operation) => {
                match &mut operation.change {
                    Change::Undo { revision } => *revision = self.solver.latest(*revision),
                    Change::GoLive => self.follow_office(),
                    _ => {}
                }
                self.session.apply(*operation);
                self.note_entries();
            }
            Request::Look(_) => {}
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
                let Some(((before, revision), tried)) = self.fork.take().zip(self.back_to_real()) else { return };
                let (label, patch) = ("Keep the what-if".into(), Box::new(Patch::between(&before, &tried.day)));
                if !patch.is_empty() {
                    let operation =
                        self.client.operation(&by, self.session.now(), revision, Change::Edit { label, patch });
                    self.handle(Request::Apply(operation.into()));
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
            self.fork = Some((self.session.state.day.clone(), self.session.revision()));
            self.real = Some(std::mem::replace(&mut self.session, fork));
            self.solver.abandon();
        }
    }

    /// Returns the copy as it was left.
    fn back_to_real(&mut self) -> Option<State> {
        let copy = std::mem::replace(&mut self.session, self.real.take()?);
        self.solver.abandon();
        self.dispatcher.start_over();
        self.noted = self.session.revision();
        Some(copy.state)
    }

    fn answer(&mut self, Kept { lines, no_copy }: Kept) {
        self.answers
            .splice(..0, lines.iter().filter(|it| it.entry.is_news()).map(|it| Answer::Entry(it.entry.clone())));
        let lines: Vec<_> = lines.into_iter().filter(|line| line.entry.operation.position_of().is_none()).collect();
        self.answers.extend((self.session.ledger().is_shared && !lines.is_empty()).then_some(Answer::Lines(lines)));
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
            let answered = self.handled - self.upstream.as_ref().map_or(0, Upstream::unanswered);
            if is_same
                && edition.shared == shown.shared
                && edition.steps == shown.steps
                && *handled == answered
                && self.answers.is_empty()
            {
                return;
            }
            self.shown = (edition, answered.max(*handled));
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
        let desks = session.steps.iter().filter(|(id, _)| session.ledger().is_shared && id.starts_with(DESK));
        let own = Edition {
            steps: Arc::new(desks.map(|(id, steps)| (id.clone(), [last(&steps.undo), last(&steps.redo)])).collect()),
            is_saved: real.is_saved() && !is_tried,
            undo: steps.and_then(|steps| last(&steps.undo)),
            redo: steps.and_then(|steps| last(&steps.redo)),
            real: self.real.as_ref().map(|real| real.state.clone()),
            solve: self.solver.status.clone(),
            dispatch: self.dispatcher.status(),
            ..Edition::of(session.state.clone(), &session.history, real.ledger().path().map(Into::into))
        };
        match &self.upstream {
            Some(upstream) => upstream.edition(own),
            None => own,
        }
    }
}
