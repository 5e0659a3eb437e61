//! What a DXF header says: the version and the units.

use super::record::Record;
use crate::formats::units::Units;

/// The length in millimetres of each value of `$INSUNITS`, from 1 on.
const UNITS: [f64; 21] = [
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
    1.2e6 / 3937.0,
];
/// Inches, feet, miles, microinches, mils, yards and US survey feet.
const IMPERIAL: [usize; 7] = [1, 2, 3, 8, 9, 10, 21];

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

pub(super) fn units(header: &Record) -> Units {
    let number = |name| variable(header, name)?.parse::<usize>().ok();
    let millimetres = number("$INSUNITS").and_then(|code| UNITS.get(code.checked_sub(1)?)).copied();
    Units { millimetres, is_metric: number("$MEASUREMENT").map(|flag| flag == 1), page: None }
}

pub(super) fn version(header: &Record) -> Option<DxfVersion> {
    let is_old = variable(header, "$ACADVER")?.to_ascii_uppercase().as_str() <= LAST_WITHOUT_SPLINES;
    Some(if is_old { DxfVersion::R12 } else { DxfVersion::R2000 })
}
