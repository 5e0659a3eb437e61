//! Lists of points in CSV or plain text, as people and spreadsheets save them.

use super::failure::unreadable;
use super::{Drawing, Rows, fit};
use crate::error::{Error, Result};
use crate::geometry::{Curve, Shape};

/// Lists the curve that the rows give: as its control points, or as samples to fit.
pub(super) fn add(
    points: Vec<Vec<f64>>,
    weights: Option<Vec<f64>>,
    name: &str,
    rows: Rows,
    drawing: &mut Drawing,
) -> Result<()> {
    let given = Curve::from_rows(&points, Shape { weights, ..Shape::default() })?;
    if rows == Rows::ControlPoints {
        return drawing.add(Ok(given), "list of control points", name, true);
    }
    let fit::Fit { curve, distance } = fit::fit(given.dim(), &given.points().collect::<Vec<_>>())?;
    let (samples, count) = (points.len(), curve.points().len());
    drawing.notes.push(format!(
        "{}: fitted {count} control points to {samples} samples, which lie {distance:.2e} from the curve (rms).",
        drawing.name
    ));
    drawing.has_fit = true;
    drawing.add(Ok(curve), "fit to samples", name, true)
}

struct TableRow {
    line: usize,
    fields: Vec<String>,
}

impl TableRow {
    fn error(&self, message: impl std::fmt::Display) -> Error {
        unreadable(format!("line {}: {}", self.line, super::text::printable(&message.to_string())))
    }
}

/// Whether a field is made of what numbers are made of, in any spelling.
fn is_numeric(field: &str) -> bool {
    field.contains(|c: char| c.is_ascii_digit()) && field.chars().all(|c| c.is_ascii_digit() || "+-.,eE' ".contains(c))
}

/// The separator of most of the last lines, which are data and not titles.
fn separator(lines: &[(usize, String)]) -> Option<u8> {
    let data: Vec<_> = lines
        .iter()
        .rev()
        .map(|(_, line)| line)
        .filter(|line| line.contains(|c: char| c.is_ascii_digit()))
        .take(3)
        .collect();
    let is_spaced = |line: &&&String| {
        let words: Vec<_> = line.split_whitespace().collect();
        words.len() > 1 && words.iter().all(|word| is_numeric(word) && !word.starts_with(',') && !word.ends_with(','))
    };
    let most = |count: usize| 2 * count > data.len();
    let has = |mark: &u8| {
        most(data.iter().filter(|line| line.trim().trim_end_matches(';').contains(char::from(*mark))).count())
    };
    [b';', b'\t', b'|']
        .into_iter()
        .find(has)
        .or(Some(b',').filter(|mark| has(mark) && !most(data.iter().filter(is_spaced).count())))
}

fn split(text: &str) -> Result<(Vec<TableRow>, Option<u8>)> {
    let mut lines = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let line = line
            .replace(['−', '–'], "-")
            .replace(['\u{a0}', '\u{202f}', '\u{2009}'], " ")
            .replace(['\u{200b}', '\u{feff}'], "");
        let narrowed =
            |c: char| char::from_u32(u32::from(c).wrapping_sub(0xfee0)).filter(char::is_ascii_graphic).unwrap_or(c);
        let line: String = line.chars().map(narrowed).collect();
        let line = line.split(" #").next().unwrap_or_default().trim_matches(' ');
        if line.starts_with(['(', '[']) {
            // Points in brackets, perhaps several to a line.
            let groups = line.split([')', ']']).map(|group| group.trim_start_matches([',', ';', ' ', '\t', '(', '[']));
            lines.extend(groups.map(|group| (number, group.to_owned())));
        } else if !line.starts_with(['#', '%'])
            && !line.starts_with("//")
            && !line.trim_matches('"').to_ascii_lowercase().starts_with("sep=")
        {
            lines.push((number, line.to_owned()));
        }
    }
    let (separator, mut rows) = (separator(&lines), Vec::new());
    for (line, text) in lines {
        let mut fields: Vec<String> = match separator {
            Some(mark) if text.contains('"') => {
                let mut reader =
                    csv::ReaderBuilder::new().delimiter(mark).has_headers(false).from_reader(text.as_bytes());
                let record =
                    reader.records().next().transpose().map_err(|error| unreadable(format!("line {line}: {error}")))?;
                record.iter().flatten().map(String::from).collect()
            }
            Some(mark) => text.split(char::from(mark)).map(String::from).collect(),
            None => text.split_whitespace().map(String::from).collect(),
        };
        fields.iter_mut().for_each(|field| *field = field.trim().trim_matches(['"', ';']).trim().into());
        if fields.iter().any(|field| !field.is_empty()) {
            rows.push(TableRow { line, fields });
        }
    }
    Ok((rows, separator))
}

