//! The numerical values of names.

use num_complex::Complex64;

use super::curve::Curve;
use super::field::Field;
use super::sampler::{Nodes, Sampler, Scope, select, unsupported};
use crate::algebra::Outcome;
use crate::meaning::{Instance, Symbol, coefficient_place, index_value};
use crate::syntax::Name;

impl Sampler<'_> {
    /// 1/λ.
    pub(super) fn slowness(&self, nodes: Nodes) -> Field {
        select(&Field::Scalar(self.arc.eigenvalue.clone()), nodes).map(|curve| curve.pow(-1.0))
    }

    pub(super) fn name(&mut self, name: &Name, nodes: Nodes) -> Outcome<Field> {
        let (counter, upper) = (self.scope.counter, self.setting.case.upper);
        if let Some((_, value)) = counter.filter(|&(letter, _)| name.is(letter)) {
            return Ok(Field::constant(f64::from(value)));
        }
        let [index, tag] = [&name.index, &name.tag].map(|text| index_value(text, counter, upper));
        let key = (Name { index, tag, time: None, ..name.clone() }, upper, nodes);
        if !self.known.contains_key(&key) {
            let plain = match (
                Symbol::of(&key.0),
                self.setting.definitions.find(&key.0, self.setting.place),
            ) {
                (Some(symbol), _) => self.symbol(symbol, nodes)?,
                (_, Some(instance)) => self.defined(&instance, nodes)?,
                _ => self.customary(&key.0, nodes)?,
            };
            let dotted = (0..name.dots).fold(plain, |field, _| self.arc.derivative(&field));
            self.known.insert(key.clone(), dotted);
        }
        Ok(self.known[&key].clone())
    }

    fn defined(&mut self, instance: &Instance, nodes: Nodes) -> Outcome<Field> {
        let Ok(body) = &instance.definition.body else { return unsupported() };
        let mut scope = Scope::new(instance.definition.time(), nodes, instance.counter);
        // Whoever uses the name may differentiate it.
        scope.frames[0].is_differentiated = true;
        let outer = (std::mem::replace(&mut self.scope, scope), self.setting.case);
        self.setting.case.upper = instance.upper.unwrap_or(self.setting.case.upper);
        let field = self.field(&body.expr);
        (self.scope, self.setting.case) = outer;
        field
    }

    fn customary(&mut self, name: &Name, nodes: Nodes) -> Outcome<Field> {
        if name.letter == 'E' {
            return Ok(self
                .symbol(Symbol::Slow('Λ', 0), nodes)?
                .map(|action| action.scaled(2.0 * Complex64::I).exp()));
        } else if name.letter == 'T' {
            return Ok(Field::constant(self.arc.duration));
        }
        let slowness = self.slowness(nodes);
        let first = match self.setting.definitions.first_coupling(self.setting.place) {
            Some(instance) => self.defined(&instance, nodes)?,
            None => self.symbol(Symbol::Slow('θ', 1), nodes)?.times(&slowness),
        };
        let count = name.index.parse().unwrap_or(0u8);
        Ok((0..count).fold(first, |field, _| slowness.times(&self.arc.derivative(&field))))
    }

    fn symbol(&self, symbol: Symbol, nodes: Nodes) -> Outcome<Field> {
        let arc = self.arc;
        let pauli = |entries: [f64; 4]| Field::Matrix(entries.map(Curve::constant));
        let magnus = |k: i32| arc.magnus(k as usize, |field| select(field, nodes));
        let everywhere = match symbol {
            Symbol::ImaginaryUnit => Field::constant(Complex64::I),
            Symbol::Identity | Symbol::Gamma => Field::constant(1.0),
            Symbol::Duration => Field::constant(arc.duration),
            Symbol::Pauli('x') => pauli([0.0, 1.0, 1.0, 0.0]),
            Symbol::Pauli('y') => pauli([0.0, -1.0, 1.0, 0.0]).scaled(Complex64::I),
            Symbol::Pauli('+') => pauli([0.0, 1.0, 0.0, 0.0]),
            Symbol::Pauli('-') => pauli([0.0, 0.0, 1.0, 0.0]),
            Symbol::Pauli(_) => pauli([1.0, 0.0, 0.0, -1.0]),
            Symbol::Slow(letter, count) => {
                let curve = match letter {
                    'θ' => arc.theta(),
                    'λ' => arc.eigenvalue.clone(),
                    'Λ' => arc.action.clone(),
                    _ => return unsupported(),
                };
                (0..count).fold(Field::Scalar(curve), |field, _| arc.derivative(&field))
            }
            Symbol::Generator => arc.generator(),
            Symbol::Flow(Some(n)) => {
                arc.dyson(n as usize).iter().fold(Field::constant(0.0), |sum, term| sum.plus(term))
            }
            Symbol::Magnus(k) => return Ok(magnus(k)),
            Symbol::Coefficient(k, axis) => {
                let Some(((row, column), factor)) = coefficient_place(k, axis) else {
                    return unsupported();
                };
                return Ok(Field::Scalar(
                    magnus(k).entries()[2 * row + column].scaled(factor as f64),
                ));
            }
            _ => return unsupported(),
        };
        Ok(select(&everywhere, nodes))
    }
}
