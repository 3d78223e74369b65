use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use epicycle_formula::Formula;
use num_complex::Complex64;

use super::*;
use crate::Error;
use crate::expression::{Definitions, Graph, Scope};
use crate::number::{Big, Double, Field, Real};

/// A complex formula for 0 ≤ t ≤ 50.
fn bounded(text: &str) -> Result<Functions, Error> {
    let (graph, definitions) = (Graph::default(), Definitions::default());
    let mut scope = Scope::new(&definitions, graph.fraction()).with_number("duration", 50.0);
    graph.complex_output("f", scope.build("f", &Formula::parse(text)?)?);
    Ok(Functions::new(graph, 50.0)?)
}

#[track_caller]
fn assert_value(text: &str, time: f64, expected: impl Into<Complex64>) {
    let functions = bounded(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let expected = expected.into();
    let reversed = functions.clone().reversed().complex_values(0, &[1.0 - time / 50.0]);
    for value in [functions.complex_values(0, &[time / 50.0])[0], reversed[0]] {
        assert!((value - expected).norm() <= 1e-10 * expected.norm(), "{text} gives {value}");
    }
}

/// ∫f dt of the real part over the proven steps, and how many there were.
fn integral<R: Real>(functions: &Functions, zero: R) -> (R, usize) {
    let terms = zero.bits() / 5 + 10;
    let (mut steps, mut sum, mut count) = (Steps::new(functions, terms, &zero), zero, 0);
    while steps.end() < 1.0 {
        steps.advance();
        steps.expand(steps.longest(steps.rounding().max(1.0)), 1.0);
        for (k, term) in steps.series().output(0).iter().enumerate() {
            sum = sum.plus_product(&term.divided(k + 1), &steps.width());
        }
        count += 1;
    }
    (sum.scaled(50.0), count)
}

const FUNCTIONS: [&str; 19] = [
    "sin", "cos", "tan", "exp", "ln", "sqrt", "sinh", "cosh", "tanh", "sech", "asin", "acos",
    "atan", "abs", "conj", "re", "im", "erf", "sign",
];

#[test]
fn formulas_have_their_usual_values() {
    for (text, expected) in [
        ("-t^2", -25.0),
        ("2**-1 + 2e-3*t", 0.51),
        ("(-t)^3 + (t + 4)^0.5 + (t + 4)^1.5", -95.0),
        ("2^3^2", 512.0),
        ("cos(π) + e^0 + log(e)", 1.0),
        ("acos(1/2)*3/pi", 1.0),
        ("min(t, 3) + max(t, 3) + abs(1 - t)", 12.0),
        ("sign(t - 6) + 2*step(t - 4) + 8*step(0) + sign(0)", 5.0),
        ("np.sin(np.pi*t/10) + Exp[0] + abs(3 + 0.8j*t)", 7.0),
        ("im(conj(1j*t)) + re(i^2) + erf(t/10)", -5.479_500_122_186_953),
        ("(-t - 1)^(0.1*30)", -216.0),
        ("(0.1 + 0.2 - 0.3)*1e30 + 1", 1.0),
    ] {
        assert_value(text, 5.0, expected);
    }
}

#[test]
fn complex_functions_agree_with_the_library() {
    let z = Complex64::new(0.3, 0.2) * 1.1;
    let expected = [
        z.sin(),
        z.cos(),
        z.tan(),
        z.exp(),
        z.ln(),
        z.sqrt(),
        z.sinh(),
        z.cosh(),
        z.tanh(),
        1.0 / z.cosh(),
        z.asin(),
        z.acos(),
        z.atan(),
        z.norm().into(),
        z.conj(),
        z.re.into(),
        z.im.into(),
    ];
    for (function, expected) in FUNCTIONS.iter().zip(expected) {
        assert_value(&format!("{function}((0.3 + 0.2*i)*(1 + t/50))"), 5.0, expected);
    }
}

#[test]
fn each_series_sums_to_its_function() {
    let cases = FUNCTIONS.map(|function| (function, "")).into_iter();
    for (function, more) in
        cases.chain(FUNCTIONS[..17].iter().map(|function| (*function, "+ i*t/300")))
    {
        let functions = bounded(&format!("{function}(0.3 + t/200 + (t/100)^2 {more})")).unwrap();
        let mut expander = functions.expander(20, &0.0);
        expander.expand(&0.4, &0.05, 20, functions.piece_at(0.4));
        let [re, im] = [0, 1].map(|part| expander.output(part).iter().sum());
        let error = Complex64::new(re, im) - functions.complex_values(0, &[0.45])[0];
        assert!(error.norm() < 1e-14, "{function} {more}");
    }
}

#[test]
fn roots_start_on_the_principal_branch_and_are_continued() {
    let i = Complex64::I;
    for (text, time, expected) in [
        ("sqrt((-i)^2)", 0.0, i),
        ("sqrt(conj(-1 + 0*i))", 0.0, i),
        ("sqrt(exp(-i*pi))", 0.0, i),
        ("sqrt(-1 - 1e-20*i)", 0.0, -i),
        ("sqrt(-4 - t)", 5.0, 3.0 * i),
        ("ln(-exp(t))", 2.0, 2.0 + PI * i),
        ("(-8 - t)^(1/3)", 0.0, 1.0 + 3f64.sqrt() * i),
        ("sqrt(exp(i*t))", 49.0, (24.5 * i).exp()),
        ("sqrt(-exp(-i*t))", 9.0, i * (-4.5 * i).exp()),
        ("ln(exp(-3*i*t))", 49.0, -147.0 * i),
        ("exp(i*t)^0.3", 40.0, (12.0 * i).exp()),
        ("step(t - 30)*sqrt(exp(i*t))", 40.0, (20.0 * i).exp()),
        ("sqrt(exp(i*min(t, 2*pi)))", 40.0, -Complex64::ONE),
        ("sqrt(-(t - 7 + 1e-7*i)^2)", 40.0, -i * (33.0 + 1e-7 * i)),
    ] {
        assert_value(text, time, expected);
    }
}

#[test]
fn what_is_finite_is_served_however_large_its_parts() {
    for (text, time, expected) in [
        ("1 + sech((t - 10)/1e-5)", 40.0, 1.0),
        ("sech(20*t)", 30.0, 2.0 * (-600f64).exp()),
        ("ln(1 + exp(100*(t - 10)))", 40.0, 3000.0),
        ("exp(100*t)/(1 + exp(100*t))", 40.0, 1.0),
        ("sqrt(exp(-t^2))", 30.0, (-450f64).exp()),
        ("atan(exp(50*(t - 20)))", 45.0, FRAC_PI_2),
        ("re((1e200 + i*t*1e200)/(1e200*i + 1e200))", 3.0, 2.0),
        ("1 + 1/(1 + ((t - 9)/1e-3)^200)", 9.001, 1.5),
        ("sin(pi*t/50)^100000", 25.0, 1.0),
        ("min(0.3, 0.001*exp(t))", 49.0, 0.3),
        ("step(t - 5)*sqrt(t - 4)", 8.0, 2.0),
        ("abs(sin(t)*exp(i*t)) + abs(t + i*t^2)^2", 2.0, 2f64.sin() + 20.0),
        ("sign(exp(-(t - 3)^2*100) - exp(-(t - 40)^2*100))", 21.4, 1.0),
        ("sqrt(2 + exp(t^2)^0.01)", 0.0, 3f64.sqrt()),
    ] {
        assert_value(text, time, expected);
    }
}

#[test]
fn kinks_are_located() {
    for (text, expected) in [
        ("abs(t - 25)", vec![25.0]),
        ("abs(abs(t - 20) - 3)", vec![17.0, 20.0, 23.0]),
        ("max(0, 1e-6 - (t - 7)^2)", vec![6.999, 7.001]),
        ("max(0, 1e-14 - t^2 + 14*t - 49)", vec![7.0 - 1e-7, 7.0 + 1e-7]),
        ("abs(sin(pi*t/50)) + abs(1 - cos(t)) + abs(cos(t) - 1)", vec![]),
        ("max(0, 1 - exp(t - 20))", vec![20.0]),
        ("max(0, 1 - exp((t - 3)/1e-5))", vec![3.0]),
        ("max(sin(t)^2 + cos(t)^2, 1)", vec![]),
        ("step(t - 0.3) + sign(step(t - 0.1*3) - 0.7)", vec![0.3]),
        ("abs((t - 13)^3)", vec![13.0]),
        ("min(0.5, exp(-((t - 31)/1e-5)^2*ln(2)))", vec![31.0 - 1e-5, 31.0 + 1e-5]),
    ] {
        let found: Vec<_> = bounded(text).unwrap().kinks().map(|kink| kink * 50.0).collect();
        let close = found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-9);
        assert!(close && found.len() == expected.len(), "{text}: {found:?}");
    }
}

