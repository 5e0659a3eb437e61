//! Which columns of a table are the coordinates.

use super::rows::{Row, error_at, is_numeric};
use crate::base::error::{Error, ErrorKind, Result};
use crate::formats::text::printable;

const WEIGHT: [&str; 3] = ["w", "weight", "weights"];
/// Names of a column whose value is the same along a curve.
const GROUP: [&str; 13] = [
    "path", "part", "segment", "contour", "shape", "track", "line", "polyline", "group", "stroke", "side", "surface",
    "series",
];
/// Names of a column that counts or times the rows.
const COUNTER: [&str; 18] = [
    "id",
    "index",
    "idx",
    "i",
    "no",
    "nr",
    "num",
    "number",
    "point",
    "pt",
    "pnt",
    "t",
    "time",
    "timestamp",
    "frame",
    "station",
    "row",
    "fid",
];
/// Words by which the columns of curves that stand side by side may differ.
const SIDES: [&str; 12] = ["left", "right", "l", "r", "upper", "lower", "u", "top", "bottom", "a", "b", "curve"];

/// The names that x, y and z go by in one trade.
struct Naming {
    axes: [&'static [&'static str]; 3],
    remark: &'static str,
}

const HEIGHT: &[&str] = &["z", "h", "height", "elevation", "elev", "ele", "altitude", "alt", "level", "höhe"];
const NAMINGS: [Naming; 3] = [
    Naming { axes: [&["x"], &["y"], &["z"]], remark: "" },
    Naming {
        axes: [
            &["easting", "eastings", "east", "e", "rechtswert"],
            &["northing", "northings", "north", "n", "hochwert"],
            HEIGHT,
        ],
        remark: "",
    },
    // A height in metres does not go with degrees.
    Naming {
        axes: [&["longitude", "lon", "long", "lng"], &["latitude", "lat"], &[]],
        remark: " Degrees are used as they stand, so shapes are stretched from east to west.",
    },
];

/// The columns of one curve.
pub(super) struct ColumnSet {
    pub coordinates: Vec<usize>,
    pub weight: Option<usize>,
}

impl ColumnSet {
    pub fn all(&self) -> impl Iterator<Item = usize> + Clone {
        self.coordinates.iter().copied().chain(self.weight)
    }
}

pub(super) struct Columns {
    /// More than one where curves stand side by side.
    pub sets: Vec<ColumnSet>,
    /// One whose value may change from curve to curve, and whether it is called `curve` and so surely does.
    pub label: Option<usize>,
    pub is_label_sure: bool,
    /// Which were used, unless that is plain.
    pub note: Option<String>,
}

fn words(field: &str) -> impl Iterator<Item = String> {
    field.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_lowercase)
}

fn is_called(field: &str, names: &[&str]) -> bool {
    words(field).any(|word| names.contains(&word.as_str()))
}

fn called<'a>(header: &'a Row, names: &'a [&str]) -> impl Iterator<Item = usize> + 'a {
    (0..header.fields.len()).filter(move |&k| is_called(&header.fields[k], names))
}

impl Naming {
    /// From a header such as `x,y`, `X (mm)`, `pos_x` or `x1,y1,x2,y2`.
    fn sets(&self, header: &Row) -> Option<Vec<ColumnSet>> {
        // A further column of an axis counts if its name is like the first one's, and so `vel_x` does not.
        let [xs, ys, zs] = self.axes.map(|names| {
            let rest =
                |k: usize| words(&header.fields[k]).filter(|word| !SIDES.contains(&word.as_str())).collect::<Vec<_>>();
            let first = called(header, names).next().map(rest);
            called(header, names).filter(|&k| Some(rest(k)) == first).collect::<Vec<_>>()
        });
        let weights: Vec<_> = called(header, &WEIGHT).collect();
        let set = |k: usize| ColumnSet {
            coordinates: [xs.get(k), ys.get(k), zs.get(k)].into_iter().flatten().copied().collect(),
            weight: weights.get(k).copied(),
        };
        let count = xs.len().min(ys.len());
        (count > 0 && xs[0] != ys[0]).then(|| (0..count).map(set).collect())
    }
}

pub(super) fn names_coordinates(row: &Row) -> bool {
    NAMINGS.iter().any(|naming| naming.sets(row).is_some())
}

