//! The `list` command.

use std::fmt::Write;
use std::path::Path;

use super::console::{Exit, note, print};
use crate::builtin;
use crate::error::Result;
use crate::formats::{Drawing, Opened};
use crate::geometry::Point;
use crate::report::significant;

pub(super) fn run(subject: Option<&Path>, columns: &[String]) -> Result<Exit> {
    let text = match subject {
        None => built_ins(),
        Some(path) => match path.to_str().and_then(builtin::text).filter(|_| !path.is_file()) {
            Some(text) => text.into(),
            None => contents(&Opened::read(path, columns)?.drawing),
        },
    };
    print(text).map(|()| Exit::Done)
}

fn built_ins() -> String {
    let line = |(name, text): &(&str, &str)| {
        format!("{name:19}{}\n", text.lines().next().unwrap_or_default().trim_start_matches("# "))
    };
    builtin::BUILT_IN.iter().map(line).collect()
}

fn contents(drawing: &Drawing) -> String {
    drawing.notes.iter().for_each(|text| note(text));
    let count = drawing.items.len();
    let mut out = format!("{count} curve{}\n", if count == 1 { "" } else { "s" });
    for (k, item) in drawing.items.iter().enumerate() {
        let curve = &item.curve;
        let point =
            |p: Point| p.iter().take(curve.dimension()).map(|&x| significant(x, 9)).collect::<Vec<_>>().join(", ");
        let name = if item.about.name.is_empty() { String::new() } else { format!(" \"{}\"", item.about.name) };
        let rational = if curve.weights().is_some() { ", rational" } else { "" };
        let shape = format!("{}, degree {}{rational}, {} points", curve.dim(), curve.degree(), curve.points().len());
        let ends = match item.is_closed() {
            true => format!("closed at ({})", point(curve.start())),
            false => format!("from ({}) to ({})", point(curve.start()), point(curve.end())),
        };
        let _ = writeln!(out, "{:4}  {}{name}: {shape}, {ends}", k + 1, item.about.description);
    }
    for (what, count) in &drawing.skipped {
        let _ = writeln!(out, "not read as a curve: {count} × {what}");
    }
    out
}
