//! Lobatto's quadrature on a step of the modes, with one node in each lane. The last is the end of the step.

use std::sync::LazyLock;

use epicycle_numerics::number::{Cx, Double, Field, LANES, Lanes, Real};
use epicycle_numerics::quadrature::gauss_lobatto_in;
use num_complex::Complex64;

pub(crate) struct Rule {
    pub(crate) nodes: Lanes,
    pub(crate) weights: Lanes,
    /// The nodes and weights with more digits.
    pub(crate) precise: Vec<(Double, Double)>,
    highest: Lanes,
}

pub(crate) static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let rule = gauss_lobatto_in(LANES, &Double::ZERO);
    Rule {
        nodes: Lanes::from_fn(|lane| rule[lane].0.to_f64()),
        weights: Lanes::from_fn(|lane| rule[lane].1.to_f64()),
        highest: Lanes::from_fn(|lane| rule[lane].2),
        precise: rule.into_iter().map(|(node, weight, _)| (node, weight)).collect(),
    }
});

impl Rule {
    pub(crate) fn mean(&self, values: &Cx<Lanes>) -> Complex64 {
        Complex64::new(values.re.times(&self.weights).sum(), values.im.times(&self.weights).sum())
    }

    /// An estimate of the error of the mean. The rule is exact to twice the degree that the nodes resolve, so
    /// of an analytic function it misses about the square of what they do.
    pub(crate) fn error(&self, values: &Cx<Lanes>) -> f64 {
        let highest =
            values.re.times(&self.highest).sum().abs() + values.im.times(&self.highest).sum().abs();
        let variation = values.minus(&Cx::new(self.mean(values), &self.nodes)).sizes().largest();
        let noise = 64.0 * f64::EPSILON * values.sizes().largest();
        if highest <= noise { 0.0 } else { highest * (1e4 * highest / variation).min(1.0) }
    }
}
