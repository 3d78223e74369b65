//! The rows of a report as CSV. No heading or cell holds a character that would need quotes.

use std::fmt::Display;
use std::io::{self, Write};

use num_complex::Complex64;

use super::{Report, Row};

/// One line in the making. The headings are gathered only for the first.
pub(super) struct Line {
    text: Vec<u8>,
    /// Each with whether its cell holds anything.
    headings: Option<Vec<(String, bool)>>,
}

impl Line {
    pub(super) fn text(&mut self, heading: impl Display, text: &str) {
        if let Some(headings) = &mut self.headings {
            headings.push((heading.to_string(), !text.is_empty()));
        }
        self.text.extend_from_slice(text.as_bytes());
        self.text.push(b',');
    }

    /// With every digit, or empty if it is missing.
    pub(super) fn number(&mut self, heading: impl Display, value: impl Into<Option<f64>>) {
        match value.into() {
            None => self.text(heading, ""),
            // Here the quick printer would choose another notation than the standard one.
            Some(value) if (1e-5..1e-4).contains(&value.abs()) || value.abs() >= 1e16 => {
                self.text(heading, &format!("{value:?}"))
            }
            Some(value) => self.text(heading, zmij::Buffer::new().format(value)),
        }
    }

    pub(super) fn whole(&mut self, heading: &str, value: impl Into<Option<i32>>) {
        match value.into() {
            Some(small @ -1..=1) => self.text(heading, ["-1", "0", "1"][(small + 1) as usize]),
            other => self.text(heading, &other.map(|value| value.to_string()).unwrap_or_default()),
        }
    }

    pub(super) fn truth(&mut self, heading: &str, value: bool) {
        self.text(heading, if value { "true" } else { "false" });
    }

    pub(super) fn complex(&mut self, heading: impl Display, value: impl Into<Option<Complex64>>) {
        let value = value.into();
        self.number(format_args!("{heading}_re"), value.map(|value| value.re));
        self.number(format_args!("{heading}_im"), value.map(|value| value.im));
    }
}

impl<R: Row> Report<R> {
    /// `cells` fills the line of a row. Each swept constant without a column there gets one at the end.
    pub(super) fn write(
        &self,
        out: &mut dyn Write,
        cells: impl Fn(&R, &mut Line),
    ) -> io::Result<()> {
        let mut line = Line { text: Vec::new(), headings: Some(Vec::new()) };
        cells(&self.table()[0], &mut line);
        let first = line.headings.take().unwrap_or_default();
        let has_column = |name: &&String| {
            ["duration", "radius", "alpha"].contains(&name.as_str())
                && first.contains(&(name.to_string(), true))
        };
        let swept: Vec<&String> =
            self.table()[0].values().keys().filter(|name| !has_column(name)).collect();
        let headings = Vec::from_iter(first.iter().map(|(heading, _)| heading.clone()));
        let unique = |name: &&String| {
            if headings.contains(name) { format!("swept_{name}") } else { name.to_string() }
        };
        writeln!(
            out,
            "{}",
            Vec::from_iter(headings.iter().cloned().chain(swept.iter().map(unique))).join(",")
        )?;
        for row in self.table() {
            line.text.clear();
            cells(row, &mut line);
            swept.iter().for_each(|name| line.number(name, row.variable(name)));
            line.text.pop();
            line.text.push(b'\n');
            out.write_all(&line.text)?;
        }
        Ok(())
    }
}
