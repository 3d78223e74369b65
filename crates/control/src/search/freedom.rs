//! The controls that the bounds on one value leave.
//!
//! A margin s is kept at close nodes, and so is s − h²s″/6: a B-spline with these coefficients follows s
//! to fourth order, and is positive where they are. Where the path lies on a bound, that may force
//! equations on the control, such as a zero slope at the ends. Those are solved once and for all.

use epicycle_dynamics::Waveform;
use nalgebra::{DMatrix, DVector};

use super::cone::{DEPENDENT, interior};
use super::problem::{Dial, Margin};

const NODES_PER_PERIOD: usize = 40;
/// So many nodes crowd towards each end, where the control vanishes and a margin may too.
const CROWDED: i32 = 16;
/// With more kinks or samples than this, they are no nodes, and only lower the margins around them.
const KINK_LIMIT: usize = 200;

/// The coefficients are the amplitude times `span`·x, for any x with `offsets` + `rows`·x > 0.
pub(super) struct Freedom {
    pub(super) dial: Dial,
    pub(super) span: DMatrix<f64>,
    pub(super) rows: DMatrix<f64>,
    pub(super) offsets: DVector<f64>,
    /// A small x that is allowed.
    pub(super) inner: DVector<f64>,
}

impl Freedom {
    /// `highest` is the highest harmonic.
    pub(super) fn new(dial: Dial, highest: usize) -> Self {
        let (count, mut all) = (dial.functions.len(), Vec::new());
        for margin in &dial.margins {
            for bare in [margin.bare.clone(), margin.bare.clone().reversed()] {
                all.extend(conditions(&dial, &Margin { bare, ..*margin }, highest));
            }
        }
        let matrix = |rows: &[&(f64, DVector<f64>)]| {
            DMatrix::from_fn(rows.len(), count, |i, j| rows[i].1[j])
        };
        let (span, direction) =
            interior(&matrix(&Vec::from_iter(all.iter().filter(|row| row.0 == 0.0))));
        let open = Vec::from_iter(all.iter().filter(|row| span.tr_mul(&row.1).norm() > DEPENDENT));
        let rows = matrix(&open) * &span;
        let offsets = DVector::from_iterator(open.len(), open.iter().map(|row| row.0));
        let direction = direction.try_normalize(0.0).unwrap_or(direction);
        let room =
            offsets.zip_map(
                &(&rows * &direction),
                |offset, rate| if rate < 0.0 { -offset / rate } else { 1.0 },
            );
        let inner = direction * room.iter().fold(0.02, |least, room| room.min(least)) / 2.0;
        Self { dial, span, rows, offsets, inner }
    }

    /// The number of unknowns.
    pub(super) fn len(&self) -> usize {
        self.span.ncols()
    }

    /// The control for each unknown at these times, in units of the amplitude.
    pub(super) fn shapes(&self, times: &[f64]) -> DMatrix<f64> {
        let functions = &self.dial.functions;
        DMatrix::from_fn(times.len(), functions.len(), |i, j| functions[j].jet(times[i])[0])
            * &self.span
    }

    /// Both of its lists reach the `highest` harmonic.
    pub(super) fn waveform(&self, unknowns: &[f64], highest: usize) -> Waveform {
        let mut lists = [vec![0.0; highest], vec![0.0; highest]];
        let coefficients = &self.span * DVector::from_column_slice(unknowns) * self.dial.amplitude;
        for (function, coefficient) in self.dial.functions.iter().zip(&coefficients) {
            lists[usize::from(function.is_odd)][function.harmonic - 1] = coefficient + 0.0;
        }
        let [cos, sin] = lists;
        Waveform::new(cos, sin)
    }

    /// The unknowns that come nearest to a waveform.
    pub(super) fn unknowns(&self, waveform: &Waveform) -> Vec<f64> {
        let coefficients = self.dial.functions.iter().map(|function| {
            let list = if function.is_odd { &waveform.sin } else { &waveform.cos };
            list.get(function.harmonic - 1).map_or(0.0, |value| value / self.dial.amplitude)
        });
        self.span.tr_mul(&Vec::from_iter(coefficients).into() as &DVector<f64>).as_slice().to_vec()
    }
}

/// Offsets and rows of unit length, in units of the amplitude.
fn conditions(dial: &Dial, margin: &Margin, highest: usize) -> Vec<(f64, DVector<f64>)> {
    let (bare, times) = (&margin.bare, nodes(margin, highest));
    let mut expander = bare.expander(3, &0.0);
    let mut jet = |time: f64, piece: usize| {
        expander.expand(&time, &1.0, 3, piece);
        [expander.output(0)[0], expander.output(0)[1], 2.0 * expander.output(0)[2]]
    };
    let mut ceilings = vec![f64::INFINITY; times.len()];
    for kink in bare.kinks().filter(|_| bare.kinks().nth(KINK_LIMIT).is_some()) {
        let (after, value) =
            (times.partition_point(|&time| time < kink), jet(kink, bare.piece_at(kink))[0]);
        ceilings[after.max(1) - 1..=after]
            .iter_mut()
            .for_each(|ceiling| *ceiling = value.min(*ceiling));
    }
    let (mut all, last) = (Vec::new(), times.len() - 1);
    for (node, &time) in times.iter().enumerate() {
        let combinations = match node {
            0 => vec![[1.0, times[1], 0.0]],
            _ if node == last => vec![[1.0, times[node - 1] - 1.0, 0.0]],
            _ => {
                let gap = (time - times[node - 1]).max(times[node + 1] - time);
                vec![[1.0, 0.0, 0.0], [1.0, 0.0, -gap * gap / 6.0]]
            }
        };
        let mut sides = vec![bare.piece_at(time.next_down()), bare.piece_at(time)];
        sides.dedup();
        for weights in combinations {
            let combined = |jet: [f64; 3]| jet.iter().zip(weights).map(|(a, b)| a * b).sum::<f64>();
            let offset = sides
                .iter()
                .map(|&piece| combined(jet(time, piece)))
                .fold(ceilings[node], f64::min);
            let row =
                dial.functions.iter().map(|function| margin.sign * combined(function.jet(time)));
            let row = DVector::from_iterator(dial.functions.len(), row);
            // Beyond the amplitude, no control reaches the bound.
            if offset < 1.1 * dial.amplitude && row.norm() > 0.0 {
                let offset =
                    if offset < margin.tolerance / 10.0 { 0.0 } else { offset / dial.amplitude };
                all.push((offset / row.norm(), row.normalize()));
            }
        }
    }
    all
}

fn nodes(margin: &Margin, highest: usize) -> Vec<f64> {
    let count = NODES_PER_PERIOD * highest.max(3);
    let mut times = Vec::from_iter((0..=count).map(|node| node as f64 / count as f64));
    let crowded =
        (-3..CROWDED).map(|step| 0.5f64.powf(f64::from(step) / 2.0) * 0.99 / count as f64);
    times.extend(crowded.flat_map(|time| [time, 1.0 - time]));
    times.extend(margin.bare.kinks().filter(|_| margin.bare.kinks().nth(KINK_LIMIT).is_none()));
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}
