//! Follows the modes from t = 0 to t_f.
//!
//! Each eigenvector has unit length, and the phase of parallel transport: Im(l·ṙ) = 0 for its left and
//! right forms l and r. That phase and ∫λ dt come from Lobatto's quadrature on each step.

use epicycle_numerics::functions::Steps;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Double, Field, LANES, Real};
use nalgebra::DMatrix;
use num_complex::Complex64;

use super::arc::{Arc, hamiltonian, roundings};
use super::certificate::Certificate;
use super::eigen::{guess, moduli, normalise, polish};
use super::{RULE, Squares};
use crate::integrator::{Equation, StepLimits};
use crate::solver::Progress;

/// The work, in units of very roughly a nanosecond, after which the modes count as too close to follow.
const WORK_LIMIT: f64 = 1e11;
/// A path is closed if H returns to within this share of the smallest gap.
const CLOSURE: f64 = 1e-9;
/// ∫Im λ dt is good to this share of ∫|λ| dt.
const GAIN_ERROR: f64 = 1e-11;
/// An offset of all eigenvalues that is this much larger than the rest of H is taken out with more digits.
const LARGE_OFFSET: f64 = 100.0;

/// The modes along a path.
#[derive(Debug, Default)]
pub(crate) struct Track {
    /// The eigenvectors at t = 0, unless modes meet there.
    pub(crate) start: Option<Matrix<f64>>,
    /// At each wanted time before they meet.
    pub(crate) at_times: Vec<Matrix<f64>>,
    /// At each of those times, the logarithm of the length that each vector would have if l·ṙ were 0.
    pub(crate) growths: Vec<Vec<f64>>,
    /// An estimate of the error of any phase or growth.
    pub(crate) phase_error: f64,
    /// In order. No singularity of the modes is near one, and each wanted time is the end of one.
    pub(crate) steps: Vec<Step>,
    /// At t_f, unless they meet.
    pub(crate) end: Option<Matrix<f64>>,
    /// The first time at which two modes meet, or come too close to follow.
    pub(crate) meeting: Option<f64>,
    /// On a closed path, the mode of t = 0 into which each one is continued.
    pub(crate) permutation: Option<Vec<usize>>,
    /// The one mode with the largest ∫Im λ dt.
    pub(crate) target: Option<usize>,
    /// Whether H stays as it is, to round-off.
    pub(crate) is_constant: bool,
}

/// It starts where the one before ends.
#[derive(Debug)]
pub(crate) struct Step {
    pub(crate) end: f64,
    /// The eigenvectors at its start.
    pub(crate) right: Matrix<f64>,
    /// What it adds to each of the growths.
    pub(crate) growths: Vec<f64>,
}

impl Track {
    /// The ends of the steps, from 0.
    pub(crate) fn edges(&self) -> Vec<f64> {
        [0.0].into_iter().chain(self.steps.iter().map(|step| step.end)).collect()
    }
}

struct Tracker {
    right: Matrix<f64>,
    left: Matrix<f64>,
    /// ∫Im λ dt so far for each mode, and ∫|λ − mean| dt for all of them.
    gains: Vec<f64>,
    scale: f64,
    growths: Vec<f64>,
    /// The largest blur of the eigenvectors, and its sum over their changes.
    blurs: [f64; 2],
    steps: Vec<Step>,
    /// The work that is left.
    work: f64,
}

/// `times` rise.
pub(crate) fn track(equation: &Equation, times: &[f64], progress: Progress) -> Track {
    let (mut track, mut expander) = (Track::default(), equation.functions.expander(1, &0.0));
    expander.expand(&0.0, &0.0, 1, 0);
    let first = hamiltonian(equation, &0.0, |output| expander.output(output)[0]);
    let mut rest = DMatrix::from_fn(equation.size, equation.size, |i, j| first[(i, j)].to_f64());
    let mean = rest.trace() / equation.size as f64;
    rest.set_diagonal(&rest.diagonal().add_scalar(-mean));
    let outcome = match equation.size > 1 && mean.norm() > LARGE_OFFSET * rest.norm() {
        true => follow(equation, &Cx::new(mean, &Double::ZERO), times, progress, &mut track),
        false => follow(equation, &Cx::new(Complex64::ZERO, &0.0), times, progress, &mut track),
    };
    track.meeting = outcome.err();
    track
}

