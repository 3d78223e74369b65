//! Input past the limits, and input at random.

use std::panic;

use epicycle_check::SIZE_LIMIT;

use super::*;

#[test]
fn a_formula_past_a_limit_is_unread() {
    let nested =
        |open: &str, close: &str| format!("{}1{}", open.repeat(20_000), close.repeat(20_000));
    let rights = [
        nested("(", ")"),
        nested("{", "}"),
        nested(r"\frac1{", "}"),
        nested("e^{", "}"),
        nested("-", ""),
        nested(r"\cos", ""),
        format!("{{{}}}", nested(r"1\over", "")),
        nested(r"\left.", r"\right|_0"),
        nested(r"\int_0^t ds", ""),
        nested(r"\frac{d}{dt}", ""),
        r"\sum_{n=1}^{200}".repeat(4) + "u",
        "9".repeat(5000),
        "(((9^{64})^{64})^{64})^{64}".into(),
        "(((E^{64})^{64})^{64})^{64}".into(),
        r"(u + u_1 + u_2 + u_3 + E + \Lambda)^{60}".into(),
        "u^{99999999999999999999}".into(),
        "1000!".into(),
        format!("{}f_+^{{(9)}}{}", "(".repeat(7), ")^{64}".repeat(7)),
        format!("{}1 + u - u{}", "(".repeat(7), ")^{64}".repeat(7)),
        r"\theta^{(200)}".into(),
        "O(T^{-40})".into(),
        "f_z^{(4000)}".into(),
        "f_z^{(30)} + O(T^{-18})".into(),
    ];
    for right in rights {
        let reason = obstacle(&format!("f_z^{{(2)}} = {right}")).reason;
        assert!(reason.contains("limit"), "{right:.60}: {reason}");
    }
}

#[test]
fn macros_that_never_end_are_stopped() {
    for definition in
        [r"\def\a{\a}", r"\def\a{x\a\a}", r"\def\a{\b}\def\b{\a}", r"\def\b#1{#1#1}\def\a{\b\b}"]
    {
        for formula in [r"f_z^{(2)} = \a", r"\a = 1"] {
            assert!(
                obstacle(&format!(r"{definition} \[ {formula} \]")).reason.contains("recursive")
            );
        }
    }
    let doubling = check(r"\def\a#1{\a{#1#1}} \a x").unwrap_err().to_string();
    assert!(doubling.starts_with("line 1, column") && doubling.contains("limit"));
    assert!(check(&r"\abs{".repeat(100_000)).is_err());
}

#[test]
fn a_document_past_a_limit_is_refused() {
    assert!(
        check(&r"\[ \eta = 1 \]".repeat(1001)).unwrap_err().to_string().contains("limit of 1000")
    );
    assert!(check(&" ".repeat(SIZE_LIMIT + 1)).unwrap_err().to_string().contains("limit"));
}

const PIECES: &str = r"{ } ( ) [ ] \{ \} | ^ _ ^{ _{ & \\ $ % # ' ! , . = + - / 0 1 2 64 t t_1 (t) (0) i e d n s u u_1 E T O(
    \left \right \left. \right| \frac \dot \ddot \over \int \int_0^t \sum \sum_{n=0}^2 \pm \sim \propto \ldots \label
    \begin \end \begin{pmatrix} \end{pmatrix} \def \let \newcommand \mathrm \text \phantom \dv \abs \exp \cos \Im
    \theta \lambda \Lambda \Gamma \epsilon \sigma_x \sigma_+ \Omega_1 \Phi_I \Phi_{GL} \eta D_I W_I f_+^{(1)} g \Delta
    ^{-1} ^{(3)} _{t=0} _{12} \frac{d}{dt} dt_1 d\Lambda \underbrace \big \verb \ é 𝟙";

