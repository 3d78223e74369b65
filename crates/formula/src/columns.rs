//! Two columns of a CSV file, as instruments and spreadsheets save it.
//!
//! The header is the first line that names both columns under some separator. Whatever stands above
//! it is a title.

use std::path::Path;

use crate::{Error, plain, read_text, unknown};

/// The most samples of one value: a million intervals, and some to spare.
pub const ROW_LIMIT: usize = 1 << 20;
const SIZE_LIMIT: usize = 512 << 20;
/// The header must come within this many lines.
const TITLE_LIMIT: usize = 1000;
/// A comma is tried late, since it may be a decimal mark.
const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];

/// Times and values, with the line of each.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Columns {
    /// In the order of the file.
    pub times: Vec<f64>,
    /// One for each time.
    pub values: Vec<f64>,
    /// Counted from 1.
    pub lines: Vec<usize>,
}

/// Reads the times, from the column `time` or else `t` or `time`, and the values from `column`.
pub fn read_columns(path: &Path, time: Option<&str>, column: &str) -> Result<Columns, Error> {
    parse(&read_text(path, SIZE_LIMIT)?, time, column)
        .map_err(|cause| Error::new(cause).within(path.display()))
}

struct Header {
    line: usize,
    separator: u8,
    width: usize,
    /// Of the times and of the values.
    places: [usize; 2],
    headings: [String; 2],
}

fn parse(text: &str, time: Option<&str>, column: &str) -> Result<Columns, String> {
    let header = header(text, time, column)?;
    let (mut columns, mut marks) = (Columns::default(), DecimalMarks::default());
    for (line, row) in (1..).zip(text.lines()).skip(header.line) {
        let cells = cells(row, header.separator);
        let is_comment = cells[0].starts_with(['#', '%'])
            && !(is_error(&cells[0]) && cells.len() >= header.width);
        if cells.iter().all(|cell| cell.is_empty()) || is_comment {
            continue;
        }
        let wanted = header.places.map(|place| cells.get(place).map_or("", |cell| cell));
        let is_units = |cell: &&str| {
            !cell.contains(|c: char| c.is_ascii_digit())
                || cell.starts_with(['[', '('])
                || cell.starts_with("1/")
        };
        if columns.times.is_empty()
            && line <= header.line + 3
            && !wanted[0].is_empty()
            && wanted.iter().all(is_units)
        {
            continue;
        }
        if cells.iter().skip(header.width).any(|cell| !cell.is_empty()) {
            let hint = if header.separator == b',' {
                "; with decimal commas, separate the columns by `;`"
            } else {
                ""
            };
            return Err(format!(
                "line {line} has {} cells, but the header has {}{hint}",
                cells.len(),
                header.width
            ));
        }
        if header.separator == b' ' && cells.len() < header.width {
            return Err(format!(
                "line {line} has a gap: it has {} cells, but the header has {}",
                cells.len(),
                header.width
            ));
        }
        let [time, value] = [0, 1].map(|which| {
            marks.number(wanted[which], line).map_err(|cause| {
                format!("line {line}, column `{}`: {cause}", header.headings[which])
            })
        });
        columns.times.push(time?);
        columns.values.push(value?);
        columns.lines.push(line);
        if columns.times.len() > ROW_LIMIT {
            return Err(format!(
                "line {line}: there are more than the limit of {ROW_LIMIT} samples"
            ));
        }
    }
    Ok(columns)
}

/// Whether a cell is a spreadsheet's `#N/A`, `#DIV/0!` or `####`, in any language.
fn is_error(cell: &str) -> bool {
    let is_mark = |c: char| c.is_uppercase() || "#¡¿".contains(c);
    cell.strip_prefix('#')
        .is_some_and(|rest| rest.starts_with(is_mark) && !rest.contains(char::is_lowercase))
}

