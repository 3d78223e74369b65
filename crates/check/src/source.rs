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

/// Where a stretch of the text comes from.
#[derive(Debug, Clone, Default)]
pub(crate) struct Origin {
    /// Where it starts in the text.
    pub(crate) start: u32,
    /// Nothing for the document itself.
    pub(crate) file: Option<String>,
    /// How many lines of its file come before it, and how many characters of its first line.
    pub(crate) lines: usize,
    pub(crate) characters: usize,
}

/// The document with its included files put in, and an index of its lines.
pub(crate) struct Source<'a> {
    text: &'a str,
    line_starts: Vec<u32>,
    /// Rising, from 0.
    origins: &'a [Origin],
}

impl<'a> Source<'a> {
    pub(crate) fn new(text: &'a str, origins: &'a [Origin]) -> Self {
        let after_breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        Self { text, line_starts: [0].into_iter().chain(after_breaks).collect(), origins }
    }

    fn origin(&self, span: Span) -> &Origin {
        &self.origins[self.origins.partition_point(|origin| origin.start <= span.start) - 1]
    }

    fn row(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The included file in which `span` starts.
    pub(crate) fn file(&self, span: Span) -> Option<String> {
        self.origin(span).file.clone()
    }

    /// The line of its file on which `span` starts, from 1.
    pub(crate) fn line(&self, span: Span) -> usize {
        let origin = self.origin(span);
        origin.lines + 1 + self.row(span.start) - self.row(origin.start)
    }

    pub(crate) fn last_line(&self, span: Span) -> usize {
        self.line(span) + self.row(span.end.saturating_sub(1)).saturating_sub(self.row(span.start))
    }

    /// The character of its line at which `span` starts, from 1.
    pub(crate) fn column(&self, span: Span) -> usize {
        let (origin, line_start) = (self.origin(span), self.line_starts[self.row(span.start) - 1]);
        let before = if line_start <= origin.start { origin.characters } else { 0 };
        before
            + self.text[line_start.max(origin.start) as usize..span.start as usize].chars().count()
            + 1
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
        let file = self.file(diagnostic.span).map(|file| file + ", ").unwrap_or_default();
        format!("{file}line {line}, column {column}: {}", diagnostic.text)
    }
}
