//! Evaluates an expression in floating point on an arc, as it is written.

use std::collections::HashMap;

use num_complex::Complex64;

use super::arc::Arc;
use super::curve::Curve;
use super::field::Field;
use crate::algebra::Outcome;
use crate::meaning::{Instance, Setting, Symbol, coefficient_place, index_value};
use crate::syntax::{Expr, Name, Node};
use crate::tex::Function;

/// How many series one formula may form. It takes about a second.
const WORK: usize = 1_000_000;

/// The nodes at which a time is needed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Nodes {
    One(usize),
    All,
}

/// A time that is in force. One without a name stands for every name.
struct Frame {
    name: Option<String>,
    nodes: Nodes,
    is_differentiated: bool,
}

#[derive(Default)]
struct Scope {
    frames: Vec<Frame>,
    /// The frame that curves are functions of. The others enter as constants.
    active: usize,
    counter: Option<(char, i32)>,
}

pub(super) struct Sampler<'a> {
    arc: &'a Arc,
    setting: Setting<'a>,
    scope: Scope,
    known: HashMap<(Name, bool, Nodes), Field>,
    work: usize,
}

fn unsupported<T>() -> Outcome<T> {
    Err("the formula holds something that is not evaluated numerically".into())
}

impl Scope {
    fn new(time: &str, nodes: Nodes, counter: Option<(char, i32)>) -> Self {
        let frame = Frame { name: Some(time.into()), nodes, is_differentiated: false };
        Self { frames: vec![frame], active: 0, counter }
    }

    fn find(&self, name: Option<&str>) -> Outcome<usize> {
        let fits =
            |frame: &Frame| frame.name.is_none() || name.is_none() || frame.name.as_deref() == name;
        self.frames.iter().rposition(fits).map_or_else(unsupported, Ok)
    }
}

impl<'a> Sampler<'a> {
    pub(super) fn new(arc: &'a Arc, setting: Setting<'a>) -> Self {
        let scope = Scope::new(setting.time, Nodes::One(arc.nodes - 1), None);
        Self { arc, setting, scope, known: HashMap::new(), work: 0 }
    }

    /// The value of `expr`, for a new sampler at the end of the arc. The algebra must have accepted it.
    pub(super) fn field(&mut self, expr: &Expr) -> Outcome<Field> {
        let field = self.compute(expr)?;
        self.work += field.size();
        if self.work > WORK { Err("the formula is too long".into()) } else { Ok(field) }
    }

    fn compute(&mut self, expr: &Expr) -> Outcome<Field> {
        Ok(match (&expr.node, &expr.operands[..]) {
            (Node::Number(number), _) => Field::constant(number.to_f64().value()),
            (Node::Ellipsis | Node::Call(Function::Order), _) => Field::constant(0.0),
            (Node::Name(name), _) => {
                self.located(name.time.as_deref(), |own, nodes| own.name(name, nodes))?
            }
            (Node::Signed(sign), [term]) => self
                .field(term)?
                .scaled(if sign.negates(self.setting.case.upper) { -1.0 } else { 1.0 }),
            (Node::Sum | Node::Product, [first, rest @ ..]) => {
                let combine = if expr.node == Node::Sum { Field::plus } else { Field::times };
                let first = self.field(first)?;
                rest.iter().try_fold(first, |so_far, next| {
                    Outcome::Ok(combine(&so_far, &self.field(next)?))
                })?
            }
            (Node::Reciprocal, [divisor]) => {
                Field::Scalar(self.field(divisor)?.scalar()?.pow(-1.0))
            }
            (Node::Power, [base, exponent]) => match (self.field(base)?, self.integer(exponent)?) {
                (base, power @ ..0) => Field::Scalar(base.scalar()?.pow(power.into())),
                (base, power) => {
                    (0..power).fold(Field::constant(1.0), |so_far, _| so_far.times(&base))
                }
            },
            (Node::Call(Function::Factorial), [n]) => {
                Field::constant((1..=self.integer(n)?).map(f64::from).product::<f64>())
            }
            (Node::Call(function), [argument]) => {
                Field::Scalar(call(*function, self.field(argument)?.scalar()?)?)
            }
            (Node::Commutator | Node::Anticommutator, [a, b]) => {
                let (a, b) = (self.field(a)?, self.field(b)?);
                a.times(&b).plus(&b.times(&a).scaled(if expr.node == Node::Commutator {
                    -1.0
                } else {
                    1.0
                }))
            }
            (Node::Matrix, [a, b, c, d]) => {
                let mut entry = |entry| self.field(entry)?.scalar().cloned();
                Field::Matrix([entry(a)?, entry(b)?, entry(c)?, entry(d)?])
            }
            (Node::Entry(row, column), [matrix]) => {
                Field::Scalar(self.field(matrix)?.entries()[2 * row + column].clone())
            }
            (Node::Integral { variable, lower, upper }, [integrand]) if variable != "Λ" => {
                let integral =
                    self.arc.integral(&self.in_frame(Some(variable), Nodes::All, integrand)?);
                self.between(Some(lower), upper, |_, nodes| Ok(select(&integral, nodes)))?
            }
            (Node::At { variable, lower, upper }, [body]) => {
                self.between(lower.as_deref(), upper, |own, nodes| {
                    own.in_frame(variable.as_deref(), nodes, body)
                })?
            }
            (Node::Derivative { variable }, [body, count, weight]) => {
                self.derivative(variable, body, count, weight)?
            }
            _ => return unsupported(),
        })
    }

