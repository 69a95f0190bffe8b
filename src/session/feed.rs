//! Follows an events file that other programs append to.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::time::SystemTime;

use crate::day::{Event, EventLines};

/// A long file is taken over several polls, so that none takes long.
const BYTES_A_POLL: u64 = 1 << 20;
const TAIL_BYTES: usize = 4096;

pub struct Feed {
    path: PathBuf,
    read: Progress,
    /// Why the file could not be read last time, so that it is said once.
    trouble: Option<io::ErrorKind>,
}

#[derive(Default)]
struct Progress {
    lines: EventLines,
    offset: u64,
    /// The bytes just before `offset`. A file that no longer has them there is another file.
    tail: Vec<u8>,
    /// The file's length and time of change at the last poll.
    stamp: Option<(u64, SystemTime)>,
}

impl Feed {
    /// Reads from the start of the file, which need not exist yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), read: Progress::default(), trouble: None }
    }

    /// The events that are new since the last poll, and what was wrong with the other new lines or with the file.
    /// A file that was cut short or replaced is read from its start again.
    pub fn poll(&mut self) -> Vec<Result<Event, String>> {
        let (fresh, file) = (self.fresh_bytes(), self.path.display());
        let before = std::mem::replace(&mut self.trouble, fresh.as_ref().err().map(io::Error::kind));
        match fresh {
            Ok(bytes) => (self.read.lines.push(&bytes).into_iter())
                .map(|line| line.event.map_err(|cause| format!("{file}: line {}: {cause}", line.number)))
                .collect(),
            Err(_) if before == self.trouble => Vec::new(),
            Err(error) => vec![Err(format!("{file}: cannot be read, and is waited for: {error}"))],
        }
    }

    fn fresh_bytes(&mut self) -> io::Result<Vec<u8>> {
        let about = fs::metadata(&self.path)?;
        // Opening a pipe would wait for its writer.
        if !about.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let mut file = File::open(&self.path)?;
        let stamp = about.modified().ok().map(|changed| (about.len(), changed));
        let rewritten = stamp.zip(self.read.stamp).is_some_and(|(now, then)| now.0 == then.0 && now.1 != then.1);
        let tail = &self.read.tail;
        if rewritten || bytes_at(&mut file, self.read.offset - tail.len() as u64, tail.len() as u64)? != *tail {
            self.read = Progress::default();
        }
        let read = &mut self.read;
        let bytes = bytes_at(&mut file, read.offset, BYTES_A_POLL)?;
        read.offset += bytes.len() as u64;
        read.stamp = stamp;
        read.tail.extend(&bytes);
        read.tail.drain(..read.tail.len().saturating_sub(TAIL_BYTES));
        Ok(bytes)
    }
}

fn bytes_at(file: &mut File, offset: u64, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(offset))?;
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;
    use crate::day::Happening;

    fn cancel(ride: &str) -> String {
        format!("{{\"at\": \"2026-03-10T09:00:00\", \"kind\": \"cancel\", \"ride_id\": \"{ride}\"}}\n")
    }

    /// The id of each cancelled ride, or the error.
    fn news(feed: &mut Feed) -> Vec<String> {
        let word = |event: Result<Event, String>| match event.map(|event| event.what) {
            Ok(Happening::Cancel { ride_id }) => ride_id,
            other => other.unwrap_err(),
        };
        feed.poll().into_iter().map(word).collect()
    }

    #[test]
    fn a_half_written_line_is_waited_for_and_a_bad_one_is_passed() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        let mut feed = Feed::new(file.path());
        let second = cancel("R2");
        write!(file, "{}{}", cancel("R1"), &second[..20]).unwrap();
        assert_eq!(news(&mut feed), ["R1"]);
        assert!(news(&mut feed).is_empty());
        write!(file, "{}7\n{}", &second[20..], cancel("R3")).unwrap();
        let bad = format!("{}: line 3: should be an object with \"at\" and \"kind\", not 7", file.path().display());
        assert_eq!(news(&mut feed), ["R2", &bad, "R3"]);
    }

    #[test]
    fn a_missing_shortened_or_replaced_file_is_survived() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("events.jsonl");
        let mut feed = Feed::new(&path);
        assert!(news(&mut feed)[0].contains("events.jsonl: cannot be read, and is waited for"));
        assert!(news(&mut feed).is_empty());
        for rides in [&["R1", "R2"][..], &["R3"], &["R4"], &["R5", "R6", "R7"]] {
            fs::write(&path, rides.iter().copied().map(cancel).collect::<String>()).unwrap();
            assert_eq!(news(&mut feed), rides);
        }
        fs::remove_file(&path).unwrap();
        assert_eq!(news(&mut feed).len(), 1);
        fs::write(&path, cancel("R8")).unwrap();
        assert_eq!(news(&mut feed), ["R8"]);
    }

    #[test]
    fn a_folder_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        assert!(news(&mut Feed::new(folder.path()))[0].ends_with("it is not an ordinary file"));
    }
}
