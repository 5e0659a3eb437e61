//! Text to syntax trees with spans.

mod ast;
mod entries;
mod lexer;
mod parser;

pub(crate) use ast::{Ast, Construct, Family, Operator};
pub(crate) use entries::{Content, Entry, Key, entries};
pub(crate) use lexer::GREEK;
pub(crate) use parser::{FUNCTIONS, expression, too_deep};
