//! The real algebra that a generator's constant matrices span, with its multiplication table.
//!
//! For the paper's problem the basis comes out as σz, σ₊, σ₋ and the table as Pauli's. Working in
//! it derives no entry twice, and leaves only real coefficients.
//!
//! The basis is the closure of the constant matrices under multiplication by them, kept in reduced
//! echelon form by Gauss–Jordan elimination. The table holds its structure constants.

use std::collections::{BTreeMap, VecDeque};

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use crate::sorting::sort_by;
use crate::{Coefficient, Matrix, Monomial, Polynomial, Term};

/// Past this size a basis is dense and its numbers swell, and matrix units serve better.
const BASIS_LIMIT: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Multiplication {
    Commutator,
    Product,
}

/// A constant matrix, row by row. Real slot 2n is the real part of entry n, and 2n + 1 the other.
type Constant = Vec<Coefficient>;

#[derive(Debug)]
pub(crate) struct Algebra {
    dimension: usize,
    multiplication: Multiplication,
    /// In reduced echelon form, so a matrix's coordinates are its values in the pivot slots.
    basis: Vec<(usize, Constant)>,
    table: FxHashMap<(usize, usize), Vec<(usize, RBig)>>,
}

impl Algebra {
    pub(crate) fn generated_by(generator: &Matrix, multiplication: Multiplication) -> Self {
        let dimension = generator.dimension();
        let mut algebra =
            Self { dimension, multiplication, basis: Vec::new(), table: FxHashMap::default() };
        if !algebra.close(constants(generator).into_values().collect()) {
            let unit = |slot: usize| {
                let mut unit = vec![Coefficient::ZERO; dimension * dimension];
                unit[slot / 2] =
                    if slot.is_multiple_of(2) { Coefficient::ONE } else { Coefficient::I };
                (slot, unit)
            };
            algebra.basis = (0..2 * dimension * dimension).map(unit).collect();
        }
        sort_by(&mut algebra.basis, |a, b| a.0.cmp(&b.0));
        algebra
    }

    /// Spans the generators and all their products, unless that takes too large a basis.
    fn close(&mut self, mut generators: Vec<Constant>) -> bool {
        generators
            .retain(|constant| self.basis.len() <= BASIS_LIMIT && self.extend(constant.clone()));
        let mut pending = VecDeque::from(generators.clone());
        while let Some(element) = pending.pop_front() {
            for generator in &generators {
                if self.basis.len() > BASIS_LIMIT {
                    return false;
                }
                let product = self.multiply(generator, &element);
                if self.extend(product.clone()) {
                    pending.push_back(product);
                }
            }
        }
        true
    }

    /// The size of the basis.
    pub(super) fn len(&self) -> usize {
        self.basis.len()
    }

    /// The coordinates of the product of two basis matrices.
    pub(super) fn product(&mut self, a: usize, b: usize) -> &[(usize, RBig)] {
        if !self.table.contains_key(&(a, b)) {
            let product = self.multiply(&self.basis[a].1, &self.basis[b].1);
            let values = self.basis.iter().map(|(pivot, _)| slot(&product, *pivot).clone());
            let coordinates = values.enumerate().filter(|(_, value)| !value.is_zero()).collect();
            self.table.insert((a, b), coordinates);
        }
        &self.table[&(a, b)]
    }

    /// The real coordinates of a matrix that lies in the algebra.
    pub(crate) fn coordinates(&self, matrix: &Matrix) -> Vec<Polynomial> {
        let constants = constants(matrix);
        let coordinate = |&(pivot, _): &(usize, Constant)| {
            let term = |(monomial, constant): (&Monomial, &Constant)| Term {
                monomial: monomial.clone(),
                coefficient: slot(constant, pivot).clone().into(),
            };
            constants.iter().map(term).collect()
        };
        self.basis.iter().map(coordinate).collect()
    }

    pub(crate) fn matrix(&self, mut coordinates: Vec<Polynomial>) -> Matrix {
        Matrix::from_fn(self.dimension, |row, column| {
            let part = |(series, (_, basis)): (&mut Polynomial, &(usize, Constant))| {
                let rest = &basis[row * self.dimension + column..];
                // The last entry that holds a series need not copy it.
                match !rest[0].is_zero() && rest[1..].iter().all(Coefficient::is_zero) {
                    true => std::mem::take(series).into_scaled(&rest[0]),
                    false => series.scaled(&rest[0]),
                }
            };
            coordinates.iter_mut().zip(&self.basis).map(part).sum()
        })
    }

    /// Adds `matrix` to the span, and says whether that made it larger.
    fn extend(&mut self, mut matrix: Constant) -> bool {
        for (pivot, basis) in &self.basis {
            eliminate(&mut matrix, *pivot, basis);
        }
        let Some(pivot) = (0..2 * matrix.len()).find(|&n| !slot(&matrix, n).is_zero()) else {
            return false;
        };
        let scale = Coefficient::from(RBig::ONE / slot(&matrix, pivot));
        let matrix: Constant = matrix.iter().map(|entry| entry * &scale).collect();
        for (_, basis) in &mut self.basis {
            eliminate(basis, pivot, &matrix);
        }
        self.basis.push((pivot, matrix));
        true
    }

    fn multiply(&self, a: &Constant, b: &Constant) -> Constant {
        let n = self.dimension;
        let product = |a: &Constant, b: &Constant, place: usize| {
            let pairs = (0..n).map(|k| (&a[place / n * n + k], &b[k * n + place % n]));
            (pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()))
                .fold(Coefficient::ZERO, |sum, (a, b)| &sum + &(a * b))
        };
        let entry = |place| match self.multiplication {
            Multiplication::Product => product(a, b, place),
            Multiplication::Commutator => &product(a, b, place) - &product(b, a, place),
        };
        (0..n * n).map(entry).collect()
    }
}

/// The constant matrix that multiplies each monomial.
fn constants(matrix: &Matrix) -> BTreeMap<Monomial, Constant> {
    let zero = vec![Coefficient::ZERO; matrix.entries().len()];
    let mut constants = BTreeMap::new();
    for (place, entry) in matrix.entries().iter().enumerate() {
        for term in entry.terms() {
            let constant = constants.entry(term.monomial.clone()).or_insert_with(|| zero.clone());
            constant[place] = term.coefficient.clone();
        }
    }
    constants
}

fn slot(matrix: &Constant, slot: usize) -> &RBig {
    if slot.is_multiple_of(2) { &matrix[slot / 2].re } else { &matrix[slot / 2].im }
}

fn eliminate(matrix: &mut Constant, pivot: usize, basis: &Constant) {
    let excess = Coefficient::from(slot(matrix, pivot).clone());
    if !excess.is_zero() {
        for (entry, part) in matrix.iter_mut().zip(basis).filter(|(_, part)| !part.is_zero()) {
            *entry = &*entry - &(part * &excess);
        }
    }
}
