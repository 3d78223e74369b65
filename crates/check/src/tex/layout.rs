//! Sets the tokens of a formula as items. Sizes, small spaces and phantoms leave no trace.
//!
//! Braces that are no argument do not show on the page, so they do not group here either.

use super::display::runaway;
use super::item::{Accent, Item, Mark};
use super::run::{Run, partners};
use super::token::{Kind, Token};
use super::{glyph, words};
use crate::limits;

/// Environments that only arrange rows inside a display.
const ARRANGEMENTS: [&str; 9] = [
    "cases",
    "dcases",
    "rcases",
    "aligned",
    "split",
    "gathered",
    "multlined",
    "alignedat",
    "array",
];

pub(super) fn lay_out(tokens: &[Token]) -> Vec<Item> {
    Run::new(tokens, &partners(tokens)).list()
}

impl Run<'_, '_> {
    fn list(mut self) -> Vec<Item> {
        let mut items = Vec::new();
        // For each `\left` that is still open: where it stands, if it shows nothing.
        let mut lefts = Vec::new();
        while let Some(kind) = self.peek() {
            let start = self.tokens[self.next].span;
            if self.depth.max(lefts.len()) > limits::NESTING {
                let reason =
                    format!("braces or brackets nest past the limit of {}", limits::NESTING);
                return vec![Item { mark: Mark::Fault(reason), span: start }];
            }
            if kind == Kind::Open && self.partners[self.next].is_some() {
                items.extend(self.argument().list());
                continue;
            }
            self.next += 1;
            let mark = match kind {
                Kind::Char('^') => Some(Mark::Superscript(self.inner())),
                Kind::Char('_') => Some(Mark::Subscript(self.inner())),
                Kind::Char(dots @ ('\u{307}' | '\u{308}')) => Some(Mark::Accent(
                    Accent::Dots((u32::from(dots) - 0x306) as u8),
                    items.pop().into_iter().collect(),
                )),
                Kind::Char(character)
                    if let Some((first, is_raised)) = glyph::script(character) =>
                {
                    Some(self.script(first, is_raised))
                }
                Kind::Char(character) => glyph::typed(character),
                Kind::Command("left") => {
                    let mark = self.bracket(Mark::Open);
                    lefts.push(mark.is_none().then_some(items.len()));
                    mark
                }
                Kind::Command("right") => {
                    match (self.bracket(Mark::Close), lefts.pop().flatten()) {
                        // `\left. … \right|_{t=0}` is a bracket that is evaluated somewhere.
                        (Some(Mark::Close('|')), Some(left))
                            if self.peek() == Some(Kind::Char('_')) =>
                        {
                            let span = items.get(left).map_or(start, |item: &Item| item.span);
                            items.insert(left, Item { mark: Mark::Open('['), span });
                            Some(Mark::Close('['))
                        }
                        // A brace that only gathers the rows before it.
                        (Some(Mark::Close('{')), Some(0)) => None,
                        (mark, _) => mark,
                    }
                }
                Kind::Command("over") => {
                    lefts.clear();
                    let numerator = visible(std::mem::take(&mut items));
                    let rest = self.part(self.next, self.end);
                    self.next = self.end;
                    Some(Mark::Fraction(numerator, visible(rest.list())))
                }
                Kind::Command(name) => self.command(name, &mut items),
                Kind::Open => Some(Mark::Fault("this { is never closed".into())),
                Kind::Close => Some(Mark::Fault("this } closes nothing".into())),
                Kind::Doubt(name) => Some(Mark::Fault(format!(
                    "the meaning of \\{} depends on a definition that cannot be read",
                    name.escape_debug()
                ))),
                Kind::Runaway => Some(Mark::Fault(runaway())),
                Kind::Space => None,
            };
            let span = match &mark {
                Some(Mark::Fraction(above, _)) if !above.is_empty() => start.to(above[0].span),
                _ => start,
            };
            items.extend(mark.map(|mark| Item { mark, span: span.to(self.last_span()) }));
        }
        items
    }

