//! The Taylor coefficients of G on the steps in one block of lanes, times their widths.

use epicycle_numerics::functions::Expander;
use epicycle_numerics::number::{Cx, Field, Lanes, Scalar};

use super::plan::{Steps, TERMS};
use super::{Abreast, Part};

/// What the recurrence needs of a part.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) column: usize,
    /// The place of its lowest coefficient, before which the others and then a zero stand.
    pub(super) lowest: usize,
    pub(super) length: usize,
}

pub(super) struct Generator<'a> {
    equation: &'a Abreast<'a>,
    /// Row by row, and the imaginary ones first.
    parts: Vec<Part>,
    /// Where each kind starts in each row, and where the last ends.
    edges: Vec<usize>,
    /// For each part, the first that is equal. They share their coefficients.
    twins: Vec<usize>,
    entries: Vec<Entry>,
    pub(super) coefficients: Vec<Lanes>,
}

impl<'a> Generator<'a> {
    pub(super) fn new(equation: &'a Abreast<'a>) -> Self {
        let (mut parts, mut edges) = (
            Vec::<Part>::with_capacity(equation.parts.len()),
            Vec::with_capacity(2 * equation.size + 1),
        );
        edges.push(0);
        for row in 0..equation.size {
            let rest = &equation.parts[parts.len()..];
            for is_imaginary in [true, false] {
                let own = rest.iter().take_while(|part| part.row == row);
                parts.extend(own.filter(|part| part.is_imaginary == is_imaginary));
                edges.push(parts.len());
            }
        }
        let (mut known, mut twins) = (Vec::new(), Vec::with_capacity(parts.len()));
        for (index, part) in parts.iter().enumerate() {
            // A mean is taken out of the diagonal.
            let diagonal = (part.row == part.column).then_some(part.is_imaginary);
            let key =
                (equation.functions.formula_of(part.output), part.sign, part.offset, diagonal);
            let twin = known.iter().find(|(other, _)| *other == key).map(|(_, first)| *first);
            known.extend(twin.is_none().then_some((key, index)));
            twins.push(twin.unwrap_or(index));
        }
        let (entries, coefficients) =
            (Vec::with_capacity(parts.len()), Vec::with_capacity(known.len() * (TERMS + 1)));
        Self { equation, parts, edges, twins, entries, coefficients }
    }

    pub(super) fn size(&self) -> usize {
        self.equation.size
    }

    pub(super) fn row(&self, row: usize) -> &[Entry] {
        &self.entries[self.edges[2 * row]..self.edges[2 * row + 2]]
    }

    /// The imaginary and the real entries of each row.
    #[inline(always)]
    pub(super) fn rows(&self) -> impl Iterator<Item = [&[Entry]; 2]> {
        let row = |&[start, middle, end]: &[usize; 3]| {
            [&self.entries[start..middle], &self.entries[middle..end]]
        };
        self.edges.array_windows().step_by(2).map(row)
    }

    /// The row, the column and the largest modulus of each part, as a balance takes them.
    pub(super) fn moduli(&self) -> Vec<(usize, usize, f64, i64)> {
        let modulus = |(part, entry): (&Part, &Entry)| {
            (part.row, part.column, self.coefficients[entry.lowest].largest(), 0)
        };
        self.parts.iter().zip(&self.entries).map(modulus).collect()
    }

    /// Takes on these `steps`. Gives the mean of the diagonal, which it leaves out.
    pub(super) fn expand(&mut self, expander: &mut Expander<Lanes>, steps: &Steps) -> Cx<Lanes> {
        let Self { equation, parts, twins, entries, coefficients, .. } = self;
        let (Abreast { functions, size, scale, .. }, mut means) = (**equation, Cx::<Lanes>::ZERO);
        expander.expand(&steps.starts, &steps.widths, steps.terms, steps.piece);
        entries.clear();
        coefficients.clear();
        Lanes::with_simd(
            #[inline(always)]
            || {
                let widths = steps.widths.scaled(scale);
                for (is_imaginary, mean) in [(false, &mut means.re), (true, &mut means.im)] {
                    let is_diagonal =
                        |part: &&Part| part.row == part.column && part.is_imaginary == is_imaginary;
                    if parts.iter().filter(is_diagonal).count() == size {
                        for part in parts.iter().filter(is_diagonal) {
                            *mean = mean.plus(&value(part, expander, &widths).divided(size));
                        }
                    }
                }
                for (part, &twin) in parts.iter().zip(&*twins) {
                    if let Some(&twin) = entries.get(twin) {
                        entries.push(Entry { column: part.column, ..twin });
                        continue;
                    }
                    let (length, factor) =
                        (steps.terms.min(functions.terms(part.output)), widths.scaled(part.sign));
                    coefficients.push(Lanes::ZERO);
                    for term in expander.output(part.output)[1..length].iter().rev() {
                        coefficients.push(term.times(&factor));
                    }
                    let mean = if part.is_imaginary { &means.im } else { &means.re };
                    let mean = mean.scaled(f64::from(part.row == part.column));
                    entries.push(Entry { column: part.column, lowest: coefficients.len(), length });
                    coefficients.push(value(part, expander, &widths).minus(&mean));
                }
            },
        );
        means
    }

    /// The largest norm of each of the first `terms` coefficients, and the sum of the norms in each lane.
    pub(super) fn norms(&self, terms: usize) -> ([f64; TERMS], Lanes) {
        let (mut norms, mut angles) = ([0.0; TERMS], Lanes::ZERO);
        Lanes::with_simd(
            #[inline(always)]
            || {
                for (j, norm) in norms[..terms].iter_mut().enumerate() {
                    let mut largest = Lanes::ZERO;
                    for &[start, _, end] in self.edges.array_windows().step_by(2) {
                        let mut sum = Lanes::ZERO;
                        for entry in
                            self.entries[start..end].iter().filter(|entry| j < entry.length)
                        {
                            sum = sum.plus(&self.coefficients[entry.lowest - j].map(f64::abs));
                        }
                        largest = largest.larger(&sum);
                    }
                    (*norm, angles) = (largest.largest(), angles.plus(&largest));
                }
            },
        );
        (norms, angles)
    }
}

/// The lowest coefficient of a part.
#[inline(always)]
fn value(part: &Part, expander: &Expander<Lanes>, widths: &Lanes) -> Lanes {
    expander.output(part.output)[0].plus(&widths.like(part.offset)).times(&widths.scaled(part.sign))
}
