//! Sets the tokens of a formula as items. Fonts, sizes, spaces and phantoms leave no trace.
//!
//! Braces that are no argument do not show on the page, so they do not group here either.

use super::display::runaway;
use super::glyph;
use super::item::{Accent, Item, Mark};
use super::run::{Run, partners};
use super::token::{Kind, Token};
use crate::limits;

/// Environments that only arrange rows inside a display.
const ARRANGEMENTS: [&str; 6] = ["aligned", "split", "gathered", "multlined", "alignedat", "array"];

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
            "mathbb" | "mathbbm" | "mathds" | "mathbf" | "mathrm" | "mathit" | "mathsf"
            | "mathcal" | "mathscr" | "bm" | "boldsymbol" | "operatorname" | "text" | "textrm"
            | "textit" | "textnormal" | "textup" | "mbox" => return self.font(name, items),
            "mathop" | "mathord" | "mathbin" | "mathrel" | "boxed" | "ensuremath" | "smash"
            | "mathclap" | "lefteqn" | "shoveleft" | "shoveright" => {
                items.extend(self.argument().list());
                return None;
            }
            "underbrace" | "overbrace" => {
                items.extend(self.argument().list());
                return (self.eat('_') || self.eat('^')).then(|| self.discard())?;
            }
            "overset" | "stackrel" | "underset" => {
                self.argument();
                let mark = self.inner().pop().map(|item| item.mark);
                let relation = mark.filter(|mark| matches!(mark, Mark::Symbol('=' | '≈')));
                return relation.or(Some(Mark::Fault("only a relation can carry a remark".into())));
            }
            "phantom" | "hphantom" | "vphantom" | "hspace" | "vspace" | "mspace" | "tag"
            | "color" | "textcolor" => return self.discard(),
            "intertext" | "shortintertext" => return self.discard().or(Some(Mark::RowBreak)),
            "label" => return Some(Mark::Label(self.argument().text())),
            "\\" | "cr" => return Some(self.row_break()),
            "begin" | "end" => return self.environment(name),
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
            _ if name == "qty" && self.peek() != Some(Kind::Open) => None,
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

    fn font(&mut self, font: &str, items: &mut Vec<Item>) -> Option<Mark> {
        let argument = self.argument();
        let text = argument.text();
        let is_bold = font.starts_with("mathb") || matches!(font, "mathds" | "bm" | "boldsymbol");
        let is_prose = font.starts_with("text") || font == "mbox";
        if let Some(function) = glyph::function(&text) {
            Some(Mark::Function(function))
        } else if is_bold && (text == "1" || text == "I") {
            Some(Mark::Symbol('𝟙'))
        } else if is_prose && text.chars().count() > 1 {
            Some(Mark::Words(text))
        } else {
            items.extend(argument.list());
            None
        }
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

    fn environment(&mut self, side: &str) -> Option<Mark> {
        let name = self.argument().text();
        if side == "begin" && matches!(name.as_str(), "pmatrix" | "bmatrix" | "matrix") {
            return Some(self.matrix());
        }
        if !ARRANGEMENTS.contains(&name.as_str()) {
            return Some(Mark::Fault(format!("the environment {name} cannot be read")));
        }
        if side == "begin" {
            let mut ahead = *self;
            if ahead.optional().is_some_and(|place| matches!(&*place.text(), "t" | "b" | "c")) {
                *self = ahead;
            }
            if name == "array" || name == "alignedat" {
                return self.discard();
            }
        }
        None
    }

    fn matrix(&mut self) -> Mark {
        let (mut rows, mut row, mut start) = (Vec::new(), Vec::new(), self.next);
        while let Some(kind) = self.peek() {
            let end = self.next;
            self.argument();
            if matches!(kind, Kind::Char('&') | Kind::Command("\\" | "end")) {
                row.push(visible(self.part(start, end).list()));
                if kind == Kind::Command("\\") {
                    self.row_break();
                }
                start = self.next;
            }
            if matches!(kind, Kind::Command("\\" | "end")) && row != [[]] {
                rows.push(std::mem::take(&mut row));
            }
            if kind == Kind::Command("end") {
                self.argument();
                return Mark::Matrix(rows);
            }
        }
        Mark::Fault("this matrix has no \\end".into())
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

fn visible(mut items: Vec<Item>) -> Vec<Item> {
    items.retain(|item| !item.is_layout());
    items
}
