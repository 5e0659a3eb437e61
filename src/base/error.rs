//! The one error that leaves the library: what is wrong, where, and what to do about it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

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
    /// A [`Monitor`](crate::Monitor) has stopped the work.
    Cancelled,
    /// The fault is varicurve's own, and not the input's.
    Internal,
}

/// The stretch of the user's text that an [`Error`] points at.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ErrorPlace<'a> {
    /// What the text is called: the name of a file or a flag, `input` or `entry`.
    pub source: &'a str,
    /// The whole text.
    pub text: &'a str,
    /// In bytes of that text.
    pub range: Range<usize>,
    /// The line where the stretch starts, counted from 1.
    pub line: usize,
    /// The character of that line, counted from 1.
    pub column: usize,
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

    /// One of our own assumptions has failed.
    pub(crate) fn internal(what: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Internal, format!("internal error: {what}"))
            .with_hint("this is a fault in varicurve; please report it, with the input")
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

    /// Where in the user's text the fault lies, if it has a place.
    pub fn place(&self) -> Option<ErrorPlace<'_>> {
        let Span { source, range } = self.0.span.as_ref()?;
        let before = source.text.get(..range.start).unwrap_or(&source.text);
        Some(ErrorPlace {
            source: &source.name,
            text: &source.text,
            range: range.clone(),
            line: 1 + before.matches('\n').count(),
            column: 1 + before.chars().rev().take_while(is_in_line).count(),
        })
    }

    /// The message for a terminal, with a caret under the place and the hint below.
    pub fn render(&self) -> String {
        let mut lines = vec![format!("error: {}", self.0.message.replace('\n', "\n  | "))];
        lines.extend(self.place().as_ref().map(excerpt));
        lines.extend(self.hint().map(|hint| format!("  help: {}", hint.replace('\n', "\n        "))));
        lines.join("\n").trim().to_owned()
    }
}

/// A value that is wrong or missing, with what to do about it.
pub(crate) fn usage(message: impl Into<String>, hint: impl Into<String>) -> Error {
    Error::new(ErrorKind::Value, message).with_hint(hint)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

fn is_in_line(c: &char) -> bool {
    !matches!(c, '\n' | '\r')
}

/// The first line of a place, cut to fit a terminal, with carets under it.
fn excerpt(&ErrorPlace { source, text, ref range, line, column }: &ErrorPlace) -> String {
    /// So many characters are shown before the place, of it, and after it.
    const SHOWN: usize = 60;
    let shown = |c: char| if c.is_control() { ' ' } else { c };
    let (before, rest) = text.split_at_checked(range.start).unwrap_or((text, ""));

    let backwards: Vec<char> = before.chars().rev().take_while(is_in_line).take(SHOWN + 1).collect();
    let mut lead = String::from(if backwards.len() > SHOWN { "..." } else { "" });
    lead.extend(backwards.into_iter().rev().map(shown));
    let mut onwards = rest.chars().take_while(is_in_line).map(shown);
    let length = text.get(range.clone()).unwrap_or_default().chars().count();
    let marked: String = onwards.by_ref().take(length.min(SHOWN)).collect();
    let mut tail: String = onwards.by_ref().take(SHOWN).collect();
    tail += if onwards.next().is_some() { "..." } else { " " };

    let gutter = " ".repeat(line.to_string().len() + 2);
    let carets = " ".repeat(lead.width()) + &"^".repeat(marked.width().max(1));
    format!("{gutter},-[{source}:{line}:{column}]\n {line} | {lead}{marked}{tail}\n{gutter}: {carets}\n{gutter}`----")
}

/// The candidate that `name` is most likely a slip for.
pub(crate) fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.chars().take(64).collect::<String>().to_lowercase();
    let scored = candidates.into_iter().map(|c| (strsim::damerau_levenshtein(&name, &c.to_lowercase()), c));
    scored.filter(|&(distance, _)| distance <= (name.len() + 1) / 3).min().map(|(_, c)| c)
}
