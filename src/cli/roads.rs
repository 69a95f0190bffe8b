//! `runsheet roads`: gives a day its travel tables, from a map or an OSRM server.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use super::opened::Opened;
use super::{Failure, map, opened, print, warn};
use crate::day::Day;
use crate::services::{Osrm, REQUESTS_PER_S, RoadTables, Server, own_map};
use crate::store::{Claim, Home};

#[derive(clap::Args)]
pub struct Roads {
    #[command(flatten)]
    day: super::which::Which,
    /// An OpenStreetMap extract (.osm.pbf) [default: the one that the window uses]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["osrm", "fresh", "rate"])]
    map: Option<PathBuf>,
    /// An OSRM server to ask instead, such as http://localhost:5000
    #[arg(long, value_name = "URL")]
    osrm: Option<String>,
    /// Where to write the day with its tables (.ron or .json); may be DAY itself [default for an office: its own date]
    #[arg(short, long, value_name = "OUT", required_unless_present = "date")]
    output: Option<PathBuf>,
    /// Forget this server's cached answers first, as after a change to its map
    #[arg(long)]
    fresh: bool,
    /// Requests a second, at most [default: 1, or 20 to a server on this computer]
    #[arg(long, value_name = "N", value_parser = rate)]
    rate: Option<f64>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

fn rate(text: &str) -> Result<f64, String> {
    let rate = text.parse().ok().filter(|rate| REQUESTS_PER_S.contains(rate));
    rate.ok_or_else(|| format!("give a number from {} to {}", REQUESTS_PER_S.start(), REQUESTS_PER_S.end()))
}

fn fetch(osrm: &Osrm, day: &Day, is_afresh: bool) -> Result<RoadTables, Failure> {
    if is_afresh {
        osrm.forget()?;
    }
    let style =
        ProgressStyle::with_template("{bar:24} {human_pos} of {human_len} ways · Ctrl-C stops, and keeps these");
    let bar = ProgressBar::no_length().with_style(style.expect("the template is fixed"));
    // Ctrl-C simply ends the process: each block is in the cache as soon as it has arrived.
    let tables = osrm.tables(day, &AtomicBool::new(false), &mut |progress| {
        bar.set_length(progress.wanted as u64);
        bar.set_position(progress.fetched as u64);
    });
    bar.finish_and_clear();
    Ok(tables?)
}

pub fn run(args: &Roads) -> Result<ExitCode, Failure> {
    let path = args.day.path()?;
    let written_to = args.output.as_ref().unwrap_or(&path);
    let server = args.osrm.as_deref().map(Server::at).transpose()?;
    let output = Claim::take(written_to)?;
    let mut opened = Opened::new(opened::undriven(&path)?, &path);
    let mut day = Day::clone(&opened.session.state().day);
    let tables = match server {
        Some(server) => fetch(&Osrm::new(server, args.rate, &Home::of_user()), &day, args.fresh)?,
        None => own_map::tables(&map::named_or_remembered(args.map.as_deref())?, &day, &AtomicBool::new(false))?,
    };
    tables.suspects.iter().for_each(|suspect| warn(&format!("place {suspect}")));
    tables.unconfirmed.iter().for_each(|warning| warn(warning));
    tables.cache_fault.iter().for_each(|fault| warn(&format!("the answers could not be cached: {fault}")));

    day.travel.matrix = Arc::new(tables.matrix);
    opened.edit("Fetch road times", &day)?;
    opened.save(&output)?;

    let (places, fetched, cached) = (day.places.len(), tables.fetched, tables.cached);
    print(&if args.json {
        let suspects = tables.suspects.iter();
        let suspects = suspects.map(|it| json!({"place": it.place.id, "kind": it.kind(), "text": it.to_string()}));
        json!({"places": places, "fetched": fetched, "cached": cached, "suspects": Vec::from_iter(suspects)})
            .to_string()
    } else if args.osrm.is_none() {
        format!("Places: {places}. Written to {}.", written_to.display())
    } else {
        let output = written_to.display();
        format!("Places: {places}. Ways fetched: {fetched}; from the cache: {cached}. Written to {output}.")
    })?;
    Ok(ExitCode::SUCCESS)
}