    /// The mark of `\name`. A command that only wraps its argument adds that to `items`.
    fn command(&mut self, name: &str, items: &mut Vec<Item>) -> Option<Mark> {
        let accent = match name {
            "dot" | "ddot" | "dddot" | "ddddot" => Accent::Dots(name.len() as u8 - 2),
            "hat" | "widehat" => Accent::Hat,
            "tilde" | "widetilde" => Accent::Other('~'),
            "bar" | "overline" => Accent::Other('¯'),
            "frac" | "dfrac" | "tfrac" | "cfrac" => {
                return Some(Mark::Fraction(self.inner(), self.inner()));
            }
            "dv" | "pdv" => return Some(self.derivative()),
            "cal" | "bf" | "sf" => return self.declared_font(name, items),
            "mqty" | "pmqty" | "bmqty" => return Some(self.quantity_matrix()),
            "ketbra" | "dyad" => return Some(self.dyad()),
            "qty" if self.peek() == Some(Kind::Open) => {
                let span = self.last_span();
                items.extend(
                    [Item { mark: Mark::Open('{'), span }]
                        .into_iter()
                        .chain(self.argument().list()),
                );
                return Some(Mark::Close('{'));
            }
            "mathfrak" | "mathbb" | "mathbbm" | "mathds" | "mathbf" | "mathrm" | "mathit"
            | "mathsf" | "mathcal" | "mathscr" | "bm" | "boldsymbol" | "operatorname" | "text"
            | "textrm" | "textit" | "textnormal" | "textup" | "mbox" => {
                return self.font(name, items);
            }
            "mathop" | "mathord" | "mathbin" | "mathrel" | "boxed" | "ensuremath" | "smash"
            | "Aboxed" | "fbox" | "substack" | "mathllap" | "mathrlap" | "mathclap" | "lefteqn"
            | "shoveleft" | "shoveright" => {
                items.extend(self.argument().list());
                return None;
            }
            "underbrace" | "overbrace" => {
                items.extend(self.argument().list());
                return (self.eat('_') || self.eat('^')).then(|| self.discard())?;
            }
            "overset" | "stackrel" | "underset" => {
                let remark = self.argument().text();
                if !words::is_harmless_remark(&remark) {
                    self.argument();
                    return Some(Mark::Fault(format!(
                        "the remark “{}” on this relation cannot be read",
                        remark.escape_debug()
                    )));
                }
                let mark = self.inner().pop().map(|item| item.mark);
                let relation = mark.filter(|mark| matches!(mark, Mark::Symbol('=' | '≈')));
                return relation.or(Some(Mark::Fault("only a relation can carry a remark".into())));
            }
            "hspace" => {
                self.eat('*');
                return is_wide(&self.argument().text()).then_some(Mark::Gap);
            }
            "color" | "textcolor" => {
                self.optional();
                return self.discard();
            }
            "phantom" | "hphantom" | "vphantom" | "vspace" | "mspace" | "tag" => {
                return self.discard();
            }
            "intertext" | "shortintertext" => return self.discard().or(Some(Mark::RowBreak)),
            "label" => return Some(Mark::Label(self.argument().text())),
            "\\" | "cr" => return Some(self.row_break()),
            "begin" | "end" => return self.environment(name, items),
            _ => return self.plain_command(name),
        };
        Some(Mark::Accent(accent, self.inner()))
    }

    fn plain_command(&mut self, name: &str) -> Option<Mark> {
        let size = ["bigg", "Bigg", "big", "Big"].iter().find_map(|size| name.strip_prefix(size));
        match size {
            Some("l") => self.bracket(Mark::Open),
            Some("r") => self.bracket(Mark::Close),
            Some("" | "m") => self.bracket(Mark::Symbol),
            _ if name == "qty" => None,
            _ => glyph::named(name).unwrap_or_else(|| {
                Some(Mark::Fault(format!("the command \\{} is unknown", name.escape_debug())))
            }),
        }
    }

    /// The bracket after `\left` and its like. A bar is made into a mark by `bar`.
    fn bracket(&mut self, bar: fn(char) -> Mark) -> Option<Mark> {
        if self.eat('.') {
            return None;
        }
        match self.inner().pop().map(|item| item.mark) {
            Some(Mark::Symbol('|')) => Some(bar('|')),
            Some(mark @ (Mark::Open(_) | Mark::Close(_) | Mark::Symbol('/'))) => Some(mark),
            _ => Some(Mark::Fault("a bracket is expected here".into())),
        }
    }

    /// A run of Unicode subscripts or superscripts.
    fn script(&mut self, first: char, is_raised: bool) -> Mark {
        let mut plain = vec![first];
        while let Some(Kind::Char(next)) = self.peek()
            && let Some((next, _)) = glyph::script(next).filter(|next| next.1 == is_raised)
        {
            plain.push(next);
            self.next += 1;
        }
        let items = plain
            .into_iter()
            .filter_map(glyph::typed)
            .map(|mark| Item { mark, span: self.last_span() })
            .collect();
        if is_raised { Mark::Superscript(items) } else { Mark::Subscript(items) }
    }

    fn font(&mut self, font: &str, items: &mut Vec<Item>) -> Option<Mark> {
        let argument = self.argument();
        self.in_font(font, argument, items)
    }

