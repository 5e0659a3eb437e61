//! Lists of points in CSV or plain text, as people, spreadsheets and instruments save them.

mod columns;
mod numbers;
mod read;
mod rows;

pub(super) use read::{TableOptions, read};
