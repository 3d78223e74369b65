//! The verdict on one statement, by whichever kind of formula it is.

use super::Judge;
use super::subject::{Subject, hides};
use crate::limits;
use crate::meaning::Symbol;
use crate::report::{Discrepancy, Finding, Obstacle, Verdict};
use crate::ruling::Ruling;
use crate::source::{Diagnostic, Span};
use crate::syntax::{Doubt, Expr, Name, Node, Parsed, parse};
use crate::tex::{Item, Relation, Statement};

impl Judge<'_> {
    pub(super) fn finding(&self, statement: &Statement) -> Finding {
        let (quoted, left) = (
            statement.left.iter().map(|item| item.span).reduce(Span::to),
            parse(&statement.left, statement.span),
        );
        let mut finding = Finding {
            left: quoted.map(|left| self.source.quote(left)).unwrap_or_default(),
            line: self.source.line(statement.span),
            read_as: left.as_ref().map(|left| left.expr.to_string()).unwrap_or_default(),
            verdict: Verdict::Skipped,
            through_order: None,
            notes: Vec::new(),
            obstacle: None,
            discrepancy: None,
        };
        let is_own = |items: &[Item]| {
            self.own.as_ref().is_some_and(|own| {
                parse(items, statement.span).is_ok_and(|left| own.recognises(&left.expr))
            })
        };
        match (left, &self.own) {
            (Ok(left), _) if self.follow_rulings(statement, &left.expr, &mut finding) => {}
            (Ok(left), _) if self.is_disguised(statement, &left.expr) => {
                let reason = "this left side can be read only as the plain name, or as an entry such as [Ω_2]_{1,2}";
                self.obstruct(&mut finding, left.expr.span.diagnostic(reason));
            }
            (Err(fault), Some(own))
                if own.may_name_a_result(&statement.left) && !statement.steps.is_empty() =>
            {
                self.obstruct(&mut finding, fault)
            }
            (Err(fault), Some(_)) if hides(statement, is_own) => self.obstruct(&mut finding, fault),
            (_, Some(_)) => {}
            (_, None) => match (Subject::of(statement), statement.fault.clone()) {
                (Ok(None), _) => {}
                (Ok(Some(subject)), None) => self.follow_chain(statement, &subject, &mut finding),
                (Err(fault), _) | (_, Some(fault)) => self.obstruct(&mut finding, fault),
            },
        }
        // A definition that is not the paper's is reported where it stands, too.
        let conflicts = self.definitions.conflicts.iter().filter(|_| self.shows_problem);
        if let Some((_, fault)) = conflicts
            .into_iter()
            .find(|(_, fault)| statement.steps.first().is_some_and(|step| step.span == fault.span))
        {
            self.obstruct(&mut finding, fault.clone());
        }
        if finding.verdict != Verdict::Agrees {
            finding.through_order = None;
        }
        finding
    }

    /// Whether a left side is a multiple, or another spelling, of one that we derive.
    fn is_disguised(&self, statement: &Statement, left: &Expr) -> bool {
        let is_derived = |name: &Name| matches!(Symbol::of(name), Some(Symbol::Coefficient(..)));
        let is_multiple = matches!(left.node, Node::Product | Node::Signed(_))
            && left.any_name(is_derived)
            && !left.any_name(|name| !name.is_constant() && !is_derived(name));
        statement.steps.first().is_some_and(|step| step.relation != Relation::Other)
            && self.own.as_ref().map_or(is_multiple, |own| own.may_name_a_result(&statement.left))
    }

    /// Judges a generic identity or a formula of the author's problem, and tells whether it is either.
    fn follow_rulings(&self, statement: &Statement, left: &Expr, finding: &mut Finding) -> bool {
        let steps = Vec::from_iter(
            statement.steps.iter().take_while(|step| step.relation != Relation::Other),
        );
        let own = self.own.as_ref().filter(|own| own.recognises(left));
        let is_term =
            left.name().is_some_and(|name| name.letter == 'Ω' && name.index.parse::<u8>().is_ok());
        let rule = |relation: Relation, right: &Expr| {
            let of_own = || {
                own.filter(|_| relation != Relation::Proportional)?.rule(
                    left,
                    right,
                    &self.definitions,
                    statement.span,
                )
            };
            self.identities.rule(left, relation, right, self.shows_problem).or_else(of_own)
        };
        let outcomes = Vec::from_iter(steps.iter().map(|step| {
            let parsed = parse(&step.items, step.span)?;
            Ok((settled(&parsed, |right| rule(step.relation, right)), parsed))
        }));
        let is_ruled = outcomes
            .iter()
            .any(|outcome: &Result<_, Diagnostic>| matches!(outcome, Ok((Some(_), _))));
        let must_be_read = own.is_some()
            || is_term && (is_ruled || self.identities.has_own_motion() && !self.shows_problem);
        if !is_ruled && !must_be_read {
            return false;
        }
        statement.fault.iter().for_each(|fault| self.obstruct(finding, fault.clone()));
        for (step, outcome) in steps.iter().zip(outcomes).filter(|_| statement.fault.is_none()) {
            match outcome {
                Ok((Some(ruling), parsed)) => {
                    show(finding, step.relation, &parsed.expr);
                    finding
                        .notes
                        .extend(parsed.notes.iter().take(8).map(|note| self.source.locate(note)));
                    self.enter(ruling, statement, finding);
                }
                Ok((None, _)) if must_be_read => self.obstruct(
                    finding,
                    step.span.diagnostic(
                        "this is neither a generic identity nor a formula of a known problem",
                    ),
                ),
                Err(fault) if must_be_read => self.obstruct(finding, fault),
                _ => finding
                    .notes
                    .push(self.source.locate(&step.span.diagnostic("this step is not checked"))),
            }
        }
        true
    }

    fn enter(
        &self,
        ruling: Result<Ruling, Diagnostic>,
        statement: &Statement,
        finding: &mut Finding,
    ) {
        match (ruling, statement.condition) {
            (Err(fault), _) => self.obstruct(finding, fault),
            (Ok(Ruling { discrepancy: Some(_), .. }), Some(condition)) => self.obstruct(
                finding,
                condition.span.diagnostic(
                    "the formula does not hold in general, but may under this condition",
                ),
            ),
            (Ok(Ruling { through, notes, mut discrepancy }), _) => {
                finding.notes.extend(notes);
                finding.through_order = finding.through_order.into_iter().chain(through).min();
                finding.verdict = finding.verdict.max(if discrepancy.is_some() {
                    Verdict::Differs
                } else {
                    Verdict::Agrees
                });
                discrepancy.iter_mut().for_each(shortened);
                finding.discrepancy = finding.discrepancy.take().or(discrepancy);
            }
        }
    }

    pub(super) fn obstruct(&self, finding: &mut Finding, fault: Diagnostic) {
        let (file, line, column) = (
            self.source.file(fault.span),
            self.source.line(fault.span),
            self.source.column(fault.span),
        );
        finding.verdict = finding.verdict.max(Verdict::Unread);
        finding.obstacle.get_or_insert(Obstacle {
            file,
            line,
            column,
            reason: fault.text.chars().take(2000).collect(),
        });
    }
}

