//! Sets series in rows for a reader. Text and LaTeX differ only in their [`Style`].

use std::rc::Rc;

use dashu_ratio::RBig;
use epicycle_formula::Quantity;
use rustc_hash::FxHashMap;

use super::Variables;
use super::document::{Document, Equation, Name};
use super::names::{Function, IntegralNames, functions};
use super::rows::{Piece, Rows};
use super::signed::{Sign, Signed, mirrored, signed};
use super::time::{in_time, time_factors};
use crate::{Coefficient, Integral, Polynomial, Problem, Term, Variable};

/// Where a function is taken: at 0, or at t under this many integral signs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Time {
    Start,
    Now(usize),
}

/// How one language spells each part of a formula.
pub(super) trait Style {
    /// The width of a row, in the units of [`Piece::width`].
    const ROW_WIDTH: usize;
    /// Whether a fraction can be a factor without brackets around it.
    const STACKS_FRACTIONS: bool;

    fn sign(&self, sign: Sign) -> Piece;
    /// A number whose first part is positive.
    fn number(&self, number: &Coefficient) -> Piece;
    /// A derivative of a function that the user named, to a positive power.
    fn derivative(&self, function: &Function, n: usize, time: Time, power: i32) -> Piece;
    /// uₙ, labelled by its function if there are several.
    fn compact(&self, label: Option<&Function>, n: u16, time: Time, power: i32) -> Piece;
    fn named_integral(&self, indices: &[i32], time: Time, power: i32) -> Piece;
    /// What stands before and after an integrand, whose own time is `depth + 1`.
    fn integral(&self, depth: usize, rate: Option<&Function>) -> [Piece; 2];
    /// exp(i·`multiple`·Λ), with ± or ∓ for the sign if `both`.
    fn phase(&self, multiple: &RBig, both: bool, time: Time) -> Piece;
    fn symbol(&self, name: &str, power: i32) -> Piece;
    fn fraction(&self, above: Vec<Piece>, below: Vec<Piece>) -> Piece;
    /// A short sum in brackets, which is never broken.
    fn group(&self, parts: Vec<Piece>, power: i32) -> Piece;
    fn brackets(&self, power: i32) -> [Piece; 2];
}

type Factor = (Variable, i32, usize, bool);

pub(super) struct Typesetter<'a, S> {
    pub(super) style: S,
    problem: &'a Problem,
    /// Series in time have only one set.
    variables: Variables,
    pub(super) functions: Vec<Function>,
    /// Integrals without a name are written out.
    names: Option<&'a IntegralNames>,
    factors: FxHashMap<Factor, Rc<[Piece]>>,
}

impl<'a, S: Style> Typesetter<'a, S> {
    pub(super) fn standalone(style: S, problem: &'a Problem, variables: Variables) -> Self {
        let (functions, factors) = (functions(problem), FxHashMap::default());
        Self { style, problem, variables, functions, names: None, factors }
    }

    pub(super) fn of(style: S, document: &'a Document) -> Self {
        Self::standalone(style, document.problem, document.variables).naming(&document.integrals)
    }

    pub(super) fn naming(self, integrals: &'a IntegralNames) -> Self {
        Self { names: Some(integrals), ..self }
    }

    pub(super) fn rate(&self) -> &Function {
        &self.functions[self.functions.len() - 1]
    }

    /// The document's equations in rows, with f₊ and f₋ as one f± where they mirror each other.
    pub(super) fn equations(&mut self, document: &Document) -> Vec<(Name, Vec<String>)> {
        let mut equations = Vec::new();
        let mut rest = document.equations.as_slice();
        while let [equation, later @ ..] = rest {
            rest = later;
            if let (Name::Component(k, '+'), [minus, later @ ..]) = (equation.name, later)
                && let Some(changes) = mirrored(&equation.series, &minus.series)
            {
                // The factors of f₊ and f₋ are ±1.
                let is_turned = equation.factor != minus.factor;
                let rows = self.right_side(equation, Some(&|term| changes[term] != is_turned));
                equations.push((Name::Component(k, '±'), rows));
                rest = later;
            } else {
                equations.push((equation.name, self.right_side(equation, None)));
            }
        }
        equations
    }

