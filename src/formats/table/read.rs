//! From the rows of a table to its curves.

use super::columns::{ColumnSet, Columns, names_coordinates};
use super::numbers::{Cell, has_decimal_commas, number};
use super::rows::{Row, Table, error_at, is_missing, is_numeric};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Curve, Dim, Shape};
use crate::base::limits;
use crate::formats::drawing::Drawing;
use crate::formats::failure::unreadable;
use crate::formats::item::{Metadata, Primitive};

/// The columns are told from so many rows.
const FIRST_ROWS: usize = 8;
/// A file has at most so many rows of titles, and of footers.
const MOST_TITLES: usize = 1000;
/// Labels of a last row that sums up the others.
const SUMMARIES: [&str; 7] = ["total", "totals", "grand total", "sum", "summe", "mean", "average"];
/// In the airfoil files of MSES, a row of two of these parts one element from the next.
const NEXT_ELEMENT: f64 = 999.0;

#[derive(Default)]
pub(in crate::formats) struct TableOptions<'a> {
    /// The user's choice of x, y and perhaps z.
    pub columns: &'a [String],
    /// Whether the rows are geomdl's x·w, y·w and w.
    pub is_premultiplied: bool,
}

pub(in crate::formats) fn read(text: &str, options: &TableOptions, drawing: &mut Drawing) -> Result<()> {
    let table = Table::new(text);
    let titles: Vec<_> = table.rows().take(MOST_TITLES).take_while(|row| !starts_data(&table, row)).collect();
    let data = table.rows().skip(titles.len());
    let first: Vec<_> = data.clone().take(FIRST_ROWS).collect();
    if first.first().is_none_or(|row| !starts_data(&table, row)) {
        return Err(unreadable("no points were found").with_hint("expected SVG, DXF, JSON, or rows of 2 or 3 numbers"));
    }

    // The header, and the columns.
    let fits_data = |row: &&Row| row.numbers() == 0 && row.width() == first[0].width() && table.separator.is_some();
    let is_asked_for = |row: &&Row| row.numbers() == 0 && !options.columns.is_empty();
    let header = titles
        .iter()
        .rfind(|row| names_coordinates(row))
        .or(titles.iter().rfind(fits_data))
        .or(titles.iter().rfind(is_asked_for));
    for title in titles.iter().filter(|title| header.is_none_or(|header| header.line != title.line)) {
        drawing.skip(format!("title on line {}", title.line));
    }
    let columns = Columns::find(header, &first, options.columns, options.is_premultiplied)?;
    drawing
        .notes
        .extend(columns.note.as_ref().map(|note| format!("{}: {}", drawing.name, note.replace(char::is_control, " "))));

    let used: Vec<usize> = columns.sets.iter().flat_map(ColumnSet::all).collect();
    let cells = data.clone().take(limits::POINTS).flat_map(|row| {
        let numeric = used.iter().map(|&k| row.field(k)).filter(|field| is_numeric(field));
        numeric.map(|text| Cell { line: row.line, text: text.into() }).collect::<Vec<_>>()
    });
    let reader = RowReader {
        table: &table,
        columns: &columns,
        has_decimal_commas: has_decimal_commas(cells, table.separator)?,
        widest: header.map_or(0, Row::width).max(if header.is_some_and(names_coordinates) {
            0
        } else {
            first[0].width()
        }),
    };
    for set in &columns.sets {
        let list = reader.list(set, data.clone(), drawing)?;
        list.add_to(drawing, set, &columns, options)?;
    }
    Ok(())
}

/// A row that is shaped like data and holds a number is data, even if the rest is mistyped.
fn starts_data(table: &Table, row: &Row) -> bool {
    let Some(typical) = &table.typical else { return false };
    let is_word = |field: &String| field.matches(char::is_alphabetic).count() > 1 && !is_missing(field);
    let has_word_for_number =
        row.fields.iter().zip(&typical.fields).any(|(own, usual)| is_word(own) && is_numeric(usual));
    let is_title = table.separator.is_none()
        && (has_word_for_number || (row.numbers() == 1 && row.fields[0].len() == 1 && !is_numeric(&row.fields[0])));
    let is_like_data = row.fields.len() > 1 && typical.fields.len() == row.fields.len() && !is_title;
    let has_only_gaps = row.fields.iter().all(|field| is_missing(field) || field.is_empty());
    // The grid's extent, as the airfoil files of ISES give it.
    let is_extent =
        table.separator.is_none() && typical.fields.len() == 2 && (4..=5).contains(&row.numbers()) && row.line == 2;
    !is_extent
        && ((row.numbers() >= 2 && row.numbers() == row.filled())
            || (is_like_data && (row.numbers() > 0 || has_only_gaps)))
}

