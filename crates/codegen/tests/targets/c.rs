//! Headers compile without warnings as C99 and as C++, side by side, and agree with the tapes.

use std::fs;
use std::process::Command;

use crate::cases;

const HELPERS: &str = r#"
#include <stdio.h>
static epicycle_complex in[64], out[64], terms[64];
static void print(const epicycle_complex *values, int count) {
    for (int n = 0; n < count; n++) printf("%.17g %.17g\n", values[n].re, values[n].im);
}
"#;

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
    body += "epicycle_traps_evaluate(in, out); print(out, EPICYCLE_TRAPS_OUTPUTS);
             for (int n = 0; n < 64; n++) in[n] = epicycle_make(0.5 + n / 16.0, 0.25 - n / 32.0);\n";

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
    fs::write(folder.path().join("main.c"), main).unwrap();

    for (compiler, language) in [("cc", "-xc -std=c99 -O1"), ("c++", "-xc++ -std=c++11")] {
        let flags =
            format!("{language} -Wall -Wextra -Wconversion -Wshadow -pedantic main.c -o main");
        cases::quietly(Command::new(compiler).current_dir(&folder).args(flags.split(' ')));
        cases::assert_prints(
            &cases::quietly(&mut Command::new(folder.path().join("main"))),
            &expected,
        );
    }
}