/// Fails with the time at which the modes meet.
fn follow<R: Real>(
    equation: &Equation,
    offset: &Cx<R>,
    times: &[f64],
    progress: Progress,
    track: &mut Track,
) -> Result<(), f64> {
    let terms = StepLimits::new(offset.re.bits()).terms;
    let (mut steps, mut noise) = (
        Steps::new(&equation.functions, terms, &offset.re.like(0.0)),
        (usize::MAX, roundings(equation, 0)),
    );
    let mut next_arc = |steps: &mut Steps<R>| {
        steps.advance();
        if noise.0 != steps.piece() {
            // Where all of H dies away, following it at its own scale would take steps without end.
            let floor = |rounding: f64| {
                if rounding > 0.0 { rounding.max(1e-25 * steps.variation()) } else { 0.0 }
            };
            noise = (steps.piece(), roundings(equation, steps.piece()).map(floor));
        }
        let finest = noise
            .1
            .iter()
            .copied()
            .filter(|rounding| *rounding > 0.0)
            .fold(noise.1.max(), f64::min);
        steps.expand(steps.longest(finest.max(1e-25 * noise.1.max())), 1.0);
        Arc::of_step(equation, steps, offset, &noise.1)
    };
    let mut arc = next_arc(&mut steps);
    let mut varies = arc.terms.len() > 1;
    let (first, first_noise) = (arc.coefficient(0, 0.0), arc.noise.clone());
    let mut tracker = Tracker::new(&arc).ok_or(0.0)?;
    tracker.work += 3.0 * tracker.cost() * (equation.functions.edges().len() + times.len()) as f64;
    let (start, start_left) = (tracker.right.clone(), tracker.left.clone());
    track.start = Some(start.clone());
    let mut reported = tracker.work;
    loop {
        let (from, width, mut reached) = (steps.start(), steps.end() - steps.start(), 0.0);
        // A time at a jump sees the modes after it.
        let wanted = times[track.at_times.len()..]
            .iter()
            .take_while(|&&time| time < steps.end() || steps.end() == 1.0);
        for time in wanted.map(Some).chain([None]) {
            let (s, end) = (time.map(|time| (time - from) / width), *time.unwrap_or(&steps.end()));
            tracker
                .advance(&arc, [reached, s.unwrap_or(1.0)], [from, width, end])
                .map_err(|s| from + s * width)?;
            track.at_times.extend(s.map(|_| tracker.right.clone()));
            track.growths.extend(s.map(|_| tracker.growths.clone()));
            track.phase_error = tracker.blurs[0] + tracker.blurs[1];
            reached = s.unwrap_or(1.0);
        }
        if steps.end() == 1.0 {
            break;
        }
        if tracker.work < reported - 2e7 {
            progress(&format!("following the modes: {:.0}%", 100.0 * steps.end()));
            reported = tracker.work;
        }
        let next = next_arc(&mut steps);
        varies |= next.terms.len() > 1;
        if let Some(jump) = arc.jump_to(&next) {
            varies = true;
            tracker
                .advance(&jump, [0.0, 1.0], [steps.start(), 0.0, steps.start()])
                .map_err(|_| steps.start())?;
        }
        arc = next;
    }
    let noise = moduli(&start_left) * (first_noise + &arc.noise) * moduli(&start);
    let [before, after] =
        [first, arc.coefficient(0, 1.0)].map(|matrix| start_left.times(&matrix.times(&start)));
    track.permutation = is_closed(&before, &after, &noise).then(|| {
        let overlaps = moduli(&start_left.times(&tracker.right));
        overlaps.column_iter().map(|column| column.imax()).collect()
    });
    (track.target, track.is_constant) = (tracker.target(), !varies);
    (track.end, track.steps) = (Some(tracker.right), tracker.steps);
    Ok(())
}

