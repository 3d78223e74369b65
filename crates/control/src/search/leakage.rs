//! The amplitudes that end in a wrong mode, in f64, with their derivatives by the unknowns.
//!
//! Let F be the flow between the modes. A change δG at a node changes it by Λ·δG·Ψ, where Ψ carries the
//! modes up to the node, and Λ carries on from there by the adjoint equation.

use epicycle_dynamics::Orientation;
use epicycle_numerics::expression::Samples;
use epicycle_numerics::number::{Cx, Field, LANES, Lanes, Real, Scalar, keep_lanes, power_of_two};
use nalgebra::DMatrix;
use num_complex::Complex64;

use super::collocation::{Entry, STAGES, Stages, solve};
use super::grid::Grid;
use super::problem::Case;
use super::sampled::Sampled;

/// One case in one orientation. Matrices are kept column by column.
pub(super) struct Leakage {
    generator: Sampled,
    size: usize,
    right: Vec<Complex64>,
    left: Vec<Complex64>,
    destination: usize,
}

/// A matrix at each edge of the grid, each with a power of two taken out.
struct Chain {
    matrices: Vec<Complex64>,
    exponents: Vec<i64>,
}

/// The flow under some fields.
struct Flow {
    /// For each block, the propagators of its steps up to the stages, and to the end.
    blocks: Vec<(Vec<Stages>, Vec<Cx<Lanes>>)>,
    states: Chain,
    /// F, on the scale of the last state.
    between_modes: Vec<Complex64>,
}

impl Leakage {
    pub(super) fn new(
        case: &Case,
        amplitudes: &[f64],
        orientation: Orientation,
        grid: &Grid,
    ) -> Self {
        Self {
            generator: Sampled::new(case, amplitudes, (orientation, &grid.times), |rows| {
                rows.concat()
            }),
            size: case.transfer.modes.nrows(),
            right: case.transfer.modes.as_slice().to_vec(),
            left: case.transfer.left().as_slice().to_vec(),
            destination: case.transfer.destination(orientation),
        }
    }

    /// The real and imaginary parts, scaled so that the squares of both orientations add up to ε̄.
    pub(super) fn residuals(&self, grid: &Grid, fields: &[Vec<f64>]) -> Vec<f64> {
        let flow = self.flow(grid, &self.generator.at(fields)).between_modes;
        let columns = flow.chunks(self.size).flat_map(|column| {
            let (ratios, _, scale) = self.ratios(column);
            ratios.into_iter().map(move |ratio| ratio * scale)
        });
        columns.flat_map(|residual| [residual.re, residual.im]).collect()
    }

    /// Their derivatives, with a column for each.
    pub(super) fn gradients(&self, grid: &Grid, fields: &[Vec<f64>]) -> DMatrix<f64> {
        let (size, samples) = (self.size, self.generator.with_slopes_at(fields));
        let flow = self.flow(grid, &samples);
        let changes = self.changes(grid, &samples, &flow);
        let mut gradients = DMatrix::zeros(grid.dimension(), 2 * size * (size - 1));
        for (start, column) in flow.between_modes.chunks(size).enumerate() {
            let ((ratios, share, scale), inverse) =
                (self.ratios(column), column[self.destination].finv());
            for (unknown, change) in changes.chunks(size * size).enumerate() {
                let change = &change[start * size..][..size];
                let slopes = self.wrong_modes().zip(&ratios);
                let slopes = slopes.map(|(mode, ratio)| {
                    (change[mode] - ratio * change[self.destination]) * inverse
                });
                let growth: f64 = slopes
                    .clone()
                    .zip(&ratios)
                    .map(|(slope, ratio)| (ratio.conj() * slope).re)
                    .sum();
                for (index, (slope, ratio)) in slopes.zip(&ratios).enumerate() {
                    let (slope, first) = (
                        (slope - ratio * (share * growth)) * scale,
                        2 * (start * (size - 1) + index),
                    );
                    (gradients[(unknown, first)], gradients[(unknown, first + 1)]) =
                        (slope.re, slope.im);
                }
            }
        }
        gradients
    }