/// Random edits of the paper's formulas, and random runs of tokens, give a report whose places
/// exist and whose corrections agree. Set `EPICYCLE_FUZZ_SEEDS=start..end` for a longer run.
#[test]
fn fuzzing_finds_no_panic() {
    let seeds = std::env::var("EPICYCLE_FUZZ_SEEDS").unwrap_or_else(|_| "0..1500".into());
    let (start, end) = seeds.split_once("..").unwrap();
    let pieces: Vec<&str> = PIECES.split_whitespace().collect();
    let labels = [
        "Efficiency",
        "ApproxSolEls",
        "MagnusDysonSol",
        "PhiIApprox4th",
        "fpmExact",
        "WILin",
        "VIPauli",
    ];
    let lefts = [
        "f_z^{(2)}",
        r"f_\pm^{(1)}",
        r"\Omega_1",
        r"\Phi_I^{(2)}",
        r"\Phi_I",
        "W_I",
        r"\eta",
        r"|\Phi_{GG}|^2",
    ];
    for seed in start.parse().unwrap()..end.parse().unwrap() {
        let mut random = fastrand::Rng::with_seed(seed);
        let document = match seed % 16 {
            0 => {
                let label = format!("eq:{}", random.choice(labels).unwrap());
                let mut text: Vec<char> = paper_document(&label).chars().collect();
                for _ in 0..random.usize(1..4) {
                    let place = text.len() - random.usize(4..text.len() / 3);
                    text.splice(
                        place..place + random.usize(..4),
                        random.choice(&pieces).unwrap().chars(),
                    );
                }
                text.into_iter().collect()
            }
            1..4 => format!("{} = {}", random.choice(lefts).unwrap(), expression(&mut random, 3)),
            _ => {
                let soup: Vec<_> =
                    (0..random.usize(1..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
                format!("{} = {}", random.choice(lefts).unwrap(), soup.join(" "))
            }
        };
        assert!(panic::catch_unwind(|| assert_sound(&document)).is_ok(), "seed {seed}: {document}");
    }
}

#[test]
fn what_fuzzing_found_stays_sound() {
    // A series whose highest printed order is negative was corrected to a remainder of order 0.
    assert_sound(r"\Omega_1 = t_f");
}

/// A well-formed expression, which gets past the parser.
fn expression(random: &mut fastrand::Rng, depth: u32) -> String {
    const LEAVES: &str = r"0 2 i u u_1(0) E T t_f s \theta \dot\theta \ddot\lambda \lambda(0) \Lambda g \Delta_c
        \epsilon \sigma_y \sigma_- \Omega_1 \Omega_2(0) f_-^{(1)} D_I \Phi_I^{(1)} \Phi_{LG} O(T^{-2}) O(\epsilon^2)";
    const FORMS: &str = r"@+@ @-@ (@)(@) (@)(@) \frac{@}{@} (@)^2 (@)^{-1} e^{@} \cos(@) \abs{@}^2 \Im(@) [@,@] O(@)
        \int_0^t(@)ds \frac{d}{dt}(@) [@]_0^t [@]_{t=0} [@]_{21} \pm(@)";
    let table = if depth == 0 || random.u8(..4) == 0 { LEAVES } else { FORMS };
    let form = random.choice(table.split_whitespace().collect::<Vec<_>>()).unwrap();
    let mut parts = form.split('@').map(str::to_owned);
    let first = parts.next().unwrap();
    parts.fold(first, |text, part| format!("{text} {} {part}", expression(random, depth - 1)))
}

fn assert_sound(document: &str) {
    let Ok(report) = check(document) else { return };
    for finding in report.equations.iter().flat_map(|equation| &equation.findings) {
        if let Some(obstacle) = &finding.obstacle {
            let line = document.lines().nth(obstacle.line - 1).unwrap();
            assert!(obstacle.column <= line.chars().count());
        }
        finding
            .discrepancy
            .iter()
            .for_each(|found| assert_verdict(&found.corrected, Verdict::Agrees));
    }
}