/// For H at both ends, in the first eigenbasis.
fn is_closed(before: &Matrix<f64>, after: &Matrix<f64>, noise: &DMatrix<f64>) -> bool {
    let places = (0..before.rows()).flat_map(|j| (0..before.rows()).map(move |k| (j, k)));
    let gaps = places
        .clone()
        .filter(|(j, k)| j != k)
        .map(|(j, k)| before[(j, j)].minus(&before[(k, k)]).size());
    let gap = gaps.reduce(f64::min).unwrap_or(before[(0, 0)].size());
    places.into_iter().all(|place| {
        after[place].minus(&before[place]).size() <= CLOSURE * gap + 4.0 * noise[place]
    })
}

impl Tracker {
    /// Numbers the modes at the start of an arc by falling Re λ, and then by falling Im λ.
    fn new(arc: &Arc) -> Option<Self> {
        let matrix = arc.coefficient(0, 0.0);
        let (size, mut vectors) = (matrix.rows(), guess(&matrix)?);
        let (values, _) = polish(&matrix, &mut vectors, 50)?;
        normalise(&mut vectors);
        let left = vectors.inverse();
        let certificate = Certificate::new(arc, 0.0, &left, &vectors);
        certificate.holds(0.0)?;

        let noise = (moduli(&left) * &arc.noise * moduli(&vectors)).diagonal();
        let mut order: Vec<usize> = (0..size).collect();
        order.sort_by(|&a, &b| values[b].re.total_cmp(&values[a].re));
        for tie in
            order.chunk_by_mut(|&a, &b| values[a].re - values[b].re <= 4.0 * (noise[a] + noise[b]))
        {
            tie.sort_by(|&a, &b| values[b].im.total_cmp(&values[a].im));
        }
        let mut right = Matrix::from_fn(size, size, |i, j| vectors[(i, order[j])]);
        let is_symmetric =
            (0..size).all(|i| (0..i).all(|j| matrix[(i, j)].to_f64() == matrix[(j, i)].to_f64()));
        (0..size).for_each(|mode| fix_phase(&mut right, mode, is_symmetric));
        Some(Self {
            left: right.inverse(),
            right,
            gains: vec![0.0; size],
            scale: 0.0,
            growths: vec![0.0; size],
            blurs: [certificate.blur(), 0.0],
            steps: Vec::new(),
            work: WORK_LIMIT,
        })
    }

    /// That of one step.
    fn cost(&self) -> f64 {
        2e4 + 200.0 * self.gains.len().pow(3) as f64
    }

    fn target(&self) -> Option<usize> {
        let best =
            (0..self.gains.len()).max_by(|&a, &b| self.gains[a].total_cmp(&self.gains[b]))?;
        let is_rival = |mode: usize| {
            mode != best && self.gains[best] - self.gains[mode] <= GAIN_ERROR * self.scale
        };
        (self.gains.len() > 1 && !(0..self.gains.len()).any(is_rival)).then_some(best)
    }

    /// Moves along an arc that starts `from` a time and takes a `share` of the duration, up to an `end_time`.
    /// Fails with the s where the modes meet.
    fn advance(
        &mut self,
        arc: &Arc,
        [mut s, end]: [f64; 2],
        [from, share, end_time]: [f64; 3],
    ) -> Result<(), f64> {
        let mut step = 1.0;
        while s < end {
            let certificate = Certificate::new(arc, s, &self.left, &self.right);
            self.work -= self.cost();
            if self.work < 0.0 {
                return Err(s);
            }
            let (right, before) = (self.right.clone(), self.growths.clone());
            step = (end - s) / ((end - s) / (2.0 * step)).ceil();
            while certificate
                .holds(step)
                .and_then(|bounds| self.take(arc, s, step, &bounds, share, certificate.blur()))
                .is_none()
            {
                step *= 0.6;
                if step < 1e-15 {
                    return Err(s);
                }
            }
            s = if step == end - s { end } else { s + step };
            let growths =
                self.growths.iter().zip(before).map(|(after, before)| after - before).collect();
            let end = if s < end { (from + s * share).min(end_time) } else { end_time };
            if end > self.steps.last().map_or(0.0, |last| last.end) {
                self.steps.push(Step { end, right, growths });
            }
        }
        Ok(())
    }

