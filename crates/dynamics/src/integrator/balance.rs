//! Osborne's balancing: a diagonal change of basis, by powers of two, that makes a matrix small.
//!
//! It makes the steps independent of the units of each component, and follows a gain in a phase.

use epicycle_numerics::number::power_of_two;

/// A row and its column are left alone within this factor of each other.
const TOLERANCE: f64 = 8.0;
const SWEEP_LIMIT: usize = 100;

/// Component i of the balanced basis stands for 2^`shifts[i]` of the given one.
#[derive(Clone, PartialEq)]
pub(crate) struct Balance {
    pub(crate) shifts: Vec<i64>,
}

impl Balance {
    pub(crate) fn none(size: usize) -> Self {
        Self { shifts: vec![0; size] }
    }

    pub(crate) fn is_none(&self) -> bool {
        self.shifts.iter().all(|&shift| shift == 0)
    }

    /// The power of two by which it multiplies an entry.
    pub(crate) fn power(&self, row: usize, column: usize) -> i64 {
        self.shifts[column] - self.shifts[row]
    }

    /// Adapts to `entries`, each a row, a column, a modulus and a power of two, and returns the largest
    /// sum of a row. Sums below `floor` are small enough.
    pub(crate) fn adapt(&mut self, entries: &[(usize, usize, f64, i64)], floor: f64) -> f64 {
        let mut sums = vec![[0.0; 2]; self.shifts.len()];
        for sweep in 0.. {
            sums.fill([0.0; 2]);
            for &(row, column, modulus, power) in entries {
                let modulus = (modulus * power_of_two(power + self.power(row, column))).min(1e300);
                sums[row][0] += modulus;
                sums[column][1] += modulus;
            }
            // Moving one component at a time cannot cycle.
            let moves = sums.iter().zip(&self.shifts).map(|(&[row, column], &shift)| {
                let (outgoing, incoming) = (row / column.max(floor), column / row.max(floor));
                match () {
                    () if outgoing > TOLERANCE => (outgoing.log2() / 2.0).min(500.0) as i64,
                    () if incoming > TOLERANCE => -((incoming.log2() / 2.0).min(500.0) as i64),
                    () if shift > 0 && row < column.max(floor)
                        || shift < 0 && column < row.max(floor) =>
                    {
                        -shift.signum()
                    }
                    () => 0,
                }
            });
            match moves.enumerate().max_by_key(|(_, by)| by.abs()) {
                Some((component, by)) if by != 0 && sweep < SWEEP_LIMIT => {
                    self.shifts[component] += by
                }
                _ => break,
            }
        }
        sums.iter().map(|[row, _]| *row).fold(0.0, f64::max)
    }
}
