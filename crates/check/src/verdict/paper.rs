//! The verdict on a statement about the paper's problem. Each step of a chain is held against the left side.

use std::cell::Cell;

use super::comparison::{Claim, Comparison};
use super::finding::{shortened, show};
use super::reading::Reading;
use super::subject::Subject;
use super::{Judge, discrepancy};
use crate::limits;
use crate::meaning::{Case, Context, Interpretation, Symbol};
use crate::report::{Discrepancy, Finding, Verdict};
use crate::source::{Diagnostic, Span};
use crate::syntax::{Doubt, Expr, Node, parse};
use crate::tex::{Function, Relation, Statement, Step};

/// The state of the walk along a chain.
struct Chain<'a> {
    judge: &'a Judge<'a>,
    subject: &'a Subject,
    statement: &'a Statement,
    finding: &'a mut Finding,
    /// Whether the steps so far hold an exact integral, and whether one was approximate.
    has_exact_step: bool,
    is_approximate: bool,
}

impl Judge<'_> {
    pub(super) fn follow_chain(
        &self,
        statement: &Statement,
        subject: &Subject,
        finding: &mut Finding,
    ) {
        let mut chain = Chain {
            judge: self,
            subject,
            statement,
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
                self.obstruct(chain.finding, fault);
            }
        }
    }

    pub(super) fn context<'a>(
        &'a self,
        time: &'a str,
        place: Span,
        work: &'a Cell<usize>,
    ) -> Context<'a> {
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
        let is_asymptotic = step.relation != Relation::Equal
            || right.any(&|part| part.node == Node::Call(Function::Order));
        let has_our_names = right.any_name(|name| name.letter == 'θ' && name.dots > 0)
            && right.any_name(|name| name.letter == 'λ')
            || right.any_name(|name| name.is_control_field())
            || is_asymptotic && right.any_name(|name| name.is('T') || name.letter == 'u');
        let is_foreign = subject.is_shared() && !judge.shows_problem && !has_our_names;
        // A number is a value of η in some example.
        let is_example = subject.symbol == Symbol::Efficiency && !right.any_name(|_| true);
        if is_foreign || is_example {
            self.note(
                &step.span.diagnostic(
                    "nothing here shows that this name means what it does in the paper",
                ),
            );
            return Ok(());
        } else if judge.definitions.is_naming(right) {
            show(self.finding, step.relation, right);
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
        let plain = judge.context(subject.time(), self.statement.span, &work);
        let context = Context {
            interpretation: subject.interpretation(right, &judge.definitions),
            counted: counts(right),
            ..plain
        };
        let first = Reading::new(subject, right, claim, context)
            .inspect_err(|_| show(self.finding, step.relation, right))?;
        let mut chosen = (&parsed, first);
        for (doubt, place, other) in &parsed.alternatives {
            work.set(allowance);
            let Some(Ok(reading)) =
                (!chosen.1.agrees()).then(|| Reading::new(subject, &other.expr, claim, context))
            else {
                continue;
            };
            // The other reading of a slash may just make up for a wrong sign, as 1/2i does.
            if *doubt == Doubt::Slash && reading.agrees() {
                show(self.finding, step.relation, right);
                return place.fault(format!(
                    "this slash has two readings, and the formula holds only as {}; add brackets",
                    other.expr
                ));
            } else if *doubt != Doubt::Slash && reading.wrong_terms() < chosen.1.wrong_terms() {
                chosen = (other, reading);
            }
        }
        let (parsed, reading) = chosen;
        show(self.finding, step.relation, &parsed.expr);
        parsed.notes.iter().for_each(|note| self.note(note));
        let cases = &reading.cases;
        self.has_exact_step |= cases[0].printed.known_below().is_some();
        reading.note.iter().for_each(|&note| self.note(&step.span.diagnostic(note)));
        if reading.agrees() {
            parsed.typo.clone().map_or(Ok(()), Err)?;
            if let Some(discrepancy) = self.mixed_orders(right)? {
                self.finding.verdict = Verdict::Differs;
                self.finding.discrepancy.get_or_insert(discrepancy);
                return Ok(());
            }
            self.finding.verdict = self.finding.verdict.max(Verdict::Agrees);
            self.record_order(&cases[0], claim, step.span);
        } else if let Some(doubt) = self.doubt(right) {
            match self.statement.condition.filter(|condition| condition.is_time) {
                Some(_) => self.note(&doubt),
                None => return Err(doubt),
            }
        } else if self.finding.discrepancy.is_some() {
            self.note(&step.span.diagnostic("this step differs as well"));
        } else {
            parsed.typo.iter().for_each(|typo| self.note(typo));
            self.finding.verdict = Verdict::Differs;
            if judge.is_brief {
                return Ok(());
            }
            work.set(allowance);
            let (mut discrepancy, hints) =
                discrepancy::describe(subject, &parsed.expr, cases, judge.source);
            shortened(&mut discrepancy);
            self.finding.notes.extend(hints);
            self.finding.discrepancy = Some(discrepancy);
        }
        Ok(())
    }

    /// The algebra takes the control fields of all orders for one, so their orders are compared here.
    fn mixed_orders(&self, right: &Expr) -> Result<Option<Discrepancy>, Diagnostic> {
        let own = &self.subject.name;
        let has_other =
            |tag: &str| right.any_name(|name| name.is_control_field() && name.tag != tag);
        if own.tag.is_empty() || self.subject.symbol != Symbol::Control {
            return match right.any_name(|name| name.is_control_field() && has_other(&name.tag)) {
                true => right
                    .span
                    .fault("control fields of several orders can be read only in a sum over all"),
                false => Ok(None),
            };
        }
        let is_mixed = right.any_name(|name| {
            name.is_control_field() && !name.tag.is_empty() && name.tag != own.tag
        });
        Ok(is_mixed.then(|| Discrepancy {
            first_wrong_order: None,
            corrected: format!(
                "% Give every control field the order ({}) of the left side.",
                own.tag
            ),
            ..Discrepancy::plain(0, r"\text{control fields of another order}".to_owned(), "", &[])
        }))
    }

    /// Why a right side that is wrong in general may be right where it stands.
    fn doubt(&self, right: &Expr) -> Option<Diagnostic> {
        let names_an_end = |time: &str| {
            right.any_name(|name| {
                !name.is_constant()
                    && "uθλ".contains(name.letter)
                    && name.time.as_deref().unwrap_or("tf") == time
            })
        };
        let may_be_closed = self.subject.time() == "tf" && names_an_end("0") && !names_an_end("tf");
        let closed = may_be_closed.then(|| right.span.diagnostic("this does not hold on every path, but may on a closed loop, since it names no value at t_f"));
        let place = self
            .statement
            .condition
            .map(|condition| condition.span)
            .or(self.judge.assumption.filter(|_| !self.subject.is_frequency()));
        place
            .map(|span| {
                span.diagnostic(
                    "the formula does not hold in general, but may under this condition",
                )
            })
            .or(closed)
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
