//! Breaks a formula into rows.

/// A part of a formula that is never broken.
#[derive(Debug, Clone, Default)]
pub(super) struct Piece {
    pub(super) text: String,
    /// About how many characters wide it prints.
    pub(super) width: usize,
    pub(super) spacing: Spacing,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Spacing {
    #[default]
    Apart,
    /// No space follows, as after an opening bracket.
    Opening,
    /// No space comes before, and no row starts with it.
    Closing,
    /// A row may start with it in the middle of a term.
    Sign,
}

impl Piece {
    /// With spaces between them.
    pub(super) fn joined(parts: &[Self]) -> Self {
        let text = Vec::from_iter(parts.iter().map(|part| part.text.as_str())).join(" ");
        Self { text, width: parts.iter().map(|part| part.width).sum(), spacing: Spacing::Apart }
    }

    pub(super) fn spaced(self, spacing: Spacing) -> Self {
        Self { spacing, ..self }
    }
}

pub(super) struct Rows {
    limit: usize,
    done: Vec<String>,
    row: String,
    width: usize,
}

impl Rows {
    pub(super) fn new(limit: usize) -> Self {
        Self { limit, done: Vec::new(), row: String::new(), width: 0 }
    }

    /// Adds a term: whole if it fits a row, else broken before a sign, and at worst anywhere.
    pub(super) fn push<'a>(&mut self, term: impl IntoIterator<Item = &'a Piece, IntoIter: Clone>) {
        let width = |piece: &Piece| piece.width + 1;
        let mut pieces = term.into_iter();
        if self.width + pieces.clone().map(width).sum::<usize>() > self.limit {
            self.end_row();
        }
        let mut previous = Spacing::Apart;
        while let Some(piece) = pieces.next() {
            let tight = previous == Spacing::Opening || piece.spacing == Spacing::Closing;
            let mut needed = width(piece);
            if piece.spacing == Spacing::Sign || piece.spacing == Spacing::Opening {
                needed += pieces
                    .clone()
                    .take_while(|next| next.spacing != Spacing::Sign)
                    .take(2)
                    .map(width)
                    .sum::<usize>();
            }
            if !tight && previous != Spacing::Sign && self.width + needed > self.limit {
                self.end_row();
            }
            if !tight && !self.row.is_empty() {
                self.row.push(' ');
            }
            self.row.push_str(&piece.text);
            self.width += width(piece);
            previous = piece.spacing;
        }
    }

    pub(super) fn end_row(&mut self) {
        if !self.row.is_empty() {
            let next = String::with_capacity(self.row.len());
            self.done.push(std::mem::replace(&mut self.row, next));
        }
        self.width = 0;
    }

    /// The rows, of which there is at least one: a sum of nothing is 0.
    pub(super) fn finish(mut self) -> Vec<String> {
        self.end_row();
        if self.done.is_empty() { vec!["0".to_owned()] } else { self.done }
    }
}
