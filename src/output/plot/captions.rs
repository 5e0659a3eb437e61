//! What a picture says in words.

use crate::api::outcome::Root;
use crate::base::decimal::significant;
use crate::tools::smooth::Smoothed;

fn measures(length: f64, peak_curvature: f64) -> String {
    let peak = peak_curvature.is_finite().then(|| format!(", peak curvature {}", significant(peak_curvature, 4)));
    format!("length {}{}", significant(length, 5), peak.unwrap_or_default())
}

/// What the root is, and then what its curve measures. A curve with a cusp has no such measures.
pub(super) fn of_root(root: Root) -> Vec<String> {
    // Under constraints or without joins, the first unknowns say less than L does.
    let values = if root.candidate.compliance.as_ref().is_some_and(|compliance| compliance.selection.is_some()) {
        vec![format!("L = {}", significant(root.value(), 6))]
    } else {
        let greek = |name: &str| name.replace("alpha", "α").replace("beta", "β");
        let handles = root.unknowns().take(2).map(|(name, x)| format!("{} = {}", greek(name), significant(x, 4)));
        handles.chain(root.reflected().next().map(|_| "reflected".into())).collect()
    };
    let flaw = root.candidate.flaw().map_or(String::new(), |flaw| format!(", {}", flaw.description));
    let parts = [values.join(", "), format!("{}{flaw}", root.kind().name())];
    let verdict = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ");
    let measured = root.length().is_finite().then(|| measures(root.length(), root.peak_curvature()));
    [verdict].into_iter().chain(measured).collect()
}

pub(super) fn of_smoothed(results: &[Smoothed]) -> String {
    let figures = || results.iter().filter_map(Smoothed::figures);
    let Some(deviation) = figures().map(|own| own.deviation).reduce(f64::max) else { return "no curve".into() };
    let peak_curvature = figures().map(|own| own.peak_curvature).fold(0.0, f64::max);
    let length = figures().map(|own| own.length).sum();
    format!("within {} of the points; {}", significant(deviation, 3), measures(length, peak_curvature))
}
