//! Complex SIMD lanes, and the kernels and tapes that run on them.
//!
//! A [`Kernel`] evaluates a list of polynomials at one point or at many. It is either compiled
//! from generated Rust or a tape made at run time, and its callers need not know which. It names
//! its [`Input`]s, so the same few lines can feed any kernel. An [`Expansion`] adds what is needed
//! to turn a kernel's outputs into the matrices of a series.
//!
//! Kernels come from `epicycle-generated` or `epicycle-codegen`. This one, v·E, is spelt out:
//!
//! ```
//! use epicycle_kernel::machine::{Instruction, Operation, Tape};
//! use epicycle_kernel::{Column, Complex64, Input, Kernel};
//!
//! let inputs = vec![Input::Phase, Input::Slow { function: 0, derivative: 0 }];
//! let product = Instruction { target: 3, operation: Operation::Mul(0, 1) };
//! let kernel = Kernel::from_tape(inputs, vec!["f".into()], Tape::new(vec![], vec![product]));
//!
//! let phases = [Complex64::ONE, Complex64::I];
//! let mut f = [Complex64::ZERO; 2];
//! kernel.evaluate_batch(&[Column::Each(&phases), Column::Same(Complex64::I)], &mut [&mut f]);
//! assert_eq!(f, [Complex64::I, -Complex64::ONE]);
//! ```

pub mod machine;

mod batch;
mod bundle;
mod expansion;
mod input;
mod kernel;
mod lane;
mod powers;
mod program;
mod tape;
mod wide;

pub use batch::Column;
pub use expansion::{Entry, Expansion};
pub use input::Input;
pub use kernel::Kernel;
pub use num_complex::Complex64;
