//! The search on the exact flow, for a loop.

use epicycle_dynamics::Waveform;
use epicycle_dynamics::system::Transfer;
use epicycle_dynamics::two_mode::{Control, Exchange, Loop};
use epicycle_numerics::{Error, Expr, require_positive};

use super::assessment::nearest_approach;
use super::{Basis, Designer};
use crate::experiment::{Experiment, Refinement};
use crate::search::{Case, Dial, Problem};

/// The fraction of the bare loop's nearest approach that the corrected one must keep.
const CLEARANCE: f64 = 0.1;

impl Designer<'_> {
    /// The control with the smallest ε̄ that the search finds, with a peak of at most
    /// `max_amplitude`·Γ.
    ///
    /// The corrected path winds as the bare one does, in both orientations. If nothing beats the
    /// bare loop, all coefficients are zero. The search is deterministic, and ends at ε̄ = 1e-16.
    pub fn refine(&self, basis: &Basis, max_amplitude: f64) -> Result<Control, Error> {
        Ok(self.refinement(basis, max_amplitude)?.0)
    }

    /// The same, and whether round-off misled the search.
    #[doc(hidden)]
    pub fn refinement(&self, basis: &Basis, max_amplitude: f64) -> Result<(Control, bool), Error> {
        require_positive("the bound on the amplitude", max_amplitude)?;
        let (source, transfer) = (self.source, self.bare.transfer());
        let dial = |functions| Dial {
            functions,
            amplitude: max_amplitude * source.gamma(),
            margins: Vec::new(),
        };
        let distance = 2.0 * CLEARANCE * nearest_approach(&self.bare);
        let problem = Problem {
            cases: vec![Case {
                hamiltonian: Box::new(|fraction, controls| hamiltonian(source, fraction, controls)),
                guards: None,
                duration: source.duration(),
                transfer: &transfer,
            }],
            dials: basis.by_field().map(dial).into(),
            is_joint: true,
            // The search keeps twice the distance d that is asked of it, and λ² = d(Γ ± d) there.
            least_gap: Some(2.0 * source.gamma() * (distance * (1.0 - distance)).sqrt()),
            progress: self.progress,
        };
        let control =
            |fields: &[Waveform]| Control::from_waveforms([0, 1].map(|k| fields[k].clone()));
        let judge = |fields: &[Waveform]| {
            self.error_of(&self.admitted(&control(fields), max_amplitude)?).ok()
        };
        let carried = source.control().map(|control| control.waveforms().to_vec());
        let found = problem.solve(&|| Ok(self.error_before), carried, &judge)?;
        Ok((control(&found.waveforms), found.is_misled))
    }

    /// Where the energy should go.
    #[doc(hidden)]
    pub fn transfer(&self) -> Transfer {
        self.bare.transfer()
    }

    /// The corrected loop, if it keeps the bound, the windings and the clearance at all times.
    fn admitted(&self, control: &Control, max_amplitude: f64) -> Option<Exchange> {
        let corrected = self.corrected(control).ok()?;
        let is_admitted = control.peak() / self.source.gamma() <= max_amplitude
            && self.keeps_windings(&corrected)
            && nearest_approach(&corrected) >= CLEARANCE * nearest_approach(&self.bare);
        is_admitted.then_some(corrected)
    }
}

impl Basis {
    /// Refines an experiment whose knobs are Δ and g, in this basis.
    #[doc(hidden)]
    pub fn refine(&self, experiment: &Experiment) -> Result<Refinement, Error> {
        experiment.refine_in(self.by_field().into())
    }
}

/// −(Δ − Δ_c + iΓ/2)σz + (g + g_c)σx.
fn hamiltonian<'a>(
    source: &dyn Loop,
    fraction: Expr<'a>,
    controls: &[Expr<'a>],
) -> Vec<Vec<Expr<'a>>> {
    let z = source.delta(fraction) - controls[0] + fraction.i() * (source.gamma() / 2.0);
    let g = source.g(fraction) + controls[1];
    vec![vec![-z, g], vec![g, z]]
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use epicycle_dynamics::two_mode::Circle;
    use num_complex::Complex64;

    use super::*;

    #[test]
    fn a_control_that_unwinds_the_loop_is_not_admitted() {
        let circle = Circle::new(5.0).with_radius(0.1);
        let designer = Designer::new(&circle).unwrap();
        let unwinding =
            Control::from_waveforms([Waveform::default(), Waveform::new(vec![0.1], vec![])]);
        assert!(!designer.assess(&unwinding).unwrap().keeps_windings);
        assert!(designer.admitted(&unwinding, 1.0).is_none());
    }

    #[test]
    fn every_design_keeps_its_promises() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..6 {
            let circle = Circle::new(2.0 + 10.0 * random.f64())
                .with_radius(0.02 + 0.9 * random.f64().powi(2))
                .with_alpha(6.0 * random.f64() - 3.0);
            let bound = 2.0 * random.f64();
            let designer = Designer::new(&circle).unwrap();
            let control = designer.refine(&Basis::full(2).unwrap(), bound).unwrap();
            assert!(designer.error_with(&control).unwrap() < designer.error_before(), "{circle:?}");
            assert!(control.peak() <= bound);
            for sign in [1.0, -1.0] {
                let place = |n: u32| {
                    let fraction = f64::from(n) / 2e4;
                    let (sin, cos) = (sign * TAU * fraction + circle.alpha).sin_cos();
                    let [delta_c, g_c] = control.at(fraction);
                    Complex64::new(0.5 + circle.radius * cos + g_c, circle.radius * sin - delta_c)
                };
                let turns = |g: f64| {
                    (0..20_000).map(|n| ((place(n + 1) - g) / (place(n) - g)).arg()).sum::<f64>()
                        / TAU
                };
                assert_eq!([turns(0.5).round(), turns(-0.5).round()], [sign, 0.0], "{circle:?}");
            }
        }
    }
}
