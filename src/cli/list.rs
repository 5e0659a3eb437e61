//! The `list` command.

use std::fmt::Write;
use std::path::Path;

use super::console::{Exit, note, print};
use crate::algebra::builtin;
use crate::base::decimal::significant;
use crate::base::error::Result;
use crate::base::geometry::Point;
use crate::{CurveFile, FileCurve, Problem};

pub(super) fn run(subject: Option<&Path>, columns: &[String]) -> Result<Exit> {
    let text = match subject {
        None => built_ins(),
        Some(path) => match path.to_str().and_then(builtin::text).filter(|_| !path.is_file()) {
            Some(text) => text.into(),
            None => contents(&CurveFile::read_columns(path, columns)?),
        },
    };
    print(text).map(|()| Exit::Done)
}

fn built_ins() -> String {
    Problem::built_ins().map(|own| format!("{:19}{}\n", own.name, own.summary)).collect()
}

fn contents(file: &CurveFile) -> String {
    file.notes().iter().for_each(|text| note(text));
    let count = file.curves().len();
    let mut out = format!("{count} curve{}\n", if count == 1 { "" } else { "s" });
    for (k, FileCurve { curve, name, description, is_closed }) in file.curves().enumerate() {
        let point =
            |p: Point| p.iter().take(curve.dimension()).map(|&x| significant(x, 9)).collect::<Vec<_>>().join(", ");
        let name = if name.is_empty() { String::new() } else { format!(" \"{name}\"") };
        let rational = if curve.weights().is_some() { ", rational" } else { "" };
        let shape = format!("{}, degree {}{rational}, {} points", curve.dim(), curve.degree(), curve.points().len());
        let ends = match is_closed {
            true => format!("closed at ({})", point(curve.start())),
            false => format!("from ({}) to ({})", point(curve.start()), point(curve.end())),
        };
        let _ = writeln!(out, "{:4}  {description}{name}: {shape}, {ends}", k + 1);
    }
    for (what, count) in file.skipped() {
        let _ = writeln!(out, "not read as a curve: {count} × {what}");
    }
    out
}
