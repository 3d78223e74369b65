//! The verdict on one statement. Each step of a chain is held against the left side on its own.

use std::cell::Cell;

use super::comparison::{Claim, Comparison};
use super::reading::Reading;
use super::subject::Subject;
use super::{Judge, discrepancy};
use crate::limits;
use crate::meaning::{Case, Context, Evaluator, Interpretation, Symbol};
use crate::report::{Finding, Obstacle, Verdict};
use crate::source::{Diagnostic, Span};
use crate::syntax::{Expr, Node, parse};
use crate::tex::{Function, Relation, Statement, Step};

/// The state of the walk along a chain.
struct Chain<'a> {
    judge: &'a Judge<'a>,
    subject: &'a Subject,
    place: Span,
    finding: Finding,
    /// Whether the steps so far hold an exact integral, and whether one was approximate.
    has_exact_step: bool,
    is_approximate: bool,
}

impl Judge<'_> {
    pub(super) fn finding(&self, statement: &Statement) -> Finding {
        let left = statement.left.iter().map(|item| item.span).reduce(Span::to);
        let mut finding = Finding {
            left: left.map(|left| self.source.quote(left)).unwrap_or_default(),
            line: self.source.line(statement.span),
            verdict: Verdict::Skipped,
            through_order: None,
            notes: Vec::new(),
            obstacle: None,
            discrepancy: None,
        };
        let subject = match (Subject::of(statement), statement.fault.clone()) {
            (Ok(None), _) => {
                self.foreign_phase(statement)
                    .into_iter()
                    .for_each(|fault| self.obstruct(&mut finding, fault));
                return finding;
            }
            (Ok(Some(subject)), None) => subject,
            (Err(fault), _) | (_, Some(fault)) => {
                self.obstruct(&mut finding, fault);
                return finding;
            }
        };
        let place = statement.span;
        let mut chain = Chain {
            judge: self,
            subject: &subject,
            place,
            finding,
            has_exact_step: false,
            is_approximate: false,
        };
        for step in &statement.steps {
            if step.relation == Relation::Other {
                chain.note(&step.span.diagnostic("what follows this relation is not checked"));
                break;
            }
            if let Err(fault) = chain.follow(step) {
                self.obstruct(&mut chain.finding, fault);
            }
        }
        if chain.finding.verdict != Verdict::Agrees {
            chain.finding.through_order = None;
        }
        chain.finding
    }

    /// A fault if `statement` defines Λ as another integral than ∫λ dt, which all formulas assume.
    fn foreign_phase(&self, statement: &Statement) -> Option<Diagnostic> {
        let left = parse(&statement.left, statement.span).ok()?.expr;
        let name = left.name().filter(|name| Symbol::of(name) == Some(Symbol::Slow('Λ', 0)))?;
        let step = statement.steps.first().filter(|step| step.relation == Relation::Equal)?;
        let right = parse(&step.items, step.span).ok()?.expr;
        let work = Cell::new(limits::WORK);
        let time = name.time.as_deref().unwrap_or("t");
        let mut evaluator = Evaluator::new(self.context(time, statement.span, &work));
        let difference = &evaluator.value(&left).ok()? - &evaluator.value(&right).ok()?;
        let is_integral = right.any(&|part| matches!(part.node, Node::Integral { .. }));
        (is_integral && !difference.is_empty()).then(|| {
            right.span.diagnostic("formulas can be read only with the paper's Λ, which is ∫λ dt")
        })
    }

    fn context<'a>(&'a self, time: &'a str, place: Span, work: &'a Cell<usize>) -> Context<'a> {
        let (reference, definitions) = (&self.reference, &self.definitions);
        let case = Case { upper: true, orientation: 1 };
        Context {
            reference,
            definitions,
            work,
            time,
            place,
            interpretation: Interpretation::Series,
            counted: false,
            case,
            order: 1,
        }
    }

    fn obstruct(&self, finding: &mut Finding, fault: Diagnostic) {
        let (line, column) = (self.source.line(fault.span), self.source.column(fault.span));
        finding.verdict = finding.verdict.max(Verdict::Unread);
        finding.obstacle.get_or_insert(Obstacle { line, column, reason: fault.text });
    }
}