#[test]
fn no_step_passes_over_a_feature() {
    for (text, expected) in [
        ("1e5*exp(-((t - 17.3)/1e-5)^2)", PI.sqrt()),
        ("1e4*sech((t - 41)/1e-4)", PI),
        ("1e4/(1 + ((t - 6.25)/1e-4)^20)", PI / 10.0 / (PI / 20.0).sin()),
        ("1e4*(erf((t - 9)/1e-6) - erf((t - 9.0001)/1e-6))", 2.0),
        ("1e4*(tanh((t - 9)/1e-6) - tanh((t - 9.0001)/1e-6))", 2.0),
        ("1e5*step(t - 3)*step(3.00001 - t)", 1.0),
        ("ln(exp(-100*(t - 7)^2))", -100.0 * (43f64.powi(3) + 343.0) / 3.0),
        ("exp(-4e4*(t - 7)^2)^(1/1000)", (PI / 40.0).sqrt()),
        ("exp(100*(t - 9))/(1 + exp(100*(t - 9)))", 41.0),
        ("ln(1 + exp(1e4*(t - 20)))/1e4", 450.0 + PI * PI / 6e8),
        ("ln(2*cosh(100*(t - 10)))", 85_000.0 + PI * PI / 1200.0),
        ("re(1/(1 + exp((5 + i)*(t - 25))))", 25.0),
        ("(t/50)^4000", 50.0 / 4001.0),
        ("1/sqrt(2 + 0*t)", 50.0 / SQRT_2),
    ] {
        let functions = bounded(text).unwrap();
        for functions in [functions.clone().reversed(), functions] {
            let rough = integral(&functions, 0.0).0;
            let of_jumps = 1e-9 * functions.kinks().count() as f64;
            assert!(
                (rough - expected).abs()
                    < 50.0 * functions.mean_rounding() + of_jumps + 1e-14 * expected.abs(),
                "{text}: {rough}"
            );
            assert!(
                (integral(&functions, Big::zero(120)).0.to_f64() / expected - 1.0).abs() < 1e-14,
                "{text}"
            );
            let (sum, steps) = integral(&functions, Double::ZERO);
            assert!(
                (sum.to_f64() / expected - 1.0).abs() < 1e-14 && steps < 5000,
                "{text}: {sum:?} in {steps}"
            );
        }
    }
}

