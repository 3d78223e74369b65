//! Taylor integration of dY/dt = G(t)·Y, for a sparse matrix G of bounded functions.
//!
//! On each step an `Expansion` gives the series of G, and a `Propagator` that of the solution from
//! the identity, by the recurrence k·P_k = Σ G_j·P_(k−1−j). `Columns` carries solutions from step to
//! step with an estimate of their round-off. Where that misses the tolerance, the run is repeated
//! with more bits. A run to one time is first tried `abreast`.

mod abreast;
mod balance;
mod columns;
mod convergence;
mod equation;
mod expansion;
mod fixed;
mod precision;
mod propagator;
mod recurrence;
mod run;
mod sum;

pub(crate) use abreast::{Abreast, End, Part, Product};
pub(crate) use balance::Balance;
pub(crate) use columns::{Reading, Start};
pub(crate) use convergence::{Convergence, TERMS_PER_BIT};
pub(crate) use equation::{Equation, Term};
pub(crate) use expansion::Expansion;
pub(crate) use precision::{StepLimits, at_precision, precision, with_enough_bits};
pub(crate) use recurrence::{Entry, Generator, Working};
pub(crate) use run::Run;
