//! From a parsed formula to an expression.

use epicycle_formula::{self as syntax, Formula, Node, Operator, misspelling, unknown_name};

use super::Expr;

type Unary = for<'a> fn(Expr<'a>) -> Expr<'a>;
type Binary = for<'a> fn(Expr<'a>, Expr<'a>) -> Expr<'a>;

/// Each with its name, and then those that it has in NumPy, SymPy and Mathematica. Case is ignored.
const UNARY: [(&[&str], Unary); 20] = [
    (&["sin"], |x| x.sin()),
    (&["cos"], |x| x.cos()),
    (&["tan"], |x| x.tan()),
    (&["asin", "arcsin"], |x| x.asin()),
    (&["acos", "arccos"], |x| x.acos()),
    (&["atan", "arctan"], |x| x.atan()),
    (&["sinh"], |x| x.sinh()),
    (&["cosh"], |x| x.cosh()),
    (&["tanh"], |x| x.tanh()),
    (&["sech"], |x| x.sech()),
    (&["exp"], |x| x.exp()),
    (&["ln", "log"], |x| x.ln()),
    (&["sqrt"], |x| x.sqrt()),
    (&["erf"], |x| x.erf()),
    (&["abs", "fabs", "absolute"], |x| x.abs()),
    (&["sign", "sgn"], |x| x.sign()),
    (&["step", "heaviside", "heavisidetheta"], |x| x.step()),
    (&["conj", "conjugate"], |x| x.conj()),
    (&["re", "real"], |x| x.re()),
    (&["im", "imag"], |x| x.im()),
];

const BINARY: [(&[&str], Binary); 4] = [
    (&["min", "minimum"], |x, y| x.min(y)),
    (&["max", "maximum"], |x, y| x.max(y)),
    (&["pow", "power"], |x, y| x.pow(y)),
    (&["heaviside"], |x, at_zero| x.step() + (at_zero - 0.5) * (1.0 - x.sign().powi(2))),
];

/// How to write functions that are not built in.
const REWRITES: [(&str, &str); 13] = [
    ("cot", "1/tan(x)"),
    ("sec", "1/cos(x)"),
    ("csc", "1/sin(x)"),
    ("coth", "1/tanh(x)"),
    ("csch", "1/sinh(x)"),
    ("asinh", "ln(x + sqrt(x^2 + 1))"),
    ("atanh", "ln((1 + x)/(1 - x))/2"),
    ("erfc", "1 - erf(x)"),
    ("log10", "ln(x)/ln(10)"),
    ("log2", "ln(x)/ln(2)"),
    ("arg", "im(ln(x))"),
    ("angle", "im(ln(x))"),
    ("unitstep", "step(x)"),
];

/// Builds `formula` in the graph of `fraction`. It may use the names that have a `value`, and `pi`,
/// `e` and `i` unless those hide them. `known` lists the names for a message.
pub(super) fn translate<'a, 'n>(
    formula: &Formula,
    fraction: Expr<'a>,
    value: &dyn Fn(&str) -> Option<Expr<'a>>,
    known: &dyn Fn() -> Vec<&'n str>,
) -> Result<Expr<'a>, syntax::Error> {
    Translator { formula, fraction, value, known }.part(formula.root())
}

struct Translator<'a, 'b, 'n> {
    formula: &'b Formula,
    fraction: Expr<'a>,
    value: &'b dyn Fn(&str) -> Option<Expr<'a>>,
    known: &'b dyn Fn() -> Vec<&'n str>,
}

impl<'a> Translator<'a, '_, '_> {
    fn part(&self, part: &syntax::Expr) -> Result<Expr<'a>, syntax::Error> {
        let refused = |cause| self.formula.error(part, cause);
        match &part.node {
            Node::Number(value) => {
                Ok(Expr { node: self.fraction.graph.ratio(value), ..self.fraction })
            }
            Node::Name(name) => self.name(name).map_err(refused),
            Node::Call(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.part(argument));
                self.call(name, &arguments.collect::<Result<Vec<_>, _>>()?).map_err(refused)
            }
            Node::Negate(operand) => Ok(-self.part(operand)?),
            Node::Power(base, exponent) => Ok(self.part(base)?.pow(self.part(exponent)?)),
            Node::Chain(first, rest) => {
                rest.iter().try_fold(self.part(first)?, |left, (operator, right)| {
                    let right = self.part(right)?;
                    Ok(match operator {
                        Operator::Add => left + right,
                        Operator::Subtract => left - right,
                        Operator::Multiply => left * right,
                        Operator::Divide => left / right,
                    })
                })
            }
        }
    }

    fn name(&self, name: &str) -> Result<Expr<'a>, String> {
        match ((self.value)(name), name) {
            (Some(value), _) => Ok(value),
            (None, "pi") => Ok(self.fraction.pi()),
            (None, "e") => Ok(self.fraction.constant(1.0).exp()),
            (None, "i") => Ok(self.fraction.i()),
            _ if functions().any(|function| function == name) => {
                Err(format!("`{name}` is a function; write `{name}(…)`"))
            }
            _ => Err(unknown_name(name, (self.known)().into_iter().chain(["pi", "e", "i"]))),
        }
    }

    fn call(&self, name: &str, arguments: &[Expr<'a>]) -> Result<Expr<'a>, String> {
        let rewrite = REWRITES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        match (find(&UNARY, name), find(&BINARY, name), arguments, rewrite) {
            (Some(function), _, &[x], _) => Ok(function(x)),
            (_, Some(function), &[x, y], _) => Ok(function(x, y)),
            (Some(_), ..) => Err(format!("`{name}` takes one argument, not {}", arguments.len())),
            (_, Some(_), ..) => {
                Err(format!("`{name}` takes two arguments, not {}", arguments.len()))
            }
            (.., Some((_, spelling))) => {
                Err(format!("unknown function `{name}`; for {name}(x) write `({spelling})`"))
            }
            _ if name == "pi" || (self.known)().contains(&name) => Err(format!(
                "`{name}` is a value, not a function: `{name}` alone is its value at `t`, and at any other time its formula must be written out"
            )),
            _ => Err(match misspelling(name, functions()) {
                Some(meant) => format!("unknown function `{name}`; did you mean `{meant}`?"),
                None => format!(
                    "unknown function `{name}`; the functions are {}",
                    Vec::from_iter(functions()).join(", ")
                ),
            }),
        }
    }
}

fn functions<'a>() -> impl Iterator<Item = &'a str> {
    UNARY.iter().map(|(names, _)| names[0]).chain(BINARY.iter().map(|(names, _)| names[0]))
}

fn find<T: Copy>(table: &[(&[&str], T)], name: &str) -> Option<T> {
    let is_named = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    table.iter().find(|(names, _)| is_named(names)).map(|(_, value)| *value)
}