impl Chain<'_> {
    fn note(&mut self, diagnostic: &Diagnostic) {
        const MOST_NOTES: usize = 12;
        if self.finding.notes.len() < MOST_NOTES {
            self.finding.notes.push(self.judge.source.locate(diagnostic));
        }
    }

    fn follow(&mut self, step: &Step) -> Result<(), Diagnostic> {
        let parsed = parse(&step.items, step.span)?;
        let (judge, subject, right) = (self.judge, self.subject, &parsed.expr);
        if judge.definitions.is_naming(right) {
            return Ok(());
        }
        let has_remainder = right.any(&|part| part.node == Node::Call(Function::Order));
        self.is_approximate |=
            step.relation != Relation::Equal || has_remainder || right.any(&Expr::is_ellipsis);
        let claim = match step.relation {
            Relation::Proportional => Claim::Proportional,
            _ if self.has_exact_step && !self.is_approximate => Claim::Exact,
            _ => Claim::Printed,
        };
        let allowance = limits::WORK + limits::WORK_PER_BYTE * right.span.len();
        let work = Cell::new(allowance);
        let plain = judge.context(subject.time(), self.place, &work);
        let context = Context {
            interpretation: subject.interpretation(right, &judge.definitions),
            counted: counts(right),
            ..plain
        };
        let mut chosen = (&parsed, Reading::new(subject, right, claim, context)?);
        if let Some(other) = parsed.alternative.as_deref()
            && let Ok(reading) = Reading::new(subject, &other.expr, claim, context)
            && reading.wrong_terms() < chosen.1.wrong_terms()
        {
            chosen = (other, reading);
        }
        let (parsed, reading) = chosen;
        parsed.notes.iter().for_each(|note| self.note(note));
        let cases = &reading.cases;
        self.has_exact_step |= cases[0].printed.known_below().is_some();
        reading.note.iter().for_each(|&note| self.note(&step.span.diagnostic(note)));
        if reading.agrees() {
            parsed.typo.clone().map_or(Ok(()), Err)?;
            self.finding.verdict = self.finding.verdict.max(Verdict::Agrees);
            self.record_order(&cases[0], claim, step.span);
        } else if self.finding.discrepancy.is_some() {
            self.note(&step.span.diagnostic("this step differs as well"));
        } else {
            parsed.typo.iter().for_each(|typo| self.note(typo));
            work.set(allowance);
            let (discrepancy, hints) =
                discrepancy::describe(subject, &parsed.expr, cases, judge.source);
            self.finding.notes.extend(hints);
            self.finding.verdict = Verdict::Differs;
            self.finding.discrepancy = Some(discrepancy);
        }
        Ok(())
    }

    fn record_order(&mut self, case: &Comparison, claim: Claim, place: Span) {
        let Some(order) = case.coverage.stated_order() else { return };
        self.finding.through_order =
            Some(self.finding.through_order.map_or(order, |own| own.min(order)));
        let is_unchecked =
            case.printed.monomials().any(|m| !m.is_remainder() && !case.coverage.holds(m));
        if case.printed.known_below().is_some() || claim == Claim::Exact {
            return;
        }
        if !self.is_approximate {
            self.note(&place.diagnostic(format!(
                "no O(…) is given, so this is taken for a series through order {order}, the highest printed"
            )));
        } else if is_unchecked {
            self.note(
                &place
                    .diagnostic("some printed terms lie within the remainder, and are not checked"),
            );
        }
    }
}

/// Whether ε is printed outside O(…).
fn counts(expr: &Expr) -> bool {
    expr.node != Node::Call(Function::Order)
        && (expr.name().is_some_and(|name| name.is('ε')) || expr.operands.iter().any(counts))
}
