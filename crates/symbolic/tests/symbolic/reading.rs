//! Derivation files that must be refused, each with the cause and the place.

use epicycle_symbolic::Problem;

fn refusal(rate: &str, slow: &str, generator: &str) -> String {
    let text = format!("rate = '{rate}'\nslow = {slow}\ngenerator = {generator}");
    Problem::parse(&text).unwrap_err().to_string()
}

#[test]
fn a_bad_entry_is_named() {
    for (entry, cause) in [
        ("a*a*E", "column 3: this is not linear"),
        ("1/a", "not linear"),
        ("a + 1", "one term has none of them"),
        ("a/(1 + E)", "only numbers and powers of E"),
        ("a/0", "division by zero"),
        ("sin(a)", "cannot hold `sin(…)`"),
        ("a*E^0.5", "must be an integer"),
        ("thetdot*E", "unknown name `thetdot`; did you mean `thetadot`?"),
        ("a*(1 + E)^9999", "limit of 256 terms"),
        ("a*9^9999", "limit of 4096 bits"),
        ("a*(E^9999)^2", "limit of ±10000"),
    ] {
        let message = refusal("1", "['a', 'thetadot']", &format!("[['0', '0'], ['{entry}', '0']]"));
        assert!(message.starts_with("generator entry (2, 1): "), "{message}");
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_bad_shape_name_or_rate_is_named() {
    for (rate, slow, generator, cause) in [
        ("1", "['a']", "[['a', '0'], ['a']]", "not square: row 2 has length 1"),
        ("1", "['a']", "[]", "generator: needs from 1"),
        ("1", "['a', 'a']", "[['a']]", "`a` is listed twice"),
        ("1", "['E']", "[['E']]", "`E` is reserved"),
        ("1", "['a\"; b']", "[['0']]", "is no name"),
        ("w - w", "['a']", "[['a']]", "rate: column 1: the rate is zero"),
        ("2*a", "['a']", "[['a']]", "cannot hold `a`"),
    ] {
        let message = refusal(rate, slow, generator);
        assert!(message.contains(cause), "{message}");
    }
}