    /// For an f±, `is_opposite` tells by its index whether a term has the other sign in f₋.
    fn right_side(
        &mut self,
        Equation { series, factor, .. }: &Equation,
        is_opposite: Option<&dyn Fn(usize) -> bool>,
    ) -> Vec<String> {
        let (problem, mut known) = (self.problem, None);
        let mut terms = series.terms().iter().enumerate().map(|(index, term)| {
            let order = term.monomial.order();
            known.take_if(|(other, _)| *other != order);
            let (_, unit) = known
                .get_or_insert_with(|| (order, &problem.compact_unit(order) * &(*factor).into()));
            let is_opposite = is_opposite.is_some_and(|is_opposite| is_opposite(index));
            Signed::new(&term.coefficient * unit, &term.monomial, is_opposite)
        });
        self.rows_of_terms(&mut terms, is_opposite.is_some())
    }

    /// Each order starts a row.
    pub(super) fn rows(&mut self, series: &Polynomial) -> Vec<String> {
        self.rows_of_terms(&mut signed(series), false)
    }

    /// The right side of the equation that defines an integral.
    pub(super) fn definition(&mut self, integral: &Integral) -> Vec<String> {
        let mut rows = Rows::new(S::ROW_WIDTH);
        rows.push(&self.written_out(integral, 0));
        rows.finish()
    }

    pub(super) fn rows_of_terms(
        &mut self,
        terms: &mut dyn Iterator<Item = Signed>,
        both: bool,
    ) -> Vec<String> {
        let (mut rows, mut factors, mut order) = (Rows::new(S::ROW_WIDTH), Vec::new(), None);
        for term in terms {
            let before = order.replace(term.monomial.order());
            if before != order {
                rows.end_row();
            }
            self.set_factors(&mut factors, term.monomial.factors(), 0, both);
            let head = self.head(&term, before.is_none(), factors.is_empty());
            rows.push(head.iter().flatten().chain(factors.iter().flat_map(|factor| factor.iter())));
        }
        rows.finish()
    }

    /// Replaces `pieces` by those of these factors, with the phase last.
    fn set_factors(
        &mut self,
        pieces: &mut Vec<Rc<[Piece]>>,
        factors: &[(Variable, i32)],
        depth: usize,
        both: bool,
    ) {
        if self.problem.is_in_time() {
            *pieces = self.fraction_in_time(factors, depth);
            return;
        }
        let phases = usize::from(matches!(factors, [(Variable::Phase, _), ..]));
        pieces.clear();
        for (variable, power) in factors[phases..].iter().chain(&factors[..phases]) {
            pieces.push(self.factor((variable.clone(), *power, depth, both)));
        }
    }

    /// The phases, the integrals, and then the slow functions over the gaps.
    fn fraction_in_time(&mut self, factors: &[(Variable, i32)], depth: usize) -> Vec<Rc<[Piece]>> {
        let [mut phases, mut integrals, mut above, mut below] = [const { Vec::new() }; 4];
        for (variable, power) in factors {
            let (list, power) = match self.problem.quantity(variable) {
                Some(Quantity::Phase(_)) => (&mut phases, *power),
                Some(Quantity::Gap { .. }) if *power < 0 => (&mut below, -power),
                Some(_) => (&mut above, *power),
                None => (&mut integrals, *power),
            };
            list.push(self.factor((variable.clone(), power, depth, false)));
        }
        if !below.is_empty() {
            let one = above.is_empty().then(|| self.style.number(&Coefficient::ONE));
            let fraction = self
                .style
                .fraction(above.concat().into_iter().chain(one).collect(), below.concat());
            above = vec![[fraction].into()];
        }
        [phases, integrals, above].concat()
    }

    fn quantity(&self, quantity: &Quantity, now: Time, power: i32) -> Piece {
        let (slow, frequencies) =
            (self.problem.slow_functions().len(), self.problem.phases.frequencies.len());
        let time = |at_start: &bool| if *at_start { Time::Start } else { now };
        match quantity {
            Quantity::Phase(phase) => {
                self.style.derivative(&self.functions[slow + frequencies + phase], 0, now, power)
            }
            Quantity::Derivative { function, derivative, at_start } => self.style.derivative(
                &self.functions[*function],
                *derivative,
                time(at_start),
                power,
            ),
            Quantity::Gap { weights, derivative, at_start } => self.rate_of(
                &Vec::from_iter(weights.iter().cloned().map(RBig::from)),
                *derivative,
                time(at_start),
                power,
            ),
        }
    }

    /// The `n`th derivative of the sum of the frequencies with these weights, as a factor.
    pub(super) fn rate_of(&self, weights: &[RBig], n: usize, time: Time, power: i32) -> Piece {
        let frequencies = &self.functions[self.problem.slow_functions().len()..];
        let summands =
            Vec::from_iter(weights.iter().zip(frequencies).filter(|(weight, _)| !weight.is_zero()));
        if let [(weight, frequency)] = summands[..]
            && weight.is_one()
        {
            return self.style.derivative(frequency, n, time, power);
        }
        let mut parts = Vec::new();
        for (index, (weight, frequency)) in summands.into_iter().enumerate() {
            let term = Term { monomial: Default::default(), coefficient: weight.clone().into() };
            parts.extend(self.head(&Signed::from(&term), index == 0, false).into_iter().flatten());
            parts.push(self.style.derivative(frequency, n, time, 1));
        }
        self.style.group(parts, power)
    }