/// The columns of x, y and perhaps z, of the weight, and of the name of the curve.
struct Columns {
    coordinates: Vec<usize>,
    weight: Option<usize>,
    curve: Option<usize>,
}

impl Columns {
    /// From a header such as `x,y`, `X (mm)` or `pos_x`.
    fn named(header: &TableRow) -> Option<Self> {
        let find = |names: &[&str]| {
            let has_word = |field: &String| {
                field
                    .split(|c: char| !c.is_alphabetic())
                    .any(|word| names.iter().any(|name| word.eq_ignore_ascii_case(name)))
            };
            header.fields.iter().position(has_word)
        };
        let (x, y) = find(&["x"]).zip(find(&["y"])).filter(|(x, y)| x != y)?;
        Some(Self {
            coordinates: [x, y].into_iter().chain(find(&["z"])).collect(),
            weight: find(&["w", "weight", "weights"]),
            curve: find(&["curve"]),
        })
    }

    /// Without a header, the columns that hold numbers are the coordinates.
    fn unnamed(first: &TableRow) -> Result<Self> {
        let coordinates: Vec<_> = (0..first.fields.len()).filter(|&k| is_numeric(&first.fields[k])).collect();
        if !(2..=3).contains(&coordinates.len()) {
            return Err(first
                .error(format!("a point has 2 or 3 coordinates, not {}", coordinates.len()))
                .with_hint("name the columns in a header row: x, y, and perhaps z, w and curve"));
        }
        Ok(Self { coordinates, weight: None, curve: None })
    }
}

