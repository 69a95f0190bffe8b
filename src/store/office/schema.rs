//! The tables of an office, version by version.

use std::path::Path;

use rusqlite::{Connection, ErrorCode, OpenFlags, Transaction, TransactionBehavior};

use super::{Attempt, Fault};

/// "RunO", which tells an office from any other SQLite file.
const APPLICATION_ID: u32 = 0x5275_6e4f;

/// Each makes the next version. A released one never changes, and has a fixture in `tests/fixtures`.
const MIGRATIONS: [&str; 1] = ["
    CREATE TABLE bases (version INTEGER PRIMARY KEY AUTOINCREMENT, basis BLOB NOT NULL);
    CREATE TABLE days (date TEXT PRIMARY KEY, basis INTEGER NOT NULL, day BLOB NOT NULL);
    CREATE TABLE roads (date TEXT PRIMARY KEY, tables BLOB NOT NULL);
    CREATE TABLE journal (date TEXT NOT NULL, revision INTEGER NOT NULL, line TEXT NOT NULL, PRIMARY KEY (date, revision));
    CREATE TABLE digests (kind TEXT NOT NULL, date TEXT NOT NULL, digest BLOB NOT NULL, PRIMARY KEY (kind, date));
    CREATE TABLE words (date TEXT PRIMARY KEY, lines TEXT NOT NULL);
    CREATE TABLE customers (key TEXT PRIMARY KEY, date TEXT NOT NULL, booking TEXT NOT NULL);
    CREATE TABLE places (key TEXT PRIMARY KEY, date TEXT, place TEXT NOT NULL);
    CREATE TABLE numbers (last INTEGER NOT NULL);
    INSERT INTO numbers VALUES (1000);
"];

fn refuse_newer(version: u32) -> Attempt<()> {
    if version as usize <= MIGRATIONS.len() {
        return Ok(());
    }
    let own = MIGRATIONS.len();
    Err(Fault(format!(
        "is in the newer format {version}, and this Runsheet reads format {own}; update Runsheet to open it"
    )))
}

/// Nothing is written to a file that is not ours, nor beside it.
pub(super) fn check_header(path: &Path) -> Attempt<()> {
    let unreadable = |error| Fault(format!("cannot be read: {error}"));
    let foreign = || Fault("is not an office of Runsheet, or its beginning is damaged. It is left as it is".into());
    if !std::fs::metadata(path).map_err(unreadable)?.is_file() {
        return Err(foreign());
    }
    // As a file that cannot change, it is read with no lock and no recovery. Opening it ourselves would not do: closing
    // it again would drop the locks that other connections of this process hold.
    let address = url::Url::from_file_path(std::path::absolute(path)?).map_err(|()| foreign())?;
    let db = Connection::open_with_flags(
        format!("{address}?immutable=1"),
        OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI,
    )?;
    match db.pragma_query_value(None, "application_id", |row| row.get::<_, i64>(0)) {
        Ok(id) if id == i64::from(APPLICATION_ID) => refuse_newer(version(&db)?),
        // So it may look while another program writes. If it really is, the next read says so.
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseCorrupt) => Ok(()),
        _ => Err(foreign()),
    }
}

fn version(db: &Connection) -> Attempt<u32> {
    Ok(db.pragma_query_value(None, "user_version", |row| row.get(0))?)
}

pub(super) fn is_behind(db: &Connection) -> Attempt<bool> {
    let version = version(db)?;
    refuse_newer(version).map(|()| (version as usize) < MIGRATIONS.len())
}

pub(super) fn migrate(db: &Connection) -> Attempt<()> {
    let whole = Transaction::new_unchecked(db, TransactionBehavior::Immediate)?;
    MIGRATIONS.iter().skip(version(db)? as usize).try_for_each(|step| db.execute_batch(step))?;
    db.pragma_update(None, "application_id", APPLICATION_ID)?;
    db.pragma_update(None, "user_version", MIGRATIONS.len() as u32)?;
    Ok(whole.commit()?)
}
