//! Follows a day that somebody else has open for editing.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use super::link::Outlet;
use super::{Answer, Edition, Reader, State};
use crate::store::{Stored, editor_of};
use crate::task::Wake;

const LOOK_EVERY: Duration = Duration::from_millis(500);

/// As `host`, but with no way to write.
pub fn watch<P: Send + 'static>(
    (stored, path, editor): (Stored, PathBuf, String),
    present: impl FnMut(&State) -> P + Send + 'static,
    owner: &impl Wake,
) -> io::Result<(Reader<P>, Edition, P)> {
    let (mut day, own) = (stored.day.clone(), path.clone());
    let edition_of = move |stored: Stored| Edition::of(State::open(stored.day).0, &stored.history, Some(own.clone()));
    let first = Edition { editor: Some(editor), ..edition_of(stored) };
    let (mut outlet, reader, presented) = Outlet::new(&first.state, present, owner);
    // The file may have changed since it was read, so the first look reads it again.
    let (mut edition, mut seen) = (first.clone(), None);
    std::thread::Builder::new().name("watcher".into()).spawn(move || {
        while outlet.is_read() {
            std::thread::sleep(LOOK_EVERY);
            let (editor, now) = (editor_of(&path), Stored::stamps(&path));
            let answer = match (seen.replace(now) != Some(now)).then(|| Stored::read(&path)) {
                Some(Ok(stored)) if stored.day != day => {
                    day.clone_from(&stored.day);
                    edition = edition_of(stored);
                    Some(Answer::Done(format!(
                        "Showing what was saved at {}",
                        jiff::ZonedDateTime::now().strftime("%H:%M")
                    )))
                }
                Some(Err(why)) => Some(Answer::Trouble(format!("Showing an older version. {why}"))),
                _ if editor == edition.editor => continue,
                _ => None,
            };
            edition.editor = editor;
            outlet.publish(edition.clone(), answer.into_iter().collect(), 0);
        }
    })?;
    Ok((reader, first, presented))
}
