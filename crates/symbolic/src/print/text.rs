//! Unicode text.

use dashu_int::ops::Abs;
use dashu_ratio::RBig;

use super::Variables;
use super::document::{Document, Name};
use super::names::{Function, greek_letter};
use super::rows::{Piece, Spacing};
use super::signed::Sign;
use super::typeset::{Style, Time, Typesetter};
use crate::Coefficient;
use crate::shared::latex::{numerator, push_digits};

pub(super) struct Text;

pub(super) fn document(document: &Document) -> String {
    let mut typesetter = Typesetter::of(Text, document);
    let mut out = document
        .contents
        .explanation
        .iter()
        .map(|steps| format!("{steps}\n\n"))
        .collect::<String>();
    let duration = if document.is_paper { "(Γt_f)" } else { "t_f" };
    out += &format!("{} in 1/{duration}\n\n", document.contents.title());
    legend(document, &mut typesetter, &mut out);
    let remainder = format!("+ O({duration}{})", superscript(-1 - document.orders.order as i32));
    let equations = typesetter.equations(document);
    // With room for the indents, so that a long text is not moved as it grows.
    out.reserve(equations.iter().flat_map(|(_, rows)| rows).map(|row| row.len() + 16).sum());
    for (name, mut rows) in equations {
        rows.push(remainder.clone());
        out.push('\n');
        equation(&left_side(name), &rows, &mut out);
    }
    if document.equations.is_empty() {
        out += "\nEvery Ω_k vanishes through this order.\n";
    }
    if let Some(parts) = document.dyson_form_by_axis() {
        let mut rows = Vec::new();
        for (axis, series) in parts.iter().filter(|(_, series)| !series.is_zero()) {
            let basis = match axis {
                '1' => "𝟙",
                'z' => "σz",
                '+' => "σ₊",
                _ => "σ₋",
            };
            let part = format!(
                "{}({}) {basis}",
                if rows.is_empty() { "" } else { "+ " },
                typesetter.rows(series).join("\n  ")
            );
            rows.extend(part.lines().map(str::to_owned));
        }
        out.push('\n');
        equation(&format!("Φ_I^({})", document.orders.magnus), &rows, &mut out);
    }
    if let Some(note) = document.contents.omission_note() {
        out += &format!("\nNote: {}\n", note.replacen(". ", ".\n", 1));
    }
    out.pop();
    out
}

fn legend(document: &Document, typesetter: &mut Typesetter<Text>, out: &mut String) {
    let plain = |function: &Function| Text.derivative(function, 0, Time::Now(0), 1).text;
    let rate = plain(typesetter.rate());
    if document.is_paper {
        *out += "  Ω₁ = f₊σ₊ − f₋σ₋;  later odd Ω_k = f₊σ₊ + f₋σ₋;  even Ω_k = ½ f_z σz\n";
    } else {
        *out += "  Φ = exp(Ω_1 + Ω_2 + …);  entries [row,column] that are not listed vanish\n";
    }
    if let Some(formula) = &document.problem.rate().formula {
        *out += &format!("  {rate} = {formula}\n");
    }
    *out += &format!("  Λ = ∫₀ᵗ {rate} dt;  functions are taken at t unless marked (0)\n");
    if document.variables == Variables::Compact {
        let slow = &typesetter.functions[..typesetter.functions.len() - 1];
        for function in slow {
            let label =
                if slow.len() > 1 { format!("[{}]", plain(function)) } else { String::new() };
            let first = plain(function);
            *out += &format!(
                "  u₀{label} = {first}/{rate};  uₙ{label} = dⁿu₀{label}/dΛⁿ, of order n + 1\n"
            );
        }
    }
    for integral in &document.integrals.in_order {
        let indices = document.integrals.indices(integral).unwrap_or_default();
        let name = Text.named_integral(indices, Time::Now(0), 1).text;
        equation(&format!("  {name}"), &typesetter.definition(integral), out);
    }
}

fn left_side(name: Name) -> String {
    match name {
        Name::Component(k, axis) => component(&k.to_string(), axis),
        Name::Magnus(k, (row, column)) => format!("Ω_{k}[{},{}]", row + 1, column + 1),
        Name::Dyson(k, (row, column)) => format!("Φ_I^({k})[{},{}]", row + 1, column + 1),
    }
}

fn component(k: &str, axis: char) -> String {
    format!(
        "f{}^({k})",
        match axis {
            '+' => "₊",
            '-' => "₋",
            '±' => "±",
            _ => "_z",
        }
    )
}

pub(super) fn equation(left: &str, rows: &[String], out: &mut String) {
    let indent = " ".repeat(left.chars().count() + 3);
    for (index, row) in rows.iter().enumerate() {
        out.extend(if index == 0 { [left, " = ", row, "\n"] } else { [&indent, "", row, "\n"] });
    }
}

fn piece(text: String) -> Piece {
    let width = text.chars().filter(|c| !matches!(c, '\u{307}' | '\u{308}')).count();
    Piece { text, width, spacing: Spacing::Apart }
}

fn script(number: i32, digits: &str, minus: char) -> String {
    let glyph = |c: char| c.to_digit(10).and_then(|digit| digits.chars().nth(digit as usize));
    number.to_string().chars().map(|c| glyph(c).unwrap_or(minus)).collect()
}

