//! Street tiles from OpenStreetMap, or from the server that `RUNSHEET_TILES` names, cached on disk.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use walkers::sources::{Attribution, TileSource};
use walkers::{HeaderValue, HttpOptions, HttpTiles, TileId, TilePiece, Tiles};

const DEFAULT_ADDRESS: &str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const DEFAULT_CREDIT: &str = "© OpenStreetMap contributors";
const USER_AGENT: &str = concat!("Runsheet/", env!("CARGO_PKG_VERSION"), " (desktop fleet planner)");
const RETRY_AFTER: Duration = Duration::from_secs(60);

struct Address(String);

impl TileSource for Address {
    fn tile_url(&self, tile: TileId) -> String {
        let parts = [("{z}", tile.zoom.into()), ("{x}", tile.x), ("{y}", tile.y)];
        parts.into_iter().fold(self.0.clone(), |url, (name, value)| url.replace(name, &value.to_string()))
    }

    fn attribution(&self) -> Attribution {
        let url = "https://www.openstreetmap.org/copyright";
        Attribution { text: DEFAULT_CREDIT, url, logo_light: None, logo_dark: None }
    }
}

pub struct StreetTiles {
    http: HttpTiles,
    address: String,
    cache: Option<PathBuf>,
    credit: String,
    connected: Instant,
    any_drawn: bool,
}

impl StreetTiles {
    pub fn from_settings(ctx: &egui::Context) -> Option<Self> {
        let setting = |name, default: &str| {
            std::env::var(name).ok().filter(|value| !value.is_empty()).unwrap_or_else(|| default.to_owned())
        };
        let cache = directories::ProjectDirs::from("", "", "runsheet").map(|dirs| dirs.cache_dir().join("tiles"));
        Self::new(
            ctx,
            setting("RUNSHEET_TILES", DEFAULT_ADDRESS),
            setting("RUNSHEET_TILES_CREDIT", DEFAULT_CREDIT),
            cache,
        )
    }

    fn new(ctx: &egui::Context, address: String, credit: String, cache: Option<PathBuf>) -> Option<Self> {
        let http = connect(ctx, &address, cache.clone())?;
        Some(Self { http, address, cache, credit, connected: Instant::now(), any_drawn: false })
    }

    /// The tiles for one frame. walkers never asks twice for a tile that failed, so a client that shows none is replaced.
    pub fn for_frame(&mut self, ctx: &egui::Context) -> &mut dyn Tiles {
        if !self.any_drawn && self.http.stats().in_progress == 0 && self.connected.elapsed() > RETRY_AFTER {
            self.connected = Instant::now();
            if let Some(http) = connect(ctx, &self.address, self.cache.clone()) {
                self.http = http;
            }
        }
        self.any_drawn = false;
        self
    }

    pub fn any_drawn(&self) -> bool {
        self.any_drawn
    }

    pub fn credit(&self) -> &str {
        &self.credit
    }
}

fn connect(ctx: &egui::Context, address: &str, cache: Option<PathBuf>) -> Option<HttpTiles> {
    let options = HttpOptions { cache, user_agent: Some(HeaderValue::from_static(USER_AGENT)), ..Default::default() };
    // walkers panics if it cannot build its client, as on a system with no root certificates. The outline still works.
    catch_unwind(AssertUnwindSafe(|| HttpTiles::with_options(Address(address.to_owned()), options, ctx.clone()))).ok()
}

impl Tiles for StreetTiles {
    fn at(&mut self, tile: TileId) -> Option<TilePiece> {
        let piece = self.http.at(tile);
        self.any_drawn |= piece.is_some();
        piece
    }

    fn attribution(&self) -> Attribution {
        self.http.attribution()
    }

    fn tile_size(&self) -> u32 {
        self.http.tile_size()
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader};
    use std::net::TcpListener;

    use super::*;

    #[test]
    fn a_tile_is_asked_of_the_set_address_under_our_own_name() {
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}/{{z}}/{{x}}/{{y}}.png", server.local_addr().unwrap());
        let (sender, requests) = crossbeam_channel::bounded(1);
        std::thread::spawn(move || {
            let lines = BufReader::new(server.accept().unwrap().0).lines().map(Result::unwrap);
            sender.send(lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>()).unwrap();
        });
        let mut tiles = StreetTiles::new(&egui::Context::default(), address, String::new(), None).unwrap();
        assert!(tiles.at(TileId { x: 1, y: 2, zoom: 3 }).is_none());
        let request = requests.recv_timeout(Duration::from_secs(60)).unwrap();
        assert_eq!(request[0], "GET /3/1/2.png HTTP/1.1");
        assert!(request.contains(&format!("user-agent: {USER_AGENT}")), "{request:?}");
    }
}
