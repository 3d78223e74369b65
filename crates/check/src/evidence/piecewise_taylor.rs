//! Functions of time as a Taylor series at each node of an even grid.
//!
//! A printed formula may differentiate or integrate anything, and this form allows both to
//! round-off. The variable of each series is the time in steps of the grid.
//!
//! Powers and exponentials come from their differential equations, coefficient by coefficient:
//! y = exp a solves y′ = a′y, and y = aᵖ solves ay′ = pa′y.

use std::array;

use num_complex::Complex64;

const TERMS: usize = 24;

type Jet = [Complex64; TERMS];

/// One series for each node. A curve with a single series has that at every node.
#[derive(Debug, Clone)]
pub(super) struct PiecewiseTaylor(Vec<Jet>);

impl PiecewiseTaylor {
    pub(super) fn constant(value: impl Into<Complex64>) -> Self {
        let mut jet = [Complex64::ZERO; TERMS];
        jet[0] = value.into();
        Self(vec![jet])
    }

    pub(super) fn nodes(&self) -> usize {
        self.0.len()
    }

    pub(super) fn value(&self, node: usize) -> Complex64 {
        self.jet(node)[0]
    }

    /// The series at one node alone.
    pub(super) fn near(&self, node: usize) -> Self {
        Self(vec![*self.jet(node)])
    }

    fn jet(&self, node: usize) -> &Jet {
        &self.0[node.min(self.0.len() - 1)]
    }

    fn map(&self, change: impl Fn(&Jet) -> Jet) -> Self {
        Self(self.0.iter().map(change).collect())
    }

    fn zip(&self, other: &Self, combine: impl Fn(&Jet, &Jet) -> Jet) -> Self {
        let nodes = 0..self.nodes().max(other.nodes());
        Self(nodes.map(|node| combine(self.jet(node), other.jet(node))).collect())
    }

    pub(super) fn scaled(&self, factor: impl Into<Complex64>) -> Self {
        let factor = factor.into();
        self.map(|jet| jet.map(|term| term * factor))
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| array::from_fn(|k| a[k] + b[k]))
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| array::from_fn(|k| (0..=k).map(|j| a[j] * b[k - j]).sum()))
    }

    /// The principal value of a power.
    pub(super) fn pow(&self, exponent: f64) -> Self {
        let weight = |j: f64, k: f64| (exponent + 1.0) * j / k - 1.0;
        self.map(|a| recurrence(a[0].powf(exponent), &a.map(|term| term / a[0]), weight))
    }

    pub(super) fn exp(&self) -> Self {
        self.map(|a| recurrence(a[0].exp(), a, |j, k| j / k))
    }

    pub(super) fn derivative(&self, step: f64) -> Self {
        self.map(|a| {
            array::from_fn(|k| {
                a.get(k + 1).map_or(Complex64::ZERO, |next| next * (k + 1) as f64 / step)
            })
        })
    }

    /// The integral from the first node, at each of `nodes`.
    pub(super) fn integral(&self, step: f64, nodes: usize) -> Self {
        let mut so_far = Complex64::ZERO;
        let at_node = |node| {
            let a = self.jet(node);
            let jet: Jet =
                array::from_fn(|k| if k == 0 { so_far } else { a[k - 1] * step / k as f64 });
            so_far = jet.iter().rev().sum();
            jet
        };
        Self((0..nodes).map(at_node).collect())
    }
}

/// The series y with y₀ = `first` and y_k = Σⱼ weight(j, k) aⱼ y_{k−j}.
fn recurrence(first: Complex64, a: &Jet, weight: impl Fn(f64, f64) -> f64) -> Jet {
    let mut y = [first; TERMS];
    for k in 1..TERMS {
        y[k] = (1..=k).map(|j| a[j] * y[k - j] * weight(j as f64, k as f64)).sum();
    }
    y
}
