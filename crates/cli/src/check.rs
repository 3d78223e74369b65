//! The `check` command.

use std::fmt::{self, Display, Formatter};

use epicycle_jobs::Source;
use epicycle_jobs::check::{self, Discrepancy, Equation, Evidence, Finding, Report, Verdict};

use crate::console::{Console, Outcome, Status};

const INDENT: &str = "    ";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  epicycle check                   the paper's formulas, as they are built in
  epicycle check draft.tex --json
  epicycle check draft.tex --problem qubit.toml

The exit status is 0 if at least one equation agrees and none differs or is unread, and else 1.")]
pub(crate) struct Arguments {
    /// A LaTeX document, or a file that holds one bare formula [default: the paper's formulas]
    #[arg(value_name = "FILE.tex")]
    file: Option<Source>,
    /// Check against this derivation file or system file, in the names of its [notation]
    #[arg(long, value_name = "FILE.toml")]
    problem: Option<Source>,
    /// Print the verdicts as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: Arguments, console: &mut Console) -> Outcome {
    let mut options = check::Options::default();
    (options.file, options.problem) = (arguments.file, arguments.problem);
    let report = check::run(&options)?;
    if arguments.json {
        console.print_json(&report)?;
    } else {
        console.print(fmt::from_fn(|f| write_report(f, &report)))?;
    }
    report.warnings.iter().for_each(|warning| console.warn(warning));
    if report.equations.iter().all(|equation| equation.verdict == Verdict::Skipped) {
        console.warn(
            "nothing was checked: an equation is recognised by a left side such as \
             f_\\pm^{(1)}(t), f_z^{(2)}(t), \\Omega_2(t), \\Phi_I^{(4)}(t) or W_I(t), \
             or with --problem \\Omega_2(t), H_\\mathrm{eff} or K",
        );
    }
    Ok(if report.passed() { Status::Success } else { Status::CheckFailed })
}

fn write_report(f: &mut Formatter, report: &Report) -> fmt::Result {
    report.equations.iter().try_for_each(|equation| write_equation(f, equation))?;
    let mut inline =
        report.inline.iter().filter(|formula| formula.verdict != Verdict::Agrees).peekable();
    if inline.peek().is_some() {
        writeln!(f, "\nIn the running text, which does not count for the exit status:")?;
        inline.try_for_each(|formula| write_equation(f, formula))?;
    }
    let counts = |equations: &[Equation]| {
        let count = |verdict| {
            format!(
                "{verdict}: {}",
                equations.iter().filter(|equation| equation.verdict == verdict).count()
            )
        };
        [Verdict::Agrees, Verdict::Differs, Verdict::Unread, Verdict::Skipped].map(count)
    };
    if !report.inline.is_empty() {
        write!(f, "\nIn the running text, {}", counts(&report.inline)[..3].join(", "))?;
    }
    write!(f, "\n{}", counts(&report.equations).join(", "))
}

fn place(file: &Option<String>) -> String {
    file.iter().map(|file| format!("{file}, ")).collect()
}

fn write_equation(f: &mut Formatter, equation: &Equation) -> fmt::Result {
    let first_left = equation.findings.first().map_or("", |finding| &finding.left);
    let name = equation.label.as_deref().unwrap_or(first_left);
    write!(f, "{:8} {name} ({}line {})", equation.verdict, place(&equation.file), equation.line)?;
    let through = equation.findings.iter().filter_map(|finding| finding.through_order).min();
    match (equation.verdict, equation.first_wrong_order, through) {
        (Verdict::Differs, Some(order), _) => writeln!(f, ", first at order {order}")?,
        (Verdict::Agrees, _, Some(order)) => writeln!(f, ", through order {order}")?,
        _ => writeln!(f)?,
    }
    if equation.verdict == Verdict::Skipped {
        return Ok(());
    }
    let is_plain =
        |finding: &Finding| finding.verdict == Verdict::Agrees && finding.notes.is_empty();
    for finding in equation.findings.iter().filter(|finding| !is_plain(finding)) {
        if equation.findings.len() > 1 {
            writeln!(f, "  {} (line {}): {}", finding.left, finding.line, finding.verdict)?;
        }
        write_finding(f, finding)?;
    }
    Ok(())
}

