//! The pieces of a TOML file that epicycle writes.

use std::fmt::Display;

/// A string, whatever it holds.
pub fn toml_text(text: &str) -> String {
    toml::Value::from(text).to_string()
}

/// The line that gives `key` a `value`, which is TOML already.
pub fn toml_line(key: &str, value: impl Display) -> String {
    let is_bare = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    format!(
        "{} = {value}\n",
        if is_bare { key.to_owned() } else { format!("\"{}\"", escaped(key)) }
    )
}

/// The `wanted` name, with underscores added until it is not taken.
pub fn unused_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = wanted.to_owned();
    while is_taken(&name) {
        name.push('_');
    }
    name
}

/// A key must stay on one line.
fn escaped(key: &str) -> String {
    let escape = |c: char| match c.is_control() || "\"\\".contains(c) {
        true => format!("\\u{:04x}", u32::from(c)),
        false => c.to_string(),
    };
    key.chars().map(escape).collect()
}

/// A table of these lines, or nothing if there are none.
pub fn toml_table(name: &str, lines: impl IntoIterator<Item = String>) -> String {
    match String::from_iter(lines) {
        lines if lines.is_empty() => lines,
        lines => format!("\n[{name}]\n{lines}"),
    }
}

#[test]
fn any_key_and_text_read_back() {
    for text in ["a", "", "Ω", "a\"b'c\\", "line\nbreak\u{7f}", "x = 1\n[values]"] {
        let table: toml::Table = toml_line(text, toml_text(text)).parse().unwrap();
        assert_eq!(table[text].as_str(), Some(text));
    }
}
