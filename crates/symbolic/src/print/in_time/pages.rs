//! Text and LaTeX.

use super::frame;
use super::sheet::{Label, Sheet};
use crate::print::Variables;
use crate::print::latex::{self, Latex, PREAMBLE, escaped};
use crate::print::text::{self, Text, superscript};
use crate::print::typeset::{Style, Time, Typesetter};
use crate::shared::latex::{entry, remainder};

const NOW: Time = Time::Now(0);

pub(super) fn text(sheet: &Sheet) -> String {
    let mut typesetter = typesetter(Text, sheet);
    let mut out: String = sheet.explanation.iter().map(|steps| format!("{steps}\n\n")).collect();
    out += &format!("{} in 1/t_f\n\n", sheet.title);
    out += match sheet.magnus {
        Some(_) => "  Φ = exp(Ω_1 + Ω_2 + …)",
        None => "  Φ = e^K(t) Ψ e^−K(0), with dΨ/dt = A_eff Ψ = −i H_eff Ψ",
    };
    out += ";  entries [row,column] that are not listed vanish\n";
    out += "  Functions are taken at t unless marked (0). Each slow function and each dot adds one to the order.\n";
    out += if sheet.problem.is_frame { frame::TEXT } else { "" };
    out += if sheet.is_two_mode_frame() { frame::TWO_MODES_TEXT } else { "" };
    for (index, formula) in sheet.formulas() {
        out += &format!("  {} = {formula}\n", name(&typesetter, index));
    }
    for (phase, rate) in phases(sheet, &typesetter, NOW) {
        out += &format!("  {phase} = exp(i ∫₀ᵗ {rate} dt)\n");
    }
    for (integral, rows) in integrals(sheet, &mut typesetter) {
        text::equation(&format!("  {integral}"), &rows, &mut out);
    }
    for (label, (row, column), series) in sheet.entries() {
        let matrix = match label {
            Label::Magnus(k) => format!("Ω_{k}"),
            Label::Dyson(k) => format!("Φ_I^({k})"),
            Label::Effective => "A_eff".to_owned(),
            Label::Hamiltonian => "H_eff".to_owned(),
            Label::Kick => "K".to_owned(),
        };
        let mut rows = typesetter.rows(series);
        rows.push(format!("+ O(t_f{})", superscript(-sheet.remainder(label))));
        out.push('\n');
        text::equation(&format!("{matrix}[{},{}]", row + 1, column + 1), &rows, &mut out);
    }
    if sheet.entries().next().is_none() {
        out += "\nEverything vanishes through this order.\n";
    }
    out.extend(
        sheet
            .omission
            .iter()
            .map(|(_, note)| format!("\nNote: {}\n", note.replacen(". ", ".\n", 1))),
    );
    out.pop();
    out
}

pub(super) fn latex(sheet: &Sheet) -> String {
    let mut typesetter = typesetter(Latex, sheet);
    let steps = sheet.explanation.iter().flat_map(|steps| steps.lines());
    let mut out: String = steps.map(|line| format!("% {line}\n")).collect();
    out +=
        &format!("{PREAMBLE}\\section*{{{}}}\nEntries that are not listed vanish.\n", sheet.title);
    if sheet.magnus.is_none() {
        out += "Here $\\Phi = e^{K(t)} \\Psi e^{-K(0)}$, with $\\dot\\Psi = A_\\mathrm{eff} \\Psi = -i H_\\mathrm{eff} \\Psi$.\n";
    }
    out.extend(sheet.omission.iter().map(|(_, note)| format!("{note}\n")));
    out += if sheet.problem.is_frame { frame::LATEX } else { "" };
    out += if sheet.is_two_mode_frame() { frame::TWO_MODES_LATEX } else { "" };
    for (index, formula) in sheet.formulas() {
        out += &format!(
            "The function ${}$ is \\texttt{{{}}}.\n",
            name(&typesetter, index),
            escaped(formula)
        );
    }
    let [integral, _] = Latex.integral(0, None);
    for (phase, rate) in phases(sheet, &typesetter, Time::Now(1)) {
        latex::equation(
            &phase,
            &[format!(r"\exp\left(i {} {rate}\right)", integral.text)],
            &mut out,
        );
    }
    for (integral, rows) in integrals(sheet, &mut typesetter) {
        latex::equation(&integral, &rows, &mut out);
    }
    for (label, place, series) in sheet.entries() {
        let matrix = match label {
            Label::Magnus(k) => format!(r"\Omega_{{{k}}}(t)"),
            Label::Dyson(k) => format!(r"\Phi_{{\mathrm{{I}}}}^{{({k})}}(t)"),
            Label::Effective => r"A_\mathrm{eff}(t)".to_owned(),
            Label::Hamiltonian => r"H_\mathrm{eff}(t)".to_owned(),
            Label::Kick => "K(t)".to_owned(),
        };
        let mut rows = typesetter.rows(series);
        rows.push(format!("+ {}", remainder("t_f", sheet.remainder(label))));
        latex::equation(&entry(&matrix, place), &rows, &mut out);
    }
    out + r"\end{document}"
}

fn typesetter<'a, S: Style>(style: S, sheet: &'a Sheet) -> Typesetter<'a, S> {
    Typesetter::standalone(style, sheet.problem, Variables::Paper).naming(&sheet.integrals)
}

fn name(typesetter: &Typesetter<impl Style>, function: usize) -> String {
    typesetter.style.derivative(&typesetter.functions[function], 0, NOW, 1).text
}

/// Each phase, with its rate at this time.
fn phases(sheet: &Sheet, typesetter: &Typesetter<impl Style>, time: Time) -> Vec<(String, String)> {
    let rates = &sheet.problem.phases.rates;
    let numbered = (typesetter.functions.len() - rates.len()..).zip(rates);
    numbered
        .map(|(index, rate)| (name(typesetter, index), typesetter.rate_of(rate, 0, time, 1).text))
        .collect()
}

/// Each integral, with the rows that define it.
fn integrals(sheet: &Sheet, typesetter: &mut Typesetter<impl Style>) -> Vec<(String, Vec<String>)> {
    let defined = |integral| {
        let indices = sheet.integrals.indices(integral).unwrap_or_default();
        (typesetter.style.named_integral(indices, NOW, 1).text, typesetter.definition(integral))
    };
    sheet.integrals.in_order.iter().map(defined).collect()
}
