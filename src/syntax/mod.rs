//! Text to syntax trees with spans.

mod ast;
mod claim;
mod entries;
mod lexer;
mod parser;

pub(crate) use ast::{Ast, Construct, Counting, Family, Operator};
pub(crate) use claim::{Claim, Quantifier, Relation};
pub(crate) use entries::{Content, Entry, Key, entries};
pub(crate) use lexer::GREEK;
pub(crate) use parser::{AtMeans, FUNCTIONS, expression, too_deep};
