//! From lines to rows of fields. They are made as they are needed, so that a huge file takes little memory.

use std::collections::VecDeque;

use crate::base::error::Error;
use crate::base::limits;
use crate::formats::failure::unreadable;
use crate::formats::text::{lines, printable};

/// The separator and the shape of a row of data are told from so many lines at the end.
const TAIL: usize = 200;
/// Of them, so many that look like data have a vote.
const VOTERS: usize = 3;
/// Fields past these are not looked at.
const MOST_FIELDS: usize = 10_000;

/// What spreadsheets and programs write for a value that is missing, less any `#` and `!`.
const MISSING: [&str; 21] = [
    "n/a", "na", "nan", "null", "none", "inf", "-inf", "infinity", "-", "?", "nv", "n/d", "n/b", "n/v", "div/0",
    "value", "ref", "num", "name", "wert", "zahl",
];

#[derive(Clone)]
pub(super) struct Row {
    pub line: usize,
    pub fields: Vec<String>,
    pub follows_blank: bool,
}

pub(super) fn error_at(line: usize, message: impl Into<String>) -> Error {
    unreadable(format!("line {line}: {}", printable(message.into())))
}

impl Row {
    pub fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    /// Up to the last field that is filled.
    pub fn width(&self) -> usize {
        self.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn numbers(&self) -> usize {
        self.fields.iter().filter(|field| is_numeric(field)).count()
    }

    pub fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_empty()).count()
    }
}

/// Whether a field is made like a number, in any spelling.
pub(super) fn is_numeric(field: &str) -> bool {
    let is_figure = |part: &str| {
        let digits = part.strip_prefix(['+', '-']).unwrap_or(part);
        digits.contains(|c: char| c.is_ascii_digit())
            && digits.chars().all(|c| c.is_ascii_digit() || ".,' ".contains(c))
    };
    field.splitn(2, ['e', 'E']).all(is_figure)
}

pub(super) fn is_missing(field: &str) -> bool {
    let bare = field.trim_start_matches('#').trim_end_matches('!');
    let is_too_narrow = field.len() > 2 && bare.is_empty();
    is_too_narrow
        || MISSING
            .iter()
            .any(|word| [bare, bare.trim_end_matches('?')].iter().any(|own| own.eq_ignore_ascii_case(word)))
}

/// A `#` starts a comment, unless it starts a spreadsheet's error such as `#N/A`.
fn without_comment(line: &str) -> &str {
    let is_error = |rest: &str| {
        let (field, others) = rest.split_once([',', ';', '\t', ' ', '|']).unwrap_or((rest, ""));
        let is_in_capitals = !field.contains(char::is_lowercase) && field.contains(char::is_uppercase);
        let is_in_a_row = others.contains(|c: char| c.is_ascii_digit()) && !others.contains(char::is_lowercase);
        (is_in_capitals && (field.ends_with(['!', '?']) || field.contains('/'))) || (is_in_a_row && is_missing(field))
    };
    let mut marks = line.match_indices('#').map(|(at, _)| at);
    marks.find(|&at| (at == 0 || line[..at].ends_with(' ')) && !is_error(&line[at..])).map_or(line, |at| &line[..at])
}

/// The line in plain characters, or the points in brackets that it holds. A comment gives none.
fn entries(line: &str) -> Vec<String> {
    let plain = |c: char| match c {
        '−' | '–' => Some('-'),
        '\u{a0}' | '\u{202f}' | '\u{2009}' => Some(' '),
        '\u{200b}' | '\u{feff}' => None,
        _ => Some(char::from_u32(u32::from(c).wrapping_sub(0xfee0)).filter(char::is_ascii_graphic).unwrap_or(c)),
    };
    let whole: String = line.chars().filter_map(plain).collect();
    let whole = whole.trim_matches(' ');
    let line = without_comment(whole).trim_end_matches(' ');
    let is_directive = line.trim_matches('"').get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="));
    if line.starts_with(['(', '[']) {
        let groups = line.split([')', ']']).map(|group| group.trim_start_matches([',', ';', ' ', '\t', '(', '[']));
        groups.filter(|group| !group.is_empty()).take(limits::POINTS + 1).map(String::from).collect()
    } else if (line.is_empty() && !whole.is_empty())
        || ["%", "//", "```"].iter().any(|mark| line.starts_with(mark))
        || is_directive
    {
        Vec::new()
    } else {
        vec![line.to_owned()]
    }
}

fn fields(entry: &str, separator: Option<u8>) -> Vec<String> {
    let bare = |field: &str| field.trim().trim_matches(['"', ';']).trim().to_owned();
    match separator {
        Some(mark) if entry.contains('"') => {
            let mut reader = csv::ReaderBuilder::new().delimiter(mark).has_headers(false).from_reader(entry.as_bytes());
            reader
                .records()
                .next()
                .into_iter()
                .flatten()
                .flat_map(|row| row.iter().take(MOST_FIELDS).map(bare).collect::<Vec<_>>())
                .collect()
        }
        Some(mark) => entry.split(char::from(mark)).take(MOST_FIELDS).map(bare).collect(),
        None => entry.split_whitespace().take(MOST_FIELDS).map(bare).collect(),
    }
}

pub(super) struct Table<'a> {
    text: &'a str,
    /// `None` for spaces.
    pub separator: Option<u8>,
    /// A late row that is most likely data.
    pub typical: Option<Row>,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut tail = VecDeque::new();
        for line in lines(text).filter(|line| line.bytes().any(|byte| byte.is_ascii_digit() || !byte.is_ascii())) {
            tail.truncate(TAIL - 1);
            tail.push_front(line);
        }
        let backwards = tail.into_iter().flat_map(|line| entries(line).into_iter().rev());
        let mut late: Vec<_> =
            backwards.filter(|entry| entry.contains(|c: char| c.is_ascii_digit())).take(TAIL).collect();
        // Titles and footers have more letters than digits.
        let is_wordy =
            |entry: &String| entry.matches(char::is_alphabetic).count() > entry.matches(char::is_numeric).count();
        if !late.iter().all(is_wordy) {
            late.retain(|entry| !is_wordy(entry));
        }
        late.truncate(VOTERS);

        let separator = separator(&late);
        let rows =
            late.iter().rev().map(|entry| Row { line: 0, fields: fields(entry, separator), follows_blank: false });
        Self { text, separator, typical: rows.max_by_key(|row| row.numbers().min(2)) }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row> + Clone + use<'a> {
        let separator = self.separator;
        let mut follows_blank = false;
        let numbered = (1..)
            .zip(lines(self.text))
            .flat_map(|(line, text)| entries(text).into_iter().map(move |entry| (line, entry)));
        numbered.filter_map(move |(line, entry)| {
            let row = Row { line, fields: fields(&entry, separator), follows_blank };
            follows_blank = row.filled() == 0;
            (!follows_blank).then_some(row)
        })
    }
}

/// That of most of these lines.
fn separator(data: &[String]) -> Option<u8> {
    let is_spaced = |line: &&String| {
        let words: Vec<_> = line.split_whitespace().take(MOST_FIELDS).collect();
        words.len() > 1 && words.iter().all(|word| is_numeric(word) && !word.starts_with(',') && !word.ends_with(','))
    };
    let most = |count: usize| 2 * count > data.len();
    let has = |mark: &u8| {
        most(data.iter().filter(|line| line.trim().trim_end_matches(';').contains(char::from(*mark))).count())
    };
    [b';', b'\t', b'|']
        .into_iter()
        .find(has)
        .or(Some(b',').filter(|mark| has(mark) && !most(data.iter().filter(is_spaced).count())))
}
