//! From statements to verdicts.

mod blame;
mod comparison;
mod correction;
mod discrepancy;
mod finding;
mod fit;
mod reading;
mod repair;
mod subject;
mod summand;

use self::subject::Subject;
use crate::limits;
use crate::meaning::{Definitions, Reference};
use crate::report::{Equation, Report, Verdict};
use crate::source::{Diagnostic, Source};
use crate::tex::{Document, Group};

/// What all statements of a document share.
struct Judge<'a> {
    source: &'a Source<'a>,
    definitions: Definitions,
    reference: Reference,
}

/// Fails only if there is too much to check.
pub(crate) fn judge(document: &Document, source: &Source) -> Result<Report, Diagnostic> {
    let statements = document.groups.iter().flat_map(|group| &group.statements);
    let recognised = statements.filter(|statement| matches!(Subject::of(statement), Ok(Some(_))));
    if let Some(step) = recognised.flat_map(|statement| &statement.steps).nth(limits::STEPS) {
        return step
            .span
            .fault(format!("the formulas to check are past the limit of {}", limits::STEPS));
    }
    let definitions = Definitions::collect(&document.groups);
    let judge = Judge { source, definitions, reference: Reference::new() };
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
    inline.retain(|equation| equation.verdict != Verdict::Unread);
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