    /// `\cal` and its like reach to the end of their group.
    fn declared_font(&mut self, name: &str, items: &mut Vec<Item>) -> Option<Mark> {
        let rest = self.part(self.next, self.end);
        self.next = self.end;
        self.in_font(&format!("math{name}"), rest, items)
    }

    fn in_font(&mut self, font: &str, argument: Self, items: &mut Vec<Item>) -> Option<Mark> {
        let (text, is_prose) = (argument.text(), font.starts_with("text") || font == "mbox");
        let kind = match font {
            "mathbf" | "bm" | "boldsymbol" => Some('b'),
            "mathcal" | "mathscr" => Some('c'),
            "mathbb" | "mathbbm" | "mathds" => Some('d'),
            "mathfrak" => Some('f'),
            "mathsf" => Some('s'),
            "mathit" | "textit" => None,
            _ => Some('r'),
        };
        let item = |mark| Item { mark, span: self.last_span() };
        if let Some(function) = glyph::function(&text) {
            return Some(Mark::Function(function));
        } else if matches!(kind, Some('b' | 'd')) && (text == "1" || text == "I") {
            return Some(Mark::Symbol('𝟙'));
        } else if let [b't', digit @ b'0'..=b'9'] = *text.as_bytes() {
            // As Mathematica writes a time.
            items.push(item(Mark::Symbol('t')));
            return Some(Mark::Subscript(vec![item(Mark::Symbol(digit.into()))]));
        } else if is_prose && text.chars().count() > 1 && !text.starts_with('$') {
            return Some(if words::is_ellipsis(&text) {
                Mark::Symbol('…')
            } else {
                Mark::Words(text)
            });
        }
        let inside = argument.list();
        // A whole formula in bold is emphasis. Upright type sets apart only a Latin capital.
        let tells_apart = |letter: char| match kind {
            _ if letter == 'O' => false,
            Some('r') => letter.is_ascii_uppercase() && !"IDWV".contains(letter),
            Some('b') => {
                letter.is_alphabetic()
                    && !"σΦΩWVD".contains(letter)
                    && !inside.iter().any(|item| item.symbol() == Some('='))
            }
            _ => letter.is_alphabetic(),
        };
        items.extend(inside.iter().map(|own| {
            match kind.filter(|_| own.symbol().is_some_and(tells_apart)) {
                Some(kind) => Item {
                    mark: Mark::Accent(Accent::Font(kind), vec![own.clone()]),
                    span: own.span,
                },
                None => own.clone(),
            }
        }));
        None
    }

    /// `\ketbra{+}{-}`, as its matrix.
    fn dyad(&mut self) -> Mark {
        self.eat('*');
        let [row, column] = [(); 2]
            .map(|()| self.argument().text())
            .map(|state| ["+", "-"].iter().position(|own| *own == state));
        let entry = |place| {
            vec![Item {
                mark: Mark::Symbol(if row.zip(column) == Some(place) { '1' } else { '0' }),
                span: self.last_span(),
            }]
        };
        match row.and(column) {
            Some(_) => {
                Mark::Matrix((0..2).map(|i| (0..2).map(|j| entry((i, j))).collect()).collect())
            }
            None => Mark::Fault("only the states + and - can be read".into()),
        }
    }

    /// `\mqty`, with its entries in braces or in brackets.
    fn quantity_matrix(&mut self) -> Mark {
        let (open, close) = match self.peek() {
            Some(Kind::Open) => return self.argument().matrix(),
            Some(Kind::Char('[')) => (Kind::Char('['), Kind::Char(']')),
            _ => (Kind::Char('('), Kind::Char(')')),
        };
        let body = self
            .eat(if open == Kind::Char('[') { '[' } else { '(' })
            .then(|| self.enclosed(open, close))
            .flatten();
        body.map_or(Mark::Fault("this matrix has no end".into()), Self::matrix)
    }

    /// The tokens up to the `close` that no other `open` has claimed, which is dropped.
    fn enclosed(&mut self, open: Kind, close: Kind) -> Option<Self> {
        let mut depth = 0;
        let length = self.tokens[self.next..self.end].iter().position(|token| {
            depth += i32::from(token.kind == open) - i32::from(token.kind == close);
            depth < 0
        })?;
        let body = self.part(self.next, self.next + length);
        self.next += length + 1;
        Some(body)
    }

