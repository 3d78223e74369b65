//! Kernels generated from the derivations of epicycle.
//!
//! These are the compiled orders of the paper's problem, as `derivations/kernels.toml` lists them.
//! `epicycle generate` remakes them; `epicycle-codegen` gives any other order as a tape.
//!
//! ```
//! use epicycle_kernel::{Complex64, Input};
//!
//! // With v = 1/10 throughout and E = 2, f₊⁽¹⁾ = E·v − v.
//! let kernel = epicycle_generated::magnus(4, 4).unwrap().kernel();
//! let f = kernel.evaluate_with(|input| match input {
//!     Input::Phase => Complex64::from(2.0),
//!     Input::InversePhase => Complex64::from(0.5),
//!     Input::Slow { derivative: 0, .. } | Input::Start { derivative: 0, .. } => 0.1.into(),
//!     _ => Complex64::ZERO,
//! });
//! assert!((f[kernel.output("1+").unwrap()] - 0.1).norm() < 1e-15);
//! ```
//!
//! # One more order, at build time
//!
//! With the feature `rederive`, the build script derives one more Magnus series, which [`magnus`]
//! then finds. The environment variables `EPICYCLE_MAGNUS` and `EPICYCLE_ORDER` choose K and N.
//! Both are 6 by default.

#[rustfmt::skip]
mod kernels;

use epicycle_kernel::{Expansion, Kernel};

pub use kernels::CONTROL;

#[cfg(feature = "rederive")]
mod rederived {
    include!(concat!(env!("OUT_DIR"), "/rederived.rs"));
}

/// The Magnus series with K = `terms` and N = `order`, if it is compiled.
///
/// Its outputs are the paper's f's: `1+`, `1-`, `2z`, `3+` and so on.
pub fn magnus(terms: usize, order: usize) -> Option<&'static Expansion> {
    let found = find(kernels::MAGNUS, terms, order);
    #[cfg(feature = "rederive")]
    let found = found.or_else(|| find(&[&rederived::REDERIVED], terms, order));
    found
}

/// The Dyson series with K = `terms` and N = `order`, if it is compiled.
///
/// Each output is the coefficient of one power of E. The unit matrix is not among the terms.
pub fn dyson(terms: usize, order: usize) -> Option<&'static Expansion> {
    find(kernels::DYSON, terms, order)
}

/// The closed form through N = `order`, if it is compiled.
///
/// Its outputs are named by their order in 1/t_f: `p1` to `pN`, `q1` to `qN`, and the secular
/// density from `density2` to order N + 1.
pub fn closed_form(order: usize) -> Option<&'static Kernel> {
    kernels::CLOSED_FORM.iter().find(|(own, _)| *own == order).map(|&(_, kernel)| kernel)
}

fn find(all: &[&'static Expansion], terms: usize, order: usize) -> Option<&'static Expansion> {
    all.iter().copied().find(|series| (series.terms(), series.order()) == (terms, order))
}
