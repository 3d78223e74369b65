//! Magnus terms by direct quadrature, sharing nothing with the product: the nested integrals of the
//! Dyson series on a fine grid, and then the logarithm of that series degree by degree.

use nalgebra::DMatrix;
use num_complex::Complex64;

pub(crate) type Matrix = DMatrix<Complex64>;

const NODES: usize = 10;

pub(crate) struct Grid {
    pub(crate) times: Vec<f64>,
    /// Takes the values on a panel to their integrals from its start.
    weights: DMatrix<f64>,
}

impl Grid {
    /// Chebyshev–Lobatto panels from 0 to `end`, none wider than `widest`.
    pub(crate) fn new(end: f64, widest: f64) -> Self {
        let panels = (end / widest).ceil();
        let node = |n: usize| -(std::f64::consts::PI * n as f64 / (NODES - 1) as f64).cos();
        let powers = DMatrix::from_fn(NODES, NODES, |n, k| node(n).powi(k as i32));
        let integrals = DMatrix::from_fn(NODES, NODES, |n, k| {
            (node(n).powi(k as i32 + 1) - (-1f64).powi(k as i32 + 1)) / (k + 1) as f64
        });
        let half = end / panels / 2.0;
        let time = |n: usize| half * ((2 * (n / NODES) + 1) as f64 + node(n % NODES));
        Self {
            times: (0..panels as usize * NODES).map(time).collect(),
            weights: integrals * powers.try_inverse().unwrap() * half,
        }
    }

    pub(crate) fn integrate(&self, values: &[Matrix]) -> Vec<Matrix> {
        let mut sums: Vec<Matrix> = Vec::new();
        for panel in values.chunks(NODES) {
            let start = sums.last().cloned().unwrap_or_else(|| panel[0].scale(0.0));
            sums.extend(self.weights.row_iter().map(|row| {
                panel
                    .iter()
                    .zip(row.iter())
                    .fold(start.clone(), |sum, (value, w)| sum + value.scale(*w))
            }));
        }
        sums
    }

    /// E = exp(i∫rate dt) at each time.
    pub(crate) fn phases(&self, rates: impl Iterator<Item = Complex64>) -> Vec<Complex64> {
        let rates: Vec<Matrix> = rates.map(|rate| Matrix::from_element(1, 1, rate)).collect();
        self.integrate(&rates).iter().map(|angle| (Complex64::I * angle[0]).exp()).collect()
    }

    /// P₀ = 1, P₁, …, P_K at the end, for the generator with these values at the times.
    pub(crate) fn dyson(&self, generator: &[Matrix], terms: usize) -> Vec<Matrix> {
        let mut term =
            vec![Matrix::identity(generator[0].nrows(), generator[0].nrows()); generator.len()];
        let mut ends = vec![term[0].clone()];
        for _ in 0..terms {
            term = self.integrate(&Vec::from_iter(generator.iter().zip(&term).map(|(a, p)| a * p)));
            ends.extend(term.last().cloned());
        }
        ends
    }
}

/// Ω₁…Ω_K from P₀…P_K, by log(1 + P) = P − P²/2 + ….
pub(crate) fn magnus(dyson: &[Matrix]) -> Vec<Matrix> {
    let zero = dyson[0].scale(0.0);
    let mut power = dyson.to_vec();
    power[0] = zero.clone();
    let mut logarithm = vec![zero.clone(); dyson.len()];
    for j in 1..dyson.len() {
        let weight = if j % 2 == 1 { 1.0 } else { -1.0 } / j as f64;
        logarithm.iter_mut().zip(&power).for_each(|(sum, part)| *sum += part.scale(weight));
        let part = |degree: usize| {
            (1..=degree).fold(zero.clone(), |sum, k| sum + &dyson[k] * &power[degree - k])
        };
        power = (0..dyson.len()).map(part).collect();
    }
    logarithm.split_off(1)
}
