//! The values of names: the paper's, the document's own, and a few that go without saying.

use epicycle_symbolic::Coefficient;

use super::definitions::Instance;
use super::evaluator::{Context, Evaluator, Interpretation, Result, Scope, rate};
use super::{Mode, Orientation, Symbol, formal, index_value, reference};
use crate::algebra::{Atom, Outcome, Quantity, Time, Value};
use crate::limits;
use crate::source::Span;
use crate::syntax::{Expr, Name};
use crate::tex::Function;

impl Evaluator<'_> {
    pub(super) fn name(&mut self, name: &Name, span: Span) -> Result {
        let (counter, upper) = (self.scope.counter, self.context.case.upper);
        if let Some((_, value)) = counter.filter(|&(letter, _)| name.is(letter)) {
            return Ok(Coefficient::from(i64::from(value)).into());
        }
        self.used_sign |= [&name.index, &name.tag].iter().any(|text| text.contains(['±', '∓']));
        let [index, tag] = [&name.index, &name.tag].map(|text| index_value(text, counter, upper));
        let time = self.time(name.time.as_deref(), span)?;
        let here = |reason: String| span.diagnostic(reason);
        let key = (Name { index, tag, time: None, ..name.clone() }, upper);
        if !self.known.contains_key(&key) {
            let plain = self.undotted(&key.0, span)?;
            let dotted = self.differentiate(plain, Time::NOW, name.dots.into(), &Value::one());
            self.known.insert(key.clone(), dotted.map_err(here)?);
        }
        let value = &self.known[&key];
        self.spend(value.len()).map_err(here)?;
        if time == Time::START
            && self.context.interpretation == Interpretation::FreeAlgebra
            && !value.is_scalar()
        {
            return Ok(Value::default());
        }
        value.moved(Time::NOW, time).map_err(here)
    }

    /// The atom for θ̈, λ̈ or a higher derivative, if `expr` is one.
    pub(super) fn higher_derivative(&self, expr: &Expr) -> Result<Option<Atom>> {
        let Some(name) = expr.name() else { return Ok(None) };
        let Some(Symbol::Slow(letter @ ('θ' | 'λ'), count)) = Symbol::of(name) else {
            return Ok(None);
        };
        let count = u16::from(count) + u16::from(name.dots);
        let quantity =
            if letter == 'θ' { Quantity::Theta(count) } else { Quantity::Lambda(count) };
        let time = self.time(name.time.as_deref(), expr.span)?;
        Ok((count > 1).then_some(Atom::At(time, quantity)))
    }

    fn undotted(&mut self, name: &Name, span: Span) -> Result {
        let Context { definitions, place, interpretation, .. } = self.context;
        if let Some(symbol) = Symbol::of(name) {
            self.require_ours(symbol)?;
            self.symbol(symbol).map_err(|reason| span.diagnostic(reason))
        } else if name.letter == 'ε'
            && name.index.is_empty()
            && interpretation != Interpretation::Series
        {
            Ok(Value::power_of(Atom::Epsilon, 1))
        } else if name.is('I') && interpretation != Interpretation::Series {
            Ok(Value::one())
        } else if let Some(instance) = definitions.find(name, place) {
            self.defined(&instance)
        } else if name.accent == Some('¯') {
            let plain = self.undotted(&Name { accent: None, ..name.clone() }, span)?;
            self.call(Function::Conjugate, &plain).map_err(|reason| span.diagnostic(reason))
        } else {
            self.customary(name, span)
        }
    }

    /// Fails if the document means something else by a symbol, or by the generator that it rests on.
    fn require_ours(&self, symbol: Symbol) -> Result<()> {
        let is_derived =
            matches!(symbol, Symbol::Magnus(_) | Symbol::Coefficient(..) | Symbol::Flow(_));
        let is_hit = |own: Symbol| match (own, symbol) {
            (Symbol::Pauli('±' | '∓'), Symbol::Pauli('+' | '-')) => true,
            (Symbol::Generator, _) if is_derived => true,
            _ => own == symbol,
        };
        self.context
            .definitions
            .conflicts
            .iter()
            .find(|(own, _)| is_hit(*own))
            .map_or(Ok(()), |(_, why)| Err(why.clone()))
    }

    fn defined(&mut self, instance: &Instance) -> Result {
        let definition = instance.definition;
        let body = definition.body.as_ref().map_err(Clone::clone)?;
        if let Some(typo) = &body.typo {
            return Err(typo.clone());
        }
        let time = definition.time().to_owned();
        let scope = Scope { times: vec![(Some(time), Time::NOW)], counter: instance.counter };
        let outer = (std::mem::replace(&mut self.scope, scope), self.context.case);
        self.context.case.upper = instance.upper.unwrap_or(self.context.case.upper);
        let value = self.value(&body.expr);
        (self.scope, self.context.case) = outer;
        value
    }

    /// u = θ̇/λ, uₙ = dⁿu/dΛⁿ, E = e^{2iΛ} and T = Γt_f, unless the document says otherwise.
    fn customary(&mut self, name: &Name, span: Span) -> Result {
        let is_plain = name.accent.is_none() && name.tag.is_empty();
        let count = if name.index.is_empty() { Some(0) } else { name.index.parse::<u8>().ok() };
        match (name.letter, count) {
            ('u', Some(count)) if is_plain => {
                let first = match self.context.definitions.adiabaticity(self.context.place) {
                    Some(instance) => self.defined(&instance)?,
                    None => Value::now(Quantity::Adiabaticity(0), 1),
                };
                let value =
                    self.differentiate(first, Time::NOW, count.into(), &rate(Time::NOW, -1));
                value.map_err(|reason| span.diagnostic(reason))
            }
            ('E', _) if is_plain && name.index.is_empty() => {
                self.require_ours(Symbol::Slow('Λ', 0))?;
                Ok(Value::now(Quantity::PhaseFactor, 2))
            }
            ('T', _) if is_plain && name.index.is_empty() => {
                Ok(&Value::power_of(Atom::Gamma, 1) * &Value::power_of(Atom::Duration, 1))
            }
            _ => span
                .fault(format!("the symbol {name} is not the paper's, and no equation defines it")),
        }
    }

    fn symbol(&mut self, symbol: Symbol) -> Outcome {
        let Context { reference, order, .. } = self.context;
        let i = Coefficient::I;
        Ok(match symbol {
            Symbol::ImaginaryUnit => i.into(),
            Symbol::Identity => Value::one(),
            Symbol::Pauli(axis @ ('x' | 'y')) => {
                Value::pauli_matrices()[usize::from(axis == 'y')].clone()
            }
            Symbol::Pauli(axis) => reference::pauli(axis).into(),
            Symbol::Gamma => Value::power_of(Atom::Gamma, 1),
            Symbol::Duration => Value::power_of(Atom::Duration, 1),
            Symbol::Orientation => {
                self.used_orientation = true;
                Coefficient::from(i64::from(self.context.case.orientation)).into()
            }
            Symbol::Slow(letter, count) => {
                self.differentiate(slow(letter), Time::NOW, count.into(), &Value::one())?
            }
            Symbol::DetuningControl => Value::now(Quantity::DetuningControl, 1),
            Symbol::CouplingControl => Value::now(Quantity::CouplingControl, 1),
            Symbol::Generator if self.context.interpretation == Interpretation::Recursion => {
                formal::letter(0)
            }
            Symbol::Generator => reference.generator(),
            Symbol::Magnus(k) => self.magnus(k)?,
            Symbol::Coefficient(k, axis) => reference::coefficient(&self.magnus(k)?, k, axis),
            Symbol::Flow(n) => self.flow(n)?,
            Symbol::Element(n, modes) => reference.element(n, modes, self.gain(), order)?,
            Symbol::Efficiency => {
                let lost = self.symbol(Symbol::Element(None, [Mode::Loss, Mode::Gain]))?;
                let kept = self.symbol(Symbol::Element(None, [Mode::Gain, Mode::Gain]))?;
                let ratio = self.product(&lost, &self.invert(&kept)?)?;
                self.squared_modulus(&ratio)?
            }
            Symbol::Control => reference::control(),
            // With an arrow it is a part of the generator, and without, of i times that.
            Symbol::Perturbation { good, orientation: Orientation::Arrow(s) } => {
                reference.perturbation(good, reference.gain(s))
            }
            Symbol::Perturbation { good, .. } => {
                reference.perturbation(good, self.gain()).scaled(&i)
            }
        })
    }

    fn magnus(&self, k: i32) -> Outcome {
        reference::check_magnus(k)?;
        match self.context.interpretation {
            Interpretation::Series => self.context.reference.magnus(k, self.context.order),
            Interpretation::Symbols => Ok(formal::in_symbols(k)),
            Interpretation::Recursion if self.scope.times.len() == 1 => formal::recursion(k),
            Interpretation::FreeAlgebra | Interpretation::Recursion => Ok(formal::letter(k)),
        }
    }

    fn flow(&self, n: Option<i32>) -> Outcome {
        let Context { reference, interpretation, counted, order, .. } = self.context;
        let (omega, limit): (fn(i32) -> Value, _) = match interpretation {
            Interpretation::Series => return reference.flow(n, order),
            Interpretation::Symbols => (formal::in_symbols, limits::FLOW_IN_COEFFICIENTS),
            Interpretation::FreeAlgebra | Interpretation::Recursion => {
                (formal::letter, limits::WORD)
            }
        };
        let degree = n.unwrap_or(order.max(0));
        if degree > limit {
            return Err(format!("order {degree} of Φ_I is past the limit of {limit}"));
        }
        let flow = formal::exponential(degree, counted, omega);
        Ok(if n.is_some() { flow.taken_as_exact() } else { flow })
    }
}

fn slow(letter: char) -> Value {
    match letter {
        'θ' => {
            &Value::power_of(Atom::At(Time::START, Quantity::Theta(0)), 1)
                + &Value::now(Quantity::angle_change(), 1)
        }
        'λ' => rate(Time::NOW, 1),
        'Λ' => Value::now(Quantity::DynamicalPhase, 1),
        'g' => reference::coupling(),
        _ => {
            let half_i = &Coefficient::I * &Coefficient::ratio(1, 2);
            &reference::shifted_detuning() - &Value::power_of(Atom::Gamma, 1).scaled(&half_i)
        }
    }
}
