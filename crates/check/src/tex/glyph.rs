//! What the commands and characters that take no argument put on the page.

use super::item::{Function, Mark};

const LETTERS: &str = "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η \
    theta θ vartheta θ kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ phi φ varphi φ \
    chi χ psi ψ omega ω Gamma Γ varGamma Γ Delta Δ varDelta Δ Theta Θ Lambda Λ varLambda Λ Xi Ξ \
    Pi Π Sigma Σ Phi Φ varPhi Φ Psi Ψ Omega Ω varOmega Ω ell ℓ imath i openone 𝟙 partial d";

const SIGNS: &str = "pm ± mp ∓ cdot * times * int ∫ sum ∑ infty ∞ prime ' vert | mid | \
    ldots … cdots … dots … dotsb … circlearrowright ↻ circlearrowleft ↺ \
    equiv = coloneqq = triangleq = doteq = approx ≈ simeq ≈ cong ≈ sim ≈ propto ∝ \
    to → rightarrow → longrightarrow → ll < gg > le < leq < ge > geq > lesssim < gtrsim > \
    neq ≠ ne ≠ in ∈";

/// Commands that change only sizes, spaces or numbering.
const INVISIBLE: &str = ", ; : ! > / - par relax protect fi displaystyle textstyle scriptstyle \
    limits nolimits nonumber notag thinspace medspace thickspace negthinspace enspace space \
    allowbreak nobreak displaybreak allowdisplaybreaks hfill strut mathstrut xspace rm it bf cal \
    sf boldmath unboldmath small footnotesize normalsize begingroup endgroup MoveEqLeft";

/// What `\name` shows: nothing if the inner option is empty. `None` if the command is unknown.
pub(super) fn named(name: &str) -> Option<Option<Mark>> {
    Some(Some(match name {
        "{" | "lbrace" => Mark::Open('{'),
        "}" | "rbrace" => Mark::Close('{'),
        "lbrack" => Mark::Open('['),
        "rbrack" => Mark::Close('['),
        "lvert" => Mark::Open('|'),
        "rvert" => Mark::Close('|'),
        "quad" | "qquad" => Mark::Gap,
        _ => match (function(name), lookup(LETTERS, name).or_else(|| lookup(SIGNS, name))) {
            (Some(function), _) => Mark::Function(function),
            (_, Some(symbol)) => Mark::Symbol(symbol),
            _ => return INVISIBLE.split_whitespace().any(|own| own == name).then_some(None),
        },
    }))
}

fn lookup(table: &str, name: &str) -> Option<char> {
    let mut words = table.split_ascii_whitespace();
    loop {
        let (command, symbol) = (words.next()?, words.next()?);
        if command == name {
            return symbol.chars().next();
        }
    }
}

pub(super) fn function(name: &str) -> Option<Function> {
    Some(match name {
        "exp" => Function::Exp,
        "cos" => Function::Cos,
        "sin" => Function::Sin,
        "cosh" => Function::Cosh,
        "sinh" => Function::Sinh,
        "Re" => Function::Re,
        "Im" => Function::Im,
        _ => return None,
    })
}

pub(super) fn typed(character: char) -> Option<Mark> {
    Some(match character {
        '~' | '$' | '\u{200B}' | '\u{FEFF}' => return None,
        '&' => Mark::Gap,
        '(' | '[' => Mark::Open(character),
        ')' => Mark::Close('('),
        ']' => Mark::Close('['),
        '−' | '–' => Mark::Symbol('-'),
        '·' | '⋅' | '×' => Mark::Symbol('*'),
        '∼' | '≃' => Mark::Symbol('≈'),
        '≡' => Mark::Symbol('='),
        '′' => Mark::Symbol('\''),
        'ϵ' => Mark::Symbol('ε'),
        '𝒪' => Mark::Symbol('O'),
        _ => Mark::Symbol(character),
    })
}
