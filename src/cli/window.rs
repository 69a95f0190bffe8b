//! `runsheet [DAY]`: the window, or what to do where there can be none.

use std::process::ExitCode;

use super::Failure;
use super::args::Args;

pub const COMMANDS: &str = "These commands need no window:
  runsheet solve DAY -o OUT    plan a day
  runsheet check DAY           list a plan's broken rules and costs
  runsheet --help              show all options";

#[cfg(feature = "gui")]
pub fn run(Args { day, date, map, offline, .. }: Args) -> Result<ExitCode, Failure> {
    use crate::app::Start;
    let start = match day {
        Some(day) => match day.to_str().filter(|it| it.starts_with("http://") || it.starts_with("https://")) {
            Some(address) => Start::Shared(address.into(), date),
            None => Start::File(super::which::dated(&day, date)?),
        },
        None => Start::AsLeft,
    };
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let names_its_display = cfg!(all(unix, not(target_os = "macos")));
    if names_its_display && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set) {
        return Err(Failure::NoWindow("there is no display to open the window on.".into()));
    }
    crate::app::run(start, map, offline).map(|()| ExitCode::SUCCESS).map_err(Failure::Window)
}

#[cfg(not(feature = "gui"))]
pub fn run(_: Args) -> Result<ExitCode, Failure> {
    Err(Failure::NoWindow("this build has no window to display: it was made without the gui feature.".into()))
}
