//! The values of flags.

/// A number, or a formula for one.
pub(crate) fn number(text: &str) -> Result<f64, String> {
    epicycle_jobs::number(text).map_err(|error| error.to_string())
}

/// The same for a whole number.
pub(crate) fn integer(text: &str) -> Result<i32, String> {
    let value = number(text)?;
    (f64::from(value as i32) == value)
        .then_some(value as i32)
        .ok_or_else(|| "it is no whole number".to_owned())
}

/// Each `NAME=FORMULA` of a `flag`.
pub(crate) fn assignments(
    flag: &str,
    texts: &[String],
) -> Result<Vec<(String, String)>, epicycle_jobs::Error> {
    texts.iter().map(|text| epicycle_jobs::assignment(flag, text)).collect()
}
