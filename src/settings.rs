//! What is remembered from one run to the next.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::day::ron_options;
use crate::store::{Dated, Home, private};

const FILE: &str = "settings.ron";
const RECENT_FILES: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

/// As it was left.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Window {
    /// Where it is not maximised: its corner, and its size.
    pub position: Option<(f32, f32)>,
    pub size: Option<(f32, f32)>,
    pub mode: String,
    /// Absent for whatever suits the window's size.
    pub is_map_folded: Option<bool>,
    pub is_tray_folded: Option<bool>,
}

/// Where and how a shared day listens.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Listening {
    pub address: std::net::SocketAddr,
    /// The certificate with its chain, and its key, as PEM.
    pub tls: Option<[PathBuf; 2]>,
    /// Beyond loopback, passwords and links then cross the network for anybody to read.
    pub allows_plain_http: bool,
    /// What links begin with, where that is not the address listened on.
    pub public: Option<String>,
}

impl Default for Listening {
    fn default() -> Self {
        Self { address: ([127, 0, 0, 1], 8642).into(), tls: None, allows_plain_http: false, public: None }
    }
}

/// A field that the file lacks takes its default, so that settings outlive an upgrade.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The latest first.
    pub recent: Vec<PathBuf>,

    /// How spreadsheets were read, by their headings.
    pub layouts: std::collections::BTreeMap<String, crate::import::Layout>,
    /// Those of the last day that an import began.
    pub import_timezone: Option<String>,
    pub import_currency: Option<String>,

    /// As they were last stated. A new day starts with them.
    pub firm: crate::day::Firm,
    pub usual: Option<crate::day::Usual>,
    /// Who approved a plan last.
    pub approver: String,

    pub window: Window,
    pub theme: Theme,
    pub miles: bool,
    pub twelve_hours: bool,
    pub paper: Option<crate::handout::Paper>,
    pub base_map: crate::services::base_map::BaseMap,

    /// The OpenStreetMap extract that roads, addresses and streets come from.
    pub region: Option<PathBuf>,
    pub servers: crate::services::Servers,

    /// Who signs overrides and approvals. Empty for the login name.
    pub user: String,
    /// How long Solve runs: 0 until it is stopped, and absent for the default.
    pub solve_seconds: Option<u64>,
    /// Whether a live day's improvements wait for a yes.
    pub asks_before_replanning: bool,

    pub listening: Listening,
    /// The address and the name with which a shared day was last joined.
    pub joined: (String, String),
}

impl Settings {
    /// The defaults if there is no file. One that cannot be understood is set aside, and the error says where.
    pub fn load(home: &Home) -> Result<Self, String> {
        let path = home.config().join(FILE);
        let aside = path.with_extension("ron.unreadable");
        // An older release left these open to others, and the cache of tiles holds their addresses with any key.
        [home.config(), &path, &aside, home.cache()].into_iter().for_each(private::close);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            read => read.map_err(|error| format!("{} cannot be read: {error}", path.display()))?,
        };
        ron_options().from_bytes(&bytes).map_err(|error| {
            let kept = fs::rename(&path, &aside).map(|()| format!(" It is kept as {}.", aside.display()));
            // Only the place is given, as the parser's words may quote a key.
            let (line, column) = (error.span.start.line, error.span.start.col);
            format!("{} is not understood at line {line}, column {column}.{}", path.display(), kept.unwrap_or_default())
        })
    }

    pub fn save(&self, home: &Home) -> Result<(), String> {
        let path = home.config().join(FILE);
        let text = ron::ser::to_string_pretty(self, Default::default()).map_err(io::Error::other);
        let written = text.and_then(|text| private::replace_file(home.config(), FILE, text.as_bytes()));
        written.map_err(|error| format!("{} cannot be written: {error}", path.display()))
    }

    pub fn note_recent(&mut self, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        // The file holds text, and a name that is not would stop every setting from being saved.
        if path.to_str().is_some() {
            // An office is listed once, with the date that was open last.
            let file = |path: &Path| Dated::of(path).map_or_else(|| path.to_owned(), |dated| dated.office);
            self.recent.retain(|other| file(other) != file(&path));
            self.recent.insert(0, path);
            self.recent.truncate(RECENT_FILES);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_come_back_and_a_damaged_file_is_set_aside() {
        let home = Home::scratch();
        let mut settings =
            Settings { miles: true, usual: Some(crate::day::Usual::sensible()), ..Settings::load(&home).unwrap() };
        settings.firm.name = "Harbour Cars".into();
        for name in ["/a.ron", "/b.ron", "/a.ron"] {
            settings.note_recent(Path::new(name));
        }
        assert_eq!(settings.recent, [Path::new("/a.ron"), Path::new("/b.ron")]);
        settings.save(&home).unwrap();
        assert_eq!(Settings::load(&home), Ok(settings));

        fs::write(home.config().join(FILE), "(miles: ").unwrap();
        assert!(Settings::load(&home).unwrap_err().contains("settings.ron.unreadable"));
        assert_eq!(fs::read(home.config().join("settings.ron.unreadable")).unwrap(), b"(miles: ");
    }

    #[test]
    fn a_damaged_file_is_not_quoted() {
        let home = Home::scratch();
        fs::create_dir_all(home.config()).unwrap();
        for text in ["(servers: (dialect: hush))", "(servers: hush(osrm: \"\"))"] {
            fs::write(home.config().join(FILE), text).unwrap();
            let error = Settings::load(&home).unwrap_err();
            assert!(error.contains("at line 1,") && !error.contains("hush"), "{error}");
        }
    }

    #[cfg(unix)]
    #[test]
    fn settings_are_the_users_alone_also_those_of_an_older_release() {
        use std::os::unix::fs::PermissionsExt;
        let home = Home::scratch();
        let [file, aside] = [FILE, "settings.ron.unreadable"].map(|name| home.config().join(name));
        let is_closed = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o077 == 0;
        let open = |path: &Path| fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        Settings::default().save(&home).unwrap();
        assert!(is_closed(&file) && is_closed(home.config()));
        open(&file);
        Settings::default().save(&home).unwrap();
        assert!(is_closed(&file));

        let old = r#"(servers: (osrm: "http://localhost/?key=k", geocoder: "", dialect: Photon, lookups_per_s: 2.0))"#;
        [&file, &aside].into_iter().for_each(|path| fs::write(path, old).unwrap());
        fs::create_dir(home.cache()).unwrap();
        let all = [home.config(), &file, &aside, home.cache()];
        all.into_iter().for_each(open);
        assert_eq!(Settings::load(&home).unwrap().servers.osrm, "http://localhost/?key=k");
        assert!(all.into_iter().all(is_closed));
    }
}
