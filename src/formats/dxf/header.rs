//! What a DXF header says: the version and the units.

use super::record::{Record, number};
use crate::formats::units::Units;

/// In millimetres: a metre has exactly 39.37 of them.
const SURVEY_INCH: f64 = 1e5 / 3937.0;
/// The length in millimetres of each value of `$INSUNITS`, from 1 on.
const UNITS: [f64; 24] = [
    25.4,
    304.8,
    1_609_344.0,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    25.4e-3,
    914.4,
    1e-7,
    1e-6,
    1e-3,
    100.0,
    1e4,
    1e5,
    1e12,
    1.495_978_707e14,
    9.460_730_472_580_8e18,
    3.085_677_581_491_367e19,
    12.0 * SURVEY_INCH,
    SURVEY_INCH,
    36.0 * SURVEY_INCH,
    63_360.0 * SURVEY_INCH,
];
/// Inches, feet, miles, microinches, mils, yards and the US survey units.
const IMPERIAL: [usize; 10] = [1, 2, 3, 8, 9, 10, 21, 22, 23, 24];

/// The last `$ACADVER` of R12 and before.
const LAST_WITHOUT_SPLINES: &str = "AC1009";

/// A version of DXF.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DxfVersion {
    /// It has no splines, ellipses or light polylines, and no markers of subclasses.
    R12,
    /// And any later one, which takes the same entities.
    #[default]
    R2000,
}

/// The value of `$INSUNITS` for these units, if there is one.
pub(in crate::formats) fn unit_code(units: &Units) -> Option<usize> {
    UNITS.iter().position(|&unit| units.is(unit)).map(|place| place + 1)
}

pub(super) fn is_metric(units: &Units) -> bool {
    units.is_metric.unwrap_or_else(|| unit_code(units).is_none_or(|code| !IMPERIAL.contains(&code)))
}

fn variable<'a>(header: &Record<'a>, name: &str) -> Option<&'a str> {
    header.groups.windows(2).find(|pair| pair[0].value.eq_ignore_ascii_case(name)).map(|pair| pair[1].value)
}

fn whole_number(header: &Record, name: &str) -> Option<usize> {
    number(variable(header, name)?)
        .ok()
        .filter(|value| *value >= 0.0 && value.fract() == 0.0)
        .map(|value| value as usize)
}

pub(super) fn units(header: &Record) -> Units {
    let millimetres = whole_number(header, "$INSUNITS").and_then(|code| UNITS.get(code.checked_sub(1)?)).copied();
    Units { millimetres, is_metric: whole_number(header, "$MEASUREMENT").map(|flag| flag == 1), ..Units::default() }
}

/// The value of `$INSUNITS`, if it is neither a unit nor the 0 that stands for none.
pub(super) fn unknown_unit<'a>(header: &Record<'a>) -> Option<&'a str> {
    variable(header, "$INSUNITS").filter(|_| whole_number(header, "$INSUNITS").is_none_or(|code| code > UNITS.len()))
}

pub(super) fn version(header: &Record) -> Option<DxfVersion> {
    let is_old = variable(header, "$ACADVER")?.to_ascii_uppercase().as_str() <= LAST_WITHOUT_SPLINES;
    Some(if is_old { DxfVersion::R12 } else { DxfVersion::R2000 })
}