    /// Takes one step, unless Newton's method leaves the `bounds` of the certificate.
    fn take(
        &mut self,
        arc: &Arc,
        start: f64,
        step: f64,
        bounds: &DMatrix<f64>,
        share: f64,
        blur: f64,
    ) -> Option<()> {
        let (size, rule, last) = (self.gains.len(), &*RULE, LANES - 1);
        let (left, right) = (Squares::splat(&self.left), Squares::splat(&self.right));
        let [value, slope] =
            Squares::polynomial(&arc.terms, &rule.nodes.map(|node| start + step * node))
                .map(|matrix| left.times(&matrix.times(&right)));
        // The vectors in the basis of the start, each scaled to keep its own component.
        let [own, values] = value.diagonalised()?;
        let inverses = Vec::from_iter((0..size).map(|j| own[(j, j)].reciprocal()));
        let components = own.entrywise(1.0, &Squares::from_fn(size, |_, j| inverses[j]));
        if !components
            .largest()
            .iter()
            .zip(bounds)
            .all(|(component, bound)| *component <= 1.1 * bound + 1e-9)
        {
            return None;
        }
        let rates =
            components.solve(slope.times(&components)).entrywise(-1.0, &values.inverse_gaps());
        let (connections, ends) = (
            components.times(&rates),
            Matrix::from_fn(size, size, |i, j| Cx::new(components[(i, j)].at(last), &0.0)),
        );
        let (mut vectors, mut scale) = (self.right.times(&ends), 0.0);
        for j in 0..size {
            let (phase, value) = (step * rule.mean(&connections[(j, j)]), &values[(j, j)]);
            let turn = Cx::new(Complex64::cis(phase.im), &0.0);
            self.growths[j] +=
                phase.re + vectors.column(j).map(Cx::norm_sqr).sum::<f64>().ln() / 2.0;
            vectors.map_column(j, |entry| entry.times(&turn));
            self.gains[j] += step * share * rule.mean(value).im;
            let sizes = value.minus(&values[(0, 0)]).sizes().plus(&value.sizes().scaled(1e-3));
            scale += step * share * sizes.times(&rule.weights).sum();
        }
        let change = bounds.iter().copied().filter(|&bound| bound != 1.0).fold(0.0, f64::max);
        self.blurs = [self.blurs[0].max(blur), self.blurs[1] + blur * change];
        normalise(&mut vectors);
        (self.left, self.right, self.scale) = (vectors.inverse(), vectors, self.scale + scale);
        Some(())
    }
}

/// Makes the largest component positive, or the mode's own if that ties. For a symmetric H, it makes
/// rᵀr positive, and that component's real part.
fn fix_phase(vectors: &mut Matrix<f64>, mode: usize, is_symmetric: bool) {
    let components: Vec<Complex64> = vectors.column(mode).map(Cx::to_f64).collect();
    let least =
        (1.0 - 1e-9) * components.iter().map(|component| component.norm()).fold(0.0, f64::max);
    let pivot = *[components[mode]]
        .iter()
        .chain(&components)
        .find(|component| component.norm() >= least)
        .unwrap_or(&Complex64::ONE);
    let turn = match is_symmetric {
        true => Complex64::cis(
            -components.iter().map(|component| component * component).sum::<Complex64>().arg()
                / 2.0,
        ),
        false => pivot.conj() / pivot.norm(),
    };
    let turn = Cx::new(turn * 1f64.copysign((turn * pivot).re), &0.0);
    vectors.map_column(mode, |entry| entry.times(&turn));
}
