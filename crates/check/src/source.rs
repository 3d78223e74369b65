//! Places in the document.

/// A range of bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The shortest span that covers both.
    pub(crate) fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub(crate) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub(crate) fn fault<T>(self, reason: impl Into<String>) -> Result<T, Diagnostic> {
        Err(self.diagnostic(reason))
    }

    pub(crate) fn diagnostic(self, text: impl Into<String>) -> Diagnostic {
        Diagnostic { span: self, text: text.into() }
    }
}

/// Something to tell the user about a place: why it cannot be read, or how it was read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub(crate) span: Span,
    pub(crate) text: String,
}

/// The document, with an index of its lines.
pub(crate) struct Source<'a> {
    text: &'a str,
    line_starts: Vec<u32>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let after_breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        Self { text, line_starts: [0].into_iter().chain(after_breaks).collect() }
    }

    /// The line on which `span` starts, from 1.
    pub(crate) fn line(&self, span: Span) -> usize {
        self.line_starts.partition_point(|&start| start <= span.start)
    }

    pub(crate) fn last_line(&self, span: Span) -> usize {
        self.line_starts.partition_point(|&start| start < span.end).max(self.line(span))
    }

    /// The character of its line at which `span` starts, from 1.
    pub(crate) fn column(&self, span: Span) -> usize {
        let line_start = self.line_starts[self.line(span) - 1];
        self.text[line_start as usize..span.start as usize].chars().count() + 1
    }

    /// The text of `span` on one line, without comments, and shortened if it is long.
    pub(crate) fn quote(&self, span: Span) -> String {
        const LONGEST: usize = 240;
        let lines = self.text[span.start as usize..span.end as usize].lines();
        let words = lines.flat_map(|line| line.split('%').take(1)).flat_map(str::split_whitespace);
        let mut characters = (words.flat_map(|word| " ".chars().chain(word.chars())))
            .skip(1)
            .filter(|c| !c.is_control());
        let quote: String = characters.by_ref().take(LONGEST).collect();
        if characters.next().is_some() { quote + " …" } else { quote }
    }

    /// A diagnostic as a sentence that starts with its place.
    pub(crate) fn locate(&self, diagnostic: &Diagnostic) -> String {
        let (line, column) = (self.line(diagnostic.span), self.column(diagnostic.span));
        format!("line {line}, column {column}: {}", diagnostic.text)
    }
}
