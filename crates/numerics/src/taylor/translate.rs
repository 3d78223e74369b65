//! From a parsed formula to an expression.

use epicycle_formula::{self as syntax, Formula, Node, Operator, unknown};

use super::{Expr, Graph};

type Unary = for<'a> fn(Expr<'a>) -> Expr<'a>;
type Binary = for<'a> fn(Expr<'a>, Expr<'a>) -> Expr<'a>;

const UNARY: [(&str, Unary); 18] = [
    ("sin", |x| x.sin()),
    ("cos", |x| x.cos()),
    ("tan", |x| x.tan()),
    ("exp", |x| x.exp()),
    ("ln", |x| x.ln()),
    ("log", |x| x.ln()),
    ("sqrt", |x| x.sqrt()),
    ("abs", |x| x.abs()),
    ("sinh", |x| x.sinh()),
    ("cosh", |x| x.cosh()),
    ("tanh", |x| x.tanh()),
    ("sech", |x| 1.0 / x.cosh()),
    ("asin", |x| x.asin()),
    ("acos", |x| x.acos()),
    ("atan", |x| x.atan()),
    ("arcsin", |x| x.asin()),
    ("arccos", |x| x.acos()),
    ("arctan", |x| x.atan()),
];

const BINARY: [(&str, Binary); 3] =
    [("min", |x, y| x.min(y)), ("max", |x, y| x.max(y)), ("pow", |x, y| x.pow(y))];

/// Builds `formula` in the graph of `fraction`. It may use `names`, and `pi` and `e` unless those hide them.
pub fn translate<'a>(
    formula: &Formula,
    fraction: Expr<'a>,
    names: &[(&str, Expr<'a>)],
) -> Result<Expr<'a>, syntax::Error> {
    Translator { formula, graph: fraction.graph, names }.part(formula.root())
}

struct Translator<'a, 'b> {
    formula: &'b Formula,
    graph: &'a Graph,
    names: &'b [(&'b str, Expr<'a>)],
}

impl<'a> Translator<'a, '_> {
    fn part(&self, part: &syntax::Expr) -> Result<Expr<'a>, syntax::Error> {
        let refused = |cause| self.formula.error(part, cause);
        match &part.node {
            Node::Number(value) => Ok(Expr { graph: self.graph, node: self.graph.ratio(value) }),
            Node::Name(name) => self.name(name).map_err(refused),
            Node::Call(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.part(argument));
                call(name, &arguments.collect::<Result<Vec<_>, _>>()?).map_err(refused)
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
        match (find(self.names, name), name) {
            (Some(value), _) => Ok(value),
            (None, "pi") => Ok(self.graph.fraction().pi()),
            (None, "e") => Ok(self.graph.fraction().constant(1.0).exp()),
            _ if functions().any(|function| function == name) => {
                Err(format!("`{name}` is a function; write `{name}(…)`"))
            }
            _ => {
                let known = self.names.iter().map(|(name, _)| *name);
                Err(unknown("name", name, known.chain(["pi", "e"])))
            }
        }
    }
}

fn call<'a>(name: &str, arguments: &[Expr<'a>]) -> Result<Expr<'a>, String> {
    match (find(&UNARY, name), find(&BINARY, name), arguments) {
        (Some(function), _, &[x]) => Ok(function(x)),
        (_, Some(function), &[x, y]) => Ok(function(x, y)),
        (Some(_), ..) => Err(format!("`{name}` takes one argument, not {}", arguments.len())),
        (_, Some(_), _) => Err(format!("`{name}` takes two arguments, not {}", arguments.len())),
        _ => Err(unknown("function", name, functions())),
    }
}

fn functions<'a>() -> impl Iterator<Item = &'a str> {
    UNARY.iter().map(|(name, _)| *name).chain(BINARY.iter().map(|(name, _)| *name))
}

fn find<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
}
