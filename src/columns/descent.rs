//! A linear program of ones by an augmented Lagrangian, minimised one variable at a time. Each step of the multipliers
//! is a proximal step on the duals, so they move smoothly as columns arrive; and a pass takes microseconds.

use fastrand::Rng;

/// The share of the way to the present prices that the multipliers go after each pass. One pass is no exact
/// minimisation, and a whole step would swing.
const MULTIPLIER_STEP: f32 = 0.2;
/// A shift crosses dozens of cuts that say much the same, so each is softer than a row.
const CUT_STIFFNESS: f32 = 0.1;
/// Passes between two looks at every variable, and the reduced cost, in units of stiffness, that gets one a place.
const PASSES_PER_LOOK: usize = 10;
const NEAR: f32 = 0.3;

/// Each row limits a use, at a price.
#[derive(Default)]
struct Rows {
    stiffness: f32,
    multiplier: Vec<f32>,
    /// The multiplier plus the penalty on the row's present excess.
    raw: Vec<f32>,
    /// `raw`, but no lower than `floor`, where the row's slack takes over.
    price: Vec<f32>,
    floor: Vec<f32>,
}

impl Rows {
    fn push(&mut self, multiplier: f64, floor: f64, limit: f64) {
        let raw = multiplier as f32 - self.stiffness * limit as f32;
        self.multiplier.push(multiplier as f32);
        self.raw.push(raw);
        self.price.push(raw.max(floor as f32));
        self.floor.push(floor as f32);
    }

    fn step_multipliers(&mut self) {
        let rows = self.multiplier.iter_mut().zip(&mut self.raw).zip(&mut self.price).zip(&self.floor);
        for (((multiplier, raw), price), floor) in rows {
            let step = MULTIPLIER_STEP * (*price - *multiplier);
            (*multiplier, *raw) = (*multiplier + step, *raw + step);
            *price = if *raw > *floor { *raw } else { *floor };
        }
    }

    /// For each row its price, and by how much it is missed.
    fn misses(&self) -> impl Iterator<Item = (f64, f64)> {
        self.price
            .iter()
            .zip(&self.multiplier)
            .map(|(&price, multiplier)| (price.into(), ((price - multiplier).abs() / self.stiffness).into()))
    }

