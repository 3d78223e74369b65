//! Several Chebyshev series on −1 ≤ u ≤ 1, side by side, and the same polynomials in other forms.

use std::f64::consts::SQRT_2;

use epicycle_numerics::number::{Cx, Field, LANES, Lanes, keep_lanes, with_simd};
use epicycle_numerics::quadrature::NODES;
use num_complex::Complex64;

/// Each takes two lanes, for its real and its imaginary part.
pub(crate) const FUNCTIONS: usize = LANES / 2;
/// The terms that one halving drops add up to at most this share of a function's size.
const DROPPED: f64 = f64::EPSILON / 2.0;
/// The most that the powers of u may amplify round-off by.
const GROWTH: f64 = 4.0;

/// Row k holds the coefficients of one polynomial of degree k.
type Table = [[f64; NODES]; NODES];

/// T_k((1 + u)/2) in the T_j(u).
static RIGHT_HALF: Table = chebyshev(1.0, 0.5, 0.5);
/// T_k(u) in the powers of u.
static POWERS: Table = chebyshev(0.0, 0.0, 2.0);

/// By T_(k+1) = 2s·T_k − T_(k−1), where 2s takes each basis polynomial to these multiples of itself and
/// of its neighbours. The lower neighbour of the first is the second. All entries are exact.
const fn chebyshev(same: f64, lower: f64, higher: f64) -> Table {
    let (mut table, mut k) = ([[0.0; NODES]; NODES], 1);
    table[0][0] = 1.0;
    while k < NODES {
        let mut j = 0;
        while j < k {
            let term = if k == 1 { 0.5 } else { table[k - 1][j] };
            table[k][j] += same * term - if k == 1 { 0.0 } else { table[k - 2][j] };
            table[k][j.abs_diff(1)] += lower * term;
            table[k][j + 1] += higher * term;
            j += 1;
        }
        k += 1;
    }
    table
}

pub(crate) struct Series {
    terms: Vec<Lanes>,
    /// The largest value of each function, before any halving.
    sizes: Lanes,
    /// The later terms of each function are zero.
    counts: [usize; FUNCTIONS],
}

/// The coefficients of the powers of u.
pub(crate) struct Polynomials {
    terms: Vec<Lanes>,
    counts: [usize; FUNCTIONS],
}

impl Series {
    /// All zero.
    pub(crate) fn new() -> Self {
        Self { terms: Vec::with_capacity(NODES), sizes: Lanes::ZERO, counts: [0; FUNCTIONS] }
    }

    pub(crate) fn set(&mut self, function: usize, coefficients: &[Complex64], size: f64) {
        self.terms.resize(self.terms.len().max(coefficients.len()), Lanes::ZERO);
        for (term, coefficient) in self.terms.iter_mut().zip(coefficients) {
            term.0.as_chunks_mut().0[function] = [coefficient.re, coefficient.im];
        }
        self.sizes.0.as_chunks_mut().0[function] = [size; 2];
        self.counts[function] = coefficients.len();
    }

    /// On the left and on the right half of the interval, where fewer terms matter.
    pub(crate) fn halves(mut self) -> [Self; 2] {
        let mut left = self.terms.clone();
        substitute(&RIGHT_HALF, &mut self.terms, &mut left);
        [left, self.terms].map(|terms| Self::trimmed(terms, &self.sizes))
    }

    /// Whether its powers of u cannot cancel much. On a narrow enough interval that always holds.
    pub(crate) fn is_tame(&self) -> bool {
        let mut is_tame = false;
        with_simd(
            #[inline(always)]
            || {
                // The coefficients of T_k add up to at most (1 + √2)^k in magnitude.
                let (growth, mut bound) = (self.sizes.like(1.0 + SQRT_2), Lanes::ZERO);
                for term in self.terms.iter().rev() {
                    bound = term.map(f64::abs).plus_product(&bound, &growth);
                    keep_lanes(term);
                }
                let sizes = self.sizes.map(|size| size + f64::MIN_POSITIVE);
                is_tame = bound.over(&sizes).largest() <= GROWTH;
            },
        );
        is_tame
    }

    pub(crate) fn into_powers(mut self) -> Polynomials {
        substitute(&POWERS, &mut self.terms, &mut []);
        Polynomials { terms: self.terms, counts: self.counts }
    }

    fn trimmed(mut terms: Vec<Lanes>, sizes: &Lanes) -> Self {
        let mut counts = Lanes::ZERO;
        with_simd(
            #[inline(always)]
            || {
                let (limits, mut tail, mut kept) =
                    (sizes.scaled(DROPPED), Lanes::ZERO, Lanes::ZERO);
                for term in terms.iter_mut().rev() {
                    tail = tail.plus(&term.map(f64::abs));
                    let matters = tail.zip(&limits, |tail, limit| f64::from(tail > limit));
                    (*term, kept) = (term.times(&matters), kept.plus(&matters));
                    keep_lanes(term);
                }
                counts = kept;
            },
        );
        let counts = std::array::from_fn(|n| counts.0[2 * n].max(counts.0[2 * n + 1]) as usize);
        terms.truncate(counts.into_iter().fold(0, usize::max));
        Self { terms, sizes: *sizes, counts }
    }
}

impl Polynomials {
    /// By Horner's scheme.
    #[inline(always)]
    pub(crate) fn value(&self, function: usize, u: &Lanes) -> Cx<Lanes> {
        let mut sum = Cx::<Lanes>::ZERO;
        for term in self.terms[..self.counts[function]].iter().rev() {
            let [re, im] = term.0.as_chunks().0[function];
            sum = Cx::new(Complex64::new(re, im), u).plus_multiple(&sum, u);
        }
        sum
    }
}

/// Puts row k of the `table` in place of T_k. As far as it has room, `mirrored` gets the same for the
/// mirror image of the table, in which the entries with k − j odd have the other sign.
fn substitute(table: &Table, terms: &mut [Lanes], mirrored: &mut [Lanes]) {
    with_simd(
        #[inline(always)]
        || {
            for j in 0..terms.len() {
                // They swap at each step, so that the one for k = j ends up in `even`.
                let (mut even, mut odd) = (Lanes::ZERO, Lanes::ZERO);
                for (term, row) in terms[j..].iter().zip(&table[j..]).rev() {
                    (even, odd) = (odd.plus_product(term, &term.like(row[j])), even);
                }
                terms[j] = even.plus(&odd);
                if let Some(image) = mirrored.get_mut(j) {
                    *image = even.minus(&odd);
                }
            }
        },
    );
}
