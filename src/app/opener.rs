//! Opens a file, a folder or a web page in the program that the desktop has for it.

use std::ffi::OsStr;
use std::process::Command;

pub fn open(target: impl AsRef<OsStr>) -> Result<(), String> {
    let opener = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    };
    let mut child =
        Command::new(opener).arg(target).spawn().map_err(|error| format!("{opener} cannot open it: {error}"))?;
    std::thread::spawn(move || child.wait());
    Ok(())
}
