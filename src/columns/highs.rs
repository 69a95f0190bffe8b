//! HiGHS behind one small interface. All of the crate's `unsafe` is here: the safe `highs` crate cannot
//! interrupt a solve. Every call passes the live handle and slices of the lengths that the C API asks for.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::NonNull;
use std::time::Instant;

use highs_sys as sys;

use crate::search::Deadline;

const DUAL_SIMPLEX: c_int = 1;
const PRIMAL_SIMPLEX: c_int = 4;
/// To presolve, a limit of zero is no limit.
const LEAST_SECONDS: f64 = 1e-9;

/// Rows or columns to add: for each its bounds, its cost if it is a column, and its entries.
#[derive(Default)]
pub struct Batch {
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    starts: Vec<c_int>,
    indices: Vec<c_int>,
    values: Vec<f64>,
}

impl Batch {
    pub fn push(&mut self, cost: f64, (lower, upper): (f64, f64), entries: impl IntoIterator<Item = (usize, f64)>) {
        self.costs.push(cost);
        self.lower.push(lower);
        self.upper.push(upper);
        self.starts.push(self.indices.len() as c_int);
        for (index, value) in entries {
            self.indices.push(index as c_int);
            self.values.push(value);
        }
    }

    pub fn len(&self) -> usize {
        self.costs.len()
    }
}

pub struct Solution {
    pub objective: f64,
    pub values: Vec<f64>,
    pub row_duals: Vec<f64>,
}

/// A linear program to minimise, which keeps its basis from solve to solve.
pub struct Highs(NonNull<c_void>);

unsafe extern "C" fn interrupt(
    _: c_int,
    _: *const c_char,
    _: *const sys::HighsCallbackDataOut,
    answer: *mut sys::HighsCallbackDataIn,
    deadline: *mut c_void,
) {
    // SAFETY: `run` passes a deadline that outlives the solve, and HiGHS an answer that is null or ours to write.
    if let (Some(answer), Some(deadline)) = unsafe { (answer.as_mut(), deadline.cast::<Deadline>().as_ref()) } {
        answer.user_interrupt = c_int::from(deadline.passed());
    }
}

impl Highs {
    pub fn new() -> Self {
        // SAFETY: takes no arguments.
        let mut model = Self(NonNull::new(unsafe { sys::Highs_create() }).expect("memory for a linear program"));
        model.switch_off(c"output_flag");
        model.set(c"threads", 1);
        // These cost more than they find on programs so small.
        for heuristic in [
            c"mip_heuristic_run_feasibility_jump",
            c"mip_heuristic_run_rins",
            c"mip_heuristic_run_rens",
            c"mip_heuristic_run_root_reduced_cost",
            c"mip_allow_restart",
            c"mip_detect_symmetry",
        ] {
            model.switch_off(heuristic);
        }
        model
    }

    fn switch_off(&mut self, option: &CStr) {
        // SAFETY: see the head of the file.
        unsafe { sys::Highs_setBoolOptionValue(self.0.as_ptr(), option.as_ptr(), 0) };
    }

    fn set(&mut self, option: &CStr, value: c_int) {
        // SAFETY: see the head of the file.
        unsafe { sys::Highs_setIntOptionValue(self.0.as_ptr(), option.as_ptr(), value) };
    }

    /// Rows and columns.
    pub fn size(&self) -> (usize, usize) {
        // SAFETY: see the head of the file.
        unsafe { (sys::Highs_getNumRow(self.0.as_ptr()) as usize, sys::Highs_getNumCol(self.0.as_ptr()) as usize) }
    }

    pub fn add_rows(&mut self, rows: &Batch) {
        let (count, entries) = (rows.len() as c_int, rows.indices.len() as c_int);
        let (starts, indices, values) = (rows.starts.as_ptr(), rows.indices.as_ptr(), rows.values.as_ptr());
        // SAFETY: a batch keeps its vectors in step, and HiGHS checks the indices.
        let status = unsafe {
            sys::Highs_addRows(
                self.0.as_ptr(),
                count,
                rows.lower.as_ptr(),
                rows.upper.as_ptr(),
                entries,
                starts,
                indices,
                values,
            )
        };
        debug_assert_ne!(status, sys::STATUS_ERROR);
    }

    pub fn add_columns(&mut self, columns: &Batch) {
        let (count, entries) = (columns.len() as c_int, columns.indices.len() as c_int);
        let (costs, lower, upper) = (columns.costs.as_ptr(), columns.lower.as_ptr(), columns.upper.as_ptr());
        let (starts, indices, values) = (columns.starts.as_ptr(), columns.indices.as_ptr(), columns.values.as_ptr());
        // SAFETY: as in `add_rows`.
        let status = unsafe {
            sys::Highs_addCols(self.0.as_ptr(), count, costs, lower, upper, entries, starts, indices, values)
        };
        debug_assert_ne!(status, sys::STATUS_ERROR);
    }

