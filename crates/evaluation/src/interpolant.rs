//! Slow functions as polynomials on one panel, so that many times cost little more than a few.

use epicycle_numerics::number::{Cx, LANES, Lanes, with_simd};
use epicycle_numerics::quadrature::{NODES, Rule, largest};
use num_complex::Complex64;

use crate::series::{FUNCTIONS, Polynomials, Series};

/// The last coefficients against the largest value. Round-off in the values is of about this size.
pub(crate) const RESOLVED: f64 = 2e-14;
/// Each end of a panel must reach this share of the largest value, or its error would be large against its own size.
const EVEN: f64 = 1e-3;
/// No sum in a change of form can overflow for functions below this.
const LARGEST: f64 = 1e300;
/// A piece with fewer times gains less from a lower degree than it costs to halve it.
const BUSY: usize = 512;
/// With more pieces the degree hardly falls.
const MOST_PIECES: usize = 32;

/// The panel is cut into equal pieces, each with its polynomials.
pub(crate) struct Interpolant {
    panel: [f64; 2],
    pieces: usize,
    /// By piece, and then by function.
    polynomials: Vec<Polynomials>,
}

/// Up to [`LANES`] times within one piece.
pub(crate) struct Run<'a> {
    /// The index of the first. The lanes past the last hold values of no use, which the next run replaces.
    pub(crate) first: usize,
    polynomials: &'a [Polynomials],
    u: Lanes,
}

impl Run<'_> {
    #[inline(always)]
    pub(crate) fn value(&self, function: usize) -> Cx<Lanes> {
        self.polynomials[function / FUNCTIONS].value(function % FUNCTIONS, &self.u)
    }
}

impl Interpolant {
    /// For so many `times`, from the values of each function at the [`nodes`], unless those do not resolve
    /// it. The first `absolute` of them need no accuracy beyond that of their largest value.
    pub(crate) fn new<'v>(
        panel: [f64; 2],
        functions: impl Iterator<Item = &'v [Complex64; NODES]>,
        absolute: usize,
        times: usize,
    ) -> Option<Self> {
        let mut series = Vec::new();
        for (index, values) in functions.enumerate() {
            let (size, coefficients) = (largest(values), Rule::get().coefficients(values));
            let reaches = |part: &[Complex64]| part.iter().any(|z| z.l1_norm() >= EVEN * size);
            let is_even = index < absolute || values.chunks(NODES / 4).all(reaches);
            let tail = coefficients[NODES - 3..].iter().map(Complex64::l1_norm).fold(0.0, f64::max);
            if !(is_even && size < LARGEST && tail <= RESOLVED * size) {
                return None;
            }
            // Terms no larger than the tail are round-off, and only cost time.
            let noise = (2.0 * tail).max(2.0 * f64::EPSILON * size);
            let last = coefficients.iter().rposition(|term| term.l1_norm() > noise).unwrap_or(0);
            series.resize_with(index / FUNCTIONS + 1, Series::new);
            series[index / FUNCTIONS].set(index % FUNCTIONS, &coefficients[..=last], size);
        }
        let (groups, mut pieces) = (series.len(), 1);
        while (times >= BUSY * pieces && pieces < MOST_PIECES)
            || !series.iter().all(Series::is_tame)
        {
            let (mut halves, mut right) = (Vec::with_capacity(2 * series.len()), Vec::new());
            for [first, second] in series.into_iter().map(Series::halves) {
                halves.push(first);
                right.push(second);
                if right.len() == groups {
                    halves.append(&mut right);
                }
            }
            (series, pieces) = (halves, 2 * pieces);
        }
        Some(Self {
            panel,
            pieces,
            polynomials: series.into_iter().map(Series::into_powers).collect(),
        })
    }

    /// Gives `visit` each run of the rising times, in order.
    #[inline(always)]
    pub(crate) fn visit(&self, times: &[f64], mut visit: impl FnMut(&Run)) {
        let ([start, end], groups) = (self.panel, self.polynomials.len() / self.pieces);
        // From 0 to 2 within the first piece, and so on.
        let scale = 2.0 * self.pieces as f64 / (end - start);
        let place = |time: f64| (time - start) * scale;
        with_simd(
            #[inline(always)]
            || {
                let mut first = 0;
                while let Some(&time) = times.get(first) {
                    let piece = (place(time) as usize / 2).min(self.pieces - 1);
                    let polynomials = &self.polynomials[piece * groups..][..groups];
                    let middle = (2 * piece + 1) as f64;
                    let u = Lanes::padded(&times[first..]).map(|time| place(time) - middle);
                    let within = u.0.iter().filter(|&&u| u <= 1.0).count().max(1);
                    visit(&Run { first, polynomials, u: u.map(|u| u.min(1.0)) });
                    // A full run ends on a cache line of its column, with four values to each.
                    first += within.min(LANES - first % 4);
                }
            },
        );
    }
}

pub(crate) fn nodes([start, end]: [f64; 2]) -> [f64; NODES] {
    Rule::get().nodes.map(|node| start + (end - start) * node)
}

#[test]
fn waves_and_poles_keep_their_digits_on_any_number_of_pieces() {
    let mut random = fastrand::Rng::with_seed(5);
    for count in [1, 100, 700, 3000, 40_000] {
        let panel = [0.25, 0.375];
        // More than one group of functions. The powers of u would cancel in the faster waves.
        let shapes = Vec::from_iter((0..FUNCTIONS + 3).map(|_| [(); 3].map(|()| random.f64())));
        let function = |[wave, pole, size]: [f64; 3], time: f64| {
            let u = 16.0 * time - 5.0;
            let pole = Complex64::new(2.0 * pole - 1.0, 3.0);
            (Complex64::cis(7.0 * wave * u) + 1.0 / (u - pole)) * 1e200_f64.powf(2.0 * size - 1.0)
        };
        let values =
            Vec::from_iter(shapes.iter().map(|&shape| nodes(panel).map(|t| function(shape, t))));
        let interpolant = Interpolant::new(panel, values.iter(), 0, count).unwrap();
        // Uneven, with repeats, and some on the edges of pieces.
        let time = |_| 0.25 + (random.f64().powi(2) * 4096.0).floor() / 4096.0 / 8.0;
        let mut times = Vec::from_iter((0..count).map(time));
        times.sort_by(f64::total_cmp);
        for (index, &shape) in shapes.iter().enumerate() {
            let mut found = vec![Complex64::ZERO; count + LANES];
            interpolant.visit(&times, |run| {
                let value = run.value(index);
                (0..LANES).for_each(|lane| found[run.first + lane] = value.at(lane));
            });
            for (&time, found) in times.iter().zip(found) {
                let error = (found - function(shape, time)).l1_norm() / largest(&values[index]);
                assert!(error < RESOLVED, "{count} times, {shape:?} at {time}: {error:e}");
            }
        }
    }
}
