//! Text to syntax trees with spans.

mod arguments;
mod asides;
mod ast;
mod bars;
mod big_operators;
mod characters;
mod claim;
mod commands;
mod declared;
mod entries;
mod fonts;
mod lexer;
mod names;
mod parser;
mod products;
mod quantities;
mod readings;
mod suffixes;
mod survey;
mod token;

pub(crate) use ast::{Ast, Construct, Counting, Family, Link, Operator, Variable};
pub(crate) use characters::is_latex_letter;
pub(crate) use claim::{Claim, Quantifier, Relation};
pub(crate) use declared::DeclaredNames;
pub(crate) use entries::{Content, Entry, Key, OwnFunction, entries};
pub(crate) use names::FUNCTIONS;
pub(crate) use parser::{expression, too_deep};
pub(crate) use readings::changed_reading;
