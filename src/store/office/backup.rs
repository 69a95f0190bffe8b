//! A daily copy of an office beside it, the check for damage that comes first, and bringing a copy back.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::{Attempt, Fault, Office, connect, is_office};
use crate::day::{create_like, sync_file, sync_folder_of};
use crate::store::KeepError;
use crate::store::lock::Lock;

const KEPT: usize = 14;
/// Up to this size, the whole file is checked whenever a date is opened for editing. A larger one is checked daily.
const QUICK_TO_CHECK: u64 = 16 << 20;

fn folder_of(office: &Path) -> PathBuf {
    office.with_added_extension("backups")
}

/// The newest first.
pub fn backups(office: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(folder_of(office)).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut all: Vec<PathBuf> = files.filter(|file| is_office(file)).collect();
    all.sort_by(|a, b| b.cmp(a));
    all
}

impl Office {
    fn check(&self) -> Attempt<()> {
        let verdict: String = self.db.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
        if verdict == "ok" { Ok(()) } else { Err(Fault::damaged(verdict.lines().last().unwrap_or_default())) }
    }

    fn backup_name(&self, occasion: &str) -> PathBuf {
        let (today, dash) = (jiff::ZonedDateTime::now().date(), if occasion.is_empty() { "" } else { "-" });
        folder_of(&self.path).join(format!("{today}{dash}{occasion}.office"))
    }

    /// `to` is replaced whole or not at all.
    fn copy_to(&self, to: &Path) -> Attempt<()> {
        let draft = std::path::absolute(to.with_added_extension(format!("draft-{:08x}", fastrand::u32(..))))?;
        let copied = || {
            let file = create_like(&draft, &self.path)?;
            self.db.execute("VACUUM INTO ?", [draft.to_str().ok_or(Fault("has a name that is no text".into()))?])?;
            sync_file(&file)?;
            Ok(fs::rename(&draft, to)?)
        };
        copied().inspect(|()| sync_folder_of(to)).inspect_err(|_: &Fault| _ = fs::remove_file(&draft))
    }

    /// A damaged office never takes the place of a good backup.
    pub(super) fn back_up_as(&self, occasion: &str) -> Attempt<PathBuf> {
        self.check()?;
        let backup = self.backup_name(occasion);
        let written =
            fs::create_dir_all(folder_of(&self.path)).map_err(Fault::from).and_then(|()| self.copy_to(&backup));
        written
            .map_err(|Fault(cause)| Fault(format!("has no backup for today, since {} {cause}", backup.display())))?;
        backups(&self.path).iter().skip(KEPT).for_each(|old| _ = fs::remove_file(old));
        Ok(backup)
    }

    pub fn back_up(&self) -> Result<PathBuf, KeepError> {
        self.back_up_as("").map_err(|fault| fault.in_file(&self.path))
    }

    /// Before anything is written: refuses a damaged file, and makes the day's backup if there is none yet.
    pub fn look_after(&self) -> Result<(), KeepError> {
        let is_backup = self.path.parent().and_then(Path::extension).is_some_and(|ending| ending == "backups");
        let is_due = !is_backup && !self.backup_name("").exists();
        if is_due || fs::metadata(&self.path).is_ok_and(|file| file.len() <= QUICK_TO_CHECK) {
            self.check().map_err(|fault| fault.in_file(&self.path))?;
        }
        // A full disk must not keep today's work from being done. `backup_trouble` tells of it.
        if is_due && !self.dates()?.is_empty() && self.back_up().is_ok() {
            let unused = "version NOT IN (SELECT basis FROM days) AND version < (SELECT max(version) - 100 FROM bases)";
            self.write(|| Ok(self.db.execute(&format!("DELETE FROM bases WHERE {unused}"), [])?))?;
        }
        Ok(())
    }

    /// Makes the day's backup if it is still missing, and says why it cannot.
    pub fn backup_trouble(&self) -> Option<String> {
        let is_due = !self.backup_name("").exists() && self.dates().is_ok_and(|dates| !dates.is_empty());
        is_due.then(|| self.back_up().err())?.map(|error| error.to_string())
    }

    /// Holds the lock of every date that is stored, so that nobody edits meanwhile.
    pub(super) fn lock_all(path: &Path, dates: &[jiff::civil::Date]) -> Result<Vec<Option<Lock>>, KeepError> {
        let lock = |&date| {
            let day = super::Dated { office: path.into(), date }.path();
            Lock::take(&day).map_err(|editor| KeepError::Held { path: day, editor })
        };
        dates.iter().map(lock).collect()
    }
}

/// The dates that somebody has open, by the locks beside the office, which may itself be unreadable.
fn locked_dates(office: &Path) -> Vec<jiff::civil::Date> {
    let office = crate::day::follow_links(office).and_then(std::path::absolute).unwrap_or_else(|_| office.into());
    let prefix = format!(".{}.", office.file_name().unwrap_or_default().to_string_lossy());
    let names = office.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
    names.filter_map(|it| it.file_name().to_str()?.strip_prefix(&prefix)?.strip_suffix(".lock")?.parse().ok()).collect()
}

/// Puts a backup in the office's place, the newest if none is named. Returns it, and where the replaced file now is.
pub fn restore(path: &Path, backup: Option<&Path>) -> Result<(PathBuf, Option<PathBuf>), KeepError> {
    let newest = || backups(path).into_iter().next().ok_or_else(|| Fault("has no backup".into()).in_file(path));
    let backup = backup.map_or_else(newest, |named| Ok(named.into()))?;
    let source = Office::open(&backup)?;
    source.check().map_err(|fault| fault.in_file(&backup))?;
    let _locks = Office::lock_all(path, &locked_dates(path))?;
    let replace = || {
        let restored = path.with_added_extension("restored");
        source.copy_to(&restored)?;
        if super::share_warning(&restored).is_none() {
            connect(&restored)?.execute_batch("PRAGMA journal_mode = WAL")?;
        }
        let mut names = (1..).map(|number: u32| path.with_extension(format!("replaced-{number}.office")));
        let aside = names.find(|name| !name.exists()).filter(|_| path.exists());
        // The log belongs to the file that it lay beside, and would damage any other.
        for ending in ["-wal", "-shm", "-journal", ""] {
            let with = |file: &Path| PathBuf::from(OsString::from_iter([file.as_os_str(), ending.as_ref()]));
            match &aside {
                _ if !with(path).exists() => {}
                Some(aside) => fs::rename(with(path), with(aside))?,
                None => fs::remove_file(with(path))?,
            }
        }
        fs::rename(&restored, path)?;
        sync_folder_of(path);
        Ok(aside)
    };
    Ok((backup.clone(), replace().map_err(|fault: Fault| fault.in_file(path))?))
}
