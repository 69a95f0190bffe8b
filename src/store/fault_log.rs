//! The log file of the program's own faults, for whoever is to mend them.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

use super::Home;

/// A longer file is begun again, and the old one kept beside it.
const LONGEST: u64 = 1 << 20;

thread_local! {
    static LAST_PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// From now on, `report` also knows where in the source a panic began.
pub fn watch_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        LAST_PANIC.set(Some(panic.to_string()));
        usual(panic);
    }));
}

/// Writes down a panic that this thread has just caught, and returns words for the user.
pub fn report(home: &Home, panic: &(dyn std::any::Any + Send), during: &str) -> String {
    let details = match note_panic(home, panic, during) {
        Ok(path) => format!("The details are in {}", path.display()),
        Err(error) => format!("The details could not be written down: {error}"),
    };
    format!("One change failed by a fault in Runsheet, and was left out. {details}")
}

fn note_panic(home: &Home, panic: &(dyn std::any::Any + Send), during: &str) -> io::Result<PathBuf> {
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    let what = LAST_PANIC.take().unwrap_or_else(|| message.unwrap_or("a panic").into());
    let path = home.data().join("faults.log");
    fs::create_dir_all(home.data())?;
    if fs::metadata(&path).is_ok_and(|log| log.len() > LONGEST) {
        fs::rename(&path, path.with_added_extension("old"))?;
    }
    let mut options = File::options();
    // An operation may name a passenger.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let (now, version) = (jiff::Timestamp::now(), env!("CARGO_PKG_VERSION"));
    writeln!(options.append(true).create(true).open(&path)?, "{now} Runsheet {version}: {what}\nduring {during}\n")?;
    Ok(path)
}
