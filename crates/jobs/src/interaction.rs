//! A derivation problem as an equation to integrate.

use epicycle_dynamics::interaction::{Interaction, Summand};
use epicycle_numerics::functions::Functions;
use epicycle_symbolic::{Problem, Term, Variable};

use crate::Error;

/// `functions` gets some powers of the phases, and gives the slow functions and then the rate of each. With
/// one `rate`, the only power that it gets is 1.
pub(crate) fn interaction(
    problem: &Problem,
    duration: f64,
    functions: impl FnOnce(&[Vec<i32>]) -> Result<Functions, epicycle_numerics::Error>,
) -> Result<Interaction, Error> {
    let (size, slow) = (problem.generator().dimension(), problem.slow_functions().len());
    let mut first = vec![0; problem.phases().names.len()];
    first[0] = 1;
    let (mut phases, mut summands) = (vec![first], Vec::new());
    for (place, entry) in problem.generator().entries().iter().enumerate() {
        for Term { monomial, coefficient } in entry.terms() {
            let powers = problem.harmonic(monomial);
            let (phase, harmonic) = match powers[1..].iter().all(|&power| power == 0) {
                true => (0, powers[0]),
                false => {
                    let known =
                        phases.iter().position(|own| *own == powers).unwrap_or(phases.len());
                    phases.extend((known == phases.len()).then_some(powers));
                    (known, 1)
                }
            };
            let function = monomial.factors().iter().find_map(|(variable, _)| match variable {
                Variable::Slow { function, .. } => Some(usize::from(*function)),
                _ => None,
            });
            let (place, coefficient) =
                ((place / size, place % size), [coefficient.re.clone(), coefficient.im.clone()]);
            summands.extend(function.map(|function| Summand {
                place,
                coefficient,
                function,
                phase,
                harmonic,
            }));
        }
    }
    Ok(Interaction::new(size, &summands, &functions(&phases)?, slow, duration))
}