/// Where a row may start another curve.
struct Division {
    /// The number of points before it.
    at: usize,
    label: String,
}

#[derive(Default)]
struct PointList {
    points: Vec<[f64; 3]>,
    weights: Vec<f64>,
    /// Where the label changes, the first row included, and where a blank row stands.
    by_label: Vec<Division>,
    by_blank: Vec<Division>,
}

struct RowReader<'a> {
    table: &'a Table<'a>,
    columns: &'a Columns,
    has_decimal_commas: bool,
    /// No row may have more fields.
    widest: usize,
}

impl RowReader<'_> {
    fn value(&self, row: &Row, column: usize) -> Result<f64> {
        match row.field(column) {
            "" => Err(error_at(row.line, format!("column {} is missing", column + 1))),
            field => number(field, self.has_decimal_commas)
                .ok_or_else(|| error_at(row.line, format!("`{field}` is not a number"))),
        }
    }

    /// Words after the data are a footer, unless they stand as a row of it would.
    fn is_footer(&self, row: &Row) -> bool {
        let has_columns = self.table.separator.is_some() && row.fields.len() >= self.widest && row.filled() > 1;
        let has_words = row
            .fields
            .iter()
            .any(|field| field.contains(char::is_alphabetic) && !is_numeric(field) && !is_missing(field));
        let is_mistyped = !row.follows_blank && (has_columns || (row.fields.len() == self.widest && row.numbers() > 0));
        let is_summary = row.numbers() >= 2
            && row
                .fields
                .iter()
                .any(|field| SUMMARIES.iter().any(|word| field.trim_end_matches(':').eq_ignore_ascii_case(word)));
        is_summary || (has_words && !is_mistyped && (row.numbers() < 2 || !starts_data(self.table, row)))
    }

    fn list(&self, set: &ColumnSet, rows: impl Iterator<Item = Row>, drawing: &mut Drawing) -> Result<PointList> {
        let mut list = PointList::default();
        let mut words = Vec::<Row>::new();
        let mut has_ended = false;
        for row in rows {
            // Of curves side by side, one may end before the others.
            if self.columns.sets.len() > 1 && set.all().all(|column| row.field(column).is_empty()) {
                has_ended = true;
                continue;
            }
            if !list.points.is_empty() && words.len() < MOST_TITLES && self.is_footer(&row) {
                words.push(row);
                continue;
            }
            // Between blocks, words are the title of the next. Among the points they are a mistake.
            let titled = words.first().map(|title| title.follows_blank);
            if let Some(wrong) = words.first().filter(|_| titled == Some(false)) {
                set.all().try_for_each(|column| self.value(wrong, column).map(drop))?;
            }
            words.drain(..).for_each(|title| drawing.skip(format!("title on line {}", title.line)));
            if std::mem::take(&mut has_ended) || row.follows_blank || titled.is_some() {
                list.by_blank.push(Division { at: list.points.len(), label: String::new() });
            }
            self.add_row(&row, set, &mut list)?;
            if list.points.len() > limits::TABLE_ROWS {
                return Err(Error::new(ErrorKind::Limit, format!("it has over {} rows", limits::TABLE_ROWS)));
            }
        }
        words.iter().for_each(|footer| drawing.skip(format!("footer on line {}", footer.line)));
        Ok(list)
    }

    fn add_row(&self, row: &Row, set: &ColumnSet, list: &mut PointList) -> Result<()> {
        if row.width() > self.widest {
            return Err(error_at(
                row.line,
                format!("this row has {} fields, but the first has {}", row.width(), self.widest),
            )
            .with_hint("with decimal commas, part the columns with semicolons"));
        }
        let mut point = [0.0; 3];
        for (coordinate, &column) in point.iter_mut().zip(&set.coordinates) {
            *coordinate = self.value(row, column)?;
        }
        let at = list.points.len();
        if point == [NEXT_ELEMENT, NEXT_ELEMENT, 0.0]
            && list.points.last().is_some_and(|last| last[0].abs() < 2.0)
            && self.table.separator.is_none()
        {
            list.by_blank.push(Division { at, label: String::new() });
            return Ok(());
        }

        let label = self.columns.label.map_or("", |column| row.field(column));
        let lone_row = list.by_label.last().is_some_and(|last| last.at + 1 == at && last.label != label);
        if lone_row && !self.columns.is_label_sure {
            // The labels name points, and not curves.
            list.by_label.clear();
        } else if at == 0 || list.by_label.last().is_some_and(|last| last.label != label) {
            list.by_label.push(Division { at, label: label.into() });
        }
        let last_division = [&list.by_label, &list.by_blank].into_iter().filter_map(|all| Some(all.last()?.at)).max();
        if at - last_division.unwrap_or(0) >= limits::POINTS {
            return Err(Error::new(ErrorKind::Limit, format!("line {}: the curve has too many points", row.line))
                .with_hint(format!("a curve may have {}", limits::POINTS)));
        }
        list.points.push(point);
        list.weights.extend(set.weight.map(|column| self.value(row, column)).transpose()?);
        Ok(())
    }
}

