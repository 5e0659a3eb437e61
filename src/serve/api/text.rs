//! The text in the page's editor, and places in it as the browser counts them.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::api::problem::Problem;
use crate::base::error::{Error, Result};

/// What errors call the text. One with another source, such as a learnt Lagrangian, has no place in the editor.
const SOURCE_NAME: &str = "the text";

/// A question that is about a problem, and says no more.
#[derive(Deserialize)]
pub(super) struct ProblemText {
    pub text: String,
}

impl ProblemText {
    pub fn parse(&self) -> Result<Problem> {
        parse(&self.text)
    }
}

pub(super) fn parse(text: &str) -> Result<Problem> {
    Problem::parse_named(SOURCE_NAME, text)
}

/// In units of UTF-16.
#[derive(Clone, Copy, Serialize)]
pub(super) struct StretchJson {
    start: usize,
    end: usize,
}

/// Turns ranges of bytes in one text into stretches.
pub(super) struct Utf16Ruler {
    /// For each byte, and for the end: the units before it.
    before: Vec<usize>,
}

impl Utf16Ruler {
    pub fn new(text: &str) -> Self {
        let mut before = Vec::with_capacity(text.len() + 1);
        let mut units = 0;
        for letter in text.chars() {
            before.extend(std::iter::repeat_n(units, letter.len_utf8()));
            units += letter.len_utf16();
        }
        before.push(units);
        Self { before }
    }

    pub fn stretch(&self, bytes: &Range<usize>) -> StretchJson {
        let units = |byte: usize| self.before[byte.min(self.before.len() - 1)];
        StretchJson { start: units(bytes.start), end: units(bytes.end) }
    }
}

#[derive(Serialize)]
pub(in crate::serve) struct FaultJson {
    message: String,
    hint: Option<String>,
    place: Option<PlaceJson>,
}

#[derive(Serialize)]
struct PlaceJson {
    #[serde(flatten)]
    stretch: StretchJson,
    line: usize,
    column: usize,
}

impl FaultJson {
    pub fn of(error: &Error) -> Self {
        let place = error.place().filter(|place| place.source == SOURCE_NAME).map(|place| PlaceJson {
            stretch: Utf16Ruler::new(place.text).stretch(&place.range),
            line: place.line,
            column: place.column,
        });
        Self { message: error.to_string(), hint: error.hint().map(String::from), place }
    }
}
