//! The bounds on what is read and computed. Input past one is refused at once.

/// The largest document, in bytes.
pub const SIZE_LIMIT: usize = 4 << 20;
/// The highest order in 1/(Γt_f) that is compared.
pub(crate) const ORDER: i32 = 18;
/// The largest k in Ω_k and f⁽ᵏ⁾.
pub(crate) const MAGNUS: i32 = 2 * ORDER;
/// The largest product of k and the order, which bounds the time that a derivation takes.
pub(crate) const DERIVATION: i32 = 200;
/// The largest n of Φ_I⁽ⁿ⁾ in terms of the f's, and in terms of the Ω's.
pub(crate) const FLOW_IN_COEFFICIENTS: i32 = 16;
pub(crate) const WORD: i32 = 12;
/// The most derivatives of one thing.
pub(crate) const DERIVATIVES: i32 = ORDER + 2;
/// How deep macros may call macros.
pub(crate) const MACRO_DEPTH: u8 = 100;
/// How many tokens all macro calls of a document may produce.
pub(crate) const MACRO_TOKENS: usize = 2_000_000;
/// How deep braces, brackets and integrals may nest.
pub(crate) const NESTING: usize = 48;
/// How deep an expression may be, with the definitions that it uses put in.
pub(crate) const EVALUATION_DEPTH: usize = 5 * NESTING;
/// The largest power, factorial or number of derivatives.
pub(crate) const POWER: i32 = 64;
/// The most digits in a number.
pub(crate) const DIGITS: usize = 100;
/// The most bits in a coefficient that arithmetic produces.
pub(crate) const COEFFICIENT_BITS: usize = 4096;
/// The terms that one equation may form: this many, and more for each byte of its source.
pub(crate) const WORK: usize = 400_000;
pub(crate) const WORK_PER_BYTE: usize = 100;
/// How many symbols and operations the finite sums of one formula may stand for.
pub(crate) const WRITTEN_OUT: usize = 20_000;
/// How many right sides of one document are checked.
pub(crate) const STEPS: usize = 1000;
/// How many files a document may include, and how deep.
pub(crate) const INCLUDES: usize = 500;
pub(crate) const INCLUDE_DEPTH: usize = 16;
/// The highest degree of a generic identity, and the most terms on the way to one.
pub(crate) const DEGREE: usize = 6;
pub(crate) const WORDS: usize = 200_000;
/// The highest order, and the largest k, for a problem of the author's own.
pub(crate) const OWN_ORDER: i32 = 8;
/// The most terms of a derived matrix that a formula is held against.
pub(crate) const DERIVED_TERMS: usize = 100_000;
/// The most bytes of a difference in a report. A corrected formula may have three times as many.
pub(crate) const SHOWN: usize = 100_000;
