//! Reading curves from JSON: geomdl's files, our results, gaps as `batch` takes them, and plain
//! lists of points. Keys may be in any letter case.

use serde_json::Value;

use super::drawing::Drawing;
use super::failure::unreadable;
use super::foreign::Foreign;
use super::item::{Metadata, Primitive};
use crate::base::error::{Error, Result};
use crate::base::geometry::{Curve, Shape, rhino_degree};

fn get<'a>(object: &'a Value, key: &str) -> Option<&'a Value> {
    let entries = object.as_object()?.iter();
    entries
        .filter(|(own, value)| own.trim().eq_ignore_ascii_case(key) && !value.is_null())
        .map(|(_, value)| value)
        .next()
}

fn numbers(value: &Value, what: &str) -> Result<Vec<f64>> {
    let list = value.as_array().and_then(|list| list.iter().map(Value::as_f64).collect());
    list.ok_or_else(|| unreadable(format!("{what} must be a list of numbers")))
}

fn rows_of(value: &Value) -> Result<Vec<Vec<f64>>> {
    let list = value.as_array().ok_or_else(|| unreadable("the points must be a list"))?;
    list.iter().map(|point| numbers(point, "a point")).collect()
}

/// The knots decide the degree. The stated one counts only without them, or to show that the outer two are left out.
fn curve(points: &Value, [degree, knots, weights]: [Option<&Value>; 3]) -> Result<Curve> {
    let points = rows_of(points)?;
    let knots = knots.map(|knots| numbers(knots, "the knots")).transpose()?;
    let stated = degree.and_then(Value::as_f64).filter(|degree| degree.fract() == 0.0).map(|degree| degree as usize);
    let degree = match &knots {
        Some(knots) => rhino_degree(points.len(), knots, stated),
        None if degree.is_some() => Some(stated.ok_or_else(|| unreadable("the degree must be a whole number"))?),
        None => None,
    };
    let weights = weights.map(|weights| numbers(weights, "the weights")).transpose()?;
    Curve::from_rows(&points, Shape { degree, knots, weights })
}

pub(super) fn read(text: &str, drawing: &mut Drawing) -> Result<()> {
    let text = text.replace('−', "-").replace('\u{a0}', " ").replace("\r\n", "\n").replace('\r', "\n");
    for value in serde_json::Deserializer::from_str(&text).into_iter() {
        let value = value.map_err(|error| invalid(&text, &error))?;
        if let Some(foreign) = get(&value, "type").and_then(Value::as_str).and_then(Foreign::of_json_type)
            && ["coordinates", "features", "geometry", "geometries"].iter().any(|key| get(&value, key).is_some())
            && get(&value, "control_points").is_none()
        {
            return Err(foreign.refusal());
        }
        read_value(&value, drawing)?;
    }
    Ok(())
}

fn invalid(text: &str, error: &serde_json::Error) -> Error {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    match line.get(error.column().saturating_sub(1)..) {
        Some(rest) if after_comments(rest) != rest => comment_on_line(error.line()),
        _ => unreadable(format!("this is not valid JSON: {error}")),
    }
}

pub(super) fn comment_on_line(line: usize) -> Error {
    unreadable(format!("line {line} has a comment, which JSON does not allow")).with_hint("take the comment out")
}

/// The text after any comments that it starts with, as JavaScript and Python write them.
pub(super) fn after_comments(mut text: &str) -> &str {
    loop {
        let rest = match text.strip_prefix("/*") {
            Some(comment) => comment.split_once("*/"),
            None if text.starts_with("//") || text.starts_with('#') => text.split_once(['\n', '\r']),
            None => return text,
        };
        text = rest.map_or("", |(_, rest)| rest.trim_start());
    }
}

fn read_value(value: &Value, drawing: &mut Drawing) -> Result<()> {
    let id = get(value, "id")
        .or(get(value, "name"))
        .map(|id| id.as_str().map_or_else(|| id.to_string(), String::from))
        .unwrap_or_default();
    if let Some(list) = value.as_array() {
        return match list.first() {
            Some(Value::Array(first)) if first.first().is_some_and(Value::is_number) => {
                let curve = Curve::from_rows(&rows_of(value)?, Shape::default())?;
                drawing.add(Ok(curve), Metadata::new("list of control points", "", Primitive::List))
            }
            _ => list.iter().try_for_each(|item| read_value(item, drawing)),
        };
    }
    if let Some(shape) = get(value, "shape") {
        match (get(shape, "type").and_then(Value::as_str), get(shape, "data")) {
            (Some(kind), _) if !kind.eq_ignore_ascii_case("curve") => drawing.skip(format!("geomdl {kind}")),
            (_, data) => read_value(data.ok_or_else(|| unreadable("`shape` has no `data`"))?, drawing)?,
        }
    } else if let Some(given) = get(value, "control_points") {
        let (points, weights) =
            (get(given, "points").unwrap_or(given), get(given, "weights").or(get(value, "weights")));
        let knots = get(value, "knotvector").or(get(value, "knots"));
        drawing.add(
            curve(points, [get(value, "degree"), knots, weights]),
            Metadata::new("spline", &id, Primitive::Spline),
        )?;
    } else if get(value, "left").or(get(value, "right")).is_some() {
        for (side, points) in ["left", "right"].into_iter().filter_map(|side| Some((side, get(value, side)?))) {
            let shape = ["degree", "knots", "weights"].map(|part| get(value, &format!("{side}_{part}")));
            let primitive = if shape.iter().all(Option::is_none) { Primitive::List } else { Primitive::Spline };
            drawing.add(curve(points, shape), Metadata::new(format!("{side} curve"), &id, primitive))?;
        }
    } else {
        drawing.skip(
            get(value, "status")
                .and_then(Value::as_str)
                .map_or("value without control points".into(), |status| format!("result with status {status}")),
        );
    }
    Ok(())
}
