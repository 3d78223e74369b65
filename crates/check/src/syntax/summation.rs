//! The grammar of Σ. A finite sum is written out as it is read.

use super::cursor::{Parser, Result};
use super::expr::{Expr, Name, Node};
use crate::limits;
use crate::tex::spelling;

impl Parser<'_> {
    /// Σ reaches to the end of its product.
    pub(super) fn summation(&mut self) -> Result<Expr> {
        let start = self.here();
        self.take();
        let (lower, upper) = self.limits();
        let [lower, upper] =
            [lower, upper].map(|limit| limit.and_then(spelling).unwrap_or_default());
        let Some(counter) = lower.chars().next() else {
            return start.fault("this sum has no counter");
        };
        let summand = self.product()?;
        let span = start.to(summand.span);
        // Formulas are linear in the parts Δ_c⁽ⁿ⁾ and g_c⁽ⁿ⁾ of the control, so one stands for all.
        // So it is with what is named after them, such as w̃⁽ⁿ⁾.
        let is_control = |name: &Name| {
            name.tag.chars().eq([counter]) && (name.is_control_field() || name.accent.is_some())
        };
        if summand.any_name(is_control) {
            let summand = without_tag(&summand, counter);
            return Ok(Expr { span, ..summand });
        }
        let first = lower.split_once('=').and_then(|(_, first)| first.parse::<u8>().ok());
        let Some(range) = first.zip(upper.parse::<u8>().ok()).map(|(first, last)| first..=last)
        else {
            return start.fault("a sum can be read only between two numbers");
        };
        self.written_out += range.len() * summand.size();
        if self.written_out > limits::WRITTEN_OUT {
            return start.fault("written out, the sums of this formula are past the limit");
        }
        let terms: Vec<Expr> =
            range.map(|value| with_counter(&summand, counter, value.into())).collect();
        Ok(Expr::new(Node::Sum, terms, span))
    }
}

fn without_tag(expr: &Expr, counter: char) -> Expr {
    let node = match &expr.node {
        Node::Name(name) if name.tag.chars().eq([counter]) => {
            Node::Name(Name { tag: String::new(), ..(**name).clone() }.into())
        }
        other => other.clone(),
    };
    Expr::new(
        node,
        Vec::from_iter(expr.operands.iter().map(|operand| without_tag(operand, counter))),
        expr.span,
    )
}

fn with_counter(expr: &Expr, counter: char, value: i32) -> Expr {
    let node = match &expr.node {
        Node::Name(name) if name.is(counter) => Node::Number(value.into()),
        Node::Name(name) => {
            let [index, tag] = [&name.index, &name.tag]
                .map(|text| counted(text, counter, value).unwrap_or_else(|| text.clone()));
            Node::Name(Name { index, tag, ..(**name).clone() }.into())
        }
        other => other.clone(),
    };
    let operands = expr.operands.iter().map(|operand| with_counter(operand, counter, value));
    Expr::new(node, operands.collect::<Vec<_>>(), expr.span)
}

/// The value of an index such as `n`, `n-1` or `a,n`, if it is of that form.
pub(crate) fn counted(index: &str, counter: char, value: i32) -> Option<String> {
    if let Some((label, last)) = index.rsplit_once(',') {
        return Some(format!("{label},{}", counted(last, counter, value)?));
    }
    let offset = match index.strip_prefix(counter)? {
        "" => 0,
        offset if offset.starts_with(['+', '-']) => offset.parse().ok()?,
        _ => return None,
    };
    Some(value.checked_add(offset)?.to_string())
}
