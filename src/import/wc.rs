//! `WC` is a will-call to some booking systems, and a wheelchair to others.

use super::columns::Column;
use super::mobility::{Mobility, pieces};
use super::vocabulary::{flag, says};
use super::{Role, Row, number};

impl Column<'_> {
    /// What the column would be for a will-call and for a wheelchair, if it is headed `WC` or holds nothing else.
    pub fn either_wc(&self) -> Option<[Role; 2]> {
        let may_be = |roles: &[Role; 2]| roles.iter().all(|&role| self.named.iter().any(|it| it.0 == role));
        let is_wc = |cell: &&str| says(cell, "=will-call") && says(cell, "=wheelchair");
        let holds_only_wc = !self.cells.sample.is_empty() && self.cells.sample.iter().all(is_wc);
        let by_cells = Some([Role::Leg, Role::Mobility]).filter(|it| holds_only_wc && may_be(it));
        let by_cells = by_cells.filter(|_| !self.plainly_names(Role::Mobility));
        Some([Role::WillCall, Role::Wheelchairs]).filter(may_be).or(by_cells)
    }
}

/// Gives each such column the role that its cells or its neighbours call for, or none, so that it is asked about.
pub fn settle(columns: &[Column], body: &[Row], roles: &mut [Option<Role>]) {
    for (at, column) in columns.iter().enumerate() {
        let Some(either) = column.either_wc() else { continue };
        roles[at] = None;
        let role = is_wheelchair(column, at, body, roles).map(|it| either[usize::from(it)]);
        roles[at] = role.filter(|role| !roles.contains(&Some(*role)));
    }
}

fn is_wheelchair(column: &Column, at: usize, body: &[Row], roles: &[Option<Role>]) -> Option<bool> {
    let holds = |test: fn(&str) -> bool| column.cells.sample.iter().any(|cell| test(cell));
    let holder = |role| roles.iter().position(|it| *it == Some(role));
    let has = |any: &[Role]| any.iter().any(|&role| holder(role).is_some());
    let mut marked = body.iter().filter(|row| !number::is_nothing(row.cell(at)) && flag(row.cell(at)) != Some(false));
    let is_untimed =
        |cell: &str| number::is_nothing(cell) || says(cell, "=will-call") || ["00:00", "23:59"].contains(&cell);
    let has_time = |row: &Row| match holder(Role::ReturnTime) {
        Some(back) => !is_untimed(row.cell(back)),
        None if has(&[Role::Time, Role::Appointment]) => {
            [Role::Time, Role::Appointment].into_iter().filter_map(holder).any(|time| !is_untimed(row.cell(time)))
        }
        None => true,
    };
    if holds(|cell| Mobility::plainly(cell).is_some() || pieces(Role::Wheelchairs, cell) > Some(1)) {
        Some(true)
    } else if holds(|cell| says(cell, "=will-call") && !says(cell, "=wheelchair"))
        || has(&[Role::Wheelchairs, Role::Mobility])
    {
        Some(false)
    } else if has(&[Role::WillCall, Role::Walking, Role::Stretchers]) {
        Some(true)
    } else {
        (!marked.any(has_time)).then_some(false)
    }
}
