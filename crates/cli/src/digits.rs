//! Numbers with only the digits that hold, and tables of them.

use num_complex::Complex64;

/// A reliable result is within this many times its estimate.
const MARGIN: f64 = 10.0;

/// Prints numbers with at most this many digits.
#[derive(Clone, Copy)]
pub(crate) struct Digits(pub(crate) usize);

impl Digits {
    /// Ten, or nearly all of an `f64` if the tolerance asks for more.
    pub(crate) fn for_tolerance(tolerance: f64) -> Self {
        Self(if tolerance < 1e-10 { 15 } else { 10 })
    }

    /// A number whose absolute `error` is estimated. If not even its size is known, a bound on that.
    pub(crate) fn real(self, value: f64, error: f64) -> String {
        match self.held(value, error) {
            _ if value == 0.0 && error == 0.0 => "0".to_owned(),
            0 => format!("<{:.0e}", (1.5 * (value.abs() + MARGIN * error)).min(1e300)),
            digits => format!("{value:.*e}", digits - 1),
        }
    }

    /// The square of an amplitude whose error is estimated as `error`.
    pub(crate) fn square(self, value: f64, error: f64) -> String {
        self.real(value, error * (2.0 * value.sqrt() + MARGIN * error))
    }

    /// A part that cannot be told from zero is left out.
    pub(crate) fn complex(self, value: Complex64, error: f64) -> String {
        let sign = if value.im < 0.0 { '-' } else { '+' };
        match [value.re, value.im].map(|part| self.held(part, error) > 0) {
            [true, true] => format!(
                "{} {sign} {}i",
                self.real(value.re, error),
                self.real(value.im.abs(), error)
            ),
            [true, false] => self.real(value.re, error),
            [false, true] => self.real(value.im, error) + "i",
            [false, false] => self.real(value.re.abs().max(value.im.abs()), error),
        }
    }

    fn held(self, value: f64, error: f64) -> usize {
        let last_place = (2.0 * MARGIN * error).log10().ceil();
        (value.abs().log10().floor() - last_place + 1.0).clamp(0.0, self.0 as f64) as usize
    }
}

/// Lines of cells, each right-aligned in its column.
pub(crate) fn aligned(lines: &[Vec<String>]) -> String {
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    let line = |line: &Vec<String>| {
        Vec::from_iter(line.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")))
            .join("  ")
    };
    Vec::from_iter(lines.iter().map(line)).join("\n")
}

/// A matrix with a name before each row. `entry` gets a row and a column.
pub(crate) fn matrix(
    names: impl Fn(usize) -> String,
    [rows, columns]: [usize; 2],
    entry: impl Fn(usize, usize) -> String,
) -> String {
    let line = |row: usize| {
        [format!("  {}", names(row))]
            .into_iter()
            .chain((0..columns).map(|column| format!(" {}", entry(row, column))))
            .collect()
    };
    aligned(&Vec::from_iter((0..rows).map(line)))
}

/// A value of a variable or of a logarithm, in a table.
pub(crate) fn decimal(value: f64) -> String {
    let is_plain = value == 0.0 || (1e-3..1e7).contains(&value.abs());
    if is_plain { format!("{value:.6}") } else { format!("{value:.6e}") }
}

#[test]
fn only_the_digits_that_hold_are_shown() {
    let digits = Digits(10);
    assert_eq!(digits.real(0.123_456_789, 1e-6), "1.235e-1");
    assert_eq!(digits.real(0.123_456_789_012, 1e-30), "1.234567890e-1");
    assert_eq!(digits.real(3e-17, 1e-15), "<2e-14");
    assert_eq!(digits.complex(Complex64::new(1e-17, -2.0), 1e-4), "-2.00e0i");
    assert_eq!(digits.square(1e-20, 1e-14), "1.00e-20");
}
