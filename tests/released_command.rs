//! The command as scripts written for 0.1.0 use it. Later releases may add flags, fields and
//! columns, but lose none. So add to these tables, and never change or remove a row.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::command::{repository, run, run_in};

// The types in a shape: see `conforms`.
const BOOL: &str = "<bool>";
const INTEGER: &str = "<integer>";
const NUMBER: &str = "<number>";
const TEXT: &str = "<text>";
const COMPLEX: [&str; 2] = [NUMBER; 2];
const MATRIX: [[[&str; 2]; 2]; 2] = [[COMPLEX; 2]; 2];

const RIGHT: &str =
    r"f_z^{(2)}(t) = -i \int_0^t ds\, \frac{\dot\theta^2(s)}{\lambda(s)} + O(t_f^{-2})";

/// Each command, with its flags and the values that they list.
const FLAGS: [(&str, &str); 8] = [
    (
        "derive",
        "--magnus --order --format text latex sympy mathematica json --json --variables compact \
         paper --dyson --explain",
    ),
    ("generate", "--magnus --order --lang rust c --name --out --check --json"),
    ("eval", "--magnus --order --at --json --duration --radius --alpha --orientation --loop"),
    ("check", "--json"),
    (
        "simulate",
        "--at --method auto exact series dyson --magnus --order --tolerance --infidelity --trace \
         --sweep --plot --csv --json --duration --radius --alpha --orientation --loop",
    ),
    (
        "design",
        "--method refine magnus --basis full paper --harmonics --max-amplitude --order --rows bad \
         all --out --samples --json --duration --radius --alpha --orientation --loop",
    ),
    ("figures", "--out --json"),
    ("completions", "bash elvish fish powershell zsh"),
];

