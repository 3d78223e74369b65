//! Runs code with the best instructions that the processor has.
//!
//! Each level is one more copy of that code to compile, so only those with fused multiply-add get one.

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
use fearless_simd::{Level, Simd};

/// With the widest registers.
#[inline(always)]
pub fn with_simd(work: impl FnOnce()) {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(simd) = Level::new().as_avx512() {
        return simd.vectorize(work);
    }
    with_fma(work);
}

/// With fused multiply-add, for code that has no use for more.
#[inline(always)]
pub(crate) fn with_fma(work: impl FnOnce()) {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(simd) = Level::new().as_avx2() {
        return simd.vectorize(work);
    }
    work();
}

/// Call it in a plain loop over values of this type. If they are blocks of lanes, it keeps the compiler from
/// putting the passes of the loop side by side instead, with slow gathers.
#[inline(always)]
pub fn keep_lanes<T>(_: &T) {
    if size_of::<T>() > 64 {
        std::hint::black_box(());
    }
}
