//! Complex SIMD lanes, and the kernels and tapes that run on them.
