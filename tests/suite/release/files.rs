//! What is pinned of the files that a command writes.

use serde_json::{Value, json};

fn number_or_text(field: &str) -> Value {
    field.trim().parse::<f64>().map_or_else(|_| json!(field), |number| json!(number))
}

pub fn table(csv: &str) -> Value {
    csv.lines().map(|row| row.split(',').map(number_or_text).collect::<Value>()).collect()
}

/// Each line of `list` from this word on. From `degree` it has the count of points, which shows `--tolerance`.
pub fn listed_from(word: &str, listing: &str) -> Value {
    listing.lines().filter_map(|line| line.find(word).map(|at| &line[at..])).collect()
}

/// The version, and each entity's type, layer and degree, which show `--dxf-version` and `--as`.
pub fn dxf_details(dxf: &str, listing: &str) -> Value {
    let version = dxf.lines().map(str::trim).skip_while(|line| *line != "$ACADVER").nth(2);
    let entities = listing.lines().filter_map(|line| {
        let (description, shape) = line.trim_start().split_once("  ")?.1.split_once(':')?;
        let without_handle = description.split(" \"").next()?;
        Some(format!("{without_handle},{}", shape.split(',').nth(1)?))
    });
    json!({ "version": version, "entities": entities.collect::<Vec<_>>() })
}

/// The count of splines, and all points in their order.
pub fn step_curves(step: &str) -> Value {
    let point = |entity: &str| -> Option<Value> {
        let coordinates = entity.split_once("CARTESIAN_POINT(")?.1.split_once('(')?.1.split_once(')')?.0;
        Some(coordinates.split(',').map(number_or_text).collect())
    };
    let points: Vec<_> = step.split(';').filter_map(point).collect();
    json!({ "splines": step.matches("B_SPLINE_CURVE_WITH_KNOTS").count(), "points": points })
}

/// The parameters of each entity.
pub fn iges_curves(iges: &str) -> Value {
    const DATA_COLUMNS: usize = 64;
    const SECTION_COLUMN: usize = 72;

    let rows = iges.lines().filter(|row| row.as_bytes().get(SECTION_COLUMN) == Some(&b'P'));
    let data: String = rows.map(|row| row[..DATA_COLUMNS].trim()).collect();
    data.split_terminator(';').map(|entity| entity.split(',').map(number_or_text).collect::<Value>()).collect()
}

pub fn plot_parts(svg: &str) -> Value {
    let document = roxmltree::Document::parse(svg).unwrap();
    let count = |class| document.descendants().filter(|node| node.attribute("class") == Some(class)).count();
    let mut parts: Value =
        ["neighbour", "piece", "polygon", "comb"].into_iter().map(|class| (class, count(class))).collect();
    for class in ["grid", "legend", "title", "outline", "open"] {
        parts[format!("has_{class}")] = json!(count(class) > 0);
    }
    parts["has_labels"] = json!(document.descendants().any(|node| node.has_tag_name("tspan")));
    parts
}
