//! A matrix of series in time, sorted by entry and by phase.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::packed::Summand;
use crate::rewrite::Series;
use crate::{Polynomial, Term};

/// An entry, and the power of each phase.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Wave {
    pub(super) place: (usize, usize),
    pub(super) harmonic: Vec<i32>,
}

/// The slow amplitude of each wave. None is zero.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Waves(pub(super) BTreeMap<Wave, Polynomial>);

/// Collects like terms.
impl FromIterator<(Wave, Polynomial)> for Waves {
    fn from_iter<I: IntoIterator<Item = (Wave, Polynomial)>>(parts: I) -> Self {
        let mut waves: BTreeMap<Wave, Vec<Polynomial>> = BTreeMap::new();
        parts.into_iter().for_each(|(wave, part)| waves.entry(wave).or_default().push(part));
        let sums =
            waves.into_iter().map(|(wave, parts)| (wave, parts.into_iter().sum::<Polynomial>()));
        let mut waves = BTreeMap::new();
        waves.extend(sums.filter(|(_, sum)| !sum.is_zero()));
        Self(waves)
    }
}

impl Waves {
    /// With each amplitude changed.
    pub(super) fn map(&self, mut change: impl FnMut(&Wave, &Polynomial) -> Polynomial) -> Self {
        self.0.iter().map(|(wave, amplitude)| (wave.clone(), change(wave, amplitude))).collect()
    }

    /// With each term changed or dropped.
    pub(super) fn map_terms(&self, mut change: impl FnMut(&Term) -> Option<Term>) -> Self {
        self.map(|_, amplitude| amplitude.terms().iter().filter_map(&mut change).collect())
    }
}

impl Series for Waves {
    fn sum(summands: &[Summand<Rc<Self>>]) -> Self {
        let parts = summands.iter().flat_map(|(factor, waves)| {
            waves
                .0
                .iter()
                .map(|(wave, amplitude)| (wave.clone(), amplitude.scaled(&factor.clone().into())))
        });
        parts.collect()
    }

    fn term_count(&self) -> usize {
        self.0.values().map(|amplitude| amplitude.terms().len()).sum()
    }
}
