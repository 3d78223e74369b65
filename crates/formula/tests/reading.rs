//! Formulas, encodings and TOML as users write them.

use epicycle_formula::{DerivationFile, Expr, Formula, Node, decode, read_text};

fn bracketed(part: &Expr) -> String {
    match &part.node {
        Node::Number(value) => value.to_string(),
        Node::Name(name) => name.clone(),
        Node::Call(name, arguments) => {
            format!("{name}[{}]", arguments.iter().map(bracketed).collect::<Vec<_>>().join(" "))
        }
        Node::Negate(operand) => format!("(-{})", bracketed(operand)),
        Node::Power(base, exponent) => format!("({}^{})", bracketed(base), bracketed(exponent)),
        Node::Chain(first, rest) => rest.iter().fold(bracketed(first), |left, (op, right)| {
            format!("({left} {op:?} {})", bracketed(right))
        }),
    }
}

#[test]
fn precedence_and_spellings_are_the_usual_ones() {
    for (text, tree) in [
        ("−x^2", "(-(x^2))"),
        ("2**3^-x", "(2^(3^(-x)))"),
        ("a-b-c/d*π", "((a Subtract b) Subtract ((c Divide d) Multiply pi))"),
        ("min(0.1, 2e-3, .5, 1.E+2)", "min[1/10 1/500 1/2 100]"),
        ("2*E-1", "((2 Multiply E) Subtract 1)"),
    ] {
        assert_eq!(bracketed(Formula::parse(text).unwrap().root()), tree);
    }
}

#[test]
fn errors_give_the_cause_and_the_column() {
    for (text, message) in [
        ("(3-9)*(5-15", "column 7: this bracket is never closed"),
        ("(3-9)(5-15", "column 6: an operator is missing"),
        ("Ω + 2 t", "column 7: an operator is missing"),
        ("0,5", "column 2: unexpected `,`"),
        ("1.2.3", "`1.2.3` is no number"),
        ("1e99999999999", "exponent is past the limit"),
        ("", "empty"),
        (&"(".repeat(5000), "deeper than the limit of 64"),
        (&"1+".repeat(20_000), "longer than the limit"),
    ] {
        let error = Formula::parse(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn random_text_is_read_or_refused_with_a_place() {
    let pieces = ["1", ".", "e", "-", "(", ")", "^", "*", "π", "x", ",", " ", "²", "\n", "−"];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let text: String = (0..rng.usize(..9)).map(|_| rng.choice(pieces).unwrap()).collect();
        match Formula::parse(&text) {
            Ok(_) => assert_eq!(text.matches('(').count(), text.matches(')').count()),
            Err(error) => assert!(error.to_string().contains("column"), "{error}"),
        }
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let saved = "a = \"é\"\r\nb\r\n";
    let marked = format!("\u{FEFF}{saved}");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(order).collect()
    };
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(saved, u16::to_le_bytes),
        saved.chars().map(|c| c as u8).collect(),
    ] {
        assert_eq!(decode(&bytes).unwrap(), "a = \"é\"\nb\n");
    }
    assert!(decode(b"PK\x03\x04\0\0").unwrap_err().to_string().contains("zero byte"));
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, [b' '; 2049]).unwrap();
    assert!(read_text(file.path(), 2048).unwrap_err().to_string().contains("limit of 2 KiB"));
}

#[test]
fn toml_errors_name_the_key() {
    for (text, message) in [
        ("rate = 1\nsloww = []\n", "line 2, column 1: unknown key `sloww`; did you mean `slow`?"),
        ("rate = 1\nslow = []\n", "missing key `generator`"),
        ("format = 2\nnovelty = 1\n", "has format 2"),
        ("rate = nan\n", "a finite number"),
    ] {
        let error = DerivationFile::parse(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