    fn wrong_modes(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.size).filter(|&mode| mode != self.destination)
    }

    /// The wrong amplitudes over the right one, which takes out their common phase. Also the share of
    /// the right one, and the factor that makes residuals of them.
    fn ratios(&self, column: &[Complex64]) -> (Vec<Complex64>, f64, f64) {
        let ratios = Vec::from_iter(
            self.wrong_modes().map(|mode| column[mode].fdiv(column[self.destination])),
        );
        let share = 1.0 / (1.0 + ratios.iter().map(Complex64::norm_sqr).sum::<f64>());
        (ratios, share, (share / (2 * self.size) as f64).sqrt())
    }

    /// G times the width of the step.
    #[inline(always)]
    fn entries(&self, grid: &Grid, samples: &Samples, block: usize) -> Vec<Entry> {
        let widths = Lanes::padded(&grid.widths[block * LANES..]);
        let mut entries = Vec::with_capacity(self.generator.values.len());
        for (output, place) in self.generator.values.iter().enumerate() {
            let mut values = in_lanes(samples.output(output), block);
            values.iter_mut().for_each(|value| *value = value.times_real(&widths));
            entries.push(Entry { row: place / self.size, column: place % self.size, values });
        }
        entries
    }

    fn flow(&self, grid: &Grid, samples: &Samples) -> Flow {
        let (size, mut blocks) = (self.size, Vec::new());
        for block in 0..grid.widths.len() / LANES {
            blocks.push(solved(&self.entries(grid, samples, block), size));
        }
        let steps = blocks.iter().flat_map(|(_, ends)| (0..LANES).map(move |lane| (ends, lane)));
        let states = Chain::new(&self.right, steps, |(ends, lane), state, next| {
            multiply(next, size, |place| ends[place].at(lane), |place| state[place]);
        });
        let (mut between_modes, last) = (self.left.clone(), states.at(grid.widths.len(), size));
        multiply(&mut between_modes, size, |place| self.left[place], |place| last[place]);
        Flow { blocks, states, between_modes }
    }

    /// The derivative of F by each unknown.
    fn changes(&self, grid: &Grid, samples: &Samples, flow: &Flow) -> Vec<Complex64> {
        let (size, last) = (self.size, grid.widths.len());
        let steps =
            flow.blocks.iter().flat_map(|(_, ends)| (0..LANES).map(move |lane| (ends, lane)));
        let costates = Chain::new(&self.left, steps.rev(), |(ends, lane), costate, next| {
            multiply(next, size, |place| costate[place], |place| ends[place].at(lane));
        });
        let zeros = || vec![Cx::<Lanes>::ZERO; size * size];
        let mut sums = vec![Cx::<Lanes>::ZERO; grid.dimension() * size * size];
        let [mut before, mut after, mut state, mut costate, mut moved, mut change] =
            [(); 6].map(|()| zeros());
        for (block, (stages, _)) in flow.blocks.iter().enumerate() {
            let mut adjoint = self.entries(grid, samples, block);
            for Entry { row, column, values } in &mut adjoint {
                (*row, *column, *values) = (*column, *row, values.map(|value| value.scaled(-1.0)));
            }
            let (inverses, _) = solved(&adjoint, size);
            let step = |lane: usize| block * LANES + lane;
            let scale = Lanes::from_fn(|lane| {
                let own = flow.states.exponents[step(lane)] + costates.exponents[last - step(lane)];
                power_of_two(own - flow.states.exponents[last])
            });
            for place in 0..size * size {
                before[place] = Cx::from_fn(|lane| flow.states.at(step(lane), size)[place]);
                after[place] = Cx::from_fn(|lane| costates.at(last - step(lane), size)[place])
                    .times_real(&scale);
            }
            let slopes = Vec::from_iter(self.generator.slopes.iter().map(|slopes| {
                Vec::from_iter(
                    slopes
                        .iter()
                        .map(|&(output, place)| (place, in_lanes(samples.output(output), block))),
                )
            }));
            Lanes::with_simd(
                #[inline(always)]
                || {
                    for stage in 0..STAGES {
                        let transposed =
                            |place: usize| inverses[place % size * size + place / size][stage];
                        multiply(
                            &mut state,
                            size,
                            |place| stages[place][stage],
                            |place| before[place],
                        );
                        multiply(&mut costate, size, |place| after[place], transposed);
                        for (dial, slopes) in slopes.iter().enumerate() {
                            moved.fill(Cx::ZERO);
                            for (place, slope) in slopes {
                                for (moved, state) in moved.chunks_mut(size).zip(state.chunks(size))
                                {
                                    moved[place / size] = moved[place / size]
                                        .plus_product(&slope[stage], &state[place % size]);
                                }
                            }
                            multiply(
                                &mut change,
                                size,
                                |place| costate[place],
                                |place| moved[place],
                            );
                            let unknowns = grid.unknowns(dial);
                            let shapes = &grid.weighted_shapes[dial]
                                [(block * STAGES + stage) * unknowns.len()..];
                            for (unknown, shape) in unknowns.zip(shapes) {
                                for (sum, change) in
                                    sums[unknown * size * size..].iter_mut().zip(&change)
                                {
                                    *sum = sum.plus_multiple(change, shape);
                                    keep_lanes(sum);
                                }
                            }
                        }
                    }
                },
            );
        }
        sums.iter().map(|sum| Complex64::new(sum.re.sum(), sum.im.sum())).collect()
    }
}

impl Chain {
    fn new<S>(
        first: &[Complex64],
        steps: impl Iterator<Item = S>,
        advance: impl Fn(S, &[Complex64], &mut [Complex64]),
    ) -> Self {
        let (mut chain, mut next, mut exponent) =
            (Self { matrices: first.to_vec(), exponents: vec![0] }, first.to_vec(), 0);
        for step in steps {
            advance(step, &chain.matrices[chain.matrices.len() - first.len()..], &mut next);
            let shift = next.iter().map(Complex64::l1_norm).sum::<f64>().exponent();
            chain.matrices.extend(next.iter().map(|entry| entry * power_of_two(-shift)));
            exponent += shift;
            chain.exponents.push(exponent);
        }
        chain
    }

    fn at(&self, edge: usize, size: usize) -> &[Complex64] {
        &self.matrices[edge * size * size..][..size * size]
    }
}

fn solved(generator: &[Entry], size: usize) -> (Vec<Stages>, Vec<Cx<Lanes>>) {
    let mut found = Default::default();
    Lanes::with_simd(
        #[inline(always)]
        || found = solve(generator, size),
    );
    found
}

#[inline(always)]
fn in_lanes(values: &[Complex64], block: usize) -> Stages {
    std::array::from_fn(|stage| Cx::from_fn(|lane| values[Grid::node(block, stage, lane)]))
}

/// The product of two matrices that are given by their entries.
#[inline(always)]
fn multiply<T: Field>(
    product: &mut [T],
    size: usize,
    a: impl Fn(usize) -> T,
    b: impl Fn(usize) -> T,
) {
    for (column, sums) in product.chunks_mut(size).enumerate() {
        for (row, sum) in sums.iter_mut().enumerate() {
            *sum = a(row).times(&b(column * size));
            for k in 1..size {
                *sum = sum.plus_product(&a(k * size + row), &b(column * size + k));
            }
        }
    }
}
