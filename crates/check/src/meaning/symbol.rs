//! The paper's notation. A document that means something else by it gets no verdict.

use crate::syntax::Name;

/// A name of the paper's, without its dots and its time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symbol {
    ImaginaryUnit,
    Identity,
    /// σ with one of x, y, z, +, -, ± and ∓.
    Pauli(char),
    Gamma,
    Duration,
    /// s, which is ±1.
    Orientation,
    /// θ, λ, Λ, Δ or g, differentiated this many times.
    Slow(char, u8),
    DetuningControl,
    CouplingControl,
    /// D_I.
    Generator,
    /// Ω_k.
    Magnus(i32),
    /// f⁽ᵏ⁾ with one of z, +, -, ± and ∓.
    Coefficient(i32, char),
    /// Φ_I⁽ⁿ⁾, or Φ_I.
    Flow(Option<i32>),
    /// An entry of Φ⁽ⁿ⁾ or Φ.
    Element(Option<i32>, [Mode; 2]),
    /// η.
    Efficiency,
    /// W_I.
    Control,
    /// V_good,I or V_bad,I.
    Perturbation {
        good: bool,
        orientation: Orientation,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Gain,
    Loss,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Orientation {
    /// The formula is for either value of s.
    Either,
    /// It is marked with the arrow for this s.
    Arrow(i32),
}

impl Symbol {
    pub(crate) fn of(name: &Name) -> Option<Self> {
        if name.accent.is_some() {
            return None;
        }
        let (index, tag) = (name.index.as_str(), name.tag.as_str());
        let count = |text: &str| text.parse::<u16>().ok().map(i32::from);
        let dyson = || if tag.is_empty() { Some(None) } else { count(tag).map(Some) };
        let axis = |text: &str, axes: &str| text.parse().ok().filter(|&axis| axes.contains(axis));
        Some(match (name.letter, index, tag) {
            ('i', "", "") => Self::ImaginaryUnit,
            ('𝟙', "" | "2", "") | ('σ', "0", "") => Self::Identity,
            ('σ', "", tag) => Self::Pauli(axis(tag, "+-±∓")?),
            ('σ', _, "") => Self::Pauli(axis(index.trim_end_matches(",ad"), "xyz+-±∓")?),
            ('Γ', "", "") => Self::Gamma,
            ('t', "f", "") => Self::Duration,
            ('s', "", "") => Self::Orientation,
            ('θ' | 'λ' | 'Λ' | 'Δ' | 'g', "", "") => Self::Slow(name.letter, 0),
            ('θ' | 'λ' | 'Λ', "", _) => Self::Slow(name.letter, tag.parse().ok()?),
            ('Δ', "c", _) => Self::DetuningControl,
            ('g', "c", _) => Self::CouplingControl,
            ('D', "I", "") => Self::Generator,
            ('Ω', _, "") => Self::Magnus(count(index)?),
            ('f', _, _) => Self::Coefficient(count(tag)?, axis(index, "z+-±∓")?),
            ('Φ', "I", _) => Self::Flow(dyson()?),
            ('Φ', _, _) => {
                let modes = index.chars().filter(|&c| c != ',').map(|c| match c {
                    'G' => Some(Mode::Gain),
                    'L' => Some(Mode::Loss),
                    _ => None,
                });
                Self::Element(dyson()?, modes.collect::<Option<Vec<_>>>()?.try_into().ok()?)
            }
            ('η', "", "") => Self::Efficiency,
            ('W', "I", _) => Self::Control,
            ('V', "good,I" | "bad,I", _) => {
                let orientation = match tag {
                    "" | "s" => Orientation::Either,
                    "↻" => Orientation::Arrow(1),
                    "↺" => Orientation::Arrow(-1),
                    _ => return None,
                };
                Self::Perturbation { good: index == "good,I", orientation }
            }
            _ => return None,
        })
    }
}
