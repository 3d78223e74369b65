//! Headers compile without warnings as C99 and as C++, side by side, and agree with the tapes.

use std::fs;
use std::path::Path;
use std::process::Command;

use epicycle_codegen::Series;
use epicycle_kernel::Complex64;
use epicycle_symbolic::Problem;

use crate::cases;

const HELPERS: &str = r#"
#include <stdio.h>
static epicycle_complex in[64], out[64], terms[64];
static void print(const epicycle_complex *values, int count) {
    for (int n = 0; n < count; n++) printf("%.17g %.17g\n", values[n].re, values[n].im);
}
"#;
/// Gives each input its [`cases::value`].
const FILL: &str =
    "for (int n = 0; n < 64; n++) in[n] = epicycle_make(0.5 + n / 16.0, 0.25 - n / 32.0);\n";

#[test]
fn headers_compile_and_agree() {
    let folder = tempfile::tempdir().unwrap();
    let mut includes = String::new();
    let mut include = |name: &str, header: String| {
        fs::write(folder.path().join(format!("{name}.h")), header).unwrap();
        includes += &format!("#include \"{name}.h\"\n").repeat(2);
    };

    let (traps, mut expected) = cases::traps();
    include("traps", traps.c("traps").unwrap());
    let mut body = String::new();
    for (place, input) in traps.tape().inputs().iter().enumerate() {
        body += &format!("in[{place}].re = {};\n", cases::symbol(input).re);
    }
    body += "epicycle_traps_evaluate(in, out); print(out, EPICYCLE_TRAPS_OUTPUTS);\n";
    body += FILL;

    for (name, series) in cases::series() {
        include(name, series.c(name).unwrap());
        let (tape, upper) = (series.tape(), format!("EPICYCLE_{}", name.to_uppercase()));
        for level in 0..tape.integrands().len() {
            body += &format!(
                "epicycle_{name}_integrands{level}_evaluate(in, out);
                 print(out, {upper}_INTEGRANDS{level}_OUTPUTS);\n"
            );
        }
        body += &format!(
            "epicycle_{name}_evaluate(in, out); epicycle_{name}_matrices(out, terms);
             print(terms, {upper}_TERMS * {upper}_DIMENSION * {upper}_DIMENSION);\n"
        );
        expected.extend(cases::expected(&tape));
    }
    let main = format!("{includes}{HELPERS}int main(void) {{\n{body}return 0;\n}}\n");
    assert_runs(folder.path(), &main, &expected);
}

fn compilers(folder: &Path, main: &str) -> [Command; 2] {
    fs::write(folder.join("main.c"), main).unwrap();
    [("cc", "-xc -std=c99 -O1"), ("c++", "-xc++ -std=c++11")].map(|(compiler, language)| {
        let flags =
            format!("{language} -Wall -Wextra -Wconversion -Wshadow -pedantic main.c -o main");
        let mut command = Command::new(compiler);
        command.current_dir(folder).args(flags.split(' '));
        command
    })
}

#[track_caller]
fn assert_runs(folder: &Path, main: &str, expected: &[Complex64]) {
    for mut compiler in compilers(folder, main) {
        cases::quietly(&mut compiler);
        cases::assert_prints(&cases::quietly(&mut Command::new(folder.join("main"))), expected);
    }
}

fn program(headers: &str, body: &str) -> String {
    format!("{headers}{HELPERS}int main(void) {{\n{FILL}(void)terms;\n{body}\nreturn 0;\n}}\n")
}

/// Names whose short identifiers overlap in every way, each with a series of its own.
fn rivals() -> Vec<(&'static str, Series)> {
    let names = ["a", "A", "a_inverse", "a_integrands0", "Ab", "aB"];
    let series = |(name, order)| (name, cases::magnus(&Problem::paper(), 2, order));
    names.into_iter().zip(2..).map(series).collect()
}

