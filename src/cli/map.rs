//! `--map FILE`, and `runsheet find`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::AtomicBool;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use super::{Failure, print, warn};
use crate::day::printable;
use crate::region::{Progress, Region, WHERE_FROM, Watch};
use crate::services::{Verdict, judge, own_map};
use crate::settings::Settings;
use crate::store::Home;

const NOT_FOUND: u8 = 1;

#[derive(clap::Args)]
pub struct Find {
    /// An address, a crossing, a postcode, a town or a named place
    text: String,
    /// An OpenStreetMap extract (.osm.pbf) [default: the one that the window uses]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Print the matches as JSON
    #[arg(long)]
    json: bool,
}

pub fn open(file: &Path) -> Result<Region, Failure> {
    let style = ProgressStyle::with_template("{bar:24} {msg}").expect("the template is fixed");
    let bar = ProgressBar::new(100).with_style(style);
    let report = |Progress { stage, share }| {
        bar.set_message(stage.words());
        bar.set_position((100.0 * share) as u64);
    };
    // Ctrl-C simply ends the process: nothing is written until the end.
    let opened = own_map::open(file, &Home::of_user(), &Watch { cancel: &AtomicBool::new(false), report: &report });
    bar.finish_and_clear();
    let (region, warning) = opened.map_err(Failure::Map)?;
    warning.iter().for_each(|warning| warn(warning));
    Ok(region)
}

/// The one that is named, or else the window's.
pub fn named_or_remembered(file: Option<&Path>) -> Result<Region, Failure> {
    let file = file.map(Path::to_owned).or_else(|| Settings::load(&Home::of_user()).ok()?.region);
    open(&file.ok_or_else(|| Failure::Map(format!("give --map FILE, a map of the region. {WHERE_FROM}")))?)
}

pub fn find(args: &Find) -> Result<ExitCode, Failure> {
    let found = named_or_remembered(args.map.as_deref())?.addresses.find(&args.text, None);
    let verdict = judge(&args.text, &found, None);
    let is_sure = |position: usize| position == 0 && matches!(verdict, Verdict::Sure(_));
    let all = found.iter().enumerate().map(|(position, it)| (&it.label, it.at, is_sure(position)));
    if args.json {
        let all = all.map(|(name, [lat, lon], sure)| json!({"name": name, "lat": lat, "lon": lon, "sure": sure}));
        print(&json!(Vec::from_iter(all)).to_string())?;
        return Ok(ExitCode::SUCCESS);
    }
    for (name, [lat, lon], is_sure) in all {
        print(&format!("{lat:.5}, {lon:.5}  {}{}", printable(name), if is_sure { "  (sure)" } else { "" }))?;
    }
    match verdict {
        Verdict::Sure(_) => {}
        Verdict::Doubtful(why) => warn(why),
        Verdict::NotFound => warn("The map has no such place."),
    }
    Ok(if found.is_empty() { ExitCode::from(NOT_FOUND) } else { ExitCode::SUCCESS })
}
