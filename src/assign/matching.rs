//! A sparse assignment problem, by shortest augmenting paths. `lsap` takes dense tables only, and gives no prices.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub struct Matching {
    /// For each row, the column that it takes and that arc's cost.
    pub taken: Vec<(usize, f64)>,
    /// For each column, what rows would pay for it; nothing for one that is free.
    pub prices: Vec<f64>,
}

/// Gives each row one of its columns, at the least cost in all. There must be a way to.
pub fn cheapest(rows: &[Vec<(usize, f64)>], columns: usize) -> Matching {
    let mut matching = Matching { taken: vec![(usize::MAX, 0.0); rows.len()], prices: vec![0.0; columns] };
    let mut owners: Vec<Option<usize>> = vec![None; columns];
    // For each column: how far it is from the row being placed, and the row and arc that lead to it.
    let mut reached = vec![(f64::INFINITY, 0, 0.0); columns];
    let (mut touched, mut settled, mut queue) = (Vec::new(), Vec::new(), BinaryHeap::new());
    for root in 0..rows.len() {
        let Matching { taken, prices } = &mut matching;
        let (mut row, mut distance, mut limit) = (root, 0.0_f64, f64::INFINITY);
        let mut paid = rows[root].iter().map(|&(column, cost)| cost + prices[column]).fold(f64::INFINITY, f64::min);
        let mut end = 'search: loop {
            for &(column, cost) in &rows[row] {
                let further = distance + (cost + prices[column] - paid).max(0.0);
                if further < reached[column].0 && further < limit {
                    touched.push(column);
                    reached[column] = (further, row, cost);
                    // The bits of numbers that are not negative are in their order.
                    queue.push(Reverse((further.to_bits(), owners[column].is_some(), column)));
                    limit = if owners[column].is_none() { further } else { limit };
                }
            }
            let column = loop {
                let Some(Reverse((bits, _, column))) = queue.pop() else { break 'search None };
                if bits == reached[column].0.to_bits() {
                    break column;
                }
            };
            distance = reached[column].0;
            let Some(owner) = owners[column] else { break Some(column) };
            settled.push(column);
            (row, paid) = (owner, taken[owner].1 + prices[column]);
        };
        settled.drain(..).for_each(|column| prices[column] += distance - reached[column].0);
        while let Some(column) = end {
            let (_, row, cost) = reached[column];
            owners[column] = Some(row);
            end = Some(std::mem::replace(&mut taken[row], (column, cost)).0).filter(|_| row != root);
        }
        touched.drain(..).for_each(|column| reached[column].0 = f64::INFINITY);
        queue.clear();
    }
    matching
}
