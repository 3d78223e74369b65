//! Series in t, for any number of phases.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_ratio::RBig;
use epicycle_formula::{Gap, Phases, Quantity};
use rustc_hash::FxHashMap;

use super::iterated::{named, unnested};
use super::waves::{Wave, Waves};
use crate::failure::Failure;
use crate::packed::Multiplication;
use crate::problem::phase_variable;
use crate::rewrite::{Clock, Node, Series};
use crate::{Coefficient, Matrix, Monomial, Polynomial, Problem, Term, Variable};

/// The most products of terms in one sum, and the most terms in any step, against the budget.
const PRODUCT_FACTOR: usize = 12;
const STEP_FACTOR: usize = 2;

#[derive(Debug)]
pub(crate) struct InTime {
    phases: Phases,
    slow: usize,
    sums: Vec<Gap>,
    dimension: usize,
    generator: Rc<Waves>,
    multiplication: Multiplication,
    order: i32,
    /// Each gap that has been divided by, with its derivative and its value at t = 0.
    gaps: FxHashMap<Variable, (Polynomial, Variable)>,
}

impl Clock for InTime {
    type Series = Waves;
    const BUDGET: usize = 500_000;

    fn new(problem: &Problem, multiplication: Multiplication, order: i32) -> Result<Self, Failure> {
        let dimension = problem.generator().dimension();
        let waves = problem.generator().entries().iter().enumerate().flat_map(|(place, entry)| {
            entry.terms().iter().map(move |Term { monomial, coefficient }| {
                let slow = monomial.factors().iter().filter(|(variable, _)| variable.order() > 0);
                let wave = Wave {
                    place: (place / dimension, place % dimension),
                    harmonic: problem.harmonic(monomial),
                };
                (wave, Polynomial::from(Monomial::from_iter(slow.cloned())).scaled(coefficient))
            })
        });
        Ok(Self {
            phases: problem.phases.clone(),
            slow: problem.slow_functions().len(),
            sums: problem.sums.clone(),
            dimension,
            generator: Rc::new(waves.collect()),
            multiplication,
            order,
            gaps: FxHashMap::default(),
        })
    }

    fn generator(&self) -> Rc<Waves> {
        Rc::clone(&self.generator)
    }

    fn sum_of_products(&mut self, pairs: &[[Rc<Waves>; 2]], later: i32) -> Result<Waves, Failure> {
        let mut products: BTreeMap<Wave, Vec<(bool, [&Polynomial; 2])>> = BTreeMap::new();
        let is_commutator = matches!(self.multiplication, Multiplication::Commutator);
        let reversed = pairs.iter().filter(|_| is_commutator).map(|[a, b]| (true, b, a));
        for (is_negative, left, right) in pairs.iter().map(|[a, b]| (false, a, b)).chain(reversed) {
            for ((a, first), (b, second)) in
                left.0.iter().flat_map(|a| right.0.iter().map(move |b| (a, b)))
            {
                if a.place.1 == b.place.0 {
                    let harmonic = a.harmonic.iter().zip(&b.harmonic).map(|(a, b)| a + b).collect();
                    let wave = Wave { place: (a.place.0, b.place.1), harmonic };
                    products.entry(wave).or_default().push((is_negative, [first, second]));
                }
            }
        }
        let (mut sum, mut work) = (Waves::default(), PRODUCT_FACTOR * Self::BUDGET);
        for (wave, factors) in products {
            // ∫ needs order N + 1 only where there is no phase.
            let order = self.order + 1 - later.max(i32::from(!self.is_secular(&wave)));
            let amplitude =
                Polynomial::sum_of_products(&factors, order, &mut work).ok_or(Failure::Budget)?;
            sum.0.extend((!amplitude.is_zero()).then_some((wave, amplitude)));
        }
        within_budget(sum)
    }

