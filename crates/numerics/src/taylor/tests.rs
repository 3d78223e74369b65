use epicycle_formula::Formula;

use super::*;
use crate::Error;

/// The formulas, for 0 ≤ t ≤ 50.
fn compiled(texts: &[&str]) -> Result<Functions, Error> {
    let graph = Graph::default();
    for text in texts {
        let fraction = graph.fraction();
        let names = [("t", fraction * 50.0)].into_iter();
        let names = names.chain(text.contains("*i").then(|| ("i", graph.imaginary_unit())));
        graph.output("f", translate(&Formula::parse(text)?, fraction, &names.collect::<Vec<_>>())?);
    }
    Functions::new(graph, 50.0)
}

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
    ] {
        let value = compiled(&[text]).unwrap().values(0, &[0.1])[0];
        assert!((value - expected).norm() < 1e-12, "{text} gives {value}");
    }
}

#[test]
fn each_series_sums_to_its_function() {
    for function in
        ["sin", "cos", "tan", "exp", "ln", "sqrt", "sinh", "cosh", "tanh", "asin", "acos", "atan"]
    {
        let functions = compiled(&[&format!("{function}(0.3 + t/200 + (t/100)^2)")]).unwrap();
        let mut expander = functions.expander(20, &0.0);
        expander.expand(&0.4, &0.1, 20, &[]);
        let sum: f64 = expander.output(0).iter().sum();
        assert!((sum - functions.values(0, &[0.5])[0].re).abs() < 1e-14, "{function}");
    }
}

#[test]
fn kinks_are_located() {
    let kinks =
        |text| compiled(&[text]).unwrap().kinks().map(|kink| kink * 50.0).collect::<Vec<_>>();
    for (text, expected) in [
        ("abs(t - 25)", vec![25.0]),
        ("abs(abs(t - 20) - 3)", vec![17.0, 20.0, 23.0]),
        ("max(0, 1e-6 - (t - 7)^2)", vec![6.999, 7.001]),
        ("abs(sin(pi*t/50)) + abs(1 - cos(t))", vec![]),
    ] {
        let found = kinks(text);
        let close = found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-9);
        assert!(close && found.len() == expected.len(), "{text}: {found:?}");
    }
}

#[test]
fn singularities_are_located() {
    for (text, message) in [
        ("1/(t - 25)", "divides by zero at t = 25 "),
        ("1/(t - 17.3)^2", "divides by zero at t = 17.3 "),
        ("1/(1 - cos(t/10 - 1))", "divides by zero at t = 10"),
        ("tan(t/10)", "divides by zero at t = 15.707963 "),
        ("sin(t)/t", "divides by zero at t = 0 "),
        ("sqrt(t)", "of zero at t = 0 "),
        ("ln(30 - t)", "of zero at t = 30 "),
        ("sqrt((t - 12)^2)", "of zero at t = 12 "),
        ("1/(50 - t)", "divides by zero at t = 50 "),
        ("sqrt(2 + exp(t^2)^0.01)", "not finite at t = 26.64"),
        ("1/(2 + sin(1e9*t))", "too fast"),
    ] {
        let found = compiled(&[text]).unwrap_err().to_string();
        assert!(found.contains(message), "{text}: {found}");
    }
    for harmless in ["1/cosh(t - 25)", "1/exp(-t)", "1/(1e-8 + (t - 3)^2)", "sqrt(1e-9 + t)"] {
        assert!(compiled(&[harmless]).is_ok(), "{harmless}");
    }
}
