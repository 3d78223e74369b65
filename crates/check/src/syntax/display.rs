//! An expression as it was read, with the reach of every operator in brackets.

use std::fmt::{self, Display, Formatter};

use super::expr::{Expr, Node, Sign};
use crate::tex::Function;

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let joined = |parts: &[Self], between: &str| {
            Vec::from_iter(parts.iter().map(Self::to_string)).join(between)
        };
        match (&self.node, &self.operands[..]) {
            (Node::Number(number), _) if number.is_int() => write!(f, "{number}"),
            (Node::Number(number), _) => write!(f, "({number})"),
            (Node::Name(name), _) => write!(
                f,
                "{name}{}",
                name.time.iter().map(|time| format!("({time})")).collect::<String>()
            ),
            (Node::Sum, terms) => {
                terms.iter().enumerate().try_for_each(|(index, term)| match (index, &term.node) {
                    (0, _) => write!(f, "{term}"),
                    (_, Node::Signed(_)) => write!(f, " {term}"),
                    _ => write!(f, " + {term}"),
                })
            }
            (Node::Signed(sign), [term]) => {
                let sign = match sign {
                    Sign::Minus => '−',
                    Sign::PlusMinus => '±',
                    Sign::MinusPlus => '∓',
                };
                write!(f, "{sign} {}", term.as_factor())
            }
            (Node::Product, [one, rest @ ..])
                if one.node == Node::Number(1.into())
                    && rest.first().is_some_and(|next| next.node != Node::Reciprocal) =>
            {
                write!(f, "{}", Self::new(Node::Product, rest.to_vec(), self.span))
            }
            (Node::Product, factors) => {
                factors.iter().enumerate().try_for_each(|(index, factor)| {
                    match (&factor.node, index) {
                        (Node::Reciprocal, 1..) => write!(f, "/{}", factor.operands[0].as_atom()),
                        _ => {
                            write!(f, "{}{}", if index == 0 { "" } else { "·" }, factor.as_factor())
                        }
                    }
                })
            }
            (Node::Reciprocal, [divisor]) => write!(f, "1/{}", divisor.as_atom()),
            (Node::Power, [base, exponent]) => {
                write!(f, "{}^{}", base.as_atom(), exponent.as_atom())
            }
            (Node::Call(Function::Order), [argument]) => write!(f, "O({})", argument.unbracketed()),
            (Node::Call(function), [argument]) => {
                write!(f, "{}({})", format!("{function:?}").to_lowercase(), argument.unbracketed())
            }
            (Node::Commutator, parts) => write!(f, "[{}]", joined(parts, ", ")),
            (Node::Anticommutator, parts) => write!(f, "{{{}}}", joined(parts, ", ")),
            (Node::Matrix, entries) => {
                write!(
                    f,
                    "matrix({})",
                    Vec::from_iter(
                        entries.chunks(entries.len().isqrt().max(1)).map(|row| joined(row, ", "))
                    )
                    .join("; ")
                )
            }
            (Node::Entry(row, column), [matrix]) => {
                write!(f, "[{}]_{{{},{}}}", matrix.unbracketed(), row + 1, column + 1)
            }
            (Node::Integral { variable, lower, upper }, [body]) => {
                write!(f, "∫_{lower}^{upper} d{variable} ({})", body.unbracketed())
            }
            (Node::Derivative { variable }, [body, count, weight]) => write!(
                f,
                "({}·d/d{variable})^{} ({})",
                weight.as_factor(),
                count.as_atom(),
                body.unbracketed()
            ),
            (Node::At { variable, lower, upper }, [body]) => {
                let (body, variable) = (body.unbracketed(), variable.as_deref().unwrap_or("t"));
                match lower {
                    Some(lower) => write!(f, "[{body}]_{{{variable}={lower}}}^{upper}"),
                    None => write!(f, "[{body}]_{{{variable}={upper}}}"),
                }
            }
            _ => f.write_str("…"),
        }
    }
}

impl Expr {
    fn as_factor(&self) -> String {
        let own = self.unbracketed();
        if matches!(own.node, Node::Sum | Node::Signed(_)) {
            format!("({own})")
        } else {
            own.to_string()
        }
    }

    fn as_atom(&self) -> String {
        let own = self.unbracketed();
        if own.operands.is_empty() { own.to_string() } else { format!("({own})") }
    }
}
