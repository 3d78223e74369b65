//! The transfer of energy into one mode on a closed path, and how well a system achieves it.

use epicycle_numerics::Error;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::Cx;
use nalgebra::DMatrix;
use num_complex::Complex64;

use super::System;
use super::equations::Equations;
use super::exact::Task;
use crate::modes::track;
use crate::solver::Settings;
use crate::{Orientation, Solver};

/// The tolerances that are tried in turn.
const TOLERANCES: [f64; 2] = [1e-10, 1e-20];
/// That of the wrong amplitudes in an outcome.
const ACCURACY: f64 = 1e-5;

/// What a closed path without control does to the modes. Those of t = 0 serve at both ends.
#[derive(Debug, Clone)]
pub struct Transfer {
    /// The eigenvectors, each of unit length.
    pub modes: DMatrix<Complex64>,
    /// Entry j is the mode into which mode j turns.
    pub permutation: Vec<usize>,
    /// The mode with the largest ∫Im λ dt.
    pub target: usize,
    /// Times between which H and its modes are smooth.
    pub edges: Vec<f64>,
}

/// What a system achieves in both orientations.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    /// ε̄.
    pub mean_error: f64,
    /// ln ‖ψ(t_f)‖² for each orientation and starting mode. It is `None` where that is so far below
    /// another start that the flow does not hold it.
    pub log_energies: [Vec<Option<f64>>; 2],
}

impl Transfer {
    /// Fails unless the path is closed, keeps its modes apart and has one target.
    pub fn new(bare: &(impl System + ?Sized)) -> Result<Self, Error> {
        let Equations { equation, levels, .. } = Equations::new(bare, Orientation::Forward)?;
        let track = track(&equation, &[], &|_| ());
        let steps = track.edges();
        let cause = match (track.meeting, track.start, track.permutation, track.target) {
            _ if levels < 2 => {
                "there is only one mode, and a transfer takes two or more".to_owned()
            }
            (Some(time), ..) => format!(
                "two modes meet, or come too close to follow, at {}, so there is no single target mode",
                equation.functions.place(time)
            ),
            (_, _, None, _) => "the path is open: H does not end where it starts".to_owned(),
            _ if track.is_constant => "H is constant, so there is no path to follow".to_owned(),
            (_, Some(start), Some(permutation), Some(target)) => {
                let modes = DMatrix::from_fn(levels, levels, |i, j| start[(i, j)].to_f64());
                // The steps of the modes are far shorter than a quadrature needs.
                let mut edges = Vec::from_iter(steps.into_iter().step_by(4));
                edges.extend_from_slice(equation.functions.edges());
                return Ok(Self::known(&modes, permutation, target, edges));
            }
            _ => {
                "there is no single target mode: two modes tie for the largest ∫Im λ dt, as in any \
                  Hermitian system"
                    .to_owned()
            }
        };
        Err(Error::new(cause))
    }

    pub(crate) fn known(
        modes: &DMatrix<Complex64>,
        permutation: Vec<usize>,
        target: usize,
        mut edges: Vec<f64>,
    ) -> Self {
        let mut modes = modes.clone();
        modes.column_iter_mut().for_each(|mut mode| _ = mode.normalize_mut());
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        Self { modes, permutation, target, edges }
    }

    /// The mode in which the energy should end. Run backwards, the target retraces its own path.
    pub fn destination(&self, orientation: Orientation) -> usize {
        if orientation == Orientation::Forward {
            self.permutation[self.target]
        } else {
            self.target
        }
    }

    /// The inverse of the modes.
    pub fn left(&self) -> DMatrix<Complex64> {
        let (size, inverse) = (self.modes.nrows(), self.rough().inverse());
        DMatrix::from_fn(size, size, |i, j| inverse[(i, j)].to_f64())
    }

    /// From the `exact` flows of a closed system that starts and ends as the path does.
    pub fn outcome(
        &self,
        solver: &Solver,
        system: &(impl System + ?Sized),
    ) -> Result<Outcome, Error> {
        let [there, back] =
            Orientation::BOTH.map(|way| self.passage(solver, system, way, ACCURACY));
        let (there, back) = (there?, back?);
        Ok(Outcome { mean_error: there.0.midpoint(back.0), log_energies: [there.1, back.1] })
    }

    /// Whether a system permutes the modes as the path does, in both orientations.
    pub fn is_kept_by(&self, system: &(impl System + ?Sized)) -> bool {
        let left = self.rough().inverse();
        Orientation::BOTH.into_iter().all(|way| {
            let Ok(Equations { equation, .. }) = Equations::new(system, way) else { return false };
            let track = track(&equation, &[], &|_| ());
            let (Some(start), Some(found)) = (track.start, track.permutation) else { return false };
            // The track may number the modes in another way.
            let overlaps = left.times(&start);
            let own = |mode: usize| {
                let size = |row: &usize| overlaps[(*row, mode)].size();
                (0..found.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(mode)
            };
            found.iter().enumerate().all(|(from, &to)| match way {
                Orientation::Forward => self.permutation[own(from)] == own(to),
                Orientation::Reversed => self.permutation[own(to)] == own(from),
            })
        })
    }

    fn rough(&self) -> Matrix<f64> {
        let size = self.modes.nrows();
        Matrix::from_fn(size, size, |i, j| Cx::new(self.modes[(i, j)], &0.0))
    }

    /// The mean share that misses the destination, and the energies, in one orientation. The wrong
    /// amplitudes have about this relative `accuracy`.
    pub fn passage(
        &self,
        solver: &Solver,
        system: &(impl System + ?Sized),
        orientation: Orientation,
        accuracy: f64,
    ) -> Result<(f64, Vec<Option<f64>>), Error> {
        let Equations { equation, .. } = Equations::new(system, orientation)?;
        let (rough, mut best) = ([self.rough()], None);
        for tolerance in TOLERANCES {
            let task = Task::new(Settings { tolerance, ..solver.0 }, &equation, &[1.0]);
            let task = Task { has_flow: false, modes: Some((&rough[0], &rough)), ..task };
            let end = match task.run(task.abreast(usize::MAX)) {
                Ok(mut snapshots) => snapshots.remove(0),
                Err(_) if best.is_some() => break,
                Err(cause) => return Err(cause),
            };
            let Some(modes) = end.modes.filter(|_| end.error_estimate <= 10.0 * TOLERANCES[0])
            else {
                break;
            };
            let shares = modes.probabilities.clone().remove_row(self.destination(orientation));
            let missed = shares.sum() / shares.ncols() as f64;
            let states = &modes.eigenvectors * &modes.flow;
            let sizes = states.column_iter().map(|state| {
                state.iter().fold(0f64, |size, amplitude| size.hypot(amplitude.norm()))
            });
            let energy = |size: f64| (size > 1e-290).then(|| 2.0 * (size.ln() + end.log_scale));
            best = Some((missed, sizes.map(energy).collect()));
            if end.error_estimate <= accuracy * missed.sqrt() {
                break;
            }
        }
        best.ok_or_else(|| Error::new("the flow between the modes cannot be computed reliably"))
    }
}
