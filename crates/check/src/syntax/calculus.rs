//! The grammar of integrals, derivatives and values at a time.

use super::cursor::{Doubt, Parser, Result};
use super::expr::{Expr, Node};
use super::parser::joined;
use super::time::{leading_time, whole_time};
use crate::source::Span;
use crate::tex::{Accent, Item, Mark, spelling};

/// The variable of the differential that `items` start with, and the length of that.
fn differential(items: &[Item]) -> Option<(String, usize)> {
    let (d, rest) = items.split_first()?;
    d.symbol().filter(|&letter| letter == 'd')?;
    if rest.first()?.symbol() == Some('Λ') {
        return Some(("Λ".into(), 2));
    }
    leading_time(rest).filter(|(time, _)| time != "0").map(|(time, length)| (time, length + 1))
}

/// The t of a limit Λ(t).
fn phase_time(items: &[Item]) -> Option<String> {
    match items {
        [phase] if phase.symbol() == Some('Λ') => Some("t".to_owned()),
        [phase, open, time @ .., close]
            if phase.symbol() == Some('Λ')
                && open.mark == Mark::Open('(')
                && close.mark == Mark::Close('(') =>
        {
            whole_time(time)
        }
        _ => None,
    }
}

/// Where the last factors of an integrand begin, if they name no time although others name `variable`.
fn doubtful_end(integrand: &Expr, variable: &str) -> Option<usize> {
    let names_it = |factor: &Expr| factor.any_name(|name| name.time.as_deref() == Some(variable));
    let end = integrand.operands.iter().rposition(names_it)? + 1;
    (integrand.node == Node::Product && integrand.operands[end..].iter().any(Expr::omits_a_time))
        .then_some(end)
}

/// A free time in `expr` besides 0 and `limit`, which is then the one that [f]₀ᵗ replaces.
fn other_time(expr: &Expr, limit: &str) -> Option<String> {
    match &expr.node {
        Node::Name(name) => name.time.clone().filter(|time| time != "0" && time != limit),
        Node::Integral { upper, .. } | Node::At { upper, .. } => {
            (upper != "0" && upper != limit).then(|| upper.clone())
        }
        _ => expr.operands.iter().find_map(|operand| other_time(operand, limit)),
    }
}

/// The entry that an index such as `1,2` or `+-` selects.
fn entry(index: &str) -> Option<Node> {
    let place = |c| {
        ["1+", "2-", "3", "4", "5", "6", "7", "8", "9"].iter().position(|names| names.contains(c))
    };
    match index.chars().filter(|&c| c != ',').map(place).collect::<Option<Vec<_>>>()?[..] {
        [row, column] => Some(Node::Entry(row, column)),
        _ => None,
    }
}

/// A fraction dⁿf/dtⁿ, in which f may be missing.
struct Quotient<'a> {
    variable: String,
    /// The n above and the n below the line.
    counts: [Option<&'a [Item]>; 2],
    operand: &'a [Item],
}

