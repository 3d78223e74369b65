//! What every target is tried on.

use std::process::Command;

use dashu_ratio::RBig;
use epicycle_codegen::{Effort, Function, Series};
use epicycle_kernel::{Complex64, Expansion, Input};
use epicycle_symbolic::{Coefficient, Orders, Polynomial, Problem, Variable};

/// Would end a comment or a string, or start a trigraph or a doctest, if it were copied as it is.
pub(crate) const AWKWARD: &str = "*/ \"fn\" ??/\n```\n\u{202e}Ω\\";

/// Small polynomials in the symbols of [`symbol`], and their values.
pub(crate) fn traps() -> (Function, Vec<Complex64>) {
    let [a, b, c, d] =
        [AWKWARD, "b", "c", "d"].map(|name| Polynomial::from(Variable::symbol(name)));
    let number = |text: &str| Polynomial::from(Coefficient::from(text.parse::<RBig>().unwrap()));
    let inverse_square = Polynomial::power(Variable::symbol("d"), -2);
    let traps = [
        (AWKWARD, &(&c - &a) * &(&d - &b), 4.0.into()),
        ("integers", &number("2") + &(&number("16") * &inverse_square), 3.0.into()),
        ("third", number("1/3"), (1.0 / 3.0).into()),
        ("huge", &number("73786976294838206464/5") * &b, (2f64.powi(67) / 5.0).into()),
        ("tiny", &number("-1/100000000000000000000000") * &b, (-2e-23).into()),
        ("shifted", &c - &number("1/4"), 2.75.into()),
        ("zero", Polynomial::default(), Complex64::ZERO),
        ("one", Polynomial::one(), Complex64::ONE),
        ("i", Coefficient::I.into(), Complex64::I),
        ("input", b, 2.0.into()),
    ];
    let outputs = traps.iter().map(|(name, polynomial, _)| (*name, polynomial));
    (Function::new(AWKWARD, outputs, Effort::Thorough).unwrap(), traps.map(|trap| trap.2).to_vec())
}

pub(crate) fn symbol(input: &Input) -> Complex64 {
    let values = [(AWKWARD, 1.0), ("b", 2.0), ("c", 3.0), ("d", 4.0), ("1/d", 0.25)];
    values.iter().find(|(name, _)| *input == Input::Symbol((*name).into())).unwrap().1.into()
}

pub(crate) fn magnus(problem: &Problem, magnus: usize, order: usize) -> Series {
    let derived = problem.magnus(Orders::new(magnus, order).unwrap()).unwrap();
    Series::magnus(problem, &derived, Effort::Quick).unwrap()
}

/// The highest compiled order, order 0, and a generator with keywords for names, complex
/// coefficients and nested integrals.
pub(crate) fn series() -> [(&'static str, Series); 5] {
    let two = Problem::adiabatic(2).unwrap();
    let own = Problem::parse(
        r#"
        rate = "2*lambda"
        slow = ["fn", "Ω", "double"]
        generator = [["i*fn", "(0.1+2*i)*Ω*E + fn"], ["double/3 - Ω/E^2", "0"]]
        "#,
    );
    let paper = Problem::paper();
    [
        ("long", magnus(&paper, 8, 8)),
        ("empty", magnus(&paper, 2, 0)),
        ("fn", magnus(&own.unwrap(), 3, 2)),
        ("in_time", magnus(&two, 3, 2)),
        ("effective", Series::effective(&two, &two.effective(2).unwrap(), Effort::Quick).unwrap()),
    ]
}

/// The value that the compiled test programs give to input number `place`.
pub(crate) fn value(place: usize) -> Complex64 {
    Complex64::new(0.5 + place as f64 / 16.0, 0.25 - place as f64 / 32.0)
}

/// The outputs of each level of integrands, and then the entries of all terms.
pub(crate) fn expected(expansion: &Expansion) -> Vec<Complex64> {
    let evaluate = |kernel: &epicycle_kernel::Kernel| {
        let mut places = 0..;
        kernel.evaluate_with(|_| value(places.next().unwrap()))
    };
    let terms = expansion.matrices(&evaluate(expansion.kernel()), Complex64::ONE);
    expansion.integrands().iter().map(evaluate).chain(terms).flatten().collect()
}

/// Runs a command that must succeed without a word on standard error, and gives its output.
#[track_caller]
pub(crate) fn quietly(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && complaints.is_empty(), "{command:?}: {complaints}");
    String::from_utf8(output.stdout).unwrap()
}

/// Compares lines of a real and an imaginary part.
#[track_caller]
pub(crate) fn assert_prints(printed: &str, expected: &[Complex64]) {
    assert_eq!(printed.lines().count(), expected.len());
    for (line, expected) in printed.lines().zip(expected) {
        let (re, im) = line.split_once(' ').unwrap();
        let found = Complex64::new(re.parse().unwrap(), im.parse().unwrap());
        assert!((found - expected).norm() <= 1e-12 * expected.norm(), "{found} is not {expected}");
    }
}
