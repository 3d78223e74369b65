//! The paper's conventions: how it names the entries of Ω_k, and its control in the frame of Φ_I.

use crate::{Coefficient, Expansion, Matrix, Polynomial, Variable};

/// The symbol for Δ + iΓ/2 in [`control`].
pub const DETUNING: &str = "detuning";
/// The symbol for g in [`control`].
pub const COUPLING: &str = "g";
/// The symbol for λ in [`control`].
pub const EIGENVALUE: &str = "lambda";
/// The symbol for Δ_c in [`control`].
pub const DETUNING_CONTROL: &str = "delta_c";
/// The symbol for g_c in [`control`].
pub const COUPLING_CONTROL: &str = "g_c";

/// One of the paper's f's, and where it stands in Ω_k.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Component {
    /// k.
    pub magnus: usize,
    /// `+`, `-` or `z`.
    pub axis: char,
    /// The row and the column of its entry.
    pub place: (usize, usize),
    /// f is this times the entry.
    pub factor: i64,
}

impl Component {
    /// The f's of Ω₁…Ω_K: Ω₁ = f₊σ₊ − f₋σ₋, later odd terms are f₊σ₊ + f₋σ₋, even ones ½f_zσz.
    pub fn all(magnus: usize) -> Vec<Self> {
        let of_term = |magnus: usize| {
            let component = |axis, place, factor| Self { magnus, axis, place, factor };
            match magnus {
                1 => vec![component('+', (0, 1), 1), component('-', (1, 0), -1)],
                _ if magnus % 2 == 1 => vec![component('+', (0, 1), 1), component('-', (1, 0), 1)],
                _ => vec![component('z', (0, 0), 2)],
            }
        };
        (1..=magnus).flat_map(of_term).collect()
    }

    /// The short name, such as `3+` or `4z`.
    pub fn label(&self) -> String {
        format!("{}{}", self.magnus, self.axis)
    }

    /// This f in a Magnus expansion of the paper's problem.
    ///
    /// # Panics
    /// If the expansion has fewer terms, or is of a problem with one mode.
    pub fn series(&self, expansion: &Expansion) -> Polynomial {
        expansion.terms()[self.magnus - 1][self.place].scaled(&self.factor.into())
    }
}

/// Ω₁…Ω_K with each f as the symbol that has its [label](Component::label) for a name.
pub fn symbolic_terms(magnus: usize) -> Vec<Matrix> {
    let components = Component::all(magnus);
    let entry = |k: usize, place: (usize, usize)| -> Polynomial {
        // Ω is traceless, so its last entry is the negative of its first.
        let (place, sign) = if place == (1, 1) { ((0, 0), -1) } else { (place, 1) };
        let here = components.iter().filter(|f| f.magnus == k && f.place == place);
        here.map(|f| {
            symbol(&f.label())
                .scaled(&Coefficient::ratio(sign * f.factor.signum(), f.factor.unsigned_abs()))
        })
        .sum()
    };
    (1..=magnus).map(|k| Matrix::from_fn(2, |row, column| entry(k, (row, column)))).collect()
}

/// The parts of exp Σ_k Ω_k of degree 0 to K, given Ω₁…Ω_K, through `order`. They sum to Φ⁽ᴷ⁾.
pub fn exponential(terms: &[Matrix], order: i32) -> Vec<Matrix> {
    let dimension = terms.first().map_or(0, Matrix::dimension);
    let zero = Matrix::from_fn(dimension, |_, _| Polynomial::default());
    let mut power = vec![zero.clone(); terms.len() + 1];
    power[0] = Matrix::identity(dimension);
    let mut sum = power.clone();
    for j in 1..=terms.len() {
        let part = |degree: usize| {
            let products =
                (1..=degree).map(|k| terms[k - 1].times_through(&power[degree - k], order));
            let total = products.fold(zero.clone(), |total, product| &total + &product);
            total.map(|entry| entry.scaled(&Coefficient::ratio(1, j as u64)))
        };
        power = (0..=terms.len()).map(part).collect();
        sum = sum.iter().zip(&power).map(|(sum, part)| sum + part).collect();
    }
    sum
}

/// W_I, for the control W = Δ_c σz + g_c σx, in E and the symbols of this module.
pub fn control() -> Matrix {
    let (detuning, coupling) = (symbol(DETUNING_CONTROL), symbol(COUPLING_CONTROL));
    to_interaction_picture(&Matrix::from_rows([
        [detuning.clone(), coupling.clone()],
        [coupling, -&detuning],
    ]))
}

/// Φ₀⁻¹S⁻¹·`matrix`·SΦ₀, with S = exp(−iθσy) and Φ₀ = exp(−iΛσz).
fn to_interaction_picture(matrix: &Matrix) -> Matrix {
    // Both factors are written in half angles, which occur in the product only in pairs.
    let (angle, phase) = (Variable::symbol("exp(i theta)"), Variable::symbol("exp(i Lambda)"));
    let rotation = |sign: i32| {
        let [ahead, back] = [sign, -sign].map(|power| Polynomial::power(angle.clone(), power));
        let cos = (&ahead + &back).scaled(&Coefficient::ratio(1, 2));
        let sin = (&ahead - &back).scaled(&(&Coefficient::I * &Coefficient::ratio(-1, 2)));
        Matrix::from_rows([[cos.clone(), -&sin], [sin, cos]])
    };
    let adiabatic = |sign: i32| {
        let [ahead, back] = [sign, -sign].map(|power| Polynomial::power(phase.clone(), power));
        Matrix::from_rows([[back, Polynomial::default()], [Polynomial::default(), ahead]])
    };
    let conjugated =
        &(&(&adiabatic(-1) * &rotation(-1)) * matrix) * &(&rotation(1) * &adiabatic(1));

    // The convention for θ: cos 2θ = −(Δ + iΓ/2)/λ and sin 2θ = g/λ.
    let over_eigenvalue = Polynomial::power(Variable::symbol(EIGENVALUE), -1);
    let (cos, sin) =
        (-&(&symbol(DETUNING) * &over_eigenvalue), &symbol(COUPLING) * &over_eigenvalue);
    conjugated.map(|entry| {
        entry.substitute(|variable, power| {
            if *variable == angle {
                let unit = &Coefficient::I * &i64::from(power.signum()).into();
                Some((&cos + &sin.scaled(&unit)).pow(power.unsigned_abs() / 2))
            } else {
                (*variable == phase).then(|| Polynomial::power(Variable::Phase, power / 2))
            }
        })
    })
}

fn symbol(name: &str) -> Polynomial {
    Variable::symbol(name).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frame_diagonalises_the_dynamical_matrix() {
        let (detuning, coupling) = (symbol(DETUNING), symbol(COUPLING));
        let square = &detuning.pow(2) + &coupling.pow(2);
        let eigenvalue = &square * &Polynomial::power(Variable::symbol(EIGENVALUE), -1);
        let dynamical = Matrix::from_rows([[-&detuning, coupling.clone()], [coupling, detuning]]);
        let zero = Polynomial::default;
        let diagonal = Matrix::from_rows([[eigenvalue.clone(), zero()], [zero(), -&eigenvalue]]);
        assert_eq!(to_interaction_picture(&dynamical), diagonal);
    }
}
