//! Labels with italics, subscripts and superscripts.

/// The size of a subscript or superscript, relative to its text.
const SCRIPT_SIZE: f64 = 0.72;

/// A stretch of a label in one style.
struct Span {
    text: String,
    italic: bool,
    /// The baseline's drop, in units of the font size.
    drop: f64,
}

fn spans(label: &str) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    let (mut in_formula, mut drop) = (false, 0.0);
    let mut characters = label.chars().filter(|c| !c.is_control()).peekable();
    while let Some(character) = characters.next() {
        match character {
            '$' => in_formula = !in_formula,
            '_' if characters.next_if_eq(&'{').is_some() => drop = 0.22,
            '^' if characters.next_if_eq(&'{').is_some() => drop = -0.4,
            '}' if drop != 0.0 => drop = 0.0,
            _ => {
                let upright_greek = ('Α'..='Ω').contains(&character);
                let letter = character.is_alphabetic() && !upright_greek;
                let italic = in_formula && drop == 0.0 && letter;
                match spans.last_mut() {
                    Some(last)
                        if is_accent(character) || (last.italic, last.drop) == (italic, drop) =>
                    {
                        last.text.push(character);
                    }
                    _ => spans.push(Span { text: character.into(), italic, drop }),
                }
            }
        }
    }
    spans
}

fn is_accent(character: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&character)
}

/// The content of an SVG `text` element that shows the label at this font size.
pub(super) fn markup(label: &str, size: f64) -> String {
    let mut markup = String::new();
    let mut baseline = 0.0;
    for Span { text, italic, drop } in spans(label) {
        markup += "<tspan";
        if italic {
            markup += r#" font-style="italic""#;
        }
        // Firefox ignores `baseline-shift`, so the baseline moves by steps.
        if drop != baseline {
            markup += &format!(r#" dy="{:.2}""#, (drop - baseline) * size);
            baseline = drop;
        }
        if drop != 0.0 {
            markup += &format!(r#" font-size="{:.2}""#, SCRIPT_SIZE * size);
        }
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        markup += &format!(">{text}</tspan>");
    }
    markup
}

/// The approximate width of the label in Helvetica.
pub(super) fn width(label: &str, size: f64) -> f64 {
    let advance = |character: char| match character {
        ' ' | ',' | '.' | '|' | '/' | '(' | ')' | 'f' | 'i' | 'j' | 'l' | 'r' | 't' | '\'' => 0.29,
        'm' | 'w' | 'M' | 'W' | '→' => 0.85,
        _ if is_accent(character) => 0.0,
        _ if character.is_uppercase() => 0.7,
        _ => 0.56,
    };
    let of_span = |span: Span| {
        let scale = if span.drop == 0.0 { 1.0 } else { SCRIPT_SIZE };
        scale * span.text.chars().map(advance).sum::<f64>()
    };
    size * spans(label).into_iter().map(of_span).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_become_markup() {
        assert_eq!(markup("a<b>&\u{0}c_d", 10.0), "<tspan>a&lt;b&gt;&amp;c_d</tspan>");
    }

    #[test]
    fn the_baseline_returns_after_a_script() {
        let expected = concat!(
            r#"<tspan font-style="italic">t</tspan>"#,
            r#"<tspan dy="2.20" font-size="7.20">f</tspan><tspan dy="-2.20">/2</tspan>"#,
        );
        assert_eq!(markup("$t_{f}/2$", 10.0), expected);
    }
}