/// Whether the decimal mark is a comma. A file in which that cannot be told is refused.
fn has_decimal_commas<'a>(
    fields: impl Iterator<Item = (&'a TableRow, &'a str)> + Clone,
    separator: Option<u8>,
) -> Result<bool> {
    let last_mark = |field: &str| field.rfind([',', '.']).map(|at| (field.as_bytes()[at] == b',', at));
    // In 1,234 or 1.234 the mark may part thousands. Anywhere else it is the decimal mark.
    let may_group = |field: &str| {
        let groups: Vec<_> = field.trim_start_matches(['+', '-']).split([',', '.']).collect();
        let is_one_mark = !(field.contains(',') && field.contains('.'));
        is_one_mark
            && (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
    };
    let find = |comma: bool, sure: bool| {
        fields
            .clone()
            .find(|(_, field)| last_mark(field).is_some_and(|mark| mark.0 == comma) && may_group(field) != sure)
    };
    let ambiguous = |(row, field): (&TableRow, &str), other: &str| {
        Err(row
            .error(format!("in `{field}` the comma may be a decimal mark, or {other}"))
            .with_hint("write decimals with a point, or part the columns with semicolons"))
    };
    match (find(true, true), find(true, false), find(false, true)) {
        (Some(field), ..) | (_, Some(field), _) if separator.is_none() => ambiguous(field, "may part two coordinates"),
        (Some((row, field)), _, Some((_, other))) => {
            Err(row.error(format!("`{field}` has a decimal comma, but `{other}` has a decimal point")))
        }
        (Some(_), ..) => Ok(true),
        (None, Some(field), None) if separator != Some(b';') => ambiguous(field, "may part thousands"),
        (None, Some(_), None) => Ok(true),
        _ => Ok(false),
    }
}

fn number(field: &str, has_decimal_commas: bool) -> Option<f64> {
    let (mark, grouping) = if has_decimal_commas { (',', ['.', ' ', '\'']) } else { ('.', [',', ' ', '\'']) };
    let (whole, fraction) = field.split_once(mark).unwrap_or((field, ""));
    let is_grouped_well = whole.split(grouping).skip(1).all(|group| group.len() == 3) && !fraction.contains(grouping);
    field.replace(grouping, "").replace(mark, ".").parse().ok().filter(|x: &f64| is_grouped_well && x.is_finite())
}

pub(super) fn read(text: &str, rows: Rows, drawing: &mut Drawing) -> Result<()> {
    let (all, separator) = split(text)?;
    // A row that is shaped like the last and holds a number is data, even if the rest is mistyped.
    let is_data = |row: &TableRow| {
        let (numbers, filled) =
            (row.fields.iter().filter(|f| is_numeric(f)).count(), row.fields.iter().filter(|f| !f.is_empty()).count());
        let is_like_last = row.fields.len() > 1 && all.last().is_some_and(|last| last.fields.len() == row.fields.len());
        let is_title_and_number = separator.is_none() && numbers == 1 && !is_numeric(&row.fields[0]);
        (numbers >= 2 && numbers == filled) || (numbers > 0 && is_like_last && !is_title_and_number)
    };
    let first = all.iter().position(is_data).ok_or_else(|| {
        unreadable("no points were found").with_hint("expected SVG, DXF, JSON, or rows of 2 or 3 numbers")
    })?;
    let (titles, data) = all.split_at(first);
    let header = titles.iter().rev().find_map(|row| Some((row, Columns::named(row)?)));
    for title in titles.iter().filter(|title| header.as_ref().is_none_or(|(row, _)| row.line != title.line)) {
        drawing.skip(format!("title on line {}", title.line));
    }
    let width = |row: &TableRow| row.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1);
    let widest = width(header.as_ref().map_or(&data[0], |(row, _)| row));
    let columns = header.map_or_else(|| Columns::unnamed(&data[0]), |(_, columns)| Ok(columns))?;
    let used: Vec<usize> = columns.coordinates.iter().copied().chain(columns.weight).collect();
    let fields = data.iter().flat_map(|row| used.iter().filter_map(move |&k| Some((row, row.fields.get(k)?.as_str()))));
    let has_decimal_commas = has_decimal_commas(fields.filter(|(_, field)| is_numeric(field)), separator)?;
    let name = |row: &'_ TableRow| columns.curve.and_then(|k| row.fields.get(k)).cloned().unwrap_or_default();
    for run in data.chunk_by(|a, b| name(a) == name(b)) {
        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for row in run {
            if width(row) > widest {
                let hint = "with decimal commas, part the columns with semicolons";
                return Err(row
                    .error(format!("this row has {} fields, but the first has {widest}", width(row)))
                    .with_hint(hint));
            }
            let value = |&k: &usize| match row.fields.get(k).filter(|field| !field.is_empty()) {
                Some(field) => {
                    number(field, has_decimal_commas).ok_or_else(|| row.error(format!("`{field}` is not a number")))
                }
                None => Err(row.error(format!("column {} is missing", k + 1))),
            };
            points.push(columns.coordinates.iter().map(value).collect::<Result<Vec<_>>>()?);
            weights.extend(columns.weight.as_ref().map(value).transpose()?);
        }
        add(points, columns.weight.map(|_| weights), &name(&run[0]), rows, drawing)?;
    }
    Ok(())
}
