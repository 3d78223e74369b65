//! Plain forms for debugging and tests.

use std::fmt;

use super::{Polynomial, Variable};

/// A plain form for debugging and tests.
impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0");
        }
        for (index, term) in self.terms.iter().enumerate() {
            write!(f, "{}{}", if index == 0 { "" } else { " + " }, term.coefficient)?;
            for (variable, power) in term.monomial.factors() {
                write!(f, "*{variable}")?;
                if *power != 1 {
                    write!(f, "^{power}")?;
                }
            }
        }
        Ok(())
    }
}

/// A plain form for debugging and tests: `v2`, `w0`, and `v2[1]` for the second function.
impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Phase => f.write_str("E"),
            Self::Start { function: 0, derivative } => write!(f, "w{derivative}"),
            Self::Slow { function: 0, derivative } => write!(f, "v{derivative}"),
            Self::Start { function, derivative } => write!(f, "w{derivative}[{function}]"),
            Self::Slow { function, derivative } => write!(f, "v{derivative}[{function}]"),
            Self::Integral(integral) => write!(f, "int({})", integral.integrand()),
            Self::Symbol(name) => f.write_str(name),
        }
    }
}