#[test]
fn kinks_and_jumps_are_placed_to_the_working_precision() {
    let zero = Big::zero(300);
    // The integrals are 50 − √2 and 50 − ∛3.
    for (text, power, expected) in [("step(t^2 - 2)", 2, 2.0), ("step((t^3 - 3)^3)", 3, 3.0)] {
        let root = zero.like(50.0).minus(&integral(&bounded(text).unwrap(), zero.clone()).0);
        let error = (1..power)
            .fold(root.clone(), |product, _| product.times(&root))
            .minus(&zero.like(expected));
        assert!(error.log2() < if power == 2 { -280.0 } else { -90.0 }, "{text}: {}", error.log2());
    }
}

#[test]
fn a_pulse_costs_only_where_it_is() {
    let pulses = (1..250).map(|k| format!("exp(-((t - {k}/5)/0.01)^2)"));
    let functions = bounded(&Vec::from_iter(pulses).join(" + ")).unwrap();
    assert!(
        (0..functions.edges().len() - 1).all(|piece| functions.tape(piece, true).nodes.len() < 80)
    );
    assert!((integral(&functions, 0.0).0 / (2.49 * PI.sqrt()) - 1.0).abs() < 1e-12);
}

#[test]
fn the_bounds_hold_at_random_times() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..300 {
        let [outer, inner] = [(); 2].map(|()| random.choice(FUNCTIONS).unwrap());
        let argument = random
            .choice([
                "t/9 - 2.2",
                "(t - 20)^2/50 + 0.1*i",
                "3*exp(i*t/7)",
                "sin(t)/2",
                "1e5 + t/60 - 1e5",
            ])
            .unwrap();
        let text = format!("{outer}(0.7*{inner}({argument}) + 0.1)");
        let Ok(functions) = bounded(&text) else { continue };
        let (mut rough, mut fine) =
            (functions.expander(12, &0.0), functions.expander(1, &Double::ZERO));
        for _ in 0..30 {
            let time = random.f64();
            let piece = functions.piece_at(time);
            let (bounds, disc) = (functions.bounds(piece), functions.piece(piece));
            rough.expand(&time, &disc.radius, 12, piece);
            fine.expand(&Double::ZERO.like(time), &Double::ZERO, 1, piece);
            for part in 0..2 {
                let (terms, slack) = (rough.output(part), 1e-9 * bounds.rounding);
                let error = (terms[0] - fine.output(part)[0].to_f64()).abs() / f64::EPSILON;
                assert!(
                    terms[0].abs() <= bounds.size + slack && error <= bounds.rounding,
                    "{text} at {time}"
                );
                assert!(
                    2.0 * terms[2].abs() <= bounds.curvature * disc.radius.powi(2) + slack,
                    "{text} at {time}"
                );
                assert!(
                    terms[1..].iter().all(|term| term.abs() <= disc.variation + slack),
                    "{text} at {time}"
                );
            }
        }
    }
}

