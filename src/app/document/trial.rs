//! A what-if: the real day and its history are set aside while a copy is edited.

use std::mem::take;
use std::sync::Arc;

use super::{Document, Step, Version};
use crate::day::{Day, Plan};

pub struct RealDay {
    version: Version,
    undo: Vec<Step>,
    redo: Vec<Step>,
    pub plan: Arc<Plan>,
}

impl RealDay {
    pub fn day(&self) -> &Arc<Day> {
        &self.version.day
    }

    pub fn revision(&self) -> u64 {
        self.version.revision
    }
}

impl Document {
    /// What is set aside, during a what-if.
    pub fn real_day(&self) -> Option<&RealDay> {
        self.real_day.as_ref()
    }

    /// The revision of the day, never of a what-if.
    pub fn real_revision(&self) -> u64 {
        self.real_day().map_or(self.revision(), RealDay::revision)
    }

    /// The day as it is now, never a what-if, to be written out on another thread.
    pub fn real_day_later(&self) -> impl FnOnce() -> Day + Send + use<> {
        let (real, now) = (self.real_day().map(|real| (real.day().clone(), real.plan.clone())), self.snapshot());
        move || match real {
            Some((day, plan)) => day.with_plan(Plan::clone(&plan)),
            None => now.to_day(),
        }
    }

    pub fn begin_trial(&mut self) {
        if self.real_day.is_none() {
            let (version, plan) = (self.now.clone(), Arc::new(self.plan()));
            self.real_day = Some(RealDay { version, plan, undo: take(&mut self.undo), redo: take(&mut self.redo) });
        }
    }

    /// All that was tried becomes one step of the real day's history.
    pub fn keep_trial(&mut self, label: String) {
        let Some(real) = self.real_day.take() else { return };
        let tried = std::mem::replace(&mut self.now, real.version);
        (self.undo, self.redo) = (real.undo, real.redo);
        if tried.revision != self.now.revision {
            self.record(label);
        }
        self.show(tried);
    }

    pub fn drop_trial(&mut self) {
        let Some(real) = self.real_day.take() else { return };
        (self.undo, self.redo) = (real.undo, real.redo);
        self.show(real.version);
    }
}
