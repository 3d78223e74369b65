//! What a series in time is a polynomial in, under the names that its kernels read.

use std::fmt;

use dashu_int::IBig;

const AT_START: &str = "_at0";

/// A whole weight for each frequency. They have no common factor, and the first that is not zero is positive.
pub type Gap = Vec<IBig>;

/// A variable of a series in time. Its text counts from 1.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    /// `phase1`.
    Phase(usize),
    /// `gap_1_m2`: the first frequency less twice the second. `gap_1_m2_d3` is its third time derivative.
    Gap {
        /// Which combination.
        weights: Gap,
        /// Which derivative.
        derivative: usize,
        /// Whether it is taken at t = 0, which adds `_at0` to the text.
        at_start: bool,
    },
    /// `f3_d2`: the second time derivative of the third function.
    Derivative {
        /// The slow functions come first, and then the frequencies.
        function: usize,
        /// Which derivative.
        derivative: usize,
        /// As for a gap.
        at_start: bool,
    },
}

impl Quantity {
    /// Whether a problem with this many `slow` functions, `frequencies` and `phases` has it.
    pub fn exists(&self, slow: usize, frequencies: usize, phases: usize) -> bool {
        match self {
            Self::Phase(phase) => *phase < phases,
            Self::Gap { weights, .. } => weights.len() == frequencies,
            Self::Derivative { function, .. } => *function < slow + frequencies,
        }
    }

    /// The quantity that is displayed as `text`.
    pub fn parse(text: &str) -> Option<Self> {
        let (text, at_start) = text.strip_suffix(AT_START).map_or((text, false), |now| (now, true));
        let index = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
        if let Some(number) = text.strip_prefix("phase") {
            return index(number).filter(|_| !at_start).map(Self::Phase);
        }
        if let Some(weights) = text.strip_prefix("gap_") {
            let (weights, derivative) = weights.split_once("_d").unwrap_or((weights, "0"));
            let weights = weights.split('_').map(|weight| weight.replace('m', "-").parse().ok());
            return Some(Self::Gap {
                weights: weights.collect::<Option<_>>()?,
                derivative: derivative.parse().ok()?,
                at_start,
            });
        }
        let (function, derivative) = text.strip_prefix('f')?.split_once("_d")?;
        Some(Self::Derivative {
            function: index(function)?,
            derivative: derivative.parse().ok()?,
            at_start,
        })
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = |at_start: &bool| if *at_start { AT_START } else { "" };
        match self {
            Self::Phase(phase) => write!(f, "phase{}", phase + 1),
            Self::Gap { weights, derivative, at_start } => {
                let slope = if *derivative > 0 { format!("_d{derivative}") } else { String::new() };
                let weights: String = weights.iter().map(|weight| format!("_{weight}")).collect();
                write!(f, "gap{}{slope}{}", weights.replace('-', "m"), time(at_start))
            }
            Self::Derivative { function, derivative, at_start } => {
                write!(f, "f{}_d{derivative}{}", function + 1, time(at_start))
            }
        }
    }
}

#[test]
fn a_quantity_reads_back() {
    for text in ["phase8", "gap_0_2_m13", "gap_1_at0", "gap_1_1_d2_at0", "f12_d0", "f1_d3_at0"] {
        assert_eq!(Quantity::parse(text).unwrap().to_string(), text);
    }
    assert_eq!(["phase0", "gap_", "f1", "g"].map(Quantity::parse), [None, None, None, None]);
}
