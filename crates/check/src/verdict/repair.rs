//! Candidate repairs of a term: each undoes one typo in a dot, power, index, time or angle.

use dashu_ratio::RBig;

use crate::source::Span;
use crate::syntax::{Expr, Name, Node};
use crate::tex::Function;

pub(super) struct Repair {
    pub(super) term: Expr,
    /// The parts that are changed.
    pub(super) places: Vec<Span>,
    /// Completes a sentence that starts with those parts.
    pub(super) advice: String,
}

/// All single changes of `term`, or none if it is too long to try them. `time` is the left side's.
pub(super) fn repairs(term: &Expr, time: &str) -> Vec<Repair> {
    const LONGEST: usize = 200;
    if term.size() > LONGEST {
        return Vec::new();
    }
    let mut repairs = changes_within(term, time);
    // A cosine and a sine that belong together are wrong together.
    repairs.extend(scalings().into_iter().filter_map(|(factor, size)| {
        let mut places = Vec::new();
        let scaled = with_scaled_angles(term, &factor, &mut places);
        (places.len() > 1).then(|| Repair {
            term: scaled,
            places,
            advice: format!("should have {size} argument"),
        })
    }));
    repairs
}

fn scalings() -> [(RBig, &'static str); 3] {
    [
        (2.into(), "twice the"),
        (RBig::ONE / RBig::from(2), "half the"),
        (RBig::NEG_ONE, "the opposite"),
    ]
}

/// `expr` with the argument of each cos, sin and exp multiplied by `factor`. Lists their places.
fn with_scaled_angles(expr: &Expr, factor: &RBig, places: &mut Vec<Span>) -> Expr {
    let operands = match (&expr.node, &expr.operands[..]) {
        (Node::Call(Function::Exp | Function::Cos | Function::Sin), [argument]) => {
            places.push(expr.span);
            let factor = Expr::new(Node::Number(factor.clone()), [], expr.span);
            vec![Expr::new(Node::Product, [factor, argument.clone()], expr.span)]
        }
        (_, operands) => {
            operands.iter().map(|operand| with_scaled_angles(operand, factor, places)).collect()
        }
    };
    Expr::new(expr.node.clone(), operands, expr.span)
}

fn changes_within(expr: &Expr, time: &str) -> Vec<Repair> {
    let own = changes(expr, time).into_iter();
    let mut repairs: Vec<_> =
        own.map(|(term, advice)| Repair { term, places: vec![expr.span], advice }).collect();
    for (index, operand) in expr.operands.iter().enumerate() {
        let time = if let Node::Integral { variable, .. } = &expr.node { variable } else { time };
        repairs.extend(changes_within(operand, time).into_iter().map(|repair| {
            let mut term = expr.clone();
            term.operands[index] = repair.term;
            Repair { term, ..repair }
        }));
    }
    repairs
}

fn changes(expr: &Expr, time: &str) -> Vec<(Expr, String)> {
    let number = |value: RBig| Expr::new(Node::Number(value), [], expr.span);
    let with = |node: Node, operands: Vec<Expr>| Expr::new(node, operands, expr.span);
    match (&expr.node, &expr.operands[..]) {
        (Node::Name(name), _) => {
            let renamed = |(name, advice): (Name, String)| {
                (with(Node::Name(name.into()), Vec::new()), advice)
            };
            let mut changes: Vec<_> = renamings(name, time).into_iter().map(renamed).collect();
            if !name.is_constant() {
                changes.push((
                    with(Node::Power, vec![expr.clone(), number(2.into())]),
                    "should be squared".into(),
                ));
            }
            changes
        }
        (Node::Power, [base, Expr { node: Node::Number(power), .. }]) => {
            [power - RBig::ONE, power + RBig::ONE]
                .map(|power| {
                    let advice = format!("should have the power {power}");
                    (with(Node::Power, vec![base.clone(), number(power)]), advice)
                })
                .into()
        }
        (Node::Call(Function::Exp | Function::Cos | Function::Sin), _) => scalings()
            .map(|(factor, size)| {
                (
                    with_scaled_angles(expr, &factor, &mut Vec::new()),
                    format!("should have {size} argument"),
                )
            })
            .into(),
        _ => Vec::new(),
    }
}

fn renamings(name: &Name, time: &str) -> Vec<(Name, String)> {
    let mut names = Vec::new();
    if matches!(name.letter, 'θ' | 'λ') {
        let count = name.tag.parse().unwrap_or(0u8).saturating_add(name.dots);
        let counts = [(count.checked_sub(1), "fewer"), (count.checked_add(1), "more")];
        names.extend(counts.into_iter().filter_map(|(dots, change)| {
            let name = Name { dots: dots?, tag: String::new(), ..name.clone() };
            Some((name, format!("should have one derivative {change}")))
        }));
    }
    let indices = match (name.index.parse::<u8>(), name.index.as_str()) {
        (Ok(n), _) => {
            [n.checked_sub(1), n.checked_add(1)].iter().flatten().map(u8::to_string).collect()
        }
        (_, "+") => vec!["-".into()],
        (_, "-") => vec!["+".into()],
        _ => Vec::new(),
    };
    for index in indices {
        let advice = format!("should have the index {index}");
        names.push((Name { index, ..name.clone() }, advice));
    }
    for time in
        ["0", time].into_iter().filter(|&time| name.time.as_ref().is_some_and(|own| own != time))
    {
        names.push((
            Name { time: Some(time.into()), ..name.clone() },
            format!("should be taken at the time {time}"),
        ));
    }
    names
}
