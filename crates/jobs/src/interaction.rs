//! A derivation problem as an equation to integrate.

use epicycle_dynamics::interaction::{Interaction, Summand};
use epicycle_numerics::functions::Functions;
use epicycle_symbolic::{Problem, Term, Variable};

/// The outputs of `functions` are the problem's slow functions, and then its rate.
pub(crate) fn interaction(problem: &Problem, functions: &Functions, duration: f64) -> Interaction {
    let (size, slow) = (problem.generator().dimension(), problem.slow_functions().len());
    let summands = problem.generator().entries().iter().enumerate().flat_map(|(place, entry)| {
        entry.terms().iter().filter_map(move |Term { monomial, coefficient }| {
            let is_factor = |&function: &usize| {
                monomial.power_of(&Variable::Slow { function: function as u16, derivative: 0 }) != 0
            };
            Some(Summand {
                place: (place / size, place % size),
                coefficient: [coefficient.re.clone(), coefficient.im.clone()],
                function: (0..slow).find(is_factor)?,
                harmonic: monomial.power_of(&Variable::Phase),
            })
        })
    });
    Interaction::new(size, &Vec::from_iter(summands), functions, slow, duration)
}
