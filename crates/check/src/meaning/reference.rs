//! The derived quantities that printed ones are held against.

use std::cell::{LazyCell, RefCell};
use std::collections::HashMap;

use epicycle_runtime::{Circle, Orientation, Path};
use epicycle_symbolic::paper::{self, Component};
use epicycle_symbolic::{Coefficient, Expansion, Orders, Problem};

use super::Mode;
use crate::algebra::{Basis, Outcome, Quantity, Value};
use crate::limits;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Magnus,
    Dyson,
}

/// Derives each term once for a document.
pub(crate) struct Reference {
    problem: Problem,
    /// The longest expansion so far of each kind and order.
    expansions: RefCell<HashMap<(Kind, i32), Expansion>>,
    /// Their terms in canonical form, by kind, order and k.
    terms: RefCell<HashMap<(Kind, i32, i32), Value>>,
    /// The sign of Im Λ(t_f) for s = +1 and s = −1.
    gains: [LazyCell<i32>; 2],
}

impl Reference {
    pub(crate) fn new() -> Self {
        let gains = [
            LazyCell::<i32>::new(|| gain(Orientation::Forward)),
            LazyCell::<i32>::new(|| gain(Orientation::Forward.opposite())),
        ];
        Self {
            problem: Problem::paper(),
            expansions: RefCell::default(),
            terms: RefCell::default(),
            gains,
        }
    }

    /// The k-th term of an expansion through `order`.
    fn term(&self, kind: Kind, k: i32, order: i32) -> Outcome {
        let order = order.clamp(0, limits::ORDER + 2);
        if let Some(known) = self.terms.borrow().get(&(kind, order, k)) {
            return Ok(known.clone());
        }
        if k * order > limits::DERIVATION {
            let limit = limits::DERIVATION;
            return Err(format!(
                "this takes {k} terms through order {order}, and their product is past the limit of {limit}"
            ));
        }
        let mut expansions = self.expansions.borrow_mut();
        if expansions.get(&(kind, order)).is_none_or(|known| known.terms().len() < k as usize) {
            // Documents ask for one term after the other, so derive ahead while that is cheap.
            let count = if order <= 8 { k.max(order) } else { k };
            let derived =
                Orders::new(count as usize, order as usize).and_then(|orders| match kind {
                    Kind::Magnus => self.problem.magnus(orders),
                    Kind::Dyson => self.problem.dyson(orders),
                });
            expansions.insert((kind, order), derived.map_err(|error| error.to_string())?);
        }
        let matrix = &expansions[&(kind, order)].terms()[k as usize - 1];
        if matrix.entries().iter().map(|entry| entry.terms().len()).sum::<usize>()
            > limits::DERIVED_TERMS
        {
            return Err(format!(
                "through order {order}, term {k} is past the limit of {} terms",
                limits::DERIVED_TERMS
            ));
        }
        let mut term = Value::import_matrix(matrix, &|_, _| Value::one()).cut_at(Some(order + 1));
        term.nominal_order = k;
        self.terms.borrow_mut().insert((kind, order, k), term.clone());
        Ok(term)
    }

    /// Ω_k through `order`.
    pub(super) fn magnus(&self, k: i32, order: i32) -> Outcome {
        self.term(Kind::Magnus, k, order)
    }

    /// Φ_I⁽ⁿ⁾, or else Φ_I, through `order`.
    pub(super) fn flow(&self, n: Option<i32>, order: i32) -> Outcome {
        check_magnus(n.unwrap_or(1).max(1))?;
        let mut sum = Value::one();
        for k in (1..=n.unwrap_or(2 * order.clamp(1, limits::ORDER + 2))).rev() {
            sum += self.term(Kind::Dyson, k, order)?;
        }
        Ok(sum)
    }

