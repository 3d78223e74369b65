//! The grammar of names.

use super::cursor::{Parser, Result};
use super::expr::{Expr, Name, Node};
use super::time::whole_time;
use crate::tex::{Accent, Function, Item, Mark, spelling};

impl<'a> Parser<'a> {
    /// A name with its accents, scripts and time, and the power that stands before the time.
    pub(super) fn name(&mut self) -> Result<Expr> {
        let start = self.here();
        if let Some(Mark::Accent(Accent::Other('¯'), items)) = self.mark()
            && items.len() > 1
        {
            self.take();
            return Ok(self
                .inside(items, start, Self::sum)?
                .wrapped(Node::Call(Function::Conjugate)));
        }
        let (mut name, mut powers, mut is_conjugate) = (self.letter()?, Vec::new(), false);
        while powers.len() < 2 {
            if let Some(index) = self.subscript() {
                match spelling(index) {
                    Some(index) if name.index.is_empty() && !index.is_empty() => name.index = index,
                    _ => return self.last.fault("this subscript cannot be read"),
                }
            } else if name.is('e') {
                break;
            } else if let Some(items) = self.superscript() {
                match tag(&name, items) {
                    _ if spelling(items).is_some_and(|star| star == "*") => {
                        is_conjugate = !is_conjugate
                    }
                    Some(tag) if name.tag.is_empty() && powers.is_empty() => name.tag = tag,
                    _ => powers.push(self.exponent(items)?),
                }
            } else if "θλUY".contains(name.letter) && powers.is_empty() && self.eat('\'') {
                name.dots = name.dots.saturating_add(1);
            } else {
                break;
            }
        }
        if !name.is_constant() && name.time.is_none() {
            name.time = self.time_argument()?;
        }
        if matches!(name.letter, 'θ' | 'λ') && name.index == "0" && name.time.is_none() {
            name.time = Some(std::mem::take(&mut name.index));
        }
        let span = start.to(self.last);
        let name = Expr::new(Node::Name(name.into()), [], span);
        let name = if is_conjugate { name.wrapped(Node::Call(Function::Conjugate)) } else { name };
        Ok(powers.into_iter().fold(name, |base, power| Expr::new(Node::Power, [base, power], span)))
    }

    fn letter(&mut self) -> Result<Name> {
        let start = self.here();
        match self.mark() {
            Some(&Mark::Symbol(letter)) => {
                self.take();
                Ok(Name { letter, ..Name::default() })
            }
            Some(Mark::Accent(accent, items)) => {
                self.take();
                let Node::Name(mut name) = self.inside(items, start, Self::factor)?.node else {
                    return start.fault("an accent can be read only on a single symbol");
                };
                match *accent {
                    Accent::Dots(dots) => name.dots = name.dots.saturating_add(dots),
                    Accent::Hat if "σΦΩWVD𝟙".contains(name.letter) => {}
                    _ if name.accent.is_some() => {
                        return start.fault("two accents or fonts on one symbol cannot be read");
                    }
                    Accent::Hat => name.accent = Some('^'),
                    Accent::Other(accent) | Accent::Font(accent) => name.accent = Some(accent),
                }
                Ok(*name)
            }
            _ => self.unexpected(),
        }
    }

    /// A time in parentheses, if one comes next.
    pub(super) fn time_argument(&mut self) -> Result<Option<String>> {
        let [Item { mark: Mark::Open('('), .. }, rest @ ..] = self.rest else { return Ok(None) };
        let length = rest.iter().take(6).position(|item| item.mark == Mark::Close('('));
        let Some(inside) = length.map(|length| &rest[..length]) else { return Ok(None) };
        let symbols: Option<String> = inside.iter().map(Item::symbol).collect();
        let time = match (whole_time(inside), symbols.as_deref().map(str::as_bytes)) {
            (Some(time), _) => time,
            (_, Some(&[b't', digit @ b'0'..=b'9'])) => {
                let digit = char::from(digit);
                self.notes
                    .push(inside[0].span.diagnostic(format!("t{digit} is read as t_{digit}")));
                format!("t{digit}")
            }
            (_, Some(digits @ [_, ..])) if digits.iter().all(u8::is_ascii_digit) => {
                return inside[0].span.fault("a time must be 0 or a variable");
            }
            _ => return Ok(None),
        };
        self.skip(inside.len() + 2);
        Ok(Some(time))
    }
}

/// The label that the superscript `items` give to `name`, unless they are a power.
fn tag(name: &Name, items: &[Item]) -> Option<String> {
    let text = spelling(items)?;
    match text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')) {
        Some(inner) if !inner.is_empty() && !inner.contains('(') => Some(inner.to_owned()),
        _ if matches!(text.as_str(), "↻" | "↺" | "+" | "-" | "±" | "∓") => Some(text),
        _ => (name.letter == 'V' && text == "s").then_some(text),
    }
}
