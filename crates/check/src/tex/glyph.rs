//! What the commands and characters that take no argument put on the page.

use super::item::{Function, Mark};
use super::token::{Kind, Token};

const LETTERS: &str = "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η \
    theta θ vartheta θ kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ phi ϕ varphi φ \
    chi χ psi ψ omega ω Gamma Γ varGamma Γ Delta Δ varDelta Δ Theta Θ Lambda Λ varLambda Λ Xi Ξ \
    Pi Π Sigma Σ Phi Φ varPhi Φ Psi Ψ Omega Ω varOmega Ω ell ℓ imath i openone 𝟙 partial d hbar ħ";

const SIGNS: &str = "pm ± mp ∓ cdot * times * int ∫ sum ∑ infty ∞ prime ' vert | mid | \
    ldots … cdots … dots … dotsb … circlearrowright ↻ circlearrowleft ↺ \
    equiv = coloneqq = coloneq = eqqcolon = ast * star * rangle ⟩ Rightarrow ⇒ Longrightarrow ⇒ implies ⇒ \
    iff ⇒ Leftrightarrow ⇒ Longleftrightarrow ⇒ therefore ⇒ triangleq = doteq = approx ≈ simeq ≈ cong ≈ sim ≈ propto ∝ \
    to → rightarrow → longrightarrow → ll < gg > le < leq < ge > geq > lesssim < gtrsim > \
    neq ≠ ne ≠ in ∈";

/// Commands that change only sizes, spaces or numbering.
const INVISIBLE: &str = ", ; : ! > / - par relax protect qedhere displaystyle textstyle scriptstyle \
    limits nolimits nonumber notag thinspace medspace thickspace negthinspace enspace space \
    allowbreak nobreak displaybreak allowdisplaybreaks strut mathstrut xspace rm it boldmath unboldmath small footnotesize normalsize begingroup endgroup MoveEqLeft";

/// What `\name` shows: nothing if the inner option is empty. `None` if the command is unknown.
pub(super) fn named(name: &str) -> Option<Option<Mark>> {
    Some(Some(match name {
        "{" | "lbrace" => Mark::Open('{'),
        "}" | "rbrace" => Mark::Close('{'),
        "lbrack" => Mark::Open('['),
        "rbrack" => Mark::Close('['),
        "lvert" => Mark::Open('|'),
        "rvert" => Mark::Close('|'),
        "quad" | "qquad" | "hfill" => Mark::Gap,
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
        "log" | "ln" => Function::Log,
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
        '≡' | '≔' => Mark::Symbol('='),
        '⟹' | '⇔' | '∴' => Mark::Symbol('⇒'),
        'ℏ' => Mark::Symbol('ħ'),
        '∂' => Mark::Symbol('d'),
        '⋯' => Mark::Symbol('…'),
        '≪' | '≤' => Mark::Symbol('<'),
        '≫' | '≥' => Mark::Symbol('>'),
        '′' => Mark::Symbol('\''),
        'ϵ' => Mark::Symbol('ε'),
        '𝒪' => Mark::Symbol('O'),
        _ => Mark::Symbol(character),
    })
}

/// The plain form of a Unicode subscript or superscript, and whether it is the second.
pub(super) fn script(character: char) -> Option<(char, bool)> {
    let plain = |raised: &str| {
        raised
            .chars()
            .zip("0123456789+-()".chars())
            .find(|pair| pair.0 == character)
            .map(|pair| pair.1)
    };
    plain("₀₁₂₃₄₅₆₇₈₉₊₋₍₎")
        .map(|plain| (plain, false))
        .or(plain("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾").map(|plain| (plain, true)))
}

/// The second shape of a letter stands for the first, unless a document uses both.
pub(super) fn keep_variants_apart(tokens: &mut [Token]) {
    let variants = [
        ("theta", "vartheta", 'ϑ'),
        ("Gamma", "varGamma", '𝛤'),
        ("Delta", "varDelta", '𝛥'),
        ("Lambda", "varLambda", '𝛬'),
        ("Phi", "varPhi", '𝛷'),
        ("Omega", "varOmega", '𝛺'),
        ("epsilon", "varepsilon", 'ɛ'),
    ];
    for (usual, variant, own) in variants {
        if tokens.iter().any(|token| token.kind == Kind::Command(usual)) {
            tokens
                .iter_mut()
                .filter(|token| token.kind == Kind::Command(variant))
                .for_each(|token| token.kind = Kind::Char(own));
        }
    }
}