/// A folder with the files that the command lines name.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let stored = repository().join("tests/stored/format-1");
    for name in ["derivation.toml", "loop.toml"] {
        fs::copy(stored.join(name), folder.path().join(name)).unwrap();
    }
    for (name, text) in [
        ("open.toml", "duration = 10\ndelta = \"t/tf\"\ng = 1"),
        ("sum.toml", "rate = \"a + b\"\nslow = [\"s\"]\ngenerator = [[0, \"s*E\"], [\"s/E\", 0]]"),
        ("right.tex", RIGHT),
        ("wrong.tex", &format!(r"\[ {} \label{{eq:z}} \]", RIGHT.replace("-i", "i"))),
        ("inline.tex", &format!(r"\[ x = 1 \] \[ {RIGHT} \] and ${RIGHT}$ \input{{more}}")),
        ("signs.tex", r"f_\pm^{(1)}(t) = 0 + O(t_f^{-2})"),
        ("unread.tex", r"f_z^{(2)}(t) = \frac{1}"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// Whether `value` has `shape`, or else where it does not.
///
/// An object may have more fields than its shape. A list of one shape stands for one or more of
/// it, and any other list for just as many as it has. What is no type stands for itself.
fn conforms(value: &Value, shape: &Value, place: &str) -> Result<(), String> {
    let fits = match (value, shape) {
        (Value::Object(fields), Value::Object(shapes)) => {
            return shapes.iter().try_for_each(|(name, shape)| {
                let place = format!("{place}/{name}");
                conforms(fields.get(name).ok_or(format!("{place} is missing"))?, shape, &place)
            });
        }
        (Value::Array(items), Value::Array(shapes))
            if items.len() == shapes.len() || (shapes.len() == 1 && items.len() > 1) =>
        {
            return items.iter().zip(shapes.iter().cycle()).enumerate().try_for_each(
                |(index, (item, shape))| conforms(item, shape, &format!("{place}/{index}")),
            );
        }
        _ => match shape.as_str() {
            Some(BOOL) => value.is_boolean(),
            Some(INTEGER) => value.is_i64(),
            Some(NUMBER) => value.is_number(),
            Some(TEXT) => value.is_string(),
            _ => value == shape,
        },
    };
    if fits { Ok(()) } else { Err(format!("{place} is {value}, and should be {shape}")) }
}

/// Runs each line in `folder`, and asserts its exit status and, unless that is null, the shape of
/// the JSON that it prints.
fn hold(folder: &Path, cases: &[(&str, i32, Value)]) {
    for (line, status, shape) in cases {
        let run = run_in(folder, line);
        assert_eq!(run.status, *status, "{line}: {}", run.stderr);
        if *status == 2 {
            assert!(run.stdout.is_empty() && !run.stderr.is_empty(), "{line}");
        }
        if !shape.is_null() {
            let report = serde_json::from_str(&run.stdout).expect(line);
            conforms(&report, shape, "").unwrap_or_else(|fault| panic!("{line}: {fault}"));
        }
    }
}

/// The fields of `shape`, with those of `changes` added or put in their place.
fn with(shape: &Value, changes: Value) -> Value {
    let mut fields = shape.as_object().unwrap().clone();
    fields.extend(changes.as_object().unwrap().clone());
    fields.into()
}

/// New columns go last, since some readers count columns instead of naming them.
#[track_caller]
fn assert_columns(csv: &str, columns: &str) {
    let header = csv.lines().next().unwrap();
    assert!(format!("{header},").starts_with(&format!("{columns},")), "{header}");
}

#[test]
fn a_shape_allows_new_fields_and_nothing_else() {
    let shape = json!({"a": [INTEGER], "b": COMPLEX, "c": null});
    assert!(conforms(&json!({"a": [1, 2], "b": [0.5, 1], "c": null, "d": 1}), &shape, "").is_ok());
    for changed in [
        json!({"a": [1], "b": [0.5, 1]}),
        json!({"a": [], "b": [0.5, 1], "c": null}),
        json!({"a": [1, 2.0], "b": [0.5, 1], "c": null}),
        json!({"a": [1], "b": [0.5, 1, 2], "c": null}),
        json!({"a": [1], "b": [0.5, 1], "c": 0}),
    ] {
        assert!(conforms(&changed, &shape, "").is_err(), "{changed}");
    }
}

#[test]
fn the_help_lists_every_flag() {
    for (command, flags) in FLAGS {
        let help = run(&format!("{command} --help")).success();
        let words: Vec<_> = help.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
        for flag in flags.split(' ').chain(["-h", "--help"]) {
            assert!(words.contains(&flag), "{command} has lost {flag}");
        }
    }
}

#[test]
fn lines_without_json_keep_their_exit_status() {
    let cases = [
        ("--help", 0),
        ("-h", 0),
        ("--version", 0),
        ("-V", 0),
        ("help derive", 0),
        ("completions bash", 0),
        ("completions elvish", 0),
        ("completions fish", 0),
        ("completions powershell", 0),
        ("completions zsh", 0),
        ("derive --format text --variables compact --dyson", 0),
        ("derive --format latex", 0),
        ("derive --format sympy", 0),
        ("derive --format mathematica", 0),
        ("eval --duration 50", 0),
        ("simulate --duration 50", 0),
        ("design --duration 20 --method magnus --order 1", 0),
        ("check right.tex", 0),
        ("check wrong.tex", 1),
        ("", 2),
        ("completions unknown", 2),
        ("derive --unknown", 2),
        ("derive missing.toml --json", 2),
        ("generate --name 1", 2),
        ("eval --duration 50 --at 2 --json", 2),
        ("check missing.tex --json", 2),
        ("simulate --duration -1 --json", 2),
        ("design --duration 10 --max-amplitude 0 --json", 2),
        ("figures --out right.tex", 2),
    ];
    hold(folder().path(), &cases.map(|(line, status)| (line, status, Value::Null)));
}

#[test]
fn derive_keeps_its_fields() {
    let series = json!([{"order": INTEGER, "coefficient": [TEXT, TEXT], "factors": {}}]);
    let (odd, even) = (json!([[[], series], [series, []]]), json!([[series, []], [[], series]]));
    let paper = json!({
        "magnus": 4, "order": 4, "variables": "compact", "slow": [TEXT],
        "rate": {"factor": "2", "name": "lambda", "formula": null},
        "omitted": {"magnus": INTEGER, "order": INTEGER},
        "integrals": {"I1d2": series},
        "f": {"1+": series, "1-": series, "2z": series, "3+": series, "3-": series, "4z": series},
        "omega": [odd, even, odd, even],
    });
    let first = json!({"variables": "compact", "f": {"1+": [
        {"order": 1, "coefficient": ["0", "-1/2"], "factors": {"E": 1, "u0": 1}},
        {"order": 1, "coefficient": ["0", "1/2"], "factors": {"w0": 1}},
    ]}});
    let full = json!([[series, series], [series, series]]);
    let cases = [
        ("derive --json", 0, paper),
        ("derive --format json --magnus 1 --order 1", 0, first),
        ("derive --json --magnus 4 --order 1", 0, json!({"omitted": null})),
        ("derive --json --variables paper", 0, json!({"variables": "paper", "f": {"1+": series}})),
        ("derive --json --dyson", 0, json!({"dyson": full, "dyson_form": full})),
        ("derive --json --magnus 2 --order 2 --explain", 0, json!({"explanation": TEXT})),
        ("derive derivation.toml --json --magnus 1 --order 1", 0, json!({"slow": ["a", "Ω"]})),
        ("derive sum.toml --json --magnus 1 --order 1", 0, json!({"rate": {"formula": "a + b"}})),
    ];
    hold(folder().path(), &cases);
}

#[test]
fn generate_keeps_its_fields() {
    let file = |state: &str| {
        json!({
            "files": [{"path": TEXT, "state": state, "operations": INTEGER}],
            "source": null, "notes": [],
        })
    };
    let cases = [
        ("generate --magnus 1 --order 1 --json", 0, json!({"files": [], "source": TEXT})),
        ("generate --magnus 1 --order 1 --out k.rs --check --json", 1, file("missing")),
        ("generate --magnus 1 --order 1 --out k.rs --lang rust --json", 0, file("written")),
        ("generate --magnus 1 --order 1 --out k.rs --check --json", 0, file("fresh")),
        ("generate --magnus 1 --order 2 --out k.rs --check --json", 1, file("stale")),
        (
            "generate derivation.toml --magnus 1 --order 1 --lang c --name own --out . --json",
            0,
            file("written"),
        ),
    ];
    let folder = folder();
    hold(folder.path(), &cases);
    assert!(folder.path().join("own.h").is_file());
}

#[test]
fn eval_keeps_its_fields() {
    let paper = json!({
        "magnus": 4, "order": 4, "duration": 50.0, "at": 1.0, "kernel": "compiled",
        "omega": [MATRIX, MATRIX, MATRIX, MATRIX],
        "f": {
            "1+": COMPLEX, "1-": COMPLEX, "2z": COMPLEX, "3+": COMPLEX, "3-": COMPLEX,
            "4z": COMPLEX,
        },
        "warnings": [],
    });
    let own = json!({"omega": [MATRIX], "flow": MATRIX, "flow_form": TEXT});
    let cases = [
        ("eval --duration 50 --json", 0, paper),
        (
            "eval --duration 80 --radius 0.4 --alpha -0.2 --orientation -1 --at 0.5 --magnus 2 \
             --order 3 --json",
            0,
            json!({"magnus": 2, "order": 3, "duration": 80.0, "at": 0.5, "kernel": "tape"}),
        ),
        ("eval --loop loop.toml --json", 0, json!({"duration": 12.0, "warnings": [TEXT]})),
        ("eval derivation.toml --magnus 2 --order 2 --json", 0, own),
    ];
    hold(folder().path(), &cases);
}

#[test]
fn check_keeps_its_fields() {
    let agrees = json!({
        "left": TEXT, "line": 1, "verdict": "agrees", "through_order": 1, "notes": [],
        "obstacle": null, "discrepancy": null,
    });
    let right = json!({
        "label": null, "line": 1, "verdict": "agrees", "first_wrong_order": null,
        "findings": [agrees],
    });
    let wrong = json!({"label": "eq:z", "verdict": "differs", "first_wrong_order": 1, "findings": [{
        "verdict": "differs", "through_order": null,
        "discrepancy": {
            "first_wrong_order": 1, "case": null, "difference": TEXT, "corrected": TEXT,
            "suspects": [{
                "line": 1, "last_line": 1, "term": TEXT, "wrong_dimension": BOOL, "diagnosis": TEXT,
            }],
            "evidence": {
                "alpha": NUMBER, "at": NUMBER, "durations": [NUMBER],
                "printed_errors": [NUMBER], "derived_errors": [NUMBER],
                "printed_slope": NUMBER, "derived_slope": NUMBER,
            },
        },
    }]});
    let unread = json!({"verdict": "unread", "findings": [{
        "obstacle": {"line": 1, "column": INTEGER, "reason": TEXT},
    }]});
    let cases = [
        ("check right.tex --json", 0, json!({"equations": [right], "inline": [], "warnings": []})),
        ("check wrong.tex --json", 1, json!({"equations": [wrong]})),
        ("check unread.tex --json", 1, json!({"equations": [unread]})),
        (
            "check inline.tex --json",
            0,
            json!({
                "equations": [{"verdict": "skipped"}, right], "inline": [right], "warnings": [TEXT],
            }),
        ),
        (
            "check signs.tex --json",
            1,
            json!({"equations": [{"findings": [{"discrepancy": {"case": TEXT}}]}]}),
        ),
        ("check --json", 1, json!({"equations": [{"line": INTEGER, "verdict": TEXT}]})),
    ];
    hold(folder().path(), &cases);
}

#[test]
fn simulate_keeps_its_fields() {
    let row = json!({
        "duration": NUMBER, "radius": NUMBER, "alpha": NUMBER, "orientation": 1, "at": NUMBER,
        "method": "exact", "order": null, "bits": INTEGER, "flow": MATRIX, "lab_flow": MATRIX,
        "log_scale": NUMBER, "error_estimate": NUMBER, "reliable": true,
        "probabilities": [[NUMBER, NUMBER], [NUMBER, NUMBER]], "eta": NUMBER,
        "mean_error": NUMBER, "mean_error_reliable": true, "infidelity": null,
        "windings": [1, 0], "gain_mode": "+", "total_phase": COMPLEX, "first_kink": null,
    });
    let defaults = json!({"radius": 0.5, "alpha": 0.0, "at": 1.0, "warnings": [], "notes": []});
    let chosen = json!({"radius": 0.4, "alpha": -0.2, "orientation": -1, "at": 0.5});
    let rows = |variable: &str| json!({"variable": variable, "rows": [row, row], "warnings": []});
    let cases = [
        ("simulate --duration 20 --json", 0, with(&row, defaults)),
        (
            "simulate --duration 20 --radius 0.4 --alpha -0.2 --orientation -1 --at 0.5 \
             --method exact --tolerance 1e-6 --json",
            0,
            chosen,
        ),
        ("simulate --duration 20 --alpha 7 --method auto --json", 0, json!({"gain_mode": TEXT})),
        (
            "simulate --duration 500 --method series --order 6 --json",
            0,
            json!({"method": "series", "order": 6}),
        ),
        (
            "simulate --duration 50 --method dyson --magnus 2 --order 2 --infidelity --json",
            0,
            json!({"method": "dyson", "order": 2, "infidelity": NUMBER}),
        ),
        (
            "simulate --duration 2 --method series --json",
            0,
            json!({"reliable": false, "warnings": [TEXT]}),
        ),
        (
            "simulate --loop loop.toml --json",
            0,
            json!({"radius": null, "alpha": null, "first_kink": NUMBER}),
        ),
        ("simulate --loop open.toml --json", 0, json!({"windings": null, "notes": [TEXT]})),
        ("simulate --duration 20 --trace 2 --plot trace.svg --json", 0, rows("at")),
        ("simulate --sweep duration=10:20:2:log --json", 0, rows("duration")),
        ("simulate --duration 20 --sweep alpha=0:0.2:2 --json", 0, rows("alpha")),
        ("simulate --duration 20 --sweep radius=0.4,0.5 --json", 0, rows("radius")),
    ];
    let folder = folder();
    hold(folder.path(), &cases);
    assert!(folder.path().join("trace.svg").is_file());
    assert_columns(
        &run("simulate --duration 20 --csv").success(),
        "duration,radius,alpha,orientation,at,method,error_estimate,reliable,mean_error,\
         mean_error_reliable,eta,infidelity,winding_upper,winding_lower,gain_mode,log_scale,\
         probability_pp,probability_pm,probability_mp,probability_mm,\
         flow_pp_re,flow_pp_im,flow_pm_re,flow_pm_im,flow_mp_re,flow_mp_im,flow_mm_re,flow_mm_im,\
         lab_flow_11_re,lab_flow_11_im,lab_flow_12_re,lab_flow_12_im,\
         lab_flow_21_re,lab_flow_21_im,lab_flow_22_re,lab_flow_22_im",
    );
}

#[test]
fn design_keeps_its_fields() {
    let refined = json!({
        "method": "refine", "duration": NUMBER, "error_before": NUMBER, "error_after": NUMBER,
        "helps": true, "error_miscalibrated": [NUMBER, NUMBER], "peak": NUMBER,
        "max_amplitude": 0.3, "nearest_approach": NUMBER, "keeps_windings": true,
        "equivalent_duration": NUMBER,
        "coefficients": {
            "delta_cos": [NUMBER], "delta_sin": [NUMBER], "g_cos": [NUMBER], "g_sin": [NUMBER],
        },
        "files": [TEXT, TEXT], "warnings": [], "notes": [],
    });
    let magnus = json!({
        "method": "magnus", "max_amplitude": null, "order": 2, "equations": 4, "rank": INTEGER,
        "residual": NUMBER, "files": [],
    });
    let cases = [
        (
            "design --duration 10 --harmonics 2 --out fast.toml --samples 5 --json",
            0,
            with(&refined, json!({"warnings": [TEXT]})),
        ),
        ("design --duration 20 --method magnus --json", 0, with(&refined, magnus)),
        (
            "design --duration 20 --radius 0.4 --alpha -0.1 --orientation 1 --method magnus \
             --basis paper --rows all --order 1 --json",
            0,
            json!({"order": 1, "equations": 12}),
        ),
        (
            "design --loop fast.toml --method refine --basis full --harmonics 1 \
             --max-amplitude 0.1 --json",
            0,
            json!({"duration": 10.0, "max_amplitude": 0.1}),
        ),
        (
            "design --duration 5 --method magnus --basis paper --rows bad --json",
            0,
            json!({"helps": false, "warnings": [TEXT]}),
        ),
    ];
    let folder = folder();
    hold(folder.path(), &cases);
    let waveforms = fs::read_to_string(folder.path().join("fast.csv")).unwrap();
    assert_columns(&waveforms, "t,delta,g,delta_reversed,g_reversed,delta_c,g_c");
    assert_eq!(waveforms.lines().count(), 6);
}

#[test]
fn figures_keeps_its_fields() {
    let folder = folder();
    let shape = json!({"figures": [{"title": TEXT, "svg": TEXT, "csv": TEXT}]});
    hold(folder.path(), &[("figures --out drawn --json", 0, shape)]);
    for (name, columns) in [
        ("fig1b", "delta,re_lambda,im_lambda"),
        ("fig1c", "delta,g,re_lambda,im_lambda,on_path"),
        ("fig2a", "time,abs2_phi_GG,abs2_phi_LG,abs2_phi_GL,abs2_phi_LL"),
        ("fig2b", "time,p_GG,p_LG,p_GL,p_LL"),
        ("fig2c", "duration,infidelity"),
        ("fig2d", "alpha,mean_error"),
        ("fig3a", "time,delta_magnus,delta_refined,delta_uncorrected"),
        ("fig3b", "time,g_magnus,g_refined,g_uncorrected"),
        ("fig3c", "duration,uncorrected,magnus,magnus_all_rows,refined"),
        (
            "fig3d",
            "time,delta_magnus,g_magnus,delta_refined,g_refined,delta_uncorrected,g_uncorrected",
        ),
        ("convergence", "duration,series_2,series_4,series_6,series_8,series_12,dyson_4"),
    ] {
        let file = folder.path().join("drawn").join(name);
        assert_columns(&fs::read_to_string(file.with_extension("csv")).unwrap(), columns);
        assert!(file.with_extension("svg").is_file(), "{name}");
    }
}
