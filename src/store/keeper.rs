//! The file of a day that stays open, through every save and change of name.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Claim, KeepError, Stamp, Stored};
use crate::day::Day;

/// Its clones are one keeper, so any thread may save. The file is free again when the last is dropped.
#[derive(Clone, Default)]
pub struct Keeper(Arc<Mutex<Option<Arc<Claim>>>>);

pub enum Access {
    Editing(Keeper),
    Watching { editor: String },
}

impl Keeper {
    /// Opens another day, or this keeper's own again.
    pub fn open(&self, path: &Path) -> Result<(Stored, Access), KeepError> {
        match self.claim_on(path) {
            Ok(claim) => Ok((claim.read()?, Access::Editing(Self(Arc::new(Mutex::new(Some(claim))))))),
            Err(KeepError::Held { editor, .. }) => Ok((Stored::read(path)?, Access::Watching { editor })),
            Err(error) => Err(error),
        }
    }

    /// Saves the day, whose file is `path` from then on.
    pub fn save(&self, day: &Day, path: &Path) -> Result<(), KeepError> {
        let claim = self.claim_on(path)?;
        claim.save(day)?;
        *self.claim() = Some(claim);
        Ok(())
    }

    /// As `save`, for a person who was shown that the file exists and chose to replace it.
    pub fn save_over(&self, day: &Day, path: &Path) -> Result<(), KeepError> {
        let held = self.claim().clone();
        held.iter().filter(|claim| claim.is_for(path)).for_each(|claim| claim.overlook_changes());
        self.save(day, path)
    }

    /// The version of the file that the open day was made from.
    pub fn stamp(&self) -> Option<Stamp> {
        let held = self.claim().clone();
        held?.stamp()
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.claim().as_ref().is_some_and(|claim| claim.is_for(path))
    }

    pub(super) fn check_unchanged(&self) -> Result<(), KeepError> {
        self.claim().as_ref().map_or(Ok(()), |claim| claim.check_unchanged())
    }

    /// Present if the day is a date of an office.
    pub(super) fn in_office(&self) -> Option<Arc<Claim>> {
        self.claim().clone().filter(|claim| claim.date().is_some())
    }

    fn claim_on(&self, path: &Path) -> Result<Arc<Claim>, KeepError> {
        let held = self.claim().clone();
        held.filter(|claim| claim.is_for(path)).map_or_else(|| Claim::hold(path).map(Arc::new), Ok)
    }

    fn claim(&self) -> MutexGuard<'_, Option<Arc<Claim>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
