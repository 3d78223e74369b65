//! From statements to verdicts.

mod blame;
mod comparison;
mod correction;
mod discrepancy;
mod finding;
mod fit;
mod paper;
mod reading;
mod repair;
mod setting;
mod subject;
mod summand;

use std::cell::Cell;

use self::subject::Subject;
use crate::identity::Identities;
use crate::limits;
use crate::meaning::{Definitions, Reference, Symbol};
use crate::own::{Notation, Own};
use crate::report::{Equation, Report, Verdict};
use crate::source::{Diagnostic, Source, Span};
use crate::syntax::parse;
use crate::tex::{Document, Group, Item};

/// What all statements of a document share.
struct Judge<'a> {
    source: &'a Source<'a>,
    definitions: Definitions,
    reference: Reference,
    identities: Identities<'a>,
    /// In place of the paper's problem.
    own: Option<Own<'a>>,
    /// Whether anything in the document belongs to the paper's problem alone.
    shows_problem: bool,
    /// Where it ties one of the paper's functions down.
    assumption: Option<Span>,
    is_brief: bool,
}

/// Whether these items are a name that only a left side would have.
pub(crate) fn is_left_side(items: &[Item]) -> bool {
    items.len() <= 12
        && parse(items, Span::default()).is_ok_and(|parsed| Subject::new(parsed.expr).is_some())
}

/// Fails only if there is too much to check.
pub(crate) fn judge(
    document: &Document,
    source: &Source,
    problem: Option<&Notation>,
    is_brief: bool,
) -> Result<Report, Diagnostic> {
    let statements = document.groups.iter().flat_map(|group| &group.statements);
    let recognised =
        statements.clone().filter(|statement| matches!(Subject::of(statement), Ok(Some(_))));
    if let Some(step) = recognised.flat_map(|statement| &statement.steps).nth(limits::STEPS) {
        return step
            .span
            .fault(format!("the formulas to check are past the limit of {}", limits::STEPS));
    }
    let mut judge = Judge {
        source,
        definitions: Definitions::collect(&document.groups, &|name| {
            problem.is_none() && Symbol::of(name).is_some()
        }),
        reference: Reference::new(),
        identities: Identities::new(statements.clone()),
        own: problem.map(Own::new),
        shows_problem: statements.clone().any(setting::shows_problem),
        assumption: statements.clone().find_map(setting::assumption),
        is_brief,
    };
    let work = Cell::new(0);
    let conflict =
        |statement| setting::conflict(statement, judge.context("t", Span::default(), &work));
    judge.definitions.conflicts =
        statements.filter(|_| problem.is_none()).filter_map(conflict).take(32).collect();
    let all = |inline: bool| -> Vec<Equation> {
        let groups = document.groups.iter().filter(|group| group.inline == inline);
        groups.flat_map(|group| judge.equations(group)).collect()
    };
    let (mut equations, mut inline) = (all(false), all(true));
    inline.retain(|equation| equation.verdict != Verdict::Skipped);
    if equations.iter().all(|equation| equation.verdict == Verdict::Skipped) {
        // The formulas in the text are all that there is to check.
        equations.append(&mut inline);
        equations.sort_by_key(|equation| equation.line);
    }
    let warnings =
        document.warnings.iter().take(20).map(|warning| source.locate(warning)).collect();
    Ok(Report { equations, inline, warnings })
}

impl Judge<'_> {
    /// One for each label, or else one without.
    fn equations(&self, group: &Group) -> Vec<Equation> {
        const MOST_LABELS: usize = 32;
        let equation = self.unlabelled(group);
        let labelled = |label: &String| Equation { label: Some(label.clone()), ..equation.clone() };
        if group.labels.is_empty() {
            vec![equation]
        } else {
            group.labels.iter().take(MOST_LABELS).map(labelled).collect()
        }
    }

    fn unlabelled(&self, group: &Group) -> Equation {
        let findings: Vec<_> =
            group.statements.iter().map(|statement| self.finding(statement)).collect();
        let discrepancies = findings.iter().filter_map(|finding| finding.discrepancy.as_ref());
        Equation {
            label: None,
            file: self.source.file(group.span),
            line: self.source.line(group.span),
            verdict: findings
                .iter()
                .map(|finding| finding.verdict)
                .max()
                .unwrap_or(Verdict::Skipped),
            first_wrong_order: discrepancies.filter_map(|found| found.first_wrong_order).min(),
            findings,
        }
    }
}
