//! An office's SQLite file: the session's second store. `docs/office-file.md` describes it.

mod backup;
mod days;
mod digests;
mod erase;
mod packing;
mod schema;
mod search;
mod share;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::civil::Date;
use rusqlite::{Connection, ErrorCode, OpenFlags, Transaction, TransactionBehavior};

use super::KeepError;
use crate::office::Basis;
pub use backup::{backups, restore};
pub use days::OpenDate;
pub use erase::erase;
use packing::{pack, unpack};
pub use share::share_warning;

const ENDING: &str = "office";
/// For another program's write to end.
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Office {
    db: Connection,
    path: PathBuf,
}

/// One date of an office. As a path it is named like a file in a folder: `firm.office/2026-03-17`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dated {
    pub office: PathBuf,
    pub date: Date,
}

/// Why an office cannot be read or written, as it reads after the file's name.
struct Fault(String);

type Attempt<T> = Result<T, Fault>;

pub fn is_office(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(ENDING))
}

impl Dated {
    pub fn of(path: &Path) -> Option<Self> {
        let office = path.parent().filter(|parent| is_office(parent) && !parent.is_dir())?.into();
        Some(Self { office, date: path.file_name()?.to_str()?.parse().ok()? })
    }

    pub fn path(&self) -> PathBuf {
        self.office.join(self.date.to_string())
    }

    /// Each date has a lock of its own, which lies beside the office.
    pub(super) fn lock_name(&self) -> PathBuf {
        crate::day::follow_links(&self.office)
            .unwrap_or_else(|_| self.office.clone())
            .with_added_extension(self.date.to_string())
    }
}

impl Fault {
    fn damaged(how: impl std::fmt::Display) -> Self {
        Self(format!("is damaged ({how}), and is left as it is. `runsheet office restore` brings back a backup"))
    }

    fn in_file(self, path: &Path) -> KeepError {
        KeepError::Office { path: path.into(), cause: self.0 }
    }
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase | ErrorCode::Unknown) | None => {
                Self::damaged(error)
            }
            Some(ErrorCode::DatabaseBusy) => Self("is kept busy by another program".into()),
            _ => Self(format!("cannot be read or written: {error}")),
        }
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self(format!("cannot be read or written: {error}"))
    }
}

fn connect(path: &Path) -> Attempt<Connection> {
    // SQLite would take a name that begins with "file:" for an address.
    let db = Connection::open_with_flags(
        std::path::absolute(path)?,
        OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX,
    )?;
    db.busy_timeout(PATIENCE)?;
    db.execute_batch("PRAGMA synchronous = EXTRA; PRAGMA secure_delete = ON; PRAGMA trusted_schema = OFF")?;
    Ok(db)
}

impl Office {
    /// The file is there whole, or not at all.
    pub fn create(path: &Path, basis: &Basis) -> Result<Self, KeepError> {
        let made = || {
            if !is_office(path) {
                return Err(Fault(format!("the name of an office ends in .{ENDING}")));
            }
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let draft = tempfile::Builder::new()
                .prefix(".new-office")
                .make_in(folder, |name| std::fs::File::create_new(name))?;
            let office = Self { db: connect(draft.path())?, path: path.into() };
            schema::migrate(&office.db)?;
            office.add_basis(basis)?;
            // A log beside the file lets readers in while one writes, but needs memory that a share cannot give.
            if share_warning(folder).is_none() {
                office.db.execute_batch("PRAGMA journal_mode = WAL")?;
            }
            drop(office);
            draft.persist_noclobber(path).map_err(|failed| match failed.error.kind() {
                std::io::ErrorKind::AlreadyExists => Fault("is there already".into()),
                _ => failed.error.into(),
            })?;
            crate::day::sync_folder_of(path);
            Ok(())
        };
        made().map_err(|fault| fault.in_file(path))?;
        Self::open(path)
    }

    /// Refuses a file that is no office, is newer than this program or is damaged, and writes nothing to it.
    pub fn open(path: &Path) -> Result<Self, KeepError> {
        let opened = || {
            schema::check_header(path)?;
            let office = Self { db: connect(path)?, path: path.into() };
            if schema::is_behind(&office.db)? {
                office.back_up_as("before-upgrade")?;
                schema::migrate(&office.db)?;
            }
            Ok(office)
        };
        opened().map_err(|fault: Fault| fault.in_file(path))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn on(&self, date: Date) -> Dated {
        Dated { office: self.path.clone(), date }
    }

    fn within<T>(&self, behaviour: TransactionBehavior, work: impl FnOnce() -> Attempt<T>) -> Result<T, KeepError> {
        let whole = || {
            let outermost =
                self.db.is_autocommit().then(|| Transaction::new_unchecked(&self.db, behaviour)).transpose()?;
            let result = work()?;
            outermost.map(Transaction::commit).transpose()?;
            Ok(result)
        };
        whole().map_err(|fault: Fault| fault.in_file(&self.path))
    }

    /// All that `work` reads is of one moment.
    fn read<T>(&self, work: impl FnOnce() -> Attempt<T>) -> Result<T, KeepError> {
        self.within(TransactionBehavior::Deferred, work)
    }

    /// All of it is on the disk when this returns, or none of it.
    fn write<T>(&self, work: impl FnOnce() -> Attempt<T>) -> Result<T, KeepError> {
        self.within(TransactionBehavior::Immediate, work)
    }

    pub fn basis(&self) -> Result<Basis, KeepError> {
        self.read(|| self.basis_of(self.newest_basis()?))
    }

    fn newest_basis(&self) -> Attempt<u32> {
        Ok(self.db.query_row("SELECT max(version) FROM bases", [], |row| row.get(0))?)
    }

    fn basis_of(&self, version: u32) -> Attempt<Basis> {
        let packed: Vec<u8> =
            self.db.query_row("SELECT basis FROM bases WHERE version = ?", [version], |row| row.get(0))?;
        let basis: Basis = unpack(&packed)?;
        basis.fleet.validate().first().map_or(Ok(()), |cause| Err(Fault::damaged(cause)))?;
        Ok(basis)
    }

    fn add_basis(&self, basis: &Basis) -> Attempt<()> {
        self.db.execute("INSERT INTO bases (basis) VALUES (?)", [pack(basis)?])?;
        Ok(())
    }

    /// Nothing is kept if `change` fails, with a cause that reads after the file's name.
    pub fn change_basis(&self, change: impl FnOnce(&mut Basis) -> Result<(), String>) -> Result<(), KeepError> {
        self.write(|| {
            let old = self.basis_of(self.newest_basis()?)?;
            let mut new = old.clone();
            change(&mut new).map_err(Fault)?;
            if new == old { Ok(()) } else { self.add_basis(&new) }
        })
    }

    /// Each is given out once.
    pub fn next_number(&self) -> Result<u32, KeepError> {
        self.write(|| {
            Ok(self.db.query_row("UPDATE numbers SET last = last + 1 RETURNING last", [], |row| row.get(0))?)
        })
    }
}
