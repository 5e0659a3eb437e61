//! The derivation for the page: the displays of `derive --format latex`, row by row as MathML.

use serde::{Deserialize, Serialize};

use super::mathml::MathNode;
use super::text::parse;
use crate::base::error::Result;
use crate::calculus::derivation::{DeriveOptions, Form, LatexOptions};

/// Nobody reads more on a screen, and a browser takes about a millisecond to set a line. The page says what is left out.
const LINES_IN_A_FORMULA: usize = 40;
const LINES_IN_A_PASSAGE: usize = 240;
/// In bytes of LaTeX. A line that could not be broken may be of any length.
const LONGEST_LINE: usize = 4000;

/// The comments that start a fragment: its heading, and the package that it needs.
const PREAMBLE_LINES: usize = 2;

#[derive(Deserialize)]
pub(super) struct EquationsQuestion {
    text: String,
    #[serde(with = "FormName")]
    form: Form,
    conserved: bool,
    /// In points, for type of 10.
    width: u32,
}

#[derive(Deserialize)]
#[serde(remote = "Form", rename_all = "lowercase")]
enum FormName {
    Invariants,
    Points,
    Unknowns,
    Compact,
    Smooth,
}

#[derive(Serialize)]
pub(super) struct PassageJson {
    title: String,
    formulas: Vec<TypesetFormula>,
    formulas_left_out: usize,
}

#[derive(Serialize)]
struct TypesetFormula {
    name: MathNode,
    lines: Vec<MathNode>,
    lines_left_out: usize,
}

/// A comment of the fragment, and the rows of the displays after it.
struct LatexPassage<'a> {
    title: &'a str,
    rows: Vec<LatexRow<'a>>,
}

/// The two sides of a row's `&`. A row with no name goes on with the formula before it.
struct LatexRow<'a> {
    name: &'a str,
    line: &'a str,
}

pub(super) fn typeset(question: &EquationsQuestion) -> Result<Vec<PassageJson>> {
    let options = DeriveOptions { conserved: question.conserved, ..DeriveOptions::default() };
    let derivation = parse(&question.text)?.derive_with(question.form, &options)?;
    let latex = derivation.latex(&LatexOptions { width: question.width, ..LatexOptions::default() });
    Ok(passages(&latex).iter().map(LatexPassage::typeset).collect())
}

fn passages(fragment: &str) -> Vec<LatexPassage<'_>> {
    let mut passages = Vec::new();
    for line in fragment.lines().skip(PREAMBLE_LINES) {
        if let Some(title) = line.strip_prefix("% ") {
            passages.push(LatexPassage { title, rows: Vec::new() });
        } else if let (Some(passage), Some((name, line))) = (passages.last_mut(), line.split_once('&')) {
            passage.rows.push(LatexRow { name: name.trim(), line: line.trim_end_matches(" \\\\") });
        }
    }
    passages
}

impl LatexPassage<'_> {
    fn typeset(&self) -> PassageJson {
        let mut passage = PassageJson { title: self.title.into(), formulas: Vec::new(), formulas_left_out: 0 };
        let mut lines = 0;
        for rows in self.rows.chunk_by(|_, next| next.name.is_empty()) {
            if lines >= LINES_IN_A_PASSAGE {
                passage.formulas_left_out += 1;
                continue;
            }
            let formula = TypesetFormula::of(rows);
            lines += formula.lines.len().max(1);
            passage.formulas.push(formula);
        }
        passage
    }
}

impl TypesetFormula {
    fn of(rows: &[LatexRow]) -> Self {
        let shown = rows.iter().take(LINES_IN_A_FORMULA).take_while(|row| row.line.len() <= LONGEST_LINE);
        let lines: Vec<_> = shown.map(|row| MathNode::of(row.line)).collect();
        Self { name: MathNode::of(rows[0].name), lines_left_out: rows.len() - lines.len(), lines }
    }
}