    fn linear_map(&mut self, node: &Node, series: &Waves) -> Option<Result<Waves, Failure>> {
        let is_constant = |variable: &Variable| match variable {
            Variable::Symbol(_) => !self.gaps.contains_key(variable),
            other => matches!(other, Variable::Start { .. }),
        };
        let waves = series.0.iter();
        Some(within_budget(match node {
            Node::Oscillating(_) => {
                let fast = waves.filter(|(wave, _)| !self.is_secular(wave));
                fast.map(|(wave, amplitude)| (wave.clone(), amplitude.truncated(self.order)))
                    .collect()
            }
            // Phases whose rates cancel are 1.
            Node::Secular(_) => {
                let slow = waves.filter(|(wave, _)| self.is_secular(wave));
                slow.map(|(wave, amplitude)| (at_rest(wave), amplitude.truncated(self.order + 1)))
                    .collect()
            }
            Node::OverHarmonic(_) => {
                series.map(|wave, amplitude| amplitude * &self.inverse_rate(wave))
            }
            Node::Derivative(_) => series.map(|wave, amplitude| {
                let kept = amplitude.truncated(self.order - i32::from(!self.is_secular(wave)));
                kept.derivative_by(|variable| {
                    self.gaps.get(variable).map(|(slope, _)| slope.clone())
                })
            }),
            Node::Ends(_) => {
                let ends = |(wave, amplitude): (&Wave, &Polynomial)| {
                    [(wave.clone(), amplitude.clone()), (at_rest(wave), -&self.at_start(amplitude))]
                };
                waves.flat_map(ends).collect()
            }
            // Gaps obey relations, so there is no lowest form to reach.
            Node::Lowered(_) => Waves::default(),
            Node::Unnested(_) => series.map_terms(|term| unnested(term, is_constant)),
            Node::Named(_) => series.map_terms(|term| Some(named(term, is_constant))),
            _ => return None,
        }))
    }

    fn matrices(&self, series: &[&Waves]) -> Vec<Matrix> {
        let with_phase = |(wave, amplitude): (&Wave, &Polynomial)| {
            amplitude
                * &Monomial::from_iter((0..).map(phase_variable).zip(wave.harmonic.iter().copied()))
                    .into()
        };
        let matrix = |waves: &&Waves| {
            Matrix::from_fn(self.dimension, |row, column| {
                waves.0.iter().filter(|(wave, _)| wave.place == (row, column)).map(with_phase).sum()
            })
        };
        series.iter().map(matrix).collect()
    }
}

impl InTime {
    fn is_secular(&self, wave: &Wave) -> bool {
        self.phases.gap(&wave.harmonic).is_none()
    }

    /// 1/(i·rate) for the whole phase of a wave, or 0 if it has none.
    fn inverse_rate(&mut self, wave: &Wave) -> Polynomial {
        let Some((factor, weights)) = self.phases.gap(&wave.harmonic) else {
            return Polynomial::default();
        };
        let symbol = |at_start| {
            Variable::symbol(
                &Quantity::Gap { weights: weights.clone(), derivative: 0, at_start }.to_string(),
            )
        };
        let rate = |index: usize| {
            Polynomial::from(Variable::Slow { function: (self.slow + index) as u16, derivative: 0 })
        };
        let slope = match self.sums.iter().position(|sum| *sum == weights) {
            Some(sum) => rate(weights.len() + sum),
            None => (0..)
                .zip(&weights)
                .map(|(index, weight)| rate(index).scaled(&RBig::from(weight.clone()).into()))
                .sum(),
        };
        self.gaps.entry(symbol(false)).or_insert_with(|| (slope, symbol(true)));
        let unit = (&Coefficient::I * &factor.into()).inverse().unwrap_or(Coefficient::ZERO);
        Polynomial::power(symbol(false), -1).scaled(&unit)
    }

    fn at_start(&self, amplitude: &Polynomial) -> Polynomial {
        let factor = |(variable, power): &(Variable, i32)| match *variable {
            Variable::Integral(_) => None,
            Variable::Slow { function, derivative } => {
                Some((Variable::Start { function, derivative }, *power))
            }
            _ => {
                Some((self.gaps.get(variable).map_or(variable, |(_, start)| start).clone(), *power))
            }
        };
        let term = |Term { monomial, coefficient }: &Term| {
            Some(Term {
                monomial: monomial.factors().iter().map(factor).collect::<Option<_>>()?,
                coefficient: coefficient.clone(),
            })
        };
        amplitude.terms().iter().filter_map(term).collect()
    }
}

fn at_rest(wave: &Wave) -> Wave {
    Wave { place: wave.place, harmonic: vec![0; wave.harmonic.len()] }
}

fn within_budget(series: Waves) -> Result<Waves, Failure> {
    if series.term_count() <= STEP_FACTOR * InTime::BUDGET {
        Ok(series)
    } else {
        Err(Failure::Budget)
    }
}
