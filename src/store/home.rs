//! The user, and the folders in which their own things are kept.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::TempDir;

/// The user's own folders. They are made by whoever first writes there.
#[derive(Clone, Debug)]
pub struct Home {
    config: PathBuf,
    data: PathBuf,
    cache: PathBuf,
    /// Removes a scratch home once nothing uses it.
    _scratch: Option<Arc<TempDir>>,
}

impl Home {
    /// Under `RUNSHEET_HOME` if that is set, or else where the system keeps such things.
    pub fn of_user() -> Self {
        if let Some(folder) = std::env::var_os("RUNSHEET_HOME").filter(|folder| !folder.is_empty()) {
            return Self::at(Path::new(&folder));
        }
        let Some(system) = directories::ProjectDirs::from("", "", "runsheet") else { return Self::scratch() };
        let [config, data, cache] = [system.config_dir(), system.data_dir(), system.cache_dir()].map(Path::to_owned);
        Self { config, data, cache, _scratch: None }
    }

    pub fn at(folder: &Path) -> Self {
        let [config, data, cache] = ["config", "data", "cache"].map(|name| folder.join(name));
        Self { config, data, cache, _scratch: None }
    }

    /// A home that remembers nothing beyond this run.
    pub fn scratch() -> Self {
        match tempfile::tempdir() {
            Ok(folder) => {
                let home = Self::at(folder.path());
                Self { _scratch: Some(Arc::new(folder)), ..home }
            }
            Err(_) => Self::at(Path::new(".runsheet")),
        }
    }

    pub fn config(&self) -> &Path {
        &self.config
    }

    pub fn data(&self) -> &Path {
        &self.data
    }

    pub fn cache(&self) -> &Path {
        &self.cache
    }
}

pub fn login_name() -> String {
    ["USER", "USERNAME"].into_iter().find_map(|name| std::env::var(name).ok()).unwrap_or_default()
}