    /// The part of an entry of Φ = exp(−iΛσz) Φ_I that grows fastest, if Im Λ has the sign `gain`.
    pub(super) fn element(
        &self,
        n: Option<i32>,
        modes: [Mode; 2],
        gain: i32,
        order: i32,
    ) -> Outcome {
        let [row, column] = modes.map(|mode| if mode == Mode::Gain { gain } else { -gain });
        let entry = self.flow(n, order)?.entry(usize::from(row < 0), usize::from(column < 0));
        let entry = &entry * &Value::now(Quantity::PhaseFactor, -row);
        let mut growing = entry.filtered(|monomial| monomial.growth(gain) > 0);
        growing.nominal_order = growing.lowest_order().unwrap_or(0);
        Ok(growing)
    }

    /// D_I, the generator in dΦ_I/dt = D_I Φ_I.
    pub(super) fn generator(&self) -> Value {
        let per_x = Value::import_matrix(self.problem.generator(), &|_, _| Value::one());
        &per_x * &Value::now(Quantity::Lambda(0), 1).scaled(&(&Coefficient::I * &2.into()))
    }

    /// The part of D_I that leads into the gain mode, if `good`, or out of it.
    pub(crate) fn perturbation(&self, good: bool, gain: i32) -> Value {
        let basis = if good == (gain > 0) { Basis::Plus } else { Basis::Minus };
        self.generator().filtered(|monomial| *monomial.basis() == basis)
    }

    /// The sign of Im Λ(t_f) on the paper's loop in the orientation `s`. It is 1 if + is the gain mode.
    pub(crate) fn gain(&self, s: i32) -> i32 {
        *self.gains[usize::from(s < 0)]
    }
}

fn gain(orientation: Orientation) -> i32 {
    let path = Path::new(&Circle::new(50.0), orientation).expect("the paper's loop is regular");
    if path.total_phase().im > 0.0 { 1 } else { -1 }
}

/// W_I.
pub(super) fn control() -> Value {
    Value::import_matrix(&paper::control(), &|name, power| match name {
        paper::DETUNING => shifted_detuning().pow(power.unsigned_abs()),
        paper::COUPLING => coupling().pow(power.unsigned_abs()),
        paper::DETUNING_CONTROL => Value::now(Quantity::DetuningControl, power),
        paper::COUPLING_CONTROL => Value::now(Quantity::CouplingControl, power),
        _ => Value::now(Quantity::Lambda(0), power),
    })
}

/// Δ + iΓ/2, which is −λ cos 2θ.
pub(super) fn shifted_detuning() -> Value {
    let sum = &Value::now(Quantity::AngleFactor, 2) + &Value::now(Quantity::AngleFactor, -2);
    &sum * &Value::now(Quantity::Lambda(0), 1).scaled(&Coefficient::ratio(-1, 2))
}

/// g, which is λ sin 2θ.
pub(super) fn coupling() -> Value {
    let difference = &Value::now(Quantity::AngleFactor, 2) - &Value::now(Quantity::AngleFactor, -2);
    &difference
        * &Value::now(Quantity::Lambda(0), 1)
            .scaled(&(&Coefficient::I * &Coefficient::ratio(-1, 2)))
}

/// The row and column in Ω_k of the f along `axis`, and the number that the entry is multiplied by.
pub(crate) fn coefficient_place(k: i32, axis: char) -> Option<((usize, usize), i64)> {
    let mut all = Component::all(k as usize).into_iter();
    all.find(|f| f.magnus == k as usize && f.axis == axis).map(|f| (f.place, f.factor))
}

pub(super) fn pauli(axis: char) -> Basis {
    match axis {
        '+' => Basis::Plus,
        '-' => Basis::Minus,
        _ => Basis::Z,
    }
}

/// The f of `omega`, which is Ω_k, along `axis`.
pub(super) fn coefficient(omega: &Value, k: i32, axis: char) -> Value {
    let factor = coefficient_place(k, axis).map_or(1, |(_, factor)| factor);
    omega.component(&pauli(axis)).scaled(&factor.into())
}

pub(super) fn check_magnus(k: i32) -> Outcome<()> {
    let limit = limits::MAGNUS;
    let fits = (1..=limit).contains(&k);
    fits.then_some(()).ok_or(format!("the Magnus terms are counted from 1 to the limit of {limit}"))
}
