//! The grammar of sums, products, powers and brackets.

use dashu_int::UBig;
use dashu_ratio::RBig;
use epicycle_derivations::PAPER_MISPRINTS;

use super::cursor::{Doubt, Parser, Result};
use super::expr::{Expr, Node, Sign};
use crate::limits;
use crate::tex::{Function, Item, Mark, spelling};

impl<'a> Parser<'a> {
    pub(super) fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![self.term()?];
        while matches!(self.symbol(), Some('+' | '-' | '±' | '∓')) {
            terms.push(self.term()?);
        }
        Ok(joined(Node::Sum, terms))
    }

    pub(super) fn term(&mut self) -> Result<Expr> {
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
            None => Expr::new(Node::Product, [term], span),
        })
    }

    pub(super) fn product(&mut self) -> Result<Expr> {
        let mut factors = vec![self.factor()?];
        loop {
            if self.at_evaluation() {
                self.evaluate_by_bar(&mut factors)?;
            } else if self.eat('/') {
                let after_number = matches!(factors[factors.len() - 1].node, Node::Number(_));
                factors.push(self.divisor(after_number)?.wrapped(Node::Reciprocal));
            } else if self.eat('*') || self.at_factor() {
                factors.push(self.factor()?);
            } else {
                return Ok(joined(Node::Product, factors));
            }
        }
    }

    /// A bar with two limits takes the whole product, unless it follows a bracket. With one it takes the last factor.
    fn evaluate_by_bar(&mut self, factors: &mut Vec<Expr>) -> Result<()> {
        let (bar, last) = (self.here(), &factors[factors.len() - 1]);
        let has_two_limits = self
            .rest
            .iter()
            .skip(1)
            .take(2)
            .filter(|item| matches!(item.mark, Mark::Subscript(_) | Mark::Superscript(_)))
            .count()
            == 2;
        let is_bracket = last.node == Node::Product && last.operands.len() == 1;
        let mut takes_all = has_two_limits && !is_bracket || last.node == Node::Reciprocal;
        if factors[..factors.len() - 1]
            .iter()
            .any(|factor| factor.any_name(|name| !name.is_constant()))
        {
            takes_all ^= self.takes_other_reading(Doubt::Bar, bar);
            let reach = if takes_all { "the whole product" } else { "the last factor only" };
            self.notes.push(bar.diagnostic(format!("this bar is read as evaluating {reach}")));
        }
        let base =
            joined(Node::Product, factors.split_off(if takes_all { 0 } else { factors.len() - 1 }));
        self.take();
        factors.push(self.evaluated(base)?);
        Ok(())
    }

    /// What a slash divides by: one factor, and the rates after it, as in θ̇/2λ or 1/Γt_f. After a fraction of
    /// numbers, that is only an i that is typed close up, as in 1/2i.
    fn divisor(&mut self, after_number: bool) -> Result<Expr> {
        let slash = self.last;
        let mut factors = vec![self.factor()?];
        if !self.at_factor() {
            return Ok(factors.remove(0));
        }
        let is_fraction = after_number && matches!(factors[0].node, Node::Number(_));
        let goes_on = |parser: &Self| match parser.symbol() {
            Some('i') if is_fraction => parser.last.end == parser.here().start,
            next => !is_fraction && matches!(next, Some('λ' | 'Γ' | 't' | 'i' | 'ħ')),
        };
        match (goes_on(self), self.takes_other_reading(Doubt::Slash, slash)) {
            (true, false) => {
                while goes_on(self) {
                    factors.push(self.factor()?);
                }
            }
            (false, true) if !is_fraction || self.symbol() == Some('i') => {
                factors.push(self.factor()?)
            }
            _ => {}
        }
        match factors.len() {
            1 if is_fraction && self.symbol() != Some('i') => {}
            1 => self
                .notes
                .push(slash.diagnostic("this slash is read as dividing by the next factor only")),
            count => {
                self.notes.push(slash.diagnostic(format!(
                    "this slash is read as dividing by the next {count} factors"
                )))
            }
        }
        Ok(joined(Node::Product, factors))
    }

    pub(super) fn at_factor(&self) -> bool {
        match self.mark() {
            _ if self.at_evaluation() => false,
            Some(Mark::Symbol('|')) => !self.in_modulus,
            Some(Mark::Symbol(c)) => !"+-±∓*/,;=".contains(*c) && !self.at_differential(),
            Some(Mark::Close(_)) | None => false,
            Some(_) => true,
        }
    }

    pub(super) fn factor(&mut self) -> Result<Expr> {
        let factor = self.unevaluated_factor()?;
        self.evaluated(factor)
    }

    fn evaluated(&mut self, factor: Expr) -> Result<Expr> {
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
        if spelling(items).is_some_and(|star| star == "*") {
            return Ok(base.wrapped(Node::Call(Function::Conjugate)));
        }
        let (span, exponent) = (base.span.to(self.last), self.exponent(items)?);
        Ok(match base.name() {
            Some(name) if name.is('e') => Expr::new(Node::Call(Function::Exp), [exponent], span),
            _ => Expr::new(Node::Power, [base, exponent], span),
        })
    }

    pub(super) fn exponent(&mut self, items: &'a [Item]) -> Result<Expr> {
        self.inside(items, self.last, |parser| {
            let exponent = parser.sum()?;
            if let [stray] = parser.rest
                && spelling(items).is_some_and(|text| PAPER_MISPRINTS.contains(&&*text))
            {
                parser.typo = Some(stray.span.diagnostic("this bracket closes nothing"));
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
            Some(Mark::Symbol('∑')) => return self.summation(),
            Some(Mark::Symbol('|') | Mark::Open(_)) => return self.bracket(),
            Some(Mark::Symbol('…')) => {
                self.take();
                (Node::Ellipsis, Vec::new())
            }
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
            Some(Mark::Matrix(rows))
                if rows.len() > 1 && rows.iter().all(|row| row.len() == rows.len()) =>
            {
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
            // The logarithm of a product of exponentials is printed without brackets.
            while (function == Function::Log
                || !factors[factors.len() - 1].any_name(|name| !name.is_constant()))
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
}

/// The sum or product of `parts`, of which there is at least one.
pub(super) fn joined(node: Node, mut parts: Vec<Expr>) -> Expr {
    let span = parts.iter().fold(parts[0].span, |span, part| span.to(part.span));
    if parts.len() == 1 { parts.remove(0) } else { Expr::new(node, parts, span) }
}