impl<'a> Quotient<'a> {
    fn new(above: &'a [Item], below: &'a [Item]) -> Option<Self> {
        let power = |items: &'a [Item]| match items {
            [Item { mark: Mark::Superscript(count), .. }, rest @ ..] => (Some(&count[..]), rest),
            _ => (None, items),
        };
        let (d, above) = above.split_first()?;
        d.symbol().filter(|&letter| letter == 'd')?;
        let (variable, length) = differential(below)?;
        let ((upper, operand), (lower, extra)) = (power(above), power(&below[length..]));
        extra.is_empty().then_some(Self { variable, counts: [upper, lower], operand })
    }

    /// The derivative that `items` start with, as a fraction or with a slash, and its length.
    fn leading(items: &'a [Item]) -> Option<(Self, usize)> {
        match &items.first()?.mark {
            Mark::Fraction(above, below) => Some((Self::new(above, below)?, 1)),
            Mark::Symbol('d') => {
                if let Some(Mark::Subscript(time)) = items.get(1).map(|item| &item.mark) {
                    let variable = whole_time(time)?;
                    let count = items.get(2).and_then(|_| {
                        if let Mark::Superscript(count) = &items[2].mark {
                            Some(&count[..])
                        } else {
                            None
                        }
                    });
                    return Some((
                        Self { variable, counts: [count; 2], operand: &[] },
                        2 + count.iter().len(),
                    ));
                }
                let slash = items.iter().take(10).position(|item| item.symbol() == Some('/'))?;
                let mut end = slash + 1 + differential(&items[slash + 1..])?.1;
                let has_power = |item: &Item| matches!(item.mark, Mark::Superscript(_));
                end += usize::from(items.get(end).is_some_and(has_power));
                Some((Self::new(&items[..slash], &items[slash + 1..end])?, end))
            }
            _ => None,
        }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn at_differential(&self) -> bool {
        differential(self.rest).is_some() && Quotient::leading(self.rest).is_none()
    }

    /// ∫dt₁ f reaches to the end of its product, and ∫f dt₁ to its differential.
    pub(super) fn integral(&mut self) -> Result<Expr> {
        let start = self.here();
        self.take();
        let (lower, upper) = self.limits();
        let is_phase = upper.and_then(phase_time).is_some();
        let limit = |items: &[Item]| phase_time(items).or_else(|| whole_time(items));
        let (Some(lower), Some(upper)) = (lower.and_then(limit), upper.and_then(limit)) else {
            return start.fault("an integral needs two limits, each 0 or a time");
        };
        let mut after = Vec::new();
        let (variable, integrand) = match self.leading_measure()? {
            Some((variable, weight)) => {
                let mut factors = vec![weight];
                if self.eat('*') || self.at_factor() {
                    let mut product = self.product()?;
                    // The parts of a single fraction are no factors after one another.
                    let is_fraction = product.span == self.last;
                    if let Some(end) = doubtful_end(&product, &variable).filter(|_| !is_fraction) {
                        let ends_early =
                            self.takes_other_reading(Doubt::Integral, product.operands[end].span);
                        let side = if ends_early { "outside" } else { "inside" };
                        let note = format!(
                            "this factor names no time, and is read as {side} the integral"
                        );
                        self.notes.push(product.operands[end].span.diagnostic(note));
                        if ends_early {
                            after = product.operands.split_off(end);
                        }
                    }
                    factors.push(product);
                }
                (variable, joined(Node::Product, factors))
            }
            None => {
                let integrand = self.sum()?;
                let Some((variable, length)) = differential(self.rest) else {
                    return start.fault("this integral has no differential");
                };
                self.skip(length);
                (variable, integrand)
            }
        };
        if is_phase && variable != "Λ" {
            return start.fault("only an integral over Λ can end at a value of Λ");
        }
        let node = Node::Integral { variable, lower, upper };
        after.insert(0, Expr::new(node, [integrand], start.to(self.last)));
        Ok(joined(Node::Product, after))
    }

    /// A subscript and a superscript, in either order.
    pub(super) fn limits(&mut self) -> (Option<&'a [Item]>, Option<&'a [Item]>) {
        let (lower, upper) = (self.subscript(), self.superscript());
        (lower.or_else(|| self.subscript()), upper)
    }

    /// Reads dt₁ or a fraction with dt₁ above the line, and returns the variable and the factor beside it.
    fn leading_measure(&mut self) -> Result<Option<(String, Expr)>> {
        let start = self.here();
        if let Some((variable, length)) = differential(self.rest) {
            self.skip(length);
            return Ok(Some((variable, Expr::integer(1, start))));
        }
        let Some(Mark::Fraction(above, below)) = self.mark() else { return Ok(None) };
        let first = differential(above).map(|(variable, length)| (variable, &above[length..]));
        let last = (0..above.len()).rev().take(4).find_map(|split| {
            let (variable, length) = differential(&above[split..])?;
            (split + length == above.len()).then(|| (variable, &above[..split]))
        });
        let is_derivative = Quotient::new(above, below).is_some();
        let Some((variable, beside)) = first.or(last).filter(|_| !is_derivative) else {
            return Ok(None);
        };
        self.take();
        let mut factors = vec![self.inside(below, start, Self::sum)?.wrapped(Node::Reciprocal)];
        if !beside.is_empty() {
            factors.push(self.inside(beside, start, Self::product)?);
        }
        Ok(Some((variable, joined(Node::Product, factors))))
    }

    /// A derivative, if one comes next.
    pub(super) fn derivative(&mut self) -> Result<Option<Expr>> {
        let start = self.here();
        let Some((quotient, length)) = Quotient::leading(self.rest) else {
            return self.operator_power();
        };
        self.skip(length);
        let count = self.count(&quotient, start)?;
        let body = match quotient.operand {
            [] => self.operand(&quotient.variable)?,
            items => self.inside(items, start, Self::product)?,
        };
        let operands = [body, count, Expr::integer(1, start)];
        let node = Node::Derivative { variable: quotient.variable };
        Ok(Some(Expr::new(node, operands, start.to(self.last))))
    }

    fn count(&mut self, quotient: &Quotient<'a>, place: Span) -> Result<Expr> {
        let [above, below] = quotient.counts.map(|count| count.map(spelling));
        match quotient.counts[0] {
            _ if above != below => {
                place.fault("the two powers of this derivative are not the same")
            }
            Some(items) => self.inside(items, place, Self::sum),
            None => Ok(Expr::integer(1, place)),
        }
    }

    /// (weight d/dt)ⁿ and its operand, if that comes next.
    fn operator_power(&mut self) -> Result<Option<Expr>> {
        let start = self.here();
        let [Item { mark: Mark::Open(shape), .. }, rest @ ..] = self.rest else { return Ok(None) };
        let Some((weight, quotient, end)) = (0..rest.len().min(6)).find_map(|split| {
            let (quotient, length) = Quotient::leading(&rest[split..])?;
            let is_closed = rest.get(split + length)?.mark == Mark::Close(*shape);
            let is_bare = quotient.operand.is_empty() && quotient.counts == [None; 2];
            (is_closed && is_bare).then(|| (&rest[..split], quotient, split + length + 2))
        }) else {
            return Ok(None);
        };
        self.skip(end);
        let weight = match weight {
            [] => Expr::integer(1, start),
            items => self.inside(items, start, Self::term)?,
        };
        let count = match self.superscript() {
            Some(items) => self.exponent(items)?,
            None => Expr::integer(1, start),
        };
        let operands = [self.operand(&quotient.variable)?, count, weight];
        let node = Node::Derivative { variable: quotient.variable };
        Ok(Some(Expr::new(node, operands, start.to(self.last))))
    }

    /// What d/dt acts on: a bracket, or else a product in which only one factor varies.
    ///
    /// An evaluation such as |_{t=0} ends it, and is left to apply to the derivative.
    fn operand(&mut self, variable: &str) -> Result<Expr> {
        let operator = self.last;
        let is_bracket = matches!(self.mark(), Some(Mark::Open(_)));
        let mut factors = vec![self.unevaluated_factor()?];
        if is_bracket {
            return Ok(factors.remove(0));
        }
        // SymPy writes the derivatives in a product one after the other, and ∂ₜθ λ̇ has the same form.
        let is_derivative = Quotient::leading(self.rest).is_some()
            || matches!(self.mark(), Some(Mark::Accent(Accent::Dots(_), _)));
        if is_derivative && factors[0].name().is_some() {
            self.notes.push(
                operator.diagnostic("this derivative is read as acting on the next name only"),
            );
            return Ok(factors.remove(0));
        }
        while self.eat('/') {
            factors.push(self.unevaluated_factor()?.wrapped(Node::Reciprocal));
        }
        let first = factors.len();
        while !self.at_evaluation() && (self.eat('*') || self.at_factor()) {
            factors.push(self.unevaluated_factor()?);
        }
        let varies = |factors: &[Expr]| factors.iter().filter(|f| f.varies_with(variable)).count();
        if varies(&factors[first..]) + varies(&factors[..first]).min(1) > 1 {
            return operator.fault("it is unclear how far this derivative reaches: add brackets");
        }
        Ok(joined(Node::Product, factors))
    }

    pub(super) fn at_evaluation(&self) -> bool {
        let is_bar = matches!(self.mark(), Some(Mark::Symbol('|') | Mark::Close('|')));
        is_bar
            && self.rest[1..]
                .iter()
                .take(2)
                .take_while(|item| matches!(item.mark, Mark::Subscript(_) | Mark::Superscript(_)))
                .any(|item| matches!(item.mark, Mark::Subscript(_)))
    }

    /// Reads `_{t=0}`, `_0^t`, `(0)` or `_{1,2}` after `base`, if one of them comes next.
    pub(super) fn evaluation(&mut self, base: &Expr) -> Result<Option<Node>> {
        if base.omits_a_time()
            && let Some(upper) = self.time_argument()?
        {
            return Ok(Some(Node::At { variable: None, lower: None, upper }));
        }
        let (lower, upper) = match self.limits() {
            (None, None) => return Ok(None),
            (None, Some(_)) => return self.last.fault("this is a second superscript"),
            (Some(lower), upper) => (lower, upper),
        };
        if let Some(entry) =
            spelling(lower).and_then(|index| entry(&index)).filter(|_| upper.is_none())
        {
            return Ok(Some(entry));
        }
        let assignment = |items: &[Item]| match items.iter().position(|i| i.symbol() == Some('=')) {
            Some(sign) => {
                Some((Some(whole_time(&items[..sign])?), whole_time(&items[sign + 1..])?))
            }
            None => Some((None, whole_time(items)?)),
        };
        let at = |variable: Option<String>, lower, upper: String| {
            let variable = variable.or_else(|| other_time(base, &upper));
            Ok(Some(Node::At { variable, lower, upper }))
        };
        match (assignment(lower), upper.map(assignment)) {
            (Some((variable, upper)), None) => at(variable, None, upper),
            (Some((variable, lower)), Some(Some((_, upper)))) => at(variable, Some(lower), upper),
            _ => self.last.fault("a subscript such as t = 0 is expected here"),
        }
    }
}
