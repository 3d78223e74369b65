//! Sums of slow series times phases, order by order, and matrices of them.

use std::collections::BTreeMap;

use epicycle_symbolic::Coefficient;

use super::field::Series;
use crate::algebra::Outcome;
use crate::limits;

/// Terms past this order are dropped. Factors of negative order may bring back the last few.
const HIGHEST: i32 = limits::OWN_ORDER + 4;
const WAVE_LIMIT: usize = 20_000;

/// Under each order and first coefficient of a rate: that rate, and what multiplies exp ∫rate dt.
#[derive(Debug, Clone, Default)]
pub(super) struct Scalar(BTreeMap<(i32, u64), (Series, Series)>);

impl FromIterator<(i32, Series, Series)> for Scalar {
    fn from_iter<I: IntoIterator<Item = (i32, Series, Series)>>(waves: I) -> Self {
        let mut sum = Self::default();
        waves.into_iter().for_each(|wave| sum.add_wave(wave));
        sum
    }
}

fn still() -> Series {
    Series::constant(&Coefficient::ZERO)
}

impl Scalar {
    pub(super) fn slow(order: i32, series: Series) -> Self {
        Self::from_iter([(order, still(), series)])
    }

    pub(super) fn number(number: &Coefficient) -> Self {
        Self::slow(0, Series::constant(number))
    }

    fn add_wave(&mut self, (order, rate, amplitude): (i32, Series, Series)) {
        if order <= HIGHEST {
            self.0
                .entry((order, rate.first()))
                .and_modify(|own| own.1 = own.1.plus(&amplitude))
                .or_insert((rate, amplitude));
        }
    }

    fn waves(&self) -> impl Iterator<Item = (i32, &Series, &Series)> + Clone {
        self.0.iter().map(|((order, _), (rate, amplitude))| (*order, rate, amplitude))
    }

    fn present(&self) -> impl Iterator<Item = (i32, &Series, &Series)> {
        self.waves().filter(|(.., amplitude)| !amplitude.is_zero())
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The lowest order that does not vanish.
    pub(super) fn lowest_order(&self) -> Option<i32> {
        self.present().next().map(|wave| wave.0)
    }

    /// The highest order that was ever formed, even if it has cancelled.
    pub(super) fn highest_order(&self) -> Option<i32> {
        self.waves().last().map(|wave| wave.0)
    }

    /// The fewest coefficients that are known of any wave through an order.
    pub(super) fn known(&self, through: i32) -> usize {
        self.waves()
            .filter(|wave| wave.0 <= through)
            .map(|(.., amplitude)| amplitude.known())
            .min()
            .unwrap_or(usize::MAX)
    }

    pub(super) fn add(&mut self, other: &Self) {
        other.waves().for_each(|(order, rate, amplitude)| {
            self.add_wave((order, rate.clone(), amplitude.clone()))
        });
    }

    pub(super) fn negated(&self) -> Self {
        self.waves()
            .map(|(order, rate, amplitude)| (order, rate.clone(), amplitude.negated()))
            .collect()
    }

    pub(super) fn times(&self, other: &Self) -> Outcome<Self> {
        let is_deep = |side: &Self| side.waves().next().is_some_and(|wave| wave.0 < -2);
        if self.len() * other.len() > WAVE_LIMIT || is_deep(self) || is_deep(other) {
            return Err("expanding this takes more terms or orders than the limit".into());
        }
        Ok(self
            .waves()
            .flat_map(|a| other.waves().map(move |b| (a.0 + b.0, a.1.plus(b.1), a.2.times(b.2))))
            .collect())
    }

    pub(super) fn inverse(&self) -> Outcome<Self> {
        let [(order, rate, amplitude)] = Vec::from_iter(self.present())[..] else {
            return Err("this divides by zero, or by a sum of different orders or phases".into());
        };
        Ok(Self::from_iter([(
            -order,
            rate.negated(),
            amplitude.inverse().ok_or("this divides by what vanishes at t = 0")?,
        )]))
    }

    /// Of the integral of a rate.
    pub(super) fn exp(&self) -> Outcome<Self> {
        match Vec::from_iter(self.present())[..] {
            [] => Ok(Self::number(&Coefficient::ONE)),
            [(-1, rate, angle)] if rate.is_zero() && angle.first() == 0 => {
                Ok(Self::from_iter([(0, angle.derivative(), Series::constant(&Coefficient::ONE))]))
            }
            _ => Err("an exponent must be the integral of a rate from 0".into()),
        }
    }

    pub(super) fn at_start(&self) -> Self {
        self.waves().map(|(order, _, amplitude)| (order, still(), amplitude.at_start())).collect()
    }

    pub(super) fn derivative(&self) -> Self {
        let parts = |(order, rate, amplitude): (i32, &Series, &Series)| {
            let fast = (rate.first() != 0).then(|| (order, rate.clone(), amplitude.times(rate)));
            fast.into_iter().chain([(order + 1, rate.clone(), amplitude.derivative())])
        };
        self.waves().flat_map(parts).collect()
    }

    /// From 0, by parts where there is a phase.
    pub(super) fn integral(&self) -> Self {
        let mut sum = Self::default();
        for (order, rate, amplitude) in self.waves() {
            let Some(inverse) = rate.inverse() else {
                sum.add_wave((order - 1, still(), amplitude.integral()));
                continue;
            };
            let mut part = amplitude.times(&inverse);
            for order in order..=HIGHEST {
                sum.add_wave((order, rate.clone(), part.clone()));
                sum.add_wave((order, still(), part.at_start().negated()));
                part = part.derivative().times(&inverse).negated();
            }
        }
        sum
    }
}

/// The entries of a square matrix row by row, or one scalar, which stands for a multiple of the identity.
#[derive(Debug, Clone)]
pub(super) struct Value(pub(super) Vec<Scalar>);

impl From<Scalar> for Value {
    fn from(scalar: Scalar) -> Self {
        Self(vec![scalar])
    }
}

impl Value {
    pub(super) fn map(&self, change: impl Fn(&Scalar) -> Scalar) -> Self {
        Self(self.0.iter().map(change).collect())
    }