impl PointList {
    /// Lednicer's airfoil files start with the numbers of points on the two surfaces.
    fn surfaces(&self) -> Option<[usize; 2]> {
        let (&[upper, lower, _], rest) = self.points.split_first()?;
        let are_counts = [upper, lower].iter().all(|count| *count >= 2.0 && count.fract() == 0.0)
            && upper + lower == rest.len() as f64;
        let upper = upper as usize;
        // Both run from the leading edge.
        let starts_again = || self.by_blank.iter().any(|blank| blank.at == upper + 1) || rest[0][0] == rest[upper][0];
        (are_counts && starts_again()).then(|| [1, upper + 1])
    }

    fn add_to(
        mut self,
        drawing: &mut Drawing,
        set: &ColumnSet,
        columns: &Columns,
        options: &TableOptions,
    ) -> Result<()> {
        let count = self.points.len();
        let leaves_curves = |divisions: &[Division]| {
            let starts = || divisions.iter().map(|division| division.at);
            divisions.len() > 1 && starts().zip(starts().skip(1).chain([count])).all(|(from, to)| to >= from + 2)
        };
        let surfaces = self.surfaces();
        self.by_blank.retain(|blank| blank.at > 0);
        self.by_blank.insert(0, Division { at: 0, label: String::new() });
        self.by_blank.dedup_by_key(|blank| blank.at);
        let divisions = match surfaces {
            Some([upper, lower]) => {
                vec![Division { at: upper, label: "upper".into() }, Division { at: lower, label: "lower".into() }]
            }
            None if columns.is_label_sure || leaves_curves(&self.by_label) => self.by_label,
            None if leaves_curves(&self.by_blank) => self.by_blank,
            None => vec![Division { at: 0, label: String::new() }],
        };

        let dim = Dim::from_count(set.coordinates.len()).unwrap_or(Dim::Three);
        let ends = divisions.iter().skip(1).map(|next| next.at).chain([count]);
        for (Division { at, label }, end) in divisions.iter().zip(ends) {
            let mut points = self.points[*at..end].to_vec();
            let weights = self.weights.get(*at..end).filter(|_| set.weight.is_some()).map(Vec::from);
            for (point, weight) in points.iter_mut().zip(weights.iter().flatten()).filter(|_| options.is_premultiplied)
            {
                *point = point.map(|coordinate| if *weight > 0.0 { coordinate / weight } else { coordinate });
            }
            let curve = Curve::from_points(dim, points, Shape { weights, ..Shape::default() })?;
            let may_continue = *at > 0 && surfaces.is_none() && !columns.is_label_sure;
            drawing.add(
                Ok(curve),
                Metadata { may_continue, ..Metadata::new("list of control points", label, Primitive::List) },
            )?;
        }
        Ok(())
    }
}
