//! LaTeX that needs only `amsmath` and `geometry`, with rows that fit the page.

use dashu_int::ops::Abs;
use dashu_ratio::RBig;

use super::Variables;
use super::document::{Document, Name};
use super::names::{Function, component_label, greek_letter, greek_name};
use super::rows::{Piece, Spacing};
use super::signed::Sign;
use super::typeset::{Style, Time, Typesetter};
use crate::Coefficient;
use crate::shared::latex;

pub(super) const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath}
\usepackage[margin=15mm]{geometry}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\begin{document}
";

const CONVENTIONS: &str = r"Here $\Omega_1 = f_+^{(1)} \sigma_+ - f_-^{(1)} \sigma_-$. Later odd terms are
$f_+^{(k)} \sigma_+ + f_-^{(k)} \sigma_-$, and even ones are $\frac{1}{2} f_z^{(k)} \sigma_z$.
";

pub(super) struct Latex;

pub(super) fn document(document: &Document) -> String {
    let mut typesetter = Typesetter::of(Latex, document);
    let steps = document.contents.explanation.iter().flat_map(|steps| steps.lines());
    let mut out: String = steps.map(|line| format!("% {line}\n")).collect();
    out += &format!("{PREAMBLE}\\section*{{{}}}\n", document.contents.title());
    out += if document.is_paper { CONVENTIONS } else { "Entries that are not listed vanish.\n" };
    out.extend(document.contents.omission_note().map(|note| note + "\n"));
    legend(document, &mut typesetter, &mut out);
    let duration = if document.is_paper { r"(\Gamma t_f)" } else { "t_f" };
    let remainder = format!("+ {}", latex::remainder(duration, document.orders.order as i32 + 1));
    for (name, mut rows) in typesetter.equations(document) {
        rows.push(remainder.clone());
        equation(&left_side(name), &rows, &mut out);
    }
    if let Some(parts) = document.dyson_form_by_axis() {
        let mut rows = Vec::new();
        for (axis, series) in parts.iter().filter(|(_, series)| !series.is_zero()) {
            let basis =
                if *axis == '1' { r"\mathbf{1}".to_owned() } else { format!(r"\sigma_{axis}") };
            let plus = if rows.is_empty() { "" } else { "+ " };
            let part = format!(r"{plus}\Bigl({}\Bigr) {basis}", typesetter.rows(series).join("\n"));
            rows.extend(part.lines().map(str::to_owned));
        }
        equation(&format!("{}(t)", flow(document.orders.magnus)), &rows, &mut out);
    }
    out + r"\end{document}"
}

fn legend(document: &Document, typesetter: &mut Typesetter<Latex>, out: &mut String) {
    let now = Time::Now(0);
    let rate = Latex.derivative(typesetter.rate(), 0, now, 1).text;
    if let Some(formula) = &document.problem.rate().formula {
        *out += &format!("The function ${rate}$ is \\texttt{{{}}}.\n", escaped(formula));
    }
    let [integral, _] = Latex.integral(0, Some(typesetter.rate()));
    equation(r"\Lambda(t)", &[integral.text], out);
    if document.variables == Variables::Compact {
        let slow = &typesetter.functions[..typesetter.functions.len() - 1];
        for function in slow {
            let label =
                if slow.len() > 1 { format!("{},", dotted(function, 0)) } else { String::new() };
            let first = Latex.derivative(function, 0, now, 1).text;
            let definitions = format!(
                r"\frac{{{first}}}{{{rate}}}, \qquad u_{{{label}n+1}}(t) = \frac{{1}}{{{rate}}} \frac{{\mathrm{{d}}u_{{{label}n}}(t)}}{{\mathrm{{d}}t}}"
            );
            equation(&format!("u_{{{label}0}}(t)"), &[definitions], out);
        }
    }
    for integral in &document.integrals.in_order {
        let name =
            Latex.named_integral(document.integrals.indices(integral).unwrap_or_default(), now, 1);
        equation(&name.text, &typesetter.definition(integral), out);
    }
}