#[test]
fn what_cannot_be_bounded_is_located() {
    for (text, message) in [
        ("1/(t - 25)", "divides by zero at t = 25 "),
        ("1/(t - 17.3)^2", "divides by zero at t = 17.3 "),
        ("1/(1 - cos(t/10 - 1))", "divides by zero at t = 10"),
        ("tan(t/10)", "divides by zero at t = 15.707963 "),
        ("sin(t)/t", "divides by zero at t = 0 "),
        ("1e-30/(t - 7.1)", "divides by zero at t = 7.1 "),
        ("1/(exp(i*t) + 1)", "divides by zero at t = 3.1415926"),
        ("sqrt(t)", "of zero at t = 0 "),
        ("ln(30 - t)", "of zero at t = 30 "),
        ("sqrt((t - 12)^2)", "of zero at t = 12 "),
        ("1/(50 - t)", "divides by zero at t = 50 "),
        ("exp(t^2)", "not finite at t = 25.8"),
        ("1/(2 + sin(1e9*t))", "too fast"),
        ("abs(sin(1e9*t))", "passes the limit of 20000 kinks"),
        ("min(t, exp(i*t))", "complex value where a real one is needed"),
        (
            "erf(1 + i*exp(-((t - 9)/1e-4)^2))",
            "complex value where a real one is needed at t = 8.99",
        ),
        ("sign(sin(t)^2 + cos(t)^2 - 1)", "cannot be told from zero"),
        ("1/0", "divides by zero"),
        ("1e400", "not finite"),
    ] {
        let found = bounded(text).unwrap_err().to_string();
        assert!(found.contains(message), "{text}: {found}");
    }
    for harmless in [
        "1/cosh(t - 25)",
        "1/exp(-t)",
        "1/(1e-8 + (t - 3)^2)",
        "sqrt(1e-9 + t)",
        "max(0, exp(i*t) + exp(-i*t))",
    ] {
        assert!(bounded(harmless).is_ok(), "{harmless}");
    }
}
