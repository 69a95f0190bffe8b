//! One server's answers on disk, a file to each, so that two programs can share them without a lock.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::time::Duration;
use std::{fs, io};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::http::{Server, ServiceError};
use crate::day::replace_file;
use crate::store::Home;
use crate::store::private;

/// Roads and addresses change, so an answer is asked for again after this long.
pub const KEPT: Duration = Duration::from_secs(30 * 86_400);
const MOST_BYTES: u64 = 512 << 20;

pub struct Shelf(PathBuf);

fn file_name(key: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

fn age(file: &fs::Metadata) -> Duration {
    file.modified().ok().and_then(|at| at.elapsed().ok()).unwrap_or_default()
}

impl Shelf {
    pub fn new(home: &Home, kind: &str, server: &Server) -> Self {
        // One host may serve several maps, each under its own path.
        let service = server.name() + server.address().path().trim_end_matches('/');
        Self(home.cache().join(kind).join(file_name(service)))
    }

    pub fn put(&self, key: impl Hash, bytes: &[u8]) -> io::Result<()> {
        private::make_folder(&self.0)?;
        replace_file(&self.0.join(file_name(key)), bytes)
    }

    /// The answer that was kept, or else a new one. A damaged or unwritable cache only costs a request.
    /// `lifetime` says how long an answer holds. It is applied on reading, so also to what an older release kept.
    pub fn get_or_ask<T: Serialize + DeserializeOwned>(
        &self,
        key: impl Hash,
        lifetime: impl Fn(&T) -> Duration,
        ask: impl FnOnce() -> Result<T, ServiceError>,
    ) -> Result<T, ServiceError> {
        let path = self.0.join(file_name(&key));
        let kept = fs::read(&path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        if let Some(kept) = kept.filter(|kept| fs::metadata(&path).is_ok_and(|file| age(&file) < lifetime(kept))) {
            return Ok(kept);
        }
        let answer = ask()?;
        if !lifetime(&answer).is_zero() {
            let _ = serde_json::to_vec(&answer).map(|bytes| self.put(key, &bytes));
        }
        Ok(answer)
    }

    /// Removes what is too old or too much, and returns the other files, oldest first.
    pub fn tidy(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(&self.0).into_iter().flatten().flatten();
        let files = entries.filter_map(|entry| entry.metadata().ok().map(|it| (age(&it), it.len(), entry.path())));
        let mut files: Vec<_> = files.collect();
        files.sort();
        let mut total = 0;
        files.retain(|(age, bytes, path)| {
            total += bytes;
            let stays = *age < KEPT && total <= MOST_BYTES;
            if !stays {
                let _ = fs::remove_file(path);
            }
            stays
        });
        files.into_iter().rev().map(|(.., path)| path).collect()
    }

    pub fn clear(&self) -> io::Result<()> {
        if self.0.exists() { fs::remove_dir_all(&self.0) } else { Ok(()) }
    }
}