fn left_side(name: Name) -> String {
    let entry = |matrix: String, place| latex::entry(&format!("{matrix}(t)"), place);
    match name {
        Name::Component(k, axis) => component(&k.to_string(), axis),
        Name::Magnus(k, place) => entry(format!(r"\Omega_{{{k}}}"), place),
        Name::Dyson(k, place) => entry(flow(k), place),
    }
}

fn flow(k: usize) -> String {
    format!(r"\Phi_{{\mathrm{{I}}}}^{{({k})}}")
}

fn component(k: &str, axis: char) -> String {
    format!("f_{{{}}}^{{({k})}}(t)", if axis == '±' { r"\pm".to_owned() } else { axis.to_string() })
}

pub(super) fn equation(left: &str, rows: &[String], out: &mut String) {
    let right = rows.join(" \\\\\n&\\quad ");
    out.extend(["\\begin{align*}\n", left, " &= ", right.trim_end(), "\n\\end{align*}\n"]);
}

/// Users' text for `\texttt` or `\mathit`. A letter that TeX's fonts lack shows as its code point.
pub(super) fn escaped(text: &str) -> String {
    let escape = |c: char| match (c, greek_name(c)) {
        (_, Some(name)) => format!(r"\ensuremath{{\{name}}}"),
        ('_', _) => r"\_".to_owned(),
        ('^', _) => r"\^{}".to_owned(),
        ('₀'..='₉', _) => format!(r"\ensuremath{{_{}}}", u32::from(c) - u32::from('₀')),
        ('−', _) => "-".to_owned(),
        ('×' | '·' | '⋅', _) => "*".to_owned(),
        _ if c.is_ascii_alphanumeric() || " +-*/().,".contains(c) => c.to_string(),
        _ => format!("U{:04X}", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

/// The `n`th derivative of a function, without its argument.
fn dotted(function: &Function, n: usize) -> String {
    let (base, index) = function.parts();
    let symbol = |name: &str| match name.parse::<char>().ok() {
        _ if greek_letter(name).is_some() => format!(r"\{name}"),
        Some(letter) if letter.is_ascii_alphabetic() => name.to_owned(),
        letter => letter
            .and_then(greek_name)
            .map_or_else(|| format!(r"\mathit{{{}}}", escaped(name)), |name| format!(r"\{name}")),
    };
    let n = function.dots + n;
    match index.as_str() {
        _ if function.verbatim => {
            latex::derivative(&format!(r"\langle\mathtt{{{}}}\rangle", escaped(&function.stem)), n)
        }
        "" => latex::derivative(&symbol(base), n),
        _ => {
            let index =
                if index.chars().all(|c| c.is_ascii_digit()) { index } else { symbol(&index) };
            format!("{{{}_{{{index}}}}}", latex::derivative(&symbol(base), n))
        }
    }
}

fn stem_width(function: &Function) -> usize {
    let (base, index) = function.parts();
    match greek_letter(base) {
        Some(_) => 1 + index.len(),
        None => function.stem.len() + 2 * usize::from(function.verbatim),
    }
}

fn piece(text: String, width: usize) -> Piece {
    Piece { text, width, spacing: Spacing::Apart }
}

fn time_name(time: Time) -> String {
    match time {
        Time::Start => "0".to_owned(),
        Time::Now(depth) => latex::time(depth),
    }
}

fn applied(name: &str, width: usize, time: Time, power: i32) -> Piece {
    piece(
        latex::raised(&format!("{name}({})", time_name(time)), power),
        width + 2 + usize::from(power != 1),
    )
}

fn multiple(size: &RBig, unit: &str) -> Piece {
    let width = latex::numerator(size, unit).len().max(size.denominator().to_string().len());
    piece(latex::multiple(size, unit), width)
}

impl Style for Latex {
    const ROW_WIDTH: usize = 88;
    const STACKS_FRACTIONS: bool = true;

    fn sign(&self, sign: Sign) -> Piece {
        let text = match sign {
            Sign::Plus => "+",
            Sign::Minus => "-",
            Sign::PlusMinus => r"\pm",
            Sign::MinusPlus => r"\mp",
        };
        piece(text.to_owned(), 2).spaced(Spacing::Sign)
    }

    fn number(&self, Coefficient { re, im }: &Coefficient) -> Piece {
        let (real, imaginary) = (multiple(re, ""), multiple(&im.clone().abs(), "i"));
        match (re.is_zero(), im.is_zero()) {
            (_, true) => real,
            (true, false) => imaginary,
            (false, false) => {
                let sign = if *im < RBig::ZERO { '-' } else { '+' };
                piece(
                    format!(r"\left({} {sign} {}\right)", real.text, imaginary.text),
                    real.width + imaginary.width + 6,
                )
            }
        }
    }

    fn derivative(&self, function: &Function, n: usize, time: Time, power: i32) -> Piece {
        let marks = if function.dots + n > 2 { 2 } else { 0 };
        applied(&dotted(function, n), stem_width(function) + marks + 1, time, power)
    }

    fn compact(&self, label: Option<&Function>, n: u16, time: Time, power: i32) -> Piece {
        let (label, width) =
            label.map_or_else(Default::default, |f| (dotted(f, 0) + ",", stem_width(f) + 1));
        applied(&format!("u_{{{label}{n}}}"), width + 2, time, power)
    }

    fn named_integral(&self, indices: &[i32], time: Time, power: i32) -> Piece {
        let indices = indices.iter().map(i32::to_string).collect::<Vec<_>>().join(",");
        applied(&format!("I_{{{indices}}}"), indices.len(), time, power)
    }

    fn integral(&self, depth: usize, rate: Option<&Function>) -> [Piece; 2] {
        let (outer, inner) = (time_name(Time::Now(depth)), Time::Now(depth + 1));
        let rate = rate.map(|rate| self.derivative(rate, 0, inner, 1)).unwrap_or_default();
        let text = format!("{} {}", latex::integral(&outer, depth), rate.text);
        [piece(text, rate.width + 8), Piece::default().spaced(Spacing::Closing)]
    }

    fn phase(&self, size: &RBig, both: bool, time: Time) -> Piece {
        let sign = match (*size < RBig::ZERO, both) {
            (false, false) => "",
            (true, false) => "-",
            (false, true) => r"\pm ",
            (true, true) => r"\mp ",
        };
        let size = multiple(&size.clone().abs(), "i");
        piece(format!(r"e^{{{sign}{}\Lambda({})}}", size.text, time_name(time)), size.width + 5)
    }

    fn symbol(&self, name: &str, power: i32) -> Piece {
        match component_label(name) {
            Some((k, axis)) => piece(latex::raised(&component(k, axis), power), 7),
            None => {
                let function = Function::plain(name);
                piece(latex::raised(&dotted(&function, 0), power), stem_width(&function) + 1)
            }
        }
    }

    fn fraction(&self, above: Vec<Piece>, below: Vec<Piece>) -> Piece {
        let [above, below] = [above, below].map(|side| Piece::joined(&side));
        piece(latex::fraction(above.text, below.text), above.width.max(below.width))
    }

    fn group(&self, parts: Vec<Piece>, power: i32) -> Piece {
        let Piece { text, width, .. } = Piece::joined(&parts);
        piece(latex::raised(&format!("[{text}]"), power), width + 2)
    }

    fn brackets(&self, power: i32) -> [Piece; 2] {
        // Unlike `\left` and `\right`, these may stand in different rows.
        [
            piece(r"\biggl(".to_owned(), 1).spaced(Spacing::Opening),
            piece(latex::raised(r"\biggr)", power), 2).spaced(Spacing::Closing),
        ]
    }
}
