//! Monomials: products of atoms and one matrix.
//!
//! The type is recursive, because an atom may be the integral of a monomial.

use std::rc::Rc;

use epicycle_symbolic::Coefficient;
use epicycle_symbolic::shared::powers;

use super::Basis;

/// The start, the time of the left side, or the variable of an integral.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Time(pub(crate) u16);

impl Time {
    pub(crate) const START: Self = Self(0);
    pub(crate) const NOW: Self = Self(1);
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    /// Γ.
    Gamma,
    /// t_f.
    Duration,
    /// ε, which counts the Magnus terms.
    Epsilon,
    /// The integral over time of the [word](Basis::Word) in the same term.
    IntegralSign,
    At(Time, Quantity),
    Conjugate(Rc<Atom>),
    /// Unspecified terms of this order and higher.
    Remainder(i32),
}

/// A function of time.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quantity {
    /// uₙ = dⁿ(θ̇/λ)/dΛⁿ: the adiabaticity parameter and its derivatives.
    Adiabaticity(u16),
    /// ℓₙ = dⁿ⁺¹(ln λ)/dΛⁿ⁺¹, so that ℓ₀ = λ̇/λ².
    LogDerivative(u16),
    /// dⁿθ/dtⁿ itself. Only θ(0) is canonical; the others serve as divisors and for printing.
    Theta(u16),
    /// dⁿλ/dtⁿ itself. Only λ is canonical.
    Lambda(u16),
    /// Δ + iΓ/2 and g, for printing. In canonical form they are −λ cos 2θ and λ sin 2θ.
    Detuning,
    Coupling,
    /// Δ_c and g_c.
    DetuningControl,
    CouplingControl,
    /// The coefficient f⁽ᵏ⁾ of a Pauli matrix in Ω_k, kept as a symbol.
    Magnus(u16, Basis),
    /// Λ = ∫λ dt.
    DynamicalPhase,
    /// |Im Λ|.
    GainExponent,
    /// ∫dΛ from the start, of a monomial whose variable is [`Time::NOW`].
    Integral(Rc<Monomial>),
    /// e^{iθ}.
    AngleFactor,
    /// e^{iΛ}.
    PhaseFactor,
    /// e^{|Im Λ|}.
    Gain,
    /// Any other exponential, of a number times a quantity.
    Exponential(Rc<(Coefficient, Quantity)>),
}

impl Atom {
    /// The power of 1/t_f that it scales with, or for a symbol f⁽ᵏ⁾ the power k of ε.
    pub(crate) fn order(&self) -> i32 {
        match self {
            Self::Gamma | Self::Epsilon | Self::IntegralSign => 0,
            Self::Duration => -1,
            Self::Conjugate(atom) => atom.order(),
            Self::Remainder(order) => *order,
            Self::At(_, quantity) => match quantity {
                Quantity::Adiabaticity(n) | Quantity::LogDerivative(n) => i32::from(*n) + 1,
                Quantity::Theta(n) | Quantity::Lambda(n) | Quantity::Magnus(n, _) => (*n).into(),
                Quantity::DynamicalPhase | Quantity::GainExponent => -1,
                Quantity::Integral(integrand) => {
                    integrand.order() - i32::from(!integrand.oscillates())
                }
                _ => 0,
            },
        }
    }

    /// The power of a frequency that it is measured in.
    pub(crate) fn dimension(&self) -> i32 {
        match self {
            Self::Gamma => 1,
            Self::Duration => -1,
            Self::Epsilon | Self::IntegralSign | Self::Remainder(_) => 0,
            Self::Conjugate(atom) => atom.dimension(),
            Self::At(_, quantity) => match quantity {
                Quantity::Theta(n) => (*n).into(),
                Quantity::Lambda(n) => i32::from(*n) + 1,
                Quantity::Detuning
                | Quantity::Coupling
                | Quantity::DetuningControl
                | Quantity::CouplingControl => 1,
                Quantity::Integral(integrand) => integrand.dimension(),
                _ => 0,
            },
        }
    }

