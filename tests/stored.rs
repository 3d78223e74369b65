//! Files as users stored them with each released format. They are never edited, and must keep
//! their meaning.

use crate::command::run;

#[test]
fn files_of_format_1_keep_their_meaning() {
    for (command, file, field, expected) in [
        ("simulate --loop", "loop", "/mean_error", 2.601792037e-02),
        ("simulate --loop", "design", "/mean_error", 1.488191016e-06),
        ("simulate", "system", "/mean_error", 6.289760329e-04),
        ("simulate", "experiment", "/mean_error", 2.019349063e-02),
        ("eval", "derivation", "/omega/1/0/1/0", -4.770391862e-03),
    ] {
        let report = run(&format!("{command} tests/stored/format-1/{file}.toml --json")).json();
        let found = report.pointer(field).unwrap().as_f64().unwrap();
        assert!((found / expected - 1.0).abs() < 1e-7, "{file}: {found}");
    }
}