impl Columns {
    /// `data` is the first few rows. `chosen` is the user's own choice, by names or by numbers from 1.
    pub fn find(header: Option<&Row>, data: &[Row], chosen: &[String], has_weights: bool) -> Result<Self> {
        let named = header
            .and_then(|header| NAMINGS.iter().enumerate().find_map(|(k, naming)| Some((k, naming.sets(header)?))));
        let mut remark = "";
        let mut is_plain = true;
        let sets = match named {
            _ if !chosen.is_empty() => {
                let coordinates =
                    chosen.iter().map(|name| chosen_column(name, header, &data[0])).collect::<Result<_>>()?;
                is_plain = false;
                vec![ColumnSet { coordinates, weight: None }]
            }
            Some((k, sets)) => {
                remark = NAMINGS[k].remark;
                is_plain = k == 0 && sets.len() == 1;
                sets
            }
            None => {
                let set = unnamed(header, data, has_weights)?;
                if set.coordinates.len() == 3 && data.len() > 2 && counts_rows(data, set.coordinates[0]) {
                    remark = " The first of them only counts the rows, so it may be an id.";
                    is_plain = false;
                }
                vec![set]
            }
        };

        let is_used = |column: &usize| sets.iter().any(|set| set.all().any(|used| used == *column));
        let spare = |names: &[&str]| header.and_then(|header| called(header, names).find(|column| !is_used(column)));
        let mut others = (0..data[0].width()).filter(|column| !is_used(column));
        let sure = spare(&["curve"]);
        is_plain &= others.clone().all(|column| Some(column) == sure || !is_numeric(data[0].field(column)));
        let label =
            sure.or(spare(&GROUP)).or(others.find(|&column| !is_numeric(data[0].field(column)))).or(spare(&["id"]));
        let note = (!is_plain).then(|| {
            describe(&sets, header) + remark + if chosen.is_empty() { " --columns chooses others." } else { "" }
        });
        Ok(Self { sets, label, is_label_sure: sure.is_some(), note })
    }
}

fn describe(sets: &[ColumnSet], header: Option<&Row>) -> String {
    let name = |column: usize| match header.map(|header| header.field(column)).filter(|name| !name.is_empty()) {
        Some(name) => format!("column {} (`{name}`)", column + 1),
        None => format!("column {}", column + 1),
    };
    let axes = |set: &ColumnSet| {
        let parts: Vec<_> = ["x", "y", "z"]
            .iter()
            .zip(&set.coordinates)
            .map(|(axis, &column)| format!("{axis} is {}", name(column)))
            .collect();
        parts.join(", ")
    };
    sets.iter().take(2).map(axes).collect::<Vec<_>>().join("; in the next curve ") + "."
}

fn chosen_column(name: &str, header: Option<&Row>, first: &Row) -> Result<usize> {
    let fields = header.map_or(&[][..], |header| &header.fields);
    let by_name = fields.iter().position(|field| field.to_lowercase() == name.to_lowercase());
    let by_word = || fields.iter().position(|field| is_called(field, &[&name.to_lowercase()]));
    let by_number = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < first.fields.len());
    by_name.or_else(by_number).or_else(by_word).ok_or_else(|| {
        let names = printable(fields.iter().map(|field| format!(", or `{field}`")).collect());
        Error::new(ErrorKind::Value, format!("there is no column `{name}`"))
            .with_hint(format!("give a number from 1 to {}{names}", first.fields.len()))
    })
}

/// Whether a column goes up by one from row to row.
fn counts_rows(data: &[Row], column: usize) -> bool {
    let value = |row: &Row| row.field(column).parse::<u32>().ok().map(u64::from);
    data.len() > 1
        && data.windows(2).all(|pair| value(&pair[0]).is_some_and(|count| value(&pair[1]) == Some(count + 1)))
}

/// Without names of axes, the columns that hold numbers are the coordinates, less those that count the rows.
fn unnamed(header: Option<&Row>, data: &[Row], has_weights: bool) -> Result<ColumnSet> {
    let first = &data[0];
    let mut coordinates: Vec<_> = (0..first.fields.len()).filter(|&k| is_numeric(&first.fields[k])).collect();
    let weight = if has_weights { coordinates.pop() } else { None };
    let is_counter = |&column: &usize| match header.map(|header| header.field(column)) {
        Some(name) => name.is_empty() || name == "#" || is_called(name, &COUNTER) || is_called(name, &GROUP),
        None => column == 0 && coordinates.len() == 4 && data.len() > 2 && counts_rows(data, column),
    };
    let kept: Vec<_> = coordinates.iter().copied().filter(|column| !is_counter(column)).collect();
    let coordinates = if kept.len() >= 2 { kept } else { coordinates };
    if !(2..=3).contains(&coordinates.len()) {
        return Err(error_at(first.line, format!("a point has 2 or 3 coordinates, not {}", coordinates.len()))
            .with_hint(
                "choose them with --columns 2,3, or name them in a header row: x, y, and perhaps z, w and curve",
            ));
    }
    Ok(ColumnSet { coordinates, weight })
}
