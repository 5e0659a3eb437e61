//! What the user is told about how a problem's text is read.

use rustc_hash::FxHashSet;

use super::{Document, Statement};
use crate::algebra::syntax::{Ast, Construct, Operator};

/// Any more are only counted.
const MOST_NOTES: usize = 8;

/// One sentence or two on each formula that has a second reading, or had another in an earlier release.
pub(crate) fn reading_notes(document: &Document) -> Vec<String> {
    let needs_types = document.formulas().any(|formula| formula.any(&divides_by_chain));
    let typed = needs_types.then(|| Statement::of(document).ok()).flatten().map(|statement| statement.notes);
    let written = document.notes.iter().map(|note| note.text.clone());
    let mut seen = FxHashSet::default();
    let mut notes: Vec<String> =
        typed.into_iter().flatten().chain(written).filter(|note| seen.insert(note.clone())).collect();
    if notes.len() > MOST_NOTES + 1 {
        let others = notes.drain(MOST_NOTES..).count();
        notes.push(format!("There are {others} more such notes on how the formulas are read."));
    }
    notes
}

fn divides_by_chain(ast: &Ast) -> bool {
    matches!(&ast.construct, Construct::Chain(_, links)
        if links.iter().any(|(operator, _, divisor)| *operator == Operator::Over && divisor.is_bare_product()))
}
