//! Writing IGES 5.3. Each curve is a rational B-spline, entity 126, with all its digits.

use std::fmt::Write;

use super::item::Trace;
use super::number::fortran_real;
use super::units::{INCH, Units};
use crate::base::geometry::{Bounds, Curve, Dim};

const SPLINE_ENTITY: usize = 126;
/// The columns that hold data in the global section, and in that of the parameters.
const GLOBAL_COLUMNS: usize = 72;
const PARAMETER_COLUMNS: usize = 64;
/// The least distance that the file claims to tell apart, relative to its size.
const RESOLUTION: f64 = 1e-10;
/// The file carries no time, so that the same curve gives the same bytes.
const EPOCH: &str = "19700101.000000";

#[derive(Clone, Copy)]
pub(super) struct Unit {
    millimetres: f64,
    flag: u8,
    name: &'static str,
}

const fn known(millimetres: f64, flag: u8, name: &'static str) -> Unit {
    Unit { millimetres, flag, name }
}

const UNITS: [Unit; 7] = [
    known(1.0, 2, "MM"),
    known(INCH, 1, "INCH"),
    known(12.0 * INCH, 4, "FT"),
    known(1e3, 6, "M"),
    known(1e6, 7, "KM"),
    known(1e-3, 9, "UM"),
    known(10.0, 10, "CM"),
];

pub(super) fn unit(units: &Units) -> Option<Unit> {
    UNITS.into_iter().find(|unit| units.is(unit.millimetres))
}

/// Coordinates without a unit are taken as millimetres.
pub(super) fn write(traces: &[Trace], units: &Units) -> String {
    let mut directory = Vec::new();
    let mut parameters = Vec::new();
    for (k, trace) in traces.iter().enumerate() {
        let own = wrapped(&spline_parameters(&trace.curve), PARAMETER_COLUMNS);
        let label: String = trace.layer.chars().filter(char::is_ascii_alphanumeric).take(8).collect();
        let first = parameters.len() + 1;
        directory.push(format!("{SPLINE_ENTITY:8}{first:8}{0:8}{0:8}{0:8}{0:8}{0:8}{0:8}00000000", 0));
        directory.push(format!("{SPLINE_ENTITY:8}{0:8}{0:8}{1:8}{0:8}{2:16}{label:>8}{0:8}", 0, own.len(), ""));
        parameters.extend(own.into_iter().map(|line| format!("{line:PARAMETER_COLUMNS$}{:8}", 2 * k + 1)));
    }

    let bounds = Trace::bounds(traces);
    let global = wrapped(&global_parameters(&bounds, unit(units).unwrap_or(UNITS[0])), GLOBAL_COLUMNS);
    let sections = [('S', vec!["Curves from varicurve".into()]), ('G', global), ('D', directory), ('P', parameters)];
    let counts: String = sections.iter().map(|(letter, lines)| format!("{letter}{:7}", lines.len())).collect();
    let mut text = String::new();
    for (letter, lines) in sections.into_iter().chain([('T', vec![counts])]) {
        for (k, line) in lines.iter().enumerate() {
            let _ = writeln!(text, "{line:GLOBAL_COLUMNS$}{letter}{:7}", k + 1);
        }
    }
    text
}

/// In the order of the standard: the delimiters, the sender, the sizes of numbers, the receiver, the scale and
/// unit, line weights, the time, the resolution and extent, the author, the version, the drafting standard, and the time of the model.
fn global_parameters(bounds: &Bounds, unit: Unit) -> Vec<String> {
    let string = |text: &str| format!("{}H{text}", text.len());
    let mut fields: Vec<_> = [",", ";", "curves", "curves", "varicurve", env!("CARGO_PKG_VERSION")].map(string).into();
    fields.extend(["32", "38", "6", "308", "15"].map(String::from));
    fields.extend([string("curves"), "1.0".into(), unit.flag.to_string(), string(unit.name), "1".into(), "1.0".into()]);
    fields.extend([string(EPOCH), fortran_real(RESOLUTION * bounds.diagonal()), fortran_real(bounds.magnitude())]);
    fields.extend(["", "", "11", "0"].map(String::from));
    fields.push(string(EPOCH));
    fields
}

fn spline_parameters(curve: &Curve) -> Vec<String> {
    let count = curve.points().len();
    let is_planar = curve.dim() == Dim::Two;
    let flags = [is_planar, curve.start() == curve.end(), curve.weights().is_none(), false].map(usize::from);
    let whole = [SPLINE_ENTITY, count - 1, curve.degree()].into_iter().chain(flags).map(|number| number.to_string());

    let weights = (0..count).map(|k| curve.weights().map_or(1.0, |weights| weights[k]));
    let points = curve.points().flat_map(<[f64; 3]>::from);
    let (first, last) = curve.domain().into_inner();
    let range_and_normal = [first, last, 0.0, 0.0, f64::from(is_planar)];
    whole
        .chain(curve.knots().iter().copied().chain(weights).chain(points).chain(range_and_normal).map(fortran_real))
        .collect()
}

/// The fields with their commas and a final semicolon, in lines that split none of them.
fn wrapped(fields: &[String], columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (k, field) in fields.iter().enumerate() {
        let field = format!("{field}{}", if k + 1 == fields.len() { ';' } else { ',' });
        match lines.last_mut() {
            Some(line) if line.len() + field.len() <= columns => *line += &field,
            _ => lines.push(field),
        }
    }
    lines
}
