//! The numerical values of names.

use num_complex::Complex64;

use super::piecewise_taylor::PiecewiseTaylor;
use super::sampler::{Nodes, Sampler, Scope, select, unsupported};
use super::scalar_or_matrix::ScalarOrMatrix;
use crate::algebra::Outcome;
use crate::meaning::{Instance, Symbol, coefficient_place, index_value};
use crate::syntax::Name;

impl Sampler<'_> {
    /// 1/λ.
    pub(super) fn inverse_eigenvalue(&self, nodes: Nodes) -> ScalarOrMatrix {
        select(&ScalarOrMatrix::Scalar(self.arc.eigenvalue.clone()), nodes)
            .map(|curve| curve.pow(-1.0))
    }

    pub(super) fn name(&mut self, name: &Name, nodes: Nodes) -> Outcome<ScalarOrMatrix> {
        let (counter, upper) = (self.scope.counter, self.context.case.upper);
        if let Some((_, value)) = counter.filter(|&(letter, _)| name.is(letter)) {
            return Ok(ScalarOrMatrix::constant(f64::from(value)));
        }
        let [index, tag] = [&name.index, &name.tag].map(|text| index_value(text, counter, upper));
        let key = (Name { index, tag, time: None, ..name.clone() }, upper, nodes);
        if !self.known.contains_key(&key) {
            let plain = match (
                Symbol::of(&key.0),
                self.context.definitions.find(&key.0, self.context.place),
            ) {
                (Some(symbol), _) => self.symbol(symbol, nodes)?,
                (_, Some(instance)) => self.defined(&instance, nodes)?,
                _ => self.customary(&key.0, nodes)?,
            };
            let dotted = (0..name.dots).fold(plain, |operand, _| self.arc.derivative(&operand));
            self.known.insert(key.clone(), dotted);
        }
        Ok(self.known[&key].clone())
    }

    fn defined(&mut self, instance: &Instance, nodes: Nodes) -> Outcome<ScalarOrMatrix> {
        let Ok(body) = &instance.definition.body else { return unsupported() };
        let mut scope = Scope::new(instance.definition.time(), nodes, instance.counter);
        // Whoever uses the name may differentiate it.
        scope.frames[0].is_differentiated = true;
        let outer = (std::mem::replace(&mut self.scope, scope), self.context.case);
        self.context.case.upper = instance.upper.unwrap_or(self.context.case.upper);
        let operand = self.evaluate(&body.expr);
        (self.scope, self.context.case) = outer;
        operand
    }

    fn customary(&mut self, name: &Name, nodes: Nodes) -> Outcome<ScalarOrMatrix> {
        if name.letter == 'E' {
            return Ok(self
                .symbol(Symbol::Slow('Λ', 0), nodes)?
                .map(|dynamical_phase| dynamical_phase.scaled(2.0 * Complex64::I).exp()));
        } else if name.letter == 'T' {
            return Ok(ScalarOrMatrix::constant(self.arc.duration));
        }
        let inverse_eigenvalue = self.inverse_eigenvalue(nodes);
        let first = match self.context.definitions.adiabaticity(self.context.place) {
            Some(instance) => self.defined(&instance, nodes)?,
            None => self.symbol(Symbol::Slow('θ', 1), nodes)?.times(&inverse_eigenvalue),
        };
        let count = name.index.parse().unwrap_or(0u8);
        Ok((0..count)
            .fold(first, |operand, _| inverse_eigenvalue.times(&self.arc.derivative(&operand))))
    }

    fn symbol(&self, symbol: Symbol, nodes: Nodes) -> Outcome<ScalarOrMatrix> {
        let arc = self.arc;
        let pauli =
            |entries: [f64; 4]| ScalarOrMatrix::Matrix(entries.map(PiecewiseTaylor::constant));
        let magnus = |k: i32| arc.magnus(k as usize, |operand| select(operand, nodes));
        let everywhere = match symbol {
            Symbol::ImaginaryUnit => ScalarOrMatrix::constant(Complex64::I),
            Symbol::Identity | Symbol::Gamma => ScalarOrMatrix::constant(1.0),
            Symbol::Duration => ScalarOrMatrix::constant(arc.duration),
            Symbol::Pauli('x') => pauli([0.0, 1.0, 1.0, 0.0]),
            Symbol::Pauli('y') => pauli([0.0, -1.0, 1.0, 0.0]).scaled(Complex64::I),
            Symbol::Pauli('+') => pauli([0.0, 1.0, 0.0, 0.0]),
            Symbol::Pauli('-') => pauli([0.0, 0.0, 1.0, 0.0]),
            Symbol::Pauli(_) => pauli([1.0, 0.0, 0.0, -1.0]),
            Symbol::Slow(letter, count) => {
                let curve = match letter {
                    'θ' => arc.theta(),
                    'λ' => arc.eigenvalue.clone(),
                    'Λ' => arc.dynamical_phase.clone(),
                    _ => return unsupported(),
                };
                (0..count)
                    .fold(ScalarOrMatrix::Scalar(curve), |operand, _| arc.derivative(&operand))
            }
            Symbol::Generator => arc.generator(),
            Symbol::Flow(Some(n)) => arc
                .dyson(n as usize)
                .iter()
                .fold(ScalarOrMatrix::constant(0.0), |sum, term| sum.plus(term)),
            Symbol::Magnus(k) => return Ok(magnus(k)),
            Symbol::Coefficient(k, axis) => {
                let Some(((row, column), factor)) = coefficient_place(k, axis) else {
                    return unsupported();
                };
                return Ok(ScalarOrMatrix::Scalar(
                    magnus(k).entries()[2 * row + column].scaled(factor as f64),
                ));
            }
            _ => return unsupported(),
        };
        Ok(select(&everywhere, nodes))
    }
}