    /// The optimum, unless the deadline comes first.
    pub fn solve(&mut self, deadline: Deadline) -> Option<Solution> {
        // New columns leave the last basis feasible, which suits the primal method.
        self.set(c"simplex_strategy", PRIMAL_SIMPLEX);
        (self.run(deadline) == sys::MODEL_STATUS_OPTIMAL).then(|| self.solution())
    }

    /// The best solution in whole numbers below `cutoff` that is found within so many nodes.
    pub fn solve_whole(&mut self, cutoff: f64, nodes: u32, deadline: Deadline) -> Option<Vec<f64>> {
        let whole = vec![sys::kHighsVarTypeInteger; self.size().1];
        self.set(c"simplex_strategy", DUAL_SIMPLEX);
        self.set(c"mip_max_nodes", nodes as c_int);
        let (handle, mut found) = (self.0.as_ptr(), 0);
        // SAFETY: there is a type for each column.
        unsafe {
            sys::Highs_changeColsIntegralityByRange(handle, 0, whole.len() as c_int - 1, whole.as_ptr());
            sys::Highs_setDoubleOptionValue(handle, c"objective_bound".as_ptr(), cutoff);
            sys::Highs_setDoubleOptionValue(handle, c"mip_rel_gap".as_ptr(), 0.0);
        }
        self.run(deadline);
        // SAFETY: `found` is an integer to write to.
        unsafe { sys::Highs_getIntInfoValue(handle, c"primal_solution_status".as_ptr(), &raw mut found) };
        (found == sys::kHighsSolutionStatusFeasible).then(|| self.solution().values)
    }

    fn run(&mut self, mut deadline: Deadline) -> c_int {
        let handle = self.0.as_ptr();
        // Presolve never calls back, and heeds only the time limit. That counts all runs, unless the clocks are reset.
        let left = deadline.at.map_or(f64::INFINITY, |at| at.saturating_duration_since(Instant::now()).as_secs_f64());
        let limit = if deadline.passed() { LEAST_SECONDS } else { left.max(LEAST_SECONDS) };
        // SAFETY: the callback is taken away again before `deadline` goes out of scope.
        unsafe {
            sys::Highs_zeroAllClocks(handle);
            sys::Highs_setDoubleOptionValue(handle, c"time_limit".as_ptr(), limit);
            sys::Highs_setCallback(handle, Some(interrupt), (&raw mut deadline).cast());
            sys::Highs_startCallback(handle, sys::kHighsCallbackSimplexInterrupt);
            sys::Highs_startCallback(handle, sys::kHighsCallbackMipInterrupt);
            sys::Highs_run(handle);
            sys::Highs_setCallback(handle, None, std::ptr::null_mut());
            sys::Highs_getModelStatus(handle)
        }
    }

    fn solution(&self) -> Solution {
        let (rows, columns) = self.size();
        let (mut values, mut reduced_costs) = (vec![0.0; columns], vec![0.0; columns]);
        let (mut row_values, mut row_duals) = (vec![0.0; rows], vec![0.0; rows]);
        // SAFETY: each vector has an entry for each column or row.
        unsafe {
            sys::Highs_getSolution(
                self.0.as_ptr(),
                values.as_mut_ptr(),
                reduced_costs.as_mut_ptr(),
                row_values.as_mut_ptr(),
                row_duals.as_mut_ptr(),
            );
        }
        // SAFETY: see the head of the file.
        Solution { objective: unsafe { sys::Highs_getObjectiveValue(self.0.as_ptr()) }, values, row_duals }
    }
}

impl Drop for Highs {
    fn drop(&mut self) {
        // SAFETY: the handle is never used again.
        unsafe { sys::Highs_destroy(self.0.as_ptr()) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Enough for presolve to look at the clock, which it does only now and then.
    const PAIRS: usize = 3_000;

    /// Presolve alone solves this, so HiGHS never calls back.
    fn cheaper_of_each_pair() -> Highs {
        let (mut model, mut rows, mut columns) = (Highs::new(), Batch::default(), Batch::default());
        for pair in 0..PAIRS {
            rows.push(0.0, (1.0, 1.0), []);
            [2.0, 3.0].into_iter().for_each(|cost| columns.push(cost, (0.0, 1.0), [(pair, 1.0)]));
        }
        model.add_rows(&rows);
        model.add_columns(&columns);
        model
    }

    #[test]
    fn presolve_heeds_a_deadline_and_the_next_solve_is_free_of_it() {
        let (mut model, passed) = (cheaper_of_each_pair(), Deadline::none().or(Instant::now()));
        assert_eq!(model.run(passed), sys::MODEL_STATUS_REACHED_TIME_LIMIT);
        assert_eq!(model.solve(Deadline::none()).unwrap().objective, 2.0 * PAIRS as f64);

        let mut model = cheaper_of_each_pair();
        assert_eq!(model.solve_whole(1e9, 10, passed), None);
        assert_eq!(model.solve_whole(1e9, 10, Deadline::none()), Some([1.0, 0.0].repeat(PAIRS)));
    }
}