fn header(text: &str, time: Option<&str>, column: &str) -> Result<Header, String> {
    // The line that looks most like a header, for the message if none is one.
    let mut likeliest: (usize, usize, Vec<String>) = Default::default();
    for (line, row) in (1..).zip(text.lines().take(TITLE_LIMIT)) {
        let row: String =
            row.trim_start_matches(['#', '%']).chars().take(1 << 16).map(plain).collect();
        for separator in SEPARATORS {
            let headings = cells(
                &if separator == b' ' { without_brackets(&row) } else { row.clone() },
                separator,
            );
            let at_time = match time {
                Some(time) => find(&headings, time, true),
                // A capital T that is not first is more likely a temperature.
                None => [
                    find(&headings, "t", false),
                    find(&headings, "time", true),
                    find(&headings[..1], "t", true),
                ]
                .into_iter()
                .find(|found| !found.is_empty())
                .unwrap_or_default(),
            };
            let at_value = find(&headings, column, true);
            let score = 4 * usize::from(!at_time.is_empty())
                + 4 * usize::from(!at_value.is_empty())
                + usize::from(separator != b' ');
            // A title may hold both words, but no row of numbers follows it.
            let is_above_numbers = || {
                let rows = text.lines().skip(line).map(|row| cells(row, separator));
                let mut rows = rows
                    .filter(|cells| {
                        cells.iter().any(|cell| !cell.is_empty())
                            && !cells[0].starts_with(['#', '%'])
                    })
                    .take(3);
                !rows.clone().any(|cells| !find(&cells, column, true).is_empty())
                    && (separator != b' '
                        || rows.any(|cells| {
                            cells.len() == headings.len()
                                && DecimalMarks::default().number(&cells[0], 0).is_ok()
                        }))
            };
            match (&at_time[..], &at_value[..]) {
                (&[at_time], &[at_value]) if is_above_numbers() => {
                    let (width, places) = (
                        headings
                            .iter()
                            .rposition(|cell| !cell.is_empty())
                            .map_or(0, |last| last + 1),
                        [at_time, at_value],
                    );
                    let headings = places.map(|place| headings[place].escape_debug().to_string());
                    return Ok(Header { line, separator, width, places, headings });
                }
                ([_, _, ..], [_, ..]) | ([_, ..], [_, _, ..]) if separator != b' ' => {
                    let twice = if at_time.len() > 1 { time.unwrap_or("t") } else { column };
                    return Err(format!(
                        "line {line}: several columns are called `{twice}`; give the whole heading as `column` or `time`"
                    ));
                }
                _ if headings.len() > 1 && score > likeliest.0 => {
                    likeliest = (score, line, headings)
                }
                _ => {}
            }
        }
    }
    let (score, line, headings) = likeliest;
    let known = || headings.iter().map(|heading| name(heading)).take(24);
    Err(match score {
        ..4 => format!(
            "no line names the columns `{}` and `{column}`; add such a header",
            time.unwrap_or("t")
        ),
        _ if find(&headings, column, true).is_empty() => {
            format!("line {line}: {}", unknown("column", column, known()))
        }
        _ => format!(
            "line {line}: no column `{}` holds the times; name one of `{}` with time = \"…\"",
            time.unwrap_or("t"),
            Vec::from_iter(known()).join("`, `")
        ),
    })
}

/// The places of the headings that match best: whole, then without a unit, then in any case.
fn find(headings: &[String], wanted: &str, ignores_case: bool) -> Vec<usize> {
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|heading| heading == wanted, &|heading| name(heading) == wanted, &|heading| {
            ignores_case && name(heading).to_lowercase() == wanted.to_lowercase()
        }];
    let places = tests
        .iter()
        .map(|test| Vec::from_iter((0..headings.len()).filter(|&place| test(&headings[place]))));
    places.into_iter().find(|places| !places.is_empty()).unwrap_or_default()
}

/// A heading without its unit, as in `t (µs)`, `t [µs]`, `t/µs` or `t in µs`.
fn name(heading: &str) -> &str {
    let bare = heading.split(['(', '[', '/']).next().unwrap_or(heading);
    bare.split(" in ").next().unwrap_or(bare).trim()
}

fn without_brackets(row: &str) -> String {
    let mut depth = 0;
    let outside = |c: &char| {
        let before = depth;
        depth = (depth + i32::from("([".contains(*c)) - i32::from(")]".contains(*c))).max(0);
        before == 0 && depth == 0
    };
    row.chars().filter(outside).collect()
}

/// At least one, each trimmed. A space as the separator stands for any run of white space.
fn cells(row: &str, separator: u8) -> Vec<String> {
    let trimmed =
        |cell: &str| cell.trim_matches(|c| plain(c).is_whitespace() || c == '"').to_owned();
    let mut cells: Vec<String> = match separator {
        b' ' => row.split_ascii_whitespace().map(trimmed).collect(),
        _ => quoted_cells(row, char::from(separator)).map(trimmed).collect(),
    };
    if cells.is_empty() {
        cells.push(String::new());
    }
    cells
}