    /// The sign and the number, each where it is needed.
    fn head(&self, term: &Signed, first: bool, alone: bool) -> [Option<Piece>; 2] {
        let sign = (!first || term.sign != Sign::Plus).then(|| self.style.sign(term.sign));
        let number =
            (alone || term.size != Coefficient::ONE).then(|| self.style.number(&term.size));
        [sign, number]
    }

    fn factor(&mut self, factor: Factor) -> Rc<[Piece]> {
        if let Some(pieces) = self.factors.get(&factor) {
            return Rc::clone(pieces);
        }
        let (ref variable, power, depth, both) = factor;
        let now = Time::Now(depth);
        let pieces: Rc<[Piece]> = match variable {
            _ if let Some(quantity) = self.problem.quantity(variable) => {
                [self.quantity(&quantity, now, power)].into()
            }
            Variable::Phase => {
                [self.style.phase(&(&self.problem.rate().factor * RBig::from(power)), both, now)]
                    .into()
            }
            Variable::Start { function, derivative } => {
                self.slow(*function, *derivative, Time::Start, power).into()
            }
            Variable::Slow { function, derivative } => {
                self.slow(*function, *derivative, now, power).into()
            }
            Variable::Integral(integral) => {
                match self.names.and_then(|names| names.indices(integral)) {
                    Some(indices) => [self.style.named_integral(indices, now, power)].into(),
                    None => {
                        let written = self.written_out(integral, depth);
                        self.bracketed(written, power).into()
                    }
                }
            }
            Variable::Symbol(name) => [self.style.symbol(name, power)].into(),
        };
        self.factors.insert(factor, Rc::clone(&pieces));
        pieces
    }

    fn slow(&self, function: u16, n: u16, time: Time, power: i32) -> Vec<Piece> {
        let slow = &self.functions[..self.functions.len() - 1];
        let unnamed = Function { verbatim: true, ..Function::plain(&format!("s{function}")) };
        let named = slow.get(usize::from(function)).unwrap_or(&unnamed);
        if self.variables != Variables::Paper {
            let label = (slow.len() > 1 || function > 0).then_some(named);
            return vec![self.style.compact(label, n, time, power)];
        }
        let form = in_time().nth(n.into()).unwrap_or_default();
        if let ([term], true) = (form.terms(), S::STACKS_FRACTIONS) {
            return vec![self.quotient(term, named, time, power)];
        }
        let mut pieces = Vec::new();
        for (index, term) in form.terms().iter().rev().enumerate() {
            pieces.extend(self.head(&term.into(), index == 0, false).into_iter().flatten());
            pieces.push(self.quotient(term, named, time, 1));
        }
        self.bracketed(pieces, power)
    }

    /// The monomial of a term of [`in_time`], raised to `power`.
    fn quotient(&self, term: &Term, slow: &Function, time: Time, power: i32) -> Piece {
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for (is_slow, n, own) in time_factors(term) {
            let side = if own * power > 0 { &mut above } else { &mut below };
            let function = if is_slow { slow } else { self.rate() };
            side.push(self.style.derivative(function, n, time, (own * power).abs()));
        }
        self.style.fraction(above, below)
    }

    fn written_out(&mut self, integral: &Integral, depth: usize) -> Vec<Piece> {
        let (mut pieces, mut factors) = (Vec::new(), Vec::new());
        for (index, term) in signed(integral.integrand()).enumerate() {
            self.set_factors(&mut factors, term.monomial.factors(), depth + 1, false);
            pieces.extend(self.head(&term, index == 0, factors.is_empty()).into_iter().flatten());
            pieces.extend(factors.concat());
        }
        if integral.integrand().terms().len() > 1 {
            pieces = self.bracketed(pieces, 1);
        }
        let [before, after] =
            self.style.integral(depth, (!self.problem.is_in_time()).then(|| self.rate()));
        [vec![before], pieces, vec![after]].concat()
    }

    fn bracketed(&self, pieces: Vec<Piece>, power: i32) -> Vec<Piece> {
        let [open, close] = self.style.brackets(power);
        [vec![open], pieces, vec![close]].concat()
    }
}