    /// Price times excess, summed. That counts each slack at its own cost.
    fn value(&self) -> f64 {
        (0..self.raw.len())
            .map(|row| f64::from(self.price[row]) * f64::from((self.raw[row] - self.multiplier[row]) / self.stiffness))
            .sum()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Variable {
    cost: f32,
    weight: f32,
    most: f32,
    /// Its coefficient in its cuts; in its rows it is 1.
    sign: f32,
    /// The inverse of the curvature along it.
    agility: f32,
    entries: (u32, u32),
    spans: (u32, u32),
    /// Its entries with a coefficient of their own.
    shares: (u32, u32),
    position: u32,
    may_repeat: bool,
}

impl Variable {
    pub fn new(cost: f64, weight: f32, most: f64, sign: f32) -> Self {
        Self { cost: cost as f32, weight: weight.min(most as f32), most: most as f32, sign, ..Self::default() }
    }

    /// Whether a row may stand more than once among its entries.
    pub fn repeating(self, may_repeat: bool) -> Self {
        Self { may_repeat, ..self }
    }
}

#[inline]
fn range((from, until): (u32, u32)) -> std::ops::Range<usize> {
    from as usize..until as usize
}

#[derive(Default)]
pub struct Descent {
    rows: Rows,
    /// Rows of which a variable holds runs, which makes their sums quick.
    cuts: Rows,
    variables: Vec<Variable>,
    entries: Vec<u32>,
    spans: Vec<(u32, u32)>,
    shares: Vec<(u32, f32)>,
}

impl Descent {
    pub fn new(stiffness: f64) -> Self {
        let rows = |stiffness| Rows { stiffness, ..Rows::default() };
        Self { rows: rows(stiffness as f32), cuts: rows(stiffness as f32 * CUT_STIFFNESS), ..Self::default() }
    }

    /// Using less than `limit` costs `-floor` a unit. Returns the row's number.
    pub fn add_row(&mut self, price: f64, floor: f64, limit: f64) -> u32 {
        self.rows.push(price, floor, limit);
        self.rows.raw.len() as u32 - 1
    }

    pub fn add_cut(&mut self, price: f64, limit: f64) {
        self.cuts.push(price, 0.0, limit);
    }

    pub fn add(
        &mut self,
        mut variable: Variable,
        rows: impl IntoIterator<Item = u32>,
        cuts: impl IntoIterator<Item = (u32, u32)>,
        shares: impl IntoIterator<Item = (u32, f32)>,
    ) {
        let share = self.shares.len();
        self.shares.extend(shares);
        variable.shares = (share as u32, self.shares.len() as u32);
        let squares: f32 = self.shares[share..].iter().map(|(_, share)| share * share).sum();
        let (entry, span) = (self.entries.len(), self.spans.len());
        self.entries.extend(rows);
        self.spans.extend(cuts);
        let (row_count, cut_count) =
            (self.entries.len() - entry, self.spans[span..].iter().map(|span| span.1 - span.0).sum::<u32>());
        // A relaxed path may take a ride more than once.
        let own = &self.entries[entry..];
        let repeats = own.iter().enumerate().map(|(at, row)| own[..at].iter().filter(|other| *other == row).count());
        let squares = squares + if variable.may_repeat { 2.0 * repeats.sum::<usize>() as f32 } else { 0.0 };
        variable.agility = 1.0
            / (self.rows.stiffness * (row_count as f32 + squares).max(1.0) + self.cuts.stiffness * cut_count as f32);
        (variable.entries, variable.spans) =
            ((entry as u32, self.entries.len() as u32), (span as u32, self.spans.len() as u32));
        variable.position = self.variables.len() as u32;
        if variable.weight > 0.0 {
            self.shift(&variable, variable.weight);
        }
        self.variables.push(variable);
    }

    #[inline]
    fn reduced_cost(&self, variable: &Variable) -> f32 {
        let mut toll = 0.0;
        for &span in &self.spans[range(variable.spans)] {
            let (chunks, rest) = self.cuts.price[range(span)].as_chunks::<4>();
            let sums = chunks
                .iter()
                .fold([0.0; 4], |sums: [f32; 4], chunk| std::array::from_fn(|lane| sums[lane] + chunk[lane]));
            toll += (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest.iter().sum::<f32>();
        }
        let shares = self.shares[range(variable.shares)].iter();
        let cost = shares.fold(variable.cost, |sum, &(row, share)| sum + share * self.rows.price[row as usize]);
        self.entries[range(variable.entries)].iter().fold(cost, |sum, &row| sum + self.rows.price[row as usize])
            + variable.sign * toll
    }

    #[inline]
    fn shift(&mut self, variable: &Variable, change: f32) {
        let Self { rows, cuts, .. } = self;
        let mut push = |row: u32, change: f32| {
            let row = row as usize;
            rows.raw[row] += rows.stiffness * change;
            rows.price[row] = if rows.raw[row] > rows.floor[row] { rows.raw[row] } else { rows.floor[row] };
        };
        self.entries[range(variable.entries)].iter().for_each(|&row| push(row, change));
        self.shares[range(variable.shares)].iter().for_each(|&(row, share)| push(row, share * change));
        let by = variable.sign * cuts.stiffness * change;
        for &span in &self.spans[range(variable.spans)] {
            for (raw, price) in cuts.raw[range(span)].iter_mut().zip(&mut cuts.price[range(span)]) {
                *raw += by;
                *price = if *raw > 0.0 { *raw } else { 0.0 };
            }
        }
    }

    /// So many passes over the variables that matter, each followed by a step of the multipliers.
    pub fn run(&mut self, passes: usize, rng: &mut Rng) {
        let mut active: Vec<Variable> = Vec::new();
        for _ in 0..passes.div_ceil(PASSES_PER_LOOK) {
            let matters = |variable: &&Variable| {
                variable.weight > 0.0 || self.reduced_cost(variable) < NEAR * self.rows.stiffness
            };
            active.extend(self.variables.iter().filter(matters));
            rng.shuffle(&mut active);
            for _ in 0..PASSES_PER_LOOK {
                for variable in &mut active {
                    let weight =
                        (variable.weight - self.reduced_cost(variable) * variable.agility).clamp(0.0, variable.most);
                    if weight != variable.weight {
                        self.shift(variable, weight - variable.weight);
                        variable.weight = weight;
                    }
                }
                self.rows.step_multipliers();
                self.cuts.step_multipliers();
            }
            active.drain(..).for_each(|variable| self.variables[variable.position as usize].weight = variable.weight);
        }
    }

    pub fn row_prices(&self) -> impl Iterator<Item = f64> {
        self.rows.multiplier.iter().map(|&price| price.into())
    }

    pub fn cut_prices(&self) -> impl Iterator<Item = f64> {
        self.cuts.multiplier.iter().map(|&price| price.into())
    }

    pub fn weights(&self) -> impl Iterator<Item = f32> {
        self.variables.iter().map(|variable| variable.weight)
    }

    /// The Lagrangian at the present weights and prices.
    pub fn value(&self) -> f64 {
        let cost: f64 =
            self.variables.iter().map(|variable| f64::from(variable.cost) * f64::from(variable.weight)).sum();
        cost + self.rows.value() + self.cuts.value()
    }

    /// By how much the rows are missed in all, and the cuts at their prices.
    pub fn misses(&self) -> (f64, f64) {
        (self.rows.misses().map(|(_, miss)| miss).sum(), self.cuts.misses().map(|(price, miss)| price * miss).sum())
    }
}
