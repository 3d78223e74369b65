//! The grammar of sums, products, powers and brackets.

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::expr::{Expr, Node, Sign};
use crate::limits;
use crate::source::{Remark, Span};
use crate::tex::{Function, Item, Mark};

pub(super) type Result<T> = std::result::Result<T, Remark>;

/// An expression, with what had to be assumed to read it.
pub(crate) struct Parsed {
    pub(crate) expr: Expr,
    /// Spellings that were read in their evident sense.
    pub(crate) notes: Vec<Remark>,
    /// A slip that was passed over. The formula may be refuted in spite of it, but not confirmed.
    pub(crate) slip: Option<Remark>,
}

/// Parses all of `items`. If there are none, the fault is placed at `place`.
pub(crate) fn parse(items: &[Item], place: Span) -> Result<Parsed> {
    let mut parser = Parser { rest: &[], last: place, ..Parser::default() };
    let expr = parser.inside(items, place, Parser::sum)?;
    Ok(Parsed { expr, notes: parser.notes, slip: parser.slip })
}

#[derive(Default)]
pub(super) struct Parser<'a> {
    pub(super) rest: &'a [Item],
    /// The place of the item that was taken last.
    pub(super) last: Span,
    pub(super) notes: Vec<Remark>,
    slip: Option<Remark>,
    depth: usize,
    /// Whether a plain bar closes a modulus, rather than opens one.
    in_modulus: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![self.term()?];
        while matches!(self.symbol(), Some('+' | '-' | '±' | '∓')) {
            terms.push(self.term()?);
        }
        Ok(joined(Node::Sum, terms))
    }

    fn term(&mut self) -> Result<Expr> {
        let start = self.here();
        let sign = match self.symbol() {
            Some('+') => None,
            Some('-') => Some(Sign::Minus),
            Some('±') => Some(Sign::PlusMinus),
            Some('∓') => Some(Sign::MinusPlus),
            _ => return self.product(),
        };
        self.take();
        let term = self.nested(Self::term)?;
        let span = start.to(term.span);
        Ok(match sign {
            Some(sign) => Expr::new(Node::Signed(sign), [term], span),
            None => Expr { span, ..term },
        })
    }

    pub(super) fn product(&mut self) -> Result<Expr> {
        let mut factors = vec![self.factor()?];
        loop {
            if self.eat('/') {
                let after_number = matches!(factors[factors.len() - 1].node, Node::Number(_));
                factors.push(self.divisor(after_number)?.wrapped(Node::Reciprocal));
            } else if self.eat('*') || self.at_factor() {
                factors.push(self.factor()?);
            } else {
                return Ok(joined(Node::Product, factors));
            }
        }
    }

    /// What a slash divides by: one factor, and the rates after it, as in θ̇/2λ or 1/Γt_f.
    fn divisor(&mut self, after_number: bool) -> Result<Expr> {
        let slash = self.last;
        let mut factors = vec![self.factor()?];
        let is_fraction = after_number && matches!(factors[0].node, Node::Number(_));
        while !is_fraction && matches!(self.symbol(), Some('λ' | 'Γ' | 't' | 'i')) {
            factors.push(self.factor()?);
        }
        if factors.len() > 1 || (!is_fraction && self.at_factor()) {
            let count = factors.len();
            self.notes.push(slash.remark(match count {
                1 => "this slash is read as dividing by the next factor only".into(),
                _ => format!("this slash is read as dividing by the next {count} factors"),
            }));
        }
        Ok(joined(Node::Product, factors))
    }

    pub(super) fn at_factor(&self) -> bool {
        match self.mark() {
            Some(Mark::Symbol('|')) => !self.in_modulus,
            Some(Mark::Symbol(c)) => !"+-±∓*/,;=".contains(*c) && !self.at_differential(),
            Some(Mark::Close(_)) | None => false,
            Some(_) => true,
        }
    }

    pub(super) fn factor(&mut self) -> Result<Expr> {
        let factor = self.unevaluated_factor()?;
        let Some(node) = self.evaluation(&factor)? else { return Ok(factor) };
        let span = factor.span.to(self.last);
        self.raised(Expr::new(node, [factor], span))
    }

    pub(super) fn unevaluated_factor(&mut self) -> Result<Expr> {
        let primary = self.nested(Self::primary)?;
        self.raised(primary)
    }

    /// `base` with the factorial and the power that follow it.
    fn raised(&mut self, mut base: Expr) -> Result<Expr> {
        if self.eat('!') {
            let span = base.span.to(self.last);
            base = Expr::new(Node::Call(Function::Factorial), [base], span);
        }
        // In [f]^t_0 the superscript is a limit.
        let has_limits = matches!(self.rest.get(1), Some(Item { mark: Mark::Subscript(_), .. }));
        let Some(items) = (!has_limits).then(|| self.superscript()).flatten() else {
            return Ok(base);
        };
        let (span, exponent) = (base.span.to(self.last), self.exponent(items)?);
        Ok(match base.name() {
            Some(name) if name.is('e') => Expr::new(Node::Call(Function::Exp), [exponent], span),
            _ => Expr::new(Node::Power, [base, exponent], span),
        })
    }

    pub(super) fn exponent(&mut self, items: &'a [Item]) -> Result<Expr> {
        self.inside(items, self.last, |parser| {
            let exponent = parser.sum()?;
            if let [stray @ Item { mark: Mark::Close(_), .. }] = parser.rest {
                parser.slip = Some(stray.span.remark("this bracket closes nothing"));
                parser.take();
            }
            Ok(exponent)
        })
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.here();
        if let Some(derivative) = self.derivative()? {
            return Ok(derivative);
        }
        let (node, operands) = match self.mark() {
            Some(Mark::Symbol('0'..='9' | '.')) => (self.number()?, Vec::new()),
            Some(Mark::Symbol('∫')) => return self.integral(),
            Some(Mark::Symbol('∑')) => return self.sum_over_label(),
            Some(Mark::Symbol('|') | Mark::Open(_)) => return self.bracket(),
            Some(Mark::Symbol('…')) => (self.take_as(Node::Ellipsis), Vec::new()),
            Some(Mark::Symbol('O')) => return self.call(Function::Order),
            Some(&Mark::Function(function)) => return self.call(function),
            Some(Mark::Symbol(c)) if c.is_alphabetic() || *c == '𝟙' => return self.name(),
            Some(Mark::Accent(..)) => return self.name(),
            Some(Mark::Fraction(above, below)) => {
                self.take();
                let above = self.inside(above, start, Self::sum)?;
                let below = self.inside(below, start, Self::sum)?;
                (Node::Product, vec![above, below.wrapped(Node::Reciprocal)])
            }
            Some(Mark::Matrix(rows)) if rows.len() == 2 && rows.iter().all(|r| r.len() == 2) => {
                self.take();
                let entries = rows.iter().flatten().map(|e| self.inside(e, start, Self::sum));
                (Node::Matrix, entries.collect::<Result<_>>()?)
            }
            _ => return self.unexpected(),
        };
        Ok(Expr::new(node, operands, start.to(self.last)))
    }

    fn number(&mut self) -> Result<Node> {
        let start = self.here();
        let mut text = String::new();
        while let Some(c @ ('0'..='9' | '.')) = self.symbol() {
            text.push(c);
            self.take();
        }
        if text.len() > limits::DIGITS {
            return start.fault(format!("a number is past the limit of {} digits", limits::DIGITS));
        }
        let (whole, decimals) = text.split_once('.').unwrap_or((&text, ""));
        match format!("{whole}{decimals}").parse::<UBig>() {
            Ok(digits) if !text.ends_with('.') => {
                let scale = UBig::from(10u8).pow(decimals.len());
                Ok(Node::Number(RBig::from_parts(digits.into(), scale)))
            }
            _ => start.fault(format!("“{text}” is not a number")),
        }
    }

    fn bracket(&mut self) -> Result<Expr> {
        let start = self.here();
        let (shape, is_plain_bar) = match self.mark() {
            Some(&Mark::Open(shape)) => (shape, false),
            _ => ('|', true),
        };
        self.take();
        let outer = std::mem::replace(&mut self.in_modulus, is_plain_bar);
        let mut operands = vec![self.sum()?];
        if matches!(shape, '[' | '{') && self.eat(',') {
            operands.push(self.sum()?);
        }
        self.in_modulus = outer;
        match self.mark() {
            Some(&Mark::Close(closing)) if closing == shape => self.take(),
            Some(Mark::Symbol('|')) if is_plain_bar => self.take(),
            Some(Mark::Close(_)) => {
                return self.here().fault(format!("this bracket does not match the open {shape}"));
            }
            Some(_) => return self.unexpected(),
            None => return start.fault(format!("this {shape} is never closed")),
        }
        let node = match (shape, operands.len()) {
            ('|', _) => Node::Call(Function::Abs),
            ('[', 2) => Node::Commutator,
            ('{', 2) => Node::Anticommutator,
            _ => Node::Product,
        };
        Ok(Expr::new(node, operands, start.to(self.last)))
    }

    /// A function of a bracket, or of numbers and one more factor, as in cos 2Λ.
    fn call(&mut self, function: Function) -> Result<Expr> {
        let start = self.here();
        self.take();
        let power = self.superscript().map(|items| self.exponent(items)).transpose()?;
        let argument = if matches!(self.mark(), Some(Mark::Open(_))) {
            self.bracket()?
        } else if function == Function::Order {
            return start.fault("O needs its argument in brackets");
        } else {
            let mut factors = vec![self.factor()?];
            while !factors[factors.len() - 1].any_name(|name| !name.is_constant())
                && self.at_factor()
            {
                factors.push(self.factor()?);
            }
            joined(Node::Product, factors)
        };
        let span = start.to(self.last);
        let call = Expr::new(Node::Call(function), [argument], span);
        Ok(match power {
            Some(power) => Expr::new(Node::Power, [call, power], span),
            None => call,
        })
    }

    /// Σₙ over the parts Δ_c⁽ⁿ⁾ and g_c⁽ⁿ⁾ of the control. Formulas are linear in those, so the sum
    /// is read as its summand.
    fn sum_over_label(&mut self) -> Result<Expr> {
        let start = self.here();
        self.take();
        let label = self.subscript().and_then(|index| index.first()?.symbol());
        let is_endless =
            self.superscript().is_none_or(|top| matches!(top, [t] if t.symbol() == Some('∞')));
        let summand = self.product()?;
        let is_labelled = |name: &super::Name| name.tag.chars().eq(label);
        if is_endless && label.is_some() && summand.any_name(is_labelled) {
            Ok(Expr { span: start.to(summand.span), ..summand })
        } else {
            start.fault("only a sum over the parts of the control can be read: write this one out")
        }
    }

    pub(super) fn unexpected<T>(&self) -> Result<T> {
        self.here().fault(match self.mark() {
            None => "something is missing here".into(),
            Some(Mark::Fault(reason)) => reason.clone(),
            Some(Mark::Close(_)) => "this bracket closes nothing, or comes too early".into(),
            Some(Mark::Symbol(c)) => format!("“{}” is not expected here", c.escape_debug()),
            Some(Mark::Words(words)) => format!("the text “{words}” cannot be read as mathematics"),
            Some(Mark::Matrix(_)) => "a matrix must have two rows and two columns".into(),
            Some(Mark::Subscript(_) | Mark::Superscript(_)) => {
                "this script belongs to nothing".into()
            }
            Some(_) => "this is not expected here".into(),
        })
    }

    /// Reads all of `items`, which are a part of the item at `place`.
    pub(super) fn inside<T>(
        &mut self,
        items: &'a [Item],
        place: Span,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = (self.rest, self.last, self.in_modulus);
        (self.rest, self.last, self.in_modulus) = (items, place, false);
        let result = read(self)?;
        if !self.rest.is_empty() {
            return self.unexpected();
        }
        (self.rest, self.last, self.in_modulus) = outer;
        Ok(result)
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        if self.depth > limits::NESTING {
            let limit = limits::NESTING;
            return self.here().fault(format!("the formula nests past the limit of {limit}"));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }
}