/// A separator between quotes is part of its cell. The `csv` crate would do this, but finding the
/// header takes a new reader for each line and separator, and a stray quote must not swallow lines.
fn quoted_cells(row: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    row.split(move |c| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    })
}

/// The first line with a decimal point, and the first with a decimal comma.
#[derive(Default)]
struct DecimalMarks([Option<usize>; 2]);

impl DecimalMarks {
    fn number(&mut self, cell: &str, line: usize) -> Result<f64, String> {
        if cell.is_empty() {
            return Err("there is a gap: the cell is empty".to_owned());
        }
        let refusal = |cause: &str| {
            format!("`{}` {cause}", String::from_iter(cell.chars().take(40)).escape_debug())
        };
        let (point, comma) = (cell.rfind('.'), cell.rfind(','));
        // With both marks, the first one groups thousands. So does a space before three digits.
        let grouping = point.zip(comma).map(|(point, comma)| if point < comma { '.' } else { ',' });
        let groups: Vec<&str> =
            cell.split(|c| Some(c) == grouping || " '".contains(plain(c))).collect();
        let digits = |group: &str| group.chars().take_while(char::is_ascii_digit).count();
        if groups[1..].iter().any(|group| digits(group) != 3) {
            return Err(refusal("is no number"));
        }
        if point.or(comma).is_some() {
            let own = usize::from(comma > point);
            self.0[own].get_or_insert(line);
            if let Some(other) = self.0[1 - own] {
                let mark = ["comma", "point"][own];
                return Err(refusal(&format!(
                    "is ambiguous, since line {other} has a decimal {mark}; save the numbers without separators of thousands"
                )));
            }
        }
        let usual = |c| match plain(c) {
            ',' => '.',
            'D' | 'd' => 'e',
            c => c,
        };
        match groups
            .iter()
            .flat_map(|group| group.chars())
            .map(usual)
            .collect::<String>()
            .parse::<f64>()
        {
            Ok(number) if number.is_finite() => Ok(number),
            Ok(_) => Err(refusal("is a gap: it is not finite")),
            Err(_) => Err(refusal("is no number")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layout_gives_the_same_samples() {
        for text in [
            "t,x\n0,-1.5\n0.25,2000\n",
            "sep=;\nZeit und x\n\nt (µs);T;x [V];\n0;4;-1,5;\n0,25;4;2 000;\n;;;\n",
            "Scope trace of x against time\nX\tTime / s\nV\ts\n−1.5e0\t0\n2.0D3\t.25\n",
            "# t (in s)  x (V)\n  0.0  -1.5\n# paused\n 0.25  +2e3\n",
            "\"t\",\"a, b\",\"x\"\n\"0\",\"?\",\"-1,5\"\n\"0,25\",,\"2.000,0\"\n",
            "T|x\n0|-1.5\n0.25|2,000.0",
        ] {
            let columns = parse(text, None, "x").unwrap_or_else(|cause| panic!("{text}: {cause}"));
            assert_eq!([columns.times, columns.values], [[0.0, 0.25], [-1.5, 2000.0]], "{text}");
        }
    }

    #[test]
    fn what_is_unclear_is_refused_with_its_line() {
        for (text, cause) in [
            ("t,x\n0,1\n1,\n2,3", "line 3, column `x`: there is a gap"),
            ("t,x\n0,1\n1,NaN", "line 3, column `x`: `NaN` is a gap"),
            ("t,x\n0,1\nmean,1", "line 3, column `t`: `mean` is no number"),
            ("x,t\n0,0\n#N/A,1\n0,2", "line 3, column `x`: `#N/A` is no number"),
            ("t;x\n0;0\n#WERT!;1\n2;0", "line 3, column `t`: `#WERT!` is no number"),
            ("t x y\n0 1 2\n1 2", "line 3 has a gap"),
            ("t,x\n0,0,1,5", "line 2 has 4 cells"),
            ("t;x\n0.5;1\n1;1,234", "line 3, column `x`: `1,234` is ambiguous"),
            ("t,x (V),x (A)\n0,1,2", "several columns are called `x`"),
            ("title\nt,y\n0,1", "line 2: unknown column `x`"),
            ("when,x\n0,1", "name one of `when`, `x` with time"),
            ("0,1\n1,2", "no line names"),
        ] {
            let found = parse(text, None, "x").unwrap_err();
            assert!(found.contains(cause), "{text}: {found}");
        }
    }
}
