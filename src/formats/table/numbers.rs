//! Numbers in a table, with either decimal mark.

use super::rows::error_at;
use crate::base::error::Result;

pub(super) struct Cell {
    pub line: usize,
    pub text: String,
}

/// Whether the decimal mark is a comma. A file in which that cannot be told is refused.
pub(super) fn has_decimal_commas(fields: impl Iterator<Item = Cell>, separator: Option<u8>) -> Result<bool> {
    let last_mark = |field: &str| field.rfind([',', '.']).map(|at| field.as_bytes()[at]);
    // In 1,234 or 1.234 the mark may part thousands. Anywhere else it is the decimal mark.
    let may_group = |field: &str| {
        let groups: Vec<_> = field.trim_start_matches(['+', '-']).split([',', '.']).collect();
        let is_one_mark = !(field.contains(',') && field.contains('.'));
        is_one_mark
            && (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
    };

    // The first field of each kind.
    let [mut sure_comma, mut unsure_comma, mut sure_point] = [None, None, None];
    for cell in fields {
        let first = match (last_mark(&cell.text), may_group(&cell.text)) {
            (Some(b','), false) => &mut sure_comma,
            (Some(b','), true) => &mut unsure_comma,
            (Some(_), false) => &mut sure_point,
            _ => continue,
        };
        first.get_or_insert(cell);
    }
    let ambiguous = |Cell { line, text }: Cell, other: &str| {
        Err(error_at(line, format!("in `{text}` the comma may be a decimal mark, or {other}"))
            .with_hint("write decimals with a point, or part the columns with semicolons"))
    };
    match (sure_comma, unsure_comma, sure_point) {
        (Some(cell), ..) | (_, Some(cell), _) if separator.is_none() => ambiguous(cell, "may part two coordinates"),
        (Some(Cell { line, text }), _, Some(other)) => {
            Err(error_at(line, format!("`{text}` has a decimal comma, but `{}` has a decimal point", other.text)))
        }
        (Some(_), ..) => Ok(true),
        (None, Some(cell), None) if separator != Some(b';') => ambiguous(cell, "may part thousands"),
        (None, Some(_), None) => Ok(true),
        _ => Ok(false),
    }
}

pub(super) fn number(field: &str, has_decimal_commas: bool) -> Option<f64> {
    let (mark, grouping) = if has_decimal_commas { (',', ['.', ' ', '\'']) } else { ('.', [',', ' ', '\'']) };
    let (whole, fraction) = field.split_once(mark).unwrap_or((field, ""));
    let is_grouped_well = whole.split(grouping).skip(1).all(|group| group.len() == 3) && !fraction.contains(grouping);
    field.replace(grouping, "").replace(mark, ".").parse().ok().filter(|x: &f64| is_grouped_well && x.is_finite())
}