pub(super) fn subscript(number: i32) -> String {
    script(number, "₀₁₂₃₄₅₆₇₈₉", '₋')
}

pub(super) fn superscript(number: i32) -> String {
    script(number, "⁰¹²³⁴⁵⁶⁷⁸⁹", '⁻')
}

fn powered(base: &str, time: Time, power: i32) -> Piece {
    let at = if time == Time::Start { "(0)" } else { "" };
    piece(format!("{base}{at}{}", if power == 1 { String::new() } else { superscript(power) }))
}

/// 3/4 times `unit` as 3`unit`/4.
fn multiple(size: &RBig, unit: &str) -> String {
    let mut text = numerator(size, unit);
    if !size.denominator().is_one() {
        text.push('/');
        push_digits(&mut text, size.denominator().as_ibig());
    }
    text
}

impl Style for Text {
    const ROW_WIDTH: usize = 88;
    const STACKS_FRACTIONS: bool = false;

    fn sign(&self, sign: Sign) -> Piece {
        let text = match sign {
            Sign::Plus => "+",
            Sign::Minus => "−",
            Sign::PlusMinus => "±",
            Sign::MinusPlus => "∓",
        };
        piece(text.to_owned()).spaced(Spacing::Sign)
    }

    fn number(&self, Coefficient { re, im }: &Coefficient) -> Piece {
        piece(match (re.is_zero(), im.is_zero()) {
            (_, true) => multiple(re, ""),
            (true, false) => multiple(im, "i"),
            (false, false) => {
                let sign = if *im < RBig::ZERO { '−' } else { '+' };
                format!("({re} {sign} {})", multiple(&im.clone().abs(), "i"))
            }
        })
    }

    fn derivative(&self, function: &Function, n: usize, time: Time, power: i32) -> Piece {
        let letter = |name: &str| greek_letter(name).map_or_else(|| name.to_owned(), String::from);
        let (stem, index) = match function.parts() {
            _ if function.verbatim => (format!("‹{}›", function.stem), String::new()),
            (base, index) if index.chars().all(|c| c.is_ascii_digit()) => (
                letter(base),
                index.bytes().map(|digit| subscript((digit - b'0').into())).collect(),
            ),
            (base, index) => (letter(base), format!("_{}", letter(&index))),
        };
        let marks = match (function.dots + n, stem.chars().count()) {
            (0, _) => String::new(),
            (1, 1) => "\u{307}".to_owned(),
            (2, 1) => "\u{308}".to_owned(),
            (n, _) => format!("⁽{}⁾", superscript(n as i32)),
        };
        let parts =
            if marks.starts_with('⁽') { [stem, index, marks] } else { [stem, marks, index] };
        powered(&parts.concat(), time, power)
    }

    fn compact(&self, label: Option<&Function>, n: u16, time: Time, power: i32) -> Piece {
        let label = label
            .map(|function| format!("[{}]", self.derivative(function, 0, Time::Now(0), 1).text));
        powered(&format!("u{}{}", subscript(n.into()), label.unwrap_or_default()), time, power)
    }

    fn named_integral(&self, indices: &[i32], time: Time, power: i32) -> Piece {
        let indices: Vec<String> = indices.iter().copied().map(subscript).collect();
        powered(&format!("I{}", indices.join(",")), time, power)
    }

    fn integral(&self, _: usize, rate: Option<&Function>) -> [Piece; 2] {
        let measure =
            rate.map(|rate| format!("{} dt", self.derivative(rate, 0, Time::Now(0), 1).text));
        [piece("∫₀ᵗ".to_owned()), piece(measure.unwrap_or_else(|| "dt".to_owned()))]
    }

    fn phase(&self, size: &RBig, both: bool, _: Time) -> Piece {
        let sign = match (*size < RBig::ZERO, both) {
            (false, false) => "",
            (true, false) => "−",
            (false, true) => "±",
            (true, true) => "∓",
        };
        piece(format!("e^({sign}{})", multiple(&size.clone().abs(), "iΛ")))
    }

    fn symbol(&self, name: &str, power: i32) -> Piece {
        match (super::names::component_label(name), power) {
            (Some((k, axis)), 1) => piece(component(k, axis)),
            (Some((k, axis)), _) => {
                powered(&format!("[{}]", component(k, axis)), Time::Now(0), power)
            }
            (None, _) => powered(name, Time::Now(0), power),
        }
    }

    fn fraction(&self, above: Vec<Piece>, below: Vec<Piece>) -> Piece {
        let side = |pieces: Vec<Piece>| {
            pieces.into_iter().map(|piece| piece.text).collect::<Vec<_>>().join(" ")
        };
        let below = if below.len() > 1 { format!("({})", side(below)) } else { side(below) };
        piece(format!("{}/{below}", side(above)))
    }

    fn group(&self, parts: Vec<Piece>, power: i32) -> Piece {
        powered(&format!("({})", Piece::joined(&parts).text), Time::Now(0), power)
    }

    fn brackets(&self, power: i32) -> [Piece; 2] {
        [
            piece("(".to_owned()).spaced(Spacing::Opening),
            powered(")", Time::Now(0), power).spaced(Spacing::Closing),
        ]
    }
}
