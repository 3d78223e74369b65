//! The eigenvalues and eigenvectors of H(t), continued along the path.
//!
//! `track` follows them in `f64`, in steps that Gershgorin's theorem shows to keep every eigenvalue
//! apart from all others, so no label can jump at a near crossing. Where a flow is read, a `Frame`
//! refines them to the working precision. Throughout, H stands for t_f times the Hamiltonian.

mod arc;
mod certificate;
mod eigen;
mod frame;
mod jet;
mod rule;
mod squares;
mod track;

pub(crate) use arc::{hamiltonian, roundings};
pub(crate) use frame::Frame;
pub(crate) use jet::{Jet, at_times};
pub(crate) use rule::RULE;
pub(crate) use squares::{Squares, product};
pub(crate) use track::{Step, Track, track};
