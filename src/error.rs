//! The one error that leaves the library: what is wrong, where, and what to do about it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteSpanContents, SourceSpan, SpanContents};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A named text that the user wrote: a file, or the value of a flag.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into() })
    }
}

/// A stretch of a source. Both ends lie on character boundaries.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Span {
    pub fn text(&self) -> &str {
        self.source.text.get(self.range.clone()).unwrap_or_default()
    }

    /// From the start of this span to the end of a later one in the same source.
    pub fn to(&self, last: &Span) -> Span {
        Span { source: self.source.clone(), range: self.range.start..last.range.end }
    }
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text does not follow the grammar.
    Syntax,
    /// A name is unknown, reserved or defined twice.
    Name,
    /// Scalars, vectors or dimensions do not fit together.
    Type,
    /// A value is out of range, missing, or at odds with another.
    Value,
    /// A curve is malformed, or lacks what the problem needs.
    Curve,
    /// The input is past one of the documented limits.
    Limit,
    /// A file cannot be read, understood or written.
    File,
}

/// Bad input. A problem that is well posed but has no answer is an outcome, not an error.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    span: Option<Span>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), hint: None, span: None }))
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Puts the name of a file or an entry in front of the message.
    pub(crate) fn about(mut self, subject: &str) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    /// Points at `span`, unless the error already points somewhere.
    pub(crate) fn at<'a>(mut self, span: impl Into<Option<&'a Span>>) -> Self {
        self.0.span = self.0.span.take().or_else(|| span.into().cloned());
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What the user might do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The message for a terminal, with a caret under the place and the hint below.
    pub fn render(&self) -> String {
        let mut theme = GraphicalTheme::none();
        theme.characters.error = "error:".into();
        let handler = GraphicalReportHandler::new_themed(theme).with_context_lines(0).with_wrap_lines(false);
        let drawn = Drawn { error: self, excerpt: self.0.span.as_ref().map(Excerpt::of) };
        let mut out = String::new();
        match handler.render_report(&mut out, &drawn) {
            Ok(()) => out.trim().to_owned(),
            Err(_) => format!("error: {self}"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

/// The first line of a span, cut to fit a terminal, at its true line number.
#[derive(Debug)]
struct Excerpt {
    name: String,
    code: String,
    line: usize,
    column: usize,
    range: Range<usize>,
}

impl Excerpt {
    const MARGIN: usize = 60;

    fn of(span: &Span) -> Self {
        let text = &span.source.text;
        let (before, rest) = text.split_at_checked(span.range.start).unwrap_or((text, ""));
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let in_line = |c: &char| !matches!(c, '\n' | '\r');
        let lead: Vec<char> = before.chars().rev().take_while(in_line).take(Self::MARGIN + 1).collect();
        let (line, column) = (before.matches('\n').count(), before.chars().rev().take_while(in_line).count());
        let mut code = String::new();
        if lead.len() > Self::MARGIN {
            code.push_str("...");
        }
        code.extend(lead.into_iter().rev().map(shown));
        let start = code.len();
        let mut tail = rest.chars().take_while(in_line).map(shown);
        code.extend(tail.by_ref().take(span.text().chars().count().min(Self::MARGIN)));
        let end = code.len();
        code.extend(tail.by_ref().take(Self::MARGIN));
        code.push_str(if tail.next().is_some() { "..." } else { " " });
        Self { name: span.source.name.clone(), code, line, column, range: start..end.max(start + 1) }
    }
}

impl miette::SourceCode for Excerpt {
    fn read_span(
        &self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'_> + '_>, miette::MietteError> {
        let (name, whole) = (self.name.clone(), (0..self.code.len()).into());
        Ok(Box::new(MietteSpanContents::new_named(name, self.code.as_bytes(), whole, self.line, self.column, 1)))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{error}")]
struct Drawn<'a> {
    error: &'a Error,
    excerpt: Option<Excerpt>,
}

impl miette::Diagnostic for Drawn<'_> {
    fn help<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.error.hint()?))
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(self.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::underline(self.excerpt.as_ref()?.range.clone()))))
    }
}

/// The candidate that `name` is most likely a slip for.
pub(crate) fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.chars().take(64).collect::<String>().to_lowercase();
    let scored = candidates.into_iter().map(|c| (strsim::damerau_levenshtein(&name, &c.to_lowercase()), c));
    scored.filter(|&(distance, _)| distance <= (name.len() + 1) / 3).min().map(|(_, c)| c)
}
