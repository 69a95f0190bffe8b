//! Street tiles from a PMTiles file, or from a server and cached on disk.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Context, Id};
use walkers::sources::{Attribution, TileSource};
use walkers::{HeaderValue, HttpOptions, HttpTiles, PmTiles, TileId, TilePiece, Tiles};

use crate::services::base_map::Tileset;
use crate::store::private;

const TILE_POINTS: u32 = 256;
const USER_AGENT: &str = concat!("Runsheet/", env!("CARGO_PKG_VERSION"), " (desktop fleet planner)");
const RETRY_AFTER: Duration = Duration::from_secs(60);

struct Address(String);

impl TileSource for Address {
    fn tile_url(&self, tile: TileId) -> String {
        let parts = [("{z}", tile.zoom.into()), ("{x}", tile.x), ("{y}", tile.y)];
        parts.into_iter().fold(self.0.clone(), |url, (name, value)| url.replace(name, &value.to_string()))
    }

    /// The map draws the credit itself.
    fn attribution(&self) -> Attribution {
        Attribution { text: "", url: "", logo_light: None, logo_dark: None }
    }
}

/// The base map, and the folder that caches it.
pub type Chosen = Arc<(Tileset, PathBuf)>;

/// Every map of the window follows. An offline window takes only a file.
pub fn choose(ctx: &Context, choice: Option<(Tileset, PathBuf)>) {
    let allowed = choice.filter(|(tileset, _)| matches!(tileset, Tileset::Archive { .. }) || !super::is_offline(ctx));
    ctx.data_mut(|data| data.insert_temp(Id::NULL, allowed.map(Chosen::new)));
}

pub fn chosen(ctx: &Context) -> Option<Chosen> {
    ctx.data(|data| data.get_temp::<Option<Chosen>>(Id::NULL)).flatten()
}

pub struct StreetTiles {
    client: Box<dyn Tiles>,
    chosen: Chosen,
    connected: Instant,
    any_drawn: bool,
    has_crashed: bool,
}

impl StreetTiles {
    pub fn new(ctx: &Context, chosen: Chosen) -> Option<Self> {
        Some(Self {
            client: connect(ctx, &chosen)?,
            chosen,
            connected: Instant::now(),
            any_drawn: false,
            has_crashed: false,
        })
    }

    /// The tiles for one frame. walkers never asks twice for a tile that failed, so a client that shows none is replaced.
    pub fn for_frame(&mut self, ctx: &Context) -> &mut dyn Tiles {
        if !self.any_drawn && !self.is_loading() && self.connected.elapsed() > RETRY_AFTER {
            self.connected = Instant::now();
            if let Some(client) = connect(ctx, &self.chosen) {
                (self.client, self.has_crashed) = (client, false);
            }
        }
        self.any_drawn = false;
        self
    }

    pub fn any_drawn(&self) -> bool {
        self.any_drawn
    }

    pub fn is_loading(&self) -> bool {
        !self.has_crashed && self.client.stats().in_progress > 0
    }

    /// A damaged file can end walkers' reading thread, and walkers then panics when it is next asked.
    fn ask(&mut self, tile: TileId) -> Option<TilePiece> {
        if self.has_crashed {
            return None;
        }
        let piece = catch_unwind(AssertUnwindSafe(|| self.client.at(tile)));
        self.has_crashed = piece.is_err();
        piece.ok().flatten()
    }

    pub fn credit(&self) -> &str {
        let (Tileset::Archive { credit, .. } | Tileset::Served { credit, .. }) = &self.chosen.0;
        credit
    }
}

fn connect(ctx: &Context, (tileset, cache): &(Tileset, PathBuf)) -> Option<Box<dyn Tiles>> {
    let client = || -> Box<dyn Tiles> {
        match tileset {
            Tileset::Archive { file, .. } => {
                Box::new(PmTiles::with_style_and_tile_size(file, Default::default(), TILE_POINTS, ctx.clone()))
            }
            Tileset::Served { address, .. } => {
                // The cache holds each tile's address, with any key in it.
                let cache = private::make_folder(cache).ok().map(|()| cache.clone());
                let user_agent = Some(HeaderValue::from_static(USER_AGENT));
                let options = HttpOptions { cache, user_agent, ..Default::default() };
                Box::new(HttpTiles::with_options(Address(address.clone()), options, ctx.clone()))
            }
        }
    };
    // walkers panics if it cannot build its client, as on a system with no root certificates. The outline still works.
    catch_unwind(AssertUnwindSafe(client)).ok()
}

impl Tiles for StreetTiles {
    fn at(&mut self, tile: TileId) -> Option<TilePiece> {
        // Closer in than the file goes, walkers enlarges a wider tile, but only one that it was asked for.
        if let Tileset::Archive { coverage, .. } = &self.chosen.0
            && let zoom = *coverage.zooms.end()
            && let Some(levels @ 1..) = tile.zoom.checked_sub(zoom)
        {
            self.ask(TileId { x: tile.x >> levels, y: tile.y >> levels, zoom });
        }
        let piece = self.ask(tile);
        self.any_drawn |= piece.is_some();
        piece
    }

    fn attribution(&self) -> Attribution {
        self.client.attribution()
    }

    fn tile_size(&self) -> u32 {
        self.client.tile_size()
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader};
    use std::net::TcpListener;

    use super::*;

    #[test]
    fn an_offline_window_takes_a_file_but_no_server() {
        let ctx = Context::default();
        super::super::MapView::new(&ctx, true);
        let served = Tileset::Served { address: "http://127.0.0.1/{z}/{x}/{y}".into(), credit: String::new() };
        let coverage = crate::services::base_map::Coverage { zooms: 0..=3, corners: [[0.0; 2]; 2] };
        let archive = Tileset::Archive { file: "a.pmtiles".into(), coverage, credit: String::new() };
        for (tileset, is_taken) in [(archive, true), (served, false)] {
            choose(&ctx, Some((tileset, PathBuf::new())));
            assert_eq!(chosen(&ctx).is_some(), is_taken);
        }
    }

    #[test]
    fn a_tile_is_asked_of_the_set_address_under_our_own_name() {
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}/{{z}}/{{x}}/{{y}}.png", server.local_addr().unwrap());
        let (sender, requests) = crossbeam_channel::bounded(1);
        std::thread::spawn(move || {
            let lines = BufReader::new(server.accept().unwrap().0).lines().map(Result::unwrap);
            sender.send(lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>()).unwrap();
        });
        let folder = tempfile::tempdir().unwrap();
        let cache = folder.path().join("tiles");
        let chosen = Chosen::new((Tileset::Served { address, credit: String::new() }, cache.clone()));
        let mut tiles = StreetTiles::new(&Context::default(), chosen).unwrap();
        assert!(tiles.at(TileId { x: 1, y: 2, zoom: 3 }).is_none());
        let request = requests.recv_timeout(Duration::from_secs(60)).unwrap();
        assert_eq!(request[0], "GET /3/1/2.png HTTP/1.1");
        assert!(request.contains(&format!("user-agent: {USER_AGENT}")), "{request:?}");
        #[cfg(unix)]
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&cache.metadata().unwrap()) & 0o077, 0);
    }
}