    pub(super) fn scalar(&self) -> Outcome<&Scalar> {
        if let [scalar] = &self.0[..] {
            Ok(scalar)
        } else {
            Err("a matrix cannot be read here".into())
        }
    }

    /// With this many entries.
    pub(super) fn widened(&self, count: usize) -> Outcome<Self> {
        match &self.0[..] {
            entries if entries.len() == count => Ok(self.clone()),
            [scalar] => Ok(Self(
                (0..count)
                    .map(|place| {
                        if place % (count.isqrt() + 1) == 0 {
                            scalar.clone()
                        } else {
                            Scalar::default()
                        }
                    })
                    .collect(),
            )),
            _ => Err("the sizes of these matrices do not fit".into()),
        }
    }

    pub(super) fn plus(self, other: &Self) -> Outcome<Self> {
        let count = self.0.len().max(other.0.len());
        let mut sum = if self.0.len() == count { self } else { self.widened(count)? };
        sum.0.iter_mut().zip(&other.widened(count)?.0).for_each(|(sum, term)| sum.add(term));
        Ok(sum)
    }

    pub(super) fn times(&self, other: &Self) -> Outcome<Self> {
        let (count, size) = (self.0.len(), self.0.len().isqrt());
        let entry = |place: usize| {
            (0..size).try_fold(Scalar::default(), |mut sum, inner| {
                sum.add(
                    &self.0[place / size * size + inner]
                        .times(&other.0[inner * size + place % size])?,
                );
                Ok(sum)
            })
        };
        Ok(Self(match (&self.0[..], &other.0[..]) {
            ([scalar], entries) | (entries, [scalar]) => {
                entries.iter().map(|entry| entry.times(scalar)).collect::<Outcome<_>>()?
            }
            (_, entries) if entries.len() == count => {
                (0..count).map(entry).collect::<Outcome<_>>()?
            }
            _ => return Err("the sizes of these matrices do not fit".into()),
        }))
    }
}
