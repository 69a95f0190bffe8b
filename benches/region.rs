//! Times a region. Usage: `region MAP.osm.pbf [PLACES]`, or `region --invent NODES MAP.osm.pbf` to write a map first.

use runsheet::bench::region::{bench_region, invented_city};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let (file, places) = match &args[..] {
        [flag, nodes, file] if flag == "--invent" => return Ok(std::fs::write(file, invented_city(nodes.parse()?))?),
        [file] => (file, 3_000),
        [file, places] => (file, places.parse()?),
        _ => return Err("give MAP.osm.pbf [PLACES], or --invent NODES MAP.osm.pbf".into()),
    };
    for (what, mut times) in bench_region(file.as_ref(), places)? {
        times.sort();
        println!("{what}: median {:.2?}, worst {:.2?}", times[times.len() / 2], times[times.len() - 1]);
    }
    Ok(())
}
