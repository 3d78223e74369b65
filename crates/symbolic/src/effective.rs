//! The generator without fast phases, and the kick that leads to it.

use crate::recursion::Recursion;
use crate::{Error, Matrix, Orders, Problem};

/// A_eff and K in Φ = e^K(t)·Ψ·e^−K(0), with dΨ/dt = A_eff·Ψ.
///
/// A_eff has no phase, and every term of K has one, which makes both unique. For a slow system this is
/// the superadiabatic series, and for a driven one i·A_eff is the Floquet or Schrieffer–Wolff Hamiltonian.
///
/// # Series in time
///
/// These, and all series of a problem with `[phases]`, give their [`Variable`](crate::Variable)s other meanings:
///
/// | Variable | Meaning |
/// |---|---|
/// | `Slow`, `Start` | dⁿs/dtⁿ at t and at 0. Past the slow functions, s runs over the *first derivatives* of the frequencies, which are the names in the rates, and then of those sums of them that the generator holds. |
/// | `Symbol` `phase1` | The first phase, in the order of their names |
/// | `Symbol` `gap_1_m2`, `gap_1_m2_at0` | The first frequency less twice the second, at t and at 0 |
/// | `Integral` | Over t |
///
/// Gaps obey relations, so equal series need not be equal as polynomials. Nor do the methods of
/// [`Polynomial`](crate::Polynomial) that differentiate, integrate or go to t = 0 apply.
///
/// ```
/// use epicycle_symbolic::Problem;
///
/// let qubit = Problem::parse(
///     r#"
///     rate = "omega"
///     slow = ["g"]
///     generator = [["0", "-i*g*E"], ["-i*g/E", "0"]]
///     "#,
/// )?;
/// let form = qubit.effective(1)?;
/// assert_eq!(form.text_of(&form.generator()[(0, 0)]), "− i g²/ω");
/// # Ok::<(), epicycle_symbolic::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Effective {
    /// In time.
    pub(crate) problem: Problem,
    order: usize,
    generator: Matrix,
    kick: Matrix,
}

impl Effective {
    /// N, the order through which the flow holds.
    pub fn order(&self) -> usize {
        self.order
    }

    /// A_eff through order N + 1, so that its integral holds through order N.
    pub fn generator(&self) -> &Matrix {
        &self.generator
    }

    /// K through order N.
    pub fn kick(&self) -> &Matrix {
        &self.kick
    }
}

impl Problem {
    /// The effective form through `order`.
    pub fn effective(&self, order: usize) -> Result<Effective, Error> {
        let (problem, orders) = (self.in_time(), Orders::effective(order)?);
        let parts = Recursion::effective().solve(&problem, orders, &|_, _| ())?.unpack();
        let [generator, kick] = [0, 1].map(|first| {
            Matrix::from_fn(self.generator().dimension(), |row, column| {
                parts.iter().skip(first).step_by(2).map(|part| part[(row, column)].clone()).sum()
            })
        });
        Ok(Effective { problem, order, generator, kick })
    }
}
