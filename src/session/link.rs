//! A client's end of a session. Only a `Writer` can ask for anything.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::host::Request;
use super::{Answer, Edition, News, Session, State};
use crate::day::When;
use crate::journal::{Change, Client};
use crate::task::Wake;

pub struct Reader<P> {
    news: Receiver<News<P>>,
    /// All that has come and has not been taken, as one.
    waiting: Option<News<P>>,
    handled: u64,
    /// Tells a watcher that somebody still reads.
    _alive: Arc<()>,
}

pub struct Writer {
    pub(super) client: Client,
    pub(super) requests: Sender<Request>,
    pub(super) handle: Handle,
    pub(super) sent: u64,
    pub(super) is_held: Arc<AtomicBool>,
    pub(super) thread: Option<JoinHandle<()>>,
}

/// Lets any thread work on a hosted session, and wait for the result. It does not keep the session alive.
#[derive(Clone)]
pub struct Handle(pub(super) Sender<Visit>);

/// It returns what is to be done once all is on the disk, or has failed to get there.
pub(super) type Visit = Box<dyn FnOnce(&mut Session) -> Box<dyn FnOnce(Result<(), String>)> + Send>;

impl Handle {
    /// `work` runs on the real day, not on a what-if. All that it applied is on the disk when this returns.
    pub fn visit<T: Send + 'static>(&self, work: impl FnOnce(&mut Session) -> T + Send + 'static) -> Result<T, String> {
        let (sender, result) = bounded(1);
        _ = self.0.send(Box::new(move |session| {
            let made = work(session);
            Box::new(move |kept| _ = sender.send(kept.map(|()| made)))
        }));
        result.recv().unwrap_or_else(|_| Err("the day has been closed".into()))
    }
}

/// The session's end.
pub(super) struct Outlet<P> {
    news: Sender<News<P>>,
    present: Box<dyn FnMut(&State) -> P + Send>,
    presented: u64,
    wake: Box<dyn Fn() + Send>,
    reader: std::sync::Weak<()>,
}

impl<P> Outlet<P> {
    /// Also presents the first state.
    pub fn new(
        state: &State,
        mut present: impl FnMut(&State) -> P + Send + 'static,
        owner: &impl Wake,
    ) -> (Self, Reader<P>, P) {
        let ((sender, news), alive, owner, first) = (unbounded(), Arc::new(()), owner.clone(), present(state));
        let (present, wake, reader) = (Box::new(present), Box::new(move || owner.wake()), Arc::downgrade(&alive));
        let outlet = Self { news: sender, present, presented: state.version, wake, reader };
        (outlet, Reader { news, waiting: None, handled: 0, _alive: alive }, first)
    }

    pub fn is_read(&self) -> bool {
        self.reader.strong_count() > 0
    }

    pub fn publish(&mut self, edition: Edition, answers: Vec<Answer>, handled: u64) {
        let is_new = std::mem::replace(&mut self.presented, edition.state.version) != edition.state.version;
        let presented = is_new.then(|| (self.present)(&edition.state));
        _ = self.news.send(News { edition, presented, answers, handled });
        (self.wake)();
    }
}

impl<P> Drop for Outlet<P> {
    fn drop(&mut self) {
        // In this order, so that the reader finds the channel closed.
        self.news = unbounded().0;
        (self.wake)();
    }
}

impl<P> Reader<P> {
    /// Collects what has come. False once the session has ended.
    pub fn gather(&mut self) -> bool {
        loop {
            let mut news = match self.news.try_recv() {
                Ok(news) => news,
                Err(error) => return error.is_empty(),
            };
            if let Some(earlier) = self.waiting.take() {
                news.presented = news.presented.or(earlier.presented);
                news.answers.splice(..0, earlier.answers);
            }
            self.waiting = Some(news);
        }
    }

    /// Whether what waits answers a request.
    pub fn has_answer(&self) -> bool {
        self.waiting.as_ref().is_some_and(|news| news.handled > self.handled)
    }

    pub fn take(&mut self) -> Option<News<P>> {
        self.waiting.take().inspect(|news| self.handled = news.handled)
    }
}

impl Writer {
    /// Returns the operation's sequence.
    pub fn apply(&mut self, by: &str, at: When, base_revision: u64, change: Change) -> u64 {
        let operation = self.client.operation(by, at, base_revision, change);
        let sequence = operation.sequence;
        self.ask(Request::Apply(Box::new(operation)));
        sequence
    }

    pub fn ask(&mut self, request: Request) {
        self.sent += u64::from(self.requests.send(request).is_ok());
    }

    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    pub fn id(&self) -> &str {
        self.client.id()
    }

    /// Whether something was asked for whose result `reader` has not been given.
    pub fn is_waiting<P>(&self, reader: &Reader<P>) -> bool {
        self.sent > reader.handled
    }

    /// While a person has something in hand, a solver's plans and a simulated clock wait.
    pub fn hold(&self, is_held: bool) {
        self.is_held.store(is_held, Ordering::Relaxed);
    }
}

impl Drop for Writer {
    /// Waits until all that was asked for is kept and the file is free.
    fn drop(&mut self) {
        self.requests = unbounded().0;
        self.thread.take().map(JoinHandle::join);
    }
}