fn headers<'a>(series: impl Iterator<Item = &'a (&'a str, Series)>) -> String {
    series.map(|(name, series)| series.c(name).unwrap()).collect()
}

#[test]
fn headers_with_similar_names_keep_their_own_full_identifiers() {
    let (folder, rivals) = (tempfile::tempdir().unwrap(), rivals());
    let (mut body, mut expected) = (String::new(), Vec::new());
    for (name, series) in &rivals {
        let own = format!("epicycle_{name}");
        body += &format!(
            "{own}_integrands0Evaluate(in, out); print(out, {own}_Integrands0Outputs);
             {own}_evaluate(in, out); {own}_matrices(out, terms);
             print(terms, {own}_Terms * {own}_Dimension * {own}_Dimension);
             if ({own}_E != 0 || {own}_InverseE != 1 || {own}_V0Of0 != 2) return 1;\n"
        );
        expected.extend(cases::expected(&series.tape()));
    }
    // A short identifier that only one of them wants still works.
    body += "if (EPICYCLE_A_INVERSE_INPUTS != epicycle_a_inverse_Inputs) return 1;\n";
    for headers in [headers(rivals.iter()), headers(rivals.iter().rev())] {
        assert_runs(folder.path(), &program(&headers, &body), &expected);
    }
}

#[test]
fn a_short_identifier_that_two_headers_want_does_not_compile() {
    let (folder, rivals) = (tempfile::tempdir().unwrap(), rivals());
    for (pair, short) in [
        ([0, 1], "EPICYCLE_A_INPUTS"),
        ([0, 2], "EPICYCLE_A_INVERSE_E"),
        ([3, 0], "EPICYCLE_A_INTEGRANDS0_OUTPUTS"),
        ([4, 5], "epicycle_ab_evaluate"),
    ] {
        let headers = headers(pair.iter().map(|&index| &rivals[index]));
        for mut compiler in compilers(folder.path(), &program(&headers, &format!("(void){short};")))
        {
            let output = compiler.output().unwrap();
            let complaints = String::from_utf8_lossy(&output.stderr);
            assert!(!output.status.success() && complaints.contains("AMBIGUOUS"), "{short}");
        }
    }
}

#[test]
fn a_name_in_mixed_case_has_short_identifiers_in_one_case() {
    let series = cases::magnus(&Problem::paper(), 2, 2);
    let body = "epicycle_qubit_integrands0_evaluate(in, out); print(out, EPICYCLE_QUBIT_INTEGRANDS0_OUTPUTS);
                epicycle_qubit_evaluate(in, out); epicycle_qubit_matrices(out, terms);
                print(terms, EPICYCLE_QUBIT_TERMS * EPICYCLE_QUBIT_DIMENSION * EPICYCLE_QUBIT_DIMENSION);
                if (EPICYCLE_QUBIT_INVERSE_E != 1 || EPICYCLE_QUBIT_V0_OF_0 != 2) return 1;";
    let main = program(&series.c("Qubit").unwrap(), body);
    assert_runs(tempfile::tempdir().unwrap().path(), &main, &cases::expected(&series.tape()));
}

#[test]
fn a_kernel_without_inputs_or_outputs_gives_no_empty_array() {
    let own = Problem::parse("rate = 'r'\nslow = ['a']\ngenerator = [['a*E']]").unwrap();
    let body = "epicycle_complex x[EPICYCLE_NONE_INPUTS] = {{1, 2}}, f[EPICYCLE_NONE_OUTPUTS];
                epicycle_none_evaluate(x, f); print(f, EPICYCLE_NONE_OUTPUTS); (void)out;";
    for (problem, outputs) in [(Problem::paper(), 3), (own, 1)] {
        let main = program(&cases::magnus(&problem, 2, 0).c("none").unwrap(), body);
        assert_runs(tempfile::tempdir().unwrap().path(), &main, &vec![Complex64::ZERO; outputs]);
    }
}
