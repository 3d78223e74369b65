//! Kernels generated from the derivations of epicycle.
