//! Owns a day, and changes it in one way: by applying an operation. The window, the commands, a replay and an events
//! file are all its clients.

mod arranging;
#[cfg(test)]
mod crash_tests;
mod dispatching;
mod driving;
mod edition;
mod feed;
mod host;
mod keeping;
mod link;
#[cfg(test)]
mod mixed_tests;
mod owner;
mod pace;
mod planning;
pub mod replay;
mod solving;
mod state;
#[cfg(test)]
mod tests;
mod undo;
mod upstream;
mod watch;

pub use dispatching::is_today;
pub use edition::{Answer, Edition, News};
pub use host::{Request, host, host_at};
pub use link::{Handle, Reader, Writer};
pub use owner::{Session, WallClock};
pub use pace::SPEEDS;
pub use solving::{SolveOrder, Steadied};
pub use state::State;
pub use upstream::{Bulletin, Ending, Order, Presence, Shared, Tidings, Upstream};
pub use watch::watch;
