//! The order and the degree of a variable.

use super::Variable;

impl Variable {
    /// The symbol with this name.
    pub fn symbol(name: &str) -> Self {
        Self::Symbol(name.into())
    }

    /// The power of 1/t_f that this variable scales with.
    pub fn order(&self) -> i32 {
        match self {
            Self::Phase | Self::Symbol(_) => 0,
            Self::Start { derivative, .. } | Self::Slow { derivative, .. } => {
                i32::from(*derivative) + 1
            }
            Self::Integral(integral) => integral.0.order,
        }
    }

    /// How many slow functions are multiplied in this variable, under integral signs too.
    pub fn degree(&self) -> i32 {
        match self {
            Self::Phase | Self::Symbol(_) => 0,
            Self::Start { .. } | Self::Slow { .. } => 1,
            Self::Integral(integral) => integral.0.degree,
        }
    }
}
