//! A crate that generates a kernel for its own generator in its build script.
//!
//! `build.rs` derives the series of `qubit.toml`, and one `include!` brings it in as [`QUBIT`].
//!
//! ```
//! use epicycle_build_script_example::QUBIT;
//!
//! assert!(QUBIT.kernel().is_compiled());
//! assert_eq!(QUBIT.slow(), ["Ω"]);
//! ```

include!(concat!(env!("OUT_DIR"), "/qubit.rs"));