fn write_finding(f: &mut Formatter, finding: &Finding) -> fmt::Result {
    if finding.read_as.contains(['=', '≈', '∝']) {
        let shown: String = finding.read_as.chars().take(400).collect();
        writeln!(
            f,
            "{INDENT}Read as: {shown}{}",
            if shown == finding.read_as { "" } else { " …" }
        )?;
    }
    if let Some(obstacle) = &finding.obstacle {
        writeln!(
            f,
            "{INDENT}{}line {}, column {}: {}",
            place(&obstacle.file),
            obstacle.line,
            obstacle.column,
            obstacle.reason
        )?;
    }
    finding.discrepancy.iter().try_for_each(|discrepancy| write_discrepancy(f, discrepancy))?;
    finding.notes.iter().try_for_each(|note| writeln!(f, "{INDENT}Note: {note}"))?;
    if finding.verdict == Verdict::Differs { writeln!(f) } else { Ok(()) }
}

fn write_discrepancy(f: &mut Formatter, discrepancy: &Discrepancy) -> fmt::Result {
    let order = discrepancy.first_wrong_order.map(|order| format!(" at order {order}"));
    let case = discrepancy.case.as_ref().map(|case| format!(", for {case}"));
    writeln!(
        f,
        "{INDENT}Printed minus true{}{}:",
        order.unwrap_or_default(),
        case.unwrap_or_default()
    )?;
    write_block(f, discrepancy.difference.replace(" + ", "\n+ ").replace(" - ", "\n- ").lines())?;
    if !discrepancy.suspects.is_empty() {
        writeln!(f, "{INDENT}Most likely at fault:")?;
    }
    for suspect in &discrepancy.suspects {
        let lines = match (suspect.line, suspect.last_line) {
            (first, last) if first == last => format!("line {first}"),
            (first, last) => format!("lines {first}–{last}"),
        };
        writeln!(f, "{INDENT}  {lines}: {}\n{INDENT}{INDENT}{}", suspect.diagnosis, suspect.term)?;
    }
    discrepancy.evidence.iter().try_for_each(|evidence| write_evidence(f, evidence))?;
    writeln!(f, "{INDENT}Corrected:")?;
    discrepancy.corrected.lines().try_for_each(|line| writeln!(f, "{INDENT}  {line}"))
}

/// Fills lines with the pieces of a formula.
fn write_block<'a>(f: &mut Formatter, pieces: impl Iterator<Item = &'a str>) -> fmt::Result {
    const WIDTH: usize = 110;
    let mut line = String::new();
    for piece in pieces {
        if !line.is_empty() && line.len() + piece.len() > WIDTH {
            writeln!(f, "{INDENT} {}", std::mem::take(&mut line))?;
        }
        line.extend([" ", piece]);
    }
    writeln!(f, "{INDENT} {line}")
}

fn write_evidence(f: &mut Formatter, evidence: &Evidence) -> fmt::Result {
    let Evidence { alpha, at, .. } = evidence;
    writeln!(
        f,
        "{INDENT}Error against quadrature, on the circle with α = {alpha} at t/t_f = {at:.3}:"
    )?;
    let mut row = |name: &str, cells: Vec<String>, slope: &dyn Display| {
        let cells: String = cells.iter().map(|cell| format!("{cell:>10}")).collect();
        writeln!(f, "{INDENT}  {name:8}{cells}{slope:>8}")
    };
    let errors = |errors: &[f64]| errors.iter().map(|error| format!("{error:.1e}")).collect();
    row(
        "Γt_f",
        evidence.durations.iter().map(|duration| format!("{duration:.1}")).collect(),
        &"slope",
    )?;
    row("printed", errors(&evidence.printed_errors), &format!("{:.1}", evidence.printed_slope))?;
    row("derived", errors(&evidence.derived_errors), &format!("{:.1}", evidence.derived_slope))
}