    pub(crate) fn time(&self) -> Option<Time> {
        match self {
            Self::At(time, _) => Some(*time),
            Self::Conjugate(atom) => atom.time(),
            _ => None,
        }
    }

    /// The same quantity at `time`.
    pub(super) fn moved(&self, time: Time) -> Self {
        match self {
            Self::At(_, quantity) => Self::At(time, quantity.clone()),
            Self::Conjugate(atom) => Self::Conjugate(atom.moved(time).into()),
            constant => constant.clone(),
        }
    }

    /// Its value at the start, if that is 0 or 1 on every loop.
    pub(super) fn initial_value(&self) -> Option<Coefficient> {
        use Quantity::{
            DynamicalPhase, Exponential, Gain, GainExponent, Integral, Magnus, PhaseFactor,
        };
        match self {
            Self::Conjugate(atom) => atom.initial_value(),
            Self::At(_, DynamicalPhase | GainExponent | Integral(_) | Magnus(..)) => {
                Some(Coefficient::ZERO)
            }
            Self::At(_, PhaseFactor | Gain) => Some(Coefficient::ONE),
            Self::At(_, Exponential(of)) if of.1 == DynamicalPhase => Some(Coefficient::ONE),
            _ => None,
        }
    }
}

/// Monomials sort by their order first.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Monomial {
    order: i32,
    basis: Basis,
    factors: Vec<(Atom, i32)>,
}

impl Monomial {
    pub(crate) fn new(basis: Basis, factors: impl IntoIterator<Item = (Atom, i32)>) -> Self {
        let factors = powers::product(factors);
        let word: &[u8] = if let Basis::Word(word) = &basis { word } else { &[] };
        let order = match factors.iter().find(|(atom, _)| *atom == Atom::Epsilon) {
            // Where ε is printed, it states the order.
            Some((_, power)) if !factors.iter().any(|f| matches!(f.0, Atom::Remainder(_))) => {
                *power
            }
            counter => {
                let of_atoms: i32 = factors.iter().map(|(atom, power)| atom.order() * power).sum();
                let of_word: i32 = word.iter().map(|&k| i32::from(k.max(1))).sum();
                of_atoms + counter.map_or(of_word, |(_, power)| *power)
            }
        };
        Self { order, basis, factors }
    }

    pub(crate) fn order(&self) -> i32 {
        self.order
    }

    pub(crate) fn basis(&self) -> &Basis {
        &self.basis
    }

    pub(crate) fn factors(&self) -> &[(Atom, i32)] {
        &self.factors
    }

    pub(crate) fn power(&self, atom: &Atom) -> i32 {
        powers::power_of(&self.factors, atom)
    }

    pub(crate) fn dimension(&self) -> i32 {
        self.factors.iter().map(|(atom, power)| atom.dimension() * power).sum()
    }

    /// The power of e^{|Im Λ|} that it grows with, where Im Λ has the sign `gain`.
    pub(crate) fn growth(&self, gain: i32) -> i32 {
        let growth = |(atom, power): &(Atom, i32)| match atom {
            Atom::At(_, Quantity::Gain) => *power,
            Atom::At(_, Quantity::PhaseFactor) => -gain * power,
            _ => 0,
        };
        self.factors.iter().map(growth).sum()
    }

    pub(super) fn oscillates(&self) -> bool {
        self.factors.iter().any(|(atom, _)| matches!(atom, Atom::At(_, Quantity::PhaseFactor)))
    }

    pub(crate) fn is_remainder(&self) -> bool {
        self.factors.iter().any(|(atom, _)| matches!(atom, Atom::Remainder(_)))
    }

    /// The factors whose atoms pass `test`, and the rest with the matrix.
    pub(super) fn split(&self, test: impl Fn(&Atom) -> bool) -> (Self, Self) {
        let (passing, rest): (Vec<_>, Vec<_>) =
            self.factors.iter().cloned().partition(|(atom, _)| test(atom));
        (Self::new(Basis::One, passing), Self::new(self.basis.clone(), rest))
    }
}