/// The ruling on the usual reading, unless that differs and another one holds.
fn settled(
    parsed: &Parsed,
    rule: impl Fn(&Expr) -> Option<Result<Ruling, Diagnostic>>,
) -> Option<Result<Ruling, Diagnostic>> {
    let usual = rule(&parsed.expr)?;
    let holds = |ruling: &Result<Ruling, Diagnostic>| {
        ruling.as_ref().is_ok_and(|ruling| ruling.discrepancy.is_none())
    };
    let mut others = parsed.alternatives.iter().filter(|_| !holds(&usual));
    Some(
        match others.find_map(|(doubt, place, other)| {
            Some((doubt, place, other, rule(&other.expr).filter(holds)?.ok()?))
        }) {
            Some((Doubt::Slash, place, other, _)) => place.fault(format!(
                "this slash has two readings, and the formula holds only as {}; add brackets",
                other.expr
            )),
            Some((.., other, mut ruling)) => {
                ruling
                    .notes
                    .push(format!("this has two readings, and holds only as {}", other.expr));
                Ok(ruling)
            }
            None => usual,
        },
    )
}

/// Adds a step to what a finding was read as.
pub(super) fn show(finding: &mut Finding, relation: Relation, right: &Expr) {
    let sign = match relation {
        Relation::Approximate => '≈',
        Relation::Proportional => '∝',
        _ => '=',
    };
    // Letters that name a time where they usually do not are kept in their wide forms.
    let narrow = |c: char| {
        char::from_u32(u32::from(c).wrapping_sub(0xFEE0))
            .filter(char::is_ascii_lowercase)
            .unwrap_or(c)
    };
    finding.read_as.extend(format!(" {sign} {right}").chars().map(narrow));
    cut(&mut finding.read_as, limits::SHOWN / 10, " …");
}

pub(super) fn shortened(discrepancy: &mut Discrepancy) {
    cut(&mut discrepancy.difference, limits::SHOWN, r" + \cdots");
    // A part of it would be a wrong formula.
    if discrepancy.corrected.len() > 3 * limits::SHOWN {
        discrepancy.corrected =
            "% This is too long to show; `epicycle derive` prints it.".to_owned();
    }
}

/// Ends a long text before one of its terms.
fn cut(text: &mut String, most: usize, ending: &str) {
    if text.len() > most + ending.len() {
        let end = text.floor_char_boundary(most);
        text.truncate(text[..end].rfind(" \\\\\n").or(text[..end].rfind(" + ")).unwrap_or(end));
        text.push_str(ending);
    }
}
