//! `runsheet roads`: gives a day its travel tables from an OSRM server.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use super::opened::Opened;
use super::{Failure, opened, print, warn};
use crate::day::Day;
use crate::services::{Osrm, REQUESTS_PER_S, Server};
use crate::store::{Claim, Home};

#[derive(clap::Args)]
pub struct Roads {
    /// The day whose places are asked about
    day: PathBuf,
    /// The server's address, such as http://localhost:5000
    #[arg(long, value_name = "URL")]
    osrm: String,
    /// Where to write the day with its tables (.ron or .json); may be DAY itself
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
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

pub fn run(args: &Roads) -> Result<ExitCode, Failure> {
    let osrm = Osrm::new(Server::at(&args.osrm)?, args.rate, &Home::of_user());
    let output = Claim::take(&args.output)?;
    let mut opened = Opened::new(opened::undriven(&args.day)?, &args.day);
    let mut day = Day::clone(&opened.session.state().day);
    if args.fresh {
        osrm.forget()?;
    }
    let style =
        ProgressStyle::with_template("{bar:24} {human_pos} of {human_len} ways · Ctrl-C stops, and keeps these");
    let bar = ProgressBar::no_length().with_style(style.expect("the template is fixed"));
    // Ctrl-C simply ends the process: each block is in the cache as soon as it has arrived.
    let tables = osrm.tables(&day, &AtomicBool::new(false), &mut |progress| {
        bar.set_length(progress.wanted as u64);
        bar.set_position(progress.fetched as u64);
    });
    bar.finish_and_clear();
    let tables = tables?;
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
    } else {
        let output = args.output.display();
        format!("Places: {places}. Ways fetched: {fetched}; from the cache: {cached}. Written to {output}.")
    })?;
    Ok(ExitCode::SUCCESS)
}