    fn integer(&mut self, expr: &Expr) -> Outcome<i32> {
        let value = self.field(expr)?.scalar()?.value(0).re.round();
        if value.abs() <= crate::limits::POWER.into() { Ok(value as i32) } else { unsupported() }
    }

    /// What `at` gives for the nodes of `time`, as a function of the active time.
    fn located(
        &mut self,
        time: Option<&str>,
        at: impl FnOnce(&mut Self, Nodes) -> Outcome<Field>,
    ) -> Outcome<Field> {
        let nodes = if time == Some("0") {
            Nodes::One(0)
        } else {
            let index = self.scope.find(time)?;
            let Frame { nodes, is_differentiated, .. } = self.scope.frames[index];
            if index == self.scope.active {
                return at(self, nodes);
            } else if is_differentiated || nodes == Nodes::All {
                return Err("an integrand depends on two times that both vary".into());
            }
            nodes
        };
        Ok(at(self, nodes)?.map(|curve| Curve::constant(curve.value(0))))
    }

    fn between(
        &mut self,
        lower: Option<&str>,
        upper: &str,
        at: impl Fn(&mut Self, Nodes) -> Outcome<Field>,
    ) -> Outcome<Field> {
        let upper = self.located(Some(upper), &at)?;
        let Some(lower) = lower else { return Ok(upper) };
        Ok(upper.plus(&self.located(Some(lower), &at)?.scaled(-1.0)))
    }

    fn in_frame(&mut self, name: Option<&str>, nodes: Nodes, body: &Expr) -> Outcome<Field> {
        let outer = std::mem::replace(&mut self.scope.active, self.scope.frames.len());
        self.scope.frames.push(Frame {
            name: name.map(str::to_owned),
            nodes,
            is_differentiated: false,
        });
        let field = self.field(body);
        self.scope.frames.pop();
        self.scope.active = outer;
        field
    }

    fn derivative(
        &mut self,
        variable: &str,
        body: &Expr,
        count: &Expr,
        weight: &Expr,
    ) -> Outcome<Field> {
        let time = (variable != "Λ").then_some(variable);
        let index = self.scope.find(time)?;
        self.located(time, |own, nodes| {
            let outer = (own.scope.active, own.scope.frames[index].is_differentiated);
            (own.scope.active, own.scope.frames[index].is_differentiated) = (index, true);
            let (body, mut weight) = (own.field(body)?, own.field(weight)?);
            (own.scope.active, own.scope.frames[index].is_differentiated) = outer;
            if time.is_none() {
                weight = weight.times(&own.slowness(nodes));
            }
            Ok((0..own.integer(count)?)
                .fold(body, |field, _| weight.times(&own.arc.derivative(&field))))
        })
    }

    /// 1/λ.
    fn slowness(&self, nodes: Nodes) -> Field {
        select(&Field::Scalar(self.arc.eigenvalue.clone()), nodes).map(|curve| curve.pow(-1.0))
    }

    fn name(&mut self, name: &Name, nodes: Nodes) -> Outcome<Field> {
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

fn select(field: &Field, nodes: Nodes) -> Field {
    match nodes {
        Nodes::One(node) => field.map(|curve| curve.near(node)),
        Nodes::All => field.clone(),
    }
}

fn call(function: Function, argument: &Curve) -> Outcome<Curve> {
    let (one, i) = (Complex64::ONE, Complex64::I);
    let (rate, sign, divisor) = match function {
        Function::Exp => return Ok(argument.exp()),
        Function::Cos => (i, 1.0, one),
        Function::Sin => (i, -1.0, i),
        Function::Cosh => (one, 1.0, one),
        Function::Sinh => (one, -1.0, one),
        _ => return unsupported(),
    };
    Ok(argument
        .scaled(rate)
        .exp()
        .plus(&argument.scaled(-rate).exp().scaled(sign))
        .scaled(0.5 / divisor))
}