    /// `\dv[n]{f}{t}` or `\dv[n]{t}`, as the fraction that it prints.
    fn derivative(&mut self) -> Mark {
        let span = self.last_span();
        let item = |mark| Item { mark, span };
        let count = self.optional().map(|count| item(Mark::Superscript(count.list())));
        let first = self.inner();
        let (operand, variable) = match self.peek() {
            Some(Kind::Open) => (first, self.inner()),
            _ => (Vec::new(), first),
        };
        let d = || [item(Mark::Symbol('d'))].into_iter();
        let above = d().chain(count.clone()).chain(operand).collect();
        Mark::Fraction(above, d().chain(variable).chain(count).collect())
    }

    fn row_break(&mut self) -> Mark {
        let mut ahead = *self;
        ahead.eat('*');
        let is_length = |text: String| {
            let number = ["pt", "em", "ex", "mm", "cm", "in", "\\jot", "\\baselineskip"]
                .iter()
                .find_map(|unit| text.strip_suffix(unit));
            number.is_some_and(|number| number.chars().all(|c| "+-. 0123456789".contains(c)))
        };
        if ahead.optional().is_some_and(|inside| is_length(inside.text())) {
            *self = ahead;
        }
        Mark::RowBreak
    }

    fn environment(&mut self, side: &str, items: &[Item]) -> Option<Mark> {
        let name = self.argument().text();
        let name = name.trim_end_matches('*');
        let is_matrix =
            matches!(name, "pmatrix" | "bmatrix" | "matrix" | "smallmatrix" | "psmallmatrix");
        if !(ARRANGEMENTS.contains(&name) || is_matrix && side == "begin") {
            return Some(Mark::Fault(format!("the environment {name} cannot be read")));
        } else if side == "end" {
            return None;
        }
        let mut ahead = *self;
        if !is_matrix
            && ahead.optional().is_some_and(|place| matches!(&*place.text(), "t" | "b" | "c"))
        {
            *self = ahead;
        }
        if name == "array" || name == "alignedat" {
            self.discard();
        }
        // An array in brackets is a matrix. Any other only arranges rows.
        if is_matrix
            || name == "array"
                && matches!(items.last().map(|item| &item.mark), Some(Mark::Open('(' | '[' | '|')))
        {
            let body = self.enclosed(Kind::Command("begin"), Kind::Command("end"));
            return Some(body.map_or(Mark::Fault("this matrix has no \\end".into()), |body| {
                self.argument();
                body.matrix()
            }));
        }
        name.ends_with("cases").then_some(Mark::Open('{')).filter(|_| name != "rcases")
    }

    /// All of this run, as the entries of a matrix.
    fn matrix(mut self) -> Mark {
        let (mut rows, mut row, mut start) = (Vec::new(), Vec::new(), self.next);
        loop {
            let (kind, end) = (self.peek(), self.next);
            self.argument();
            if matches!(kind, Some(Kind::Char('&') | Kind::Command("\\")) | None) {
                row.push(visible(self.part(start, end).list()));
                if kind == Some(Kind::Command("\\")) {
                    self.row_break();
                }
                start = self.next;
            }
            if matches!(kind, Some(Kind::Command("\\")) | None) && row != [[]] {
                rows.push(std::mem::take(&mut row));
            }
            if kind.is_none() {
                return Mark::Matrix(rows);
            }
        }
    }

    /// The items of an argument. In `x_\mathrm{f}`, the font takes its own argument along.
    fn inner(&mut self) -> Vec<Item> {
        let takes_argument = |name: &str| name.starts_with("math") || name.starts_with("text");
        let has_font = matches!(self.peek(), Some(Kind::Command(name)) if takes_argument(name));
        let mut argument = self.argument();
        if has_font {
            self.argument();
            argument.end = self.next;
        }
        visible(argument.list())
    }
}

/// Whether a length is about a quad or more.
fn is_wide(length: &str) -> bool {
    let least = [("em", 0.9), ("ex", 2.0), ("cm", 0.3), ("mm", 3.0), ("pt", 9.0), ("in", 0.1)];
    least.iter().any(|(unit, least)| {
        length
            .strip_suffix(unit)
            .and_then(|number| number.trim().parse::<f64>().ok())
            .is_some_and(|number| number >= *least)
    })
}

/// Without what only arranges them. Digits that stand apart do not become one number.
pub(super) fn visible(all: Vec<Item>) -> Vec<Item> {
    let (mut items, mut is_apart) = (Vec::<Item>::new(), false);
    let is_digit = |item: &Item| item.symbol().is_some_and(|symbol| symbol.is_ascii_digit());
    for item in all {
        if is_apart && is_digit(&item) && items.last().is_some_and(is_digit) {
            items.push(Item {
                mark: Mark::Fault("two numbers stand side by side here".into()),
                span: item.span,
            });
        }
        is_apart = item.is_layout();
        items.extend(Some(item).filter(|_| !is_apart));
    }
    items
}