/// Moving through the items.
impl<'a> Parser<'a> {
    pub(super) fn mark(&self) -> Option<&'a Mark> {
        self.rest.first().map(|item| &item.mark)
    }

    pub(super) fn symbol(&self) -> Option<char> {
        self.rest.first()?.symbol()
    }

    pub(super) fn here(&self) -> Span {
        self.rest.first().map_or(self.last, |item| item.span)
    }

    pub(super) fn take(&mut self) {
        self.skip(1);
    }

    pub(super) fn skip(&mut self, count: usize) {
        let (taken, rest) = self.rest.split_at(count);
        self.last = taken.last().map_or(self.last, |item| item.span);
        self.rest = rest;
    }

    fn take_as(&mut self, node: Node) -> Node {
        self.take();
        node
    }

    pub(super) fn eat(&mut self, symbol: char) -> bool {
        let found = self.symbol() == Some(symbol);
        self.skip(usize::from(found));
        found
    }

    pub(super) fn subscript(&mut self) -> Option<&'a [Item]> {
        let Mark::Subscript(items) = self.mark()? else { return None };
        self.take();
        Some(items)
    }

    pub(super) fn superscript(&mut self) -> Option<&'a [Item]> {
        let Mark::Superscript(items) = self.mark()? else { return None };
        self.take();
        Some(items)
    }
}

/// The sum or product of `parts`, of which there is at least one.
pub(super) fn joined(node: Node, mut parts: Vec<Expr>) -> Expr {
    let span = parts.iter().fold(parts[0].span, |span, part| span.to(part.span));
    if parts.len() == 1 { parts.remove(0) } else { Expr::new(node, parts, span) }
}
