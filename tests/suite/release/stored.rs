//! The results that a release wrote, which are its inputs `result-*.json`, are read back as the same curves.

use std::fs;

use serde_json::{Value, json};
use varicurve::{Curve, CurveFile};

use super::transcript::Release;

/// The curves of one result, each with its `degree`, `knots`, `control_points` and `weights`.
fn stated_curves(result: &Value) -> Vec<Value> {
    let of_shape = |curve: &Value| {
        let polygon = &curve["control_points"];
        json!({
            "degree": curve["degree"], "knots": curve["knotvector"],
            "control_points": polygon["points"], "weights": polygon["weights"],
        })
    };
    match result["shape"]["data"].as_array() {
        Some(curves) => curves.iter().map(of_shape).collect(),
        None => vec![result.clone()],
    }
}

/// De Boor's algorithm on the stated numbers, whether or not the knots are clamped.
fn stated_point(curve: &Value, t: f64) -> Vec<f64> {
    let knots: Vec<f64> = serde_json::from_value(curve["knots"].clone()).unwrap();
    let points: Vec<Vec<f64>> = serde_json::from_value(curve["control_points"].clone()).unwrap();
    let degree = knots.len() - points.len() - 1;
    let span = (degree..points.len()).rfind(|&k| knots[k] <= t).unwrap();
    let weighted = |k: usize| -> Vec<f64> {
        let weight = curve["weights"][k].as_f64().unwrap_or(1.0);
        points[k].iter().map(|x| x * weight).chain([weight]).collect()
    };
    let mut row: Vec<_> = (span - degree..=span).map(weighted).collect();
    for level in (1..=degree).rev() {
        for j in 0..level {
            let first = knots[span + 1 + j - level];
            let share = (t - first) / (knots[span + 1 + j] - first);
            row[j] = row[j].iter().zip(&row[j + 1]).map(|(a, b)| a + share * (b - a)).collect();
        }
    }
    let weight = row[0].pop().unwrap();
    row[0].iter().map(|x| x / weight).collect()
}

/// A closed curve is clamped as it is read, so it is the points on the curve that are compared.
fn is_same(stated: &Value, read: &Curve) -> bool {
    const STEPS: u32 = 64;
    /// The stored curves are about 10 across, and evaluating one takes some tens of operations.
    const ROUNDING: f64 = 1e-12;

    let degree = read.degree();
    let knots = stated["knots"].as_array().unwrap();
    let [first, last] = [degree, knots.len() - degree - 1].map(|k| knots[k].as_f64().unwrap());
    let agrees_at = |step: u32| {
        let t = first + (last - first) * f64::from(step) / f64::from(STEPS);
        stated_point(stated, t).iter().zip(read.point_at(t)).all(|(a, b)| (a - b).abs() < ROUNDING)
    };
    stated["degree"] == degree && (0..=STEPS).all(agrees_at)
}

#[test]
fn stored_results_open_whole() {
    let inputs = Release::all().iter().flat_map(Release::inputs).collect::<Vec<_>>();
    let results = inputs.iter().filter(|path| path.file_name().unwrap().to_string_lossy().starts_with("result-"));
    assert_ne!(results.clone().count(), 0);
    for path in results {
        let text = fs::read_to_string(path).unwrap();
        let objects = serde_json::Deserializer::from_str(&text).into_iter::<Value>();
        let stated: Vec<_> = objects.flat_map(|result| stated_curves(&result.unwrap())).collect();
        let file = CurveFile::read(path).unwrap();
        assert_eq!((file.curves().len(), file.skipped().count()), (stated.len(), 0), "{path:?}");
        for (mut stated, read) in stated.into_iter().zip(file.curves()) {
            assert!(is_same(&stated, read.curve), "{path:?}");

            let moved = &mut stated["control_points"][1][0];
            *moved = json!(moved.as_f64().unwrap() + 1e-6);
            assert!(!is_same(&stated, read.curve), "a moved point went unnoticed in {path:?}");
        }
    }
}
