//! The reports that `solve` and `check` print.

use std::fmt::{self, Display, Formatter};

use super::significant;
use crate::completion::{AutoReport, Census, Check, Kind, Method, Outcome, Root};
use crate::geometry::Side;
use crate::solve::RootCount;

/// A label, and its values one below the other.
fn field(f: &mut Formatter, label: &str, values: impl IntoIterator<Item = impl Display>) -> fmt::Result {
    values
        .into_iter()
        .enumerate()
        .try_for_each(|(k, value)| writeln!(f, "{:16}{value}", if k == 0 { label } else { "" }))
}

fn kind(root: Root) -> &'static str {
    match root.kind() {
        Kind::NotStationary => "not a stationary point of L",
        Kind::Degenerate => "degenerate stationary point of L",
        Kind::Minimum => "minimum of L",
        Kind::Maximum => "maximum of L",
        Kind::Saddle => "saddle of L",
    }
}

impl Display for Outcome {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let extras = self.extras.as_deref();
        field(f, "status", [self.status.name()])?;
        field(f, "scheme", [self.header.scheme.name()])?;
        field(f, "spline", [format!("{}, {}", self.header.dim, self.header.layout)])?;
        if let Some(auto) = extras.and_then(|extras| extras.auto.as_ref()) {
            write_auto(f, auto)?;
        }
        if let Some(root) = self.best() {
            let value = |(k, (name, x)): (usize, (&str, f64))| {
                let decimal = extras
                    .and_then(|extras| extras.digits.as_ref())
                    .map_or_else(|| significant(x, 12), |digits| digits[k].clone());
                match extras.and_then(|extras| extras.exact.as_ref()).map(|exact| &exact[k]) {
                    Some(exact) if *exact == decimal || exact == "0" => format!("{name} = {exact}"),
                    Some(exact) if exact.len() <= 200 => format!("{name} = {exact} = {decimal}"),
                    _ => format!("{name} = {decimal}"),
                }
            };
            field(
                f,
                if self.solution().is_some() { "root" } else { "rejected root" },
                root.unknowns().enumerate().map(value),
            )?;
            let reflected: Vec<_> = root.reflected().collect();
            field(
                f,
                "reflected",
                (!reflected.is_empty()).then(|| format!("{}: the curve uses the absolute value", reflected.join(", "))),
            )?;
            field(f, "kind", [kind(root)])?;
            field(
                f,
                "residual",
                [significant(root.residual(), 2)
                    + if root.is_certified() { ", and the root is certified" } else { "" }],
            )?;
            field(f, "L", [significant(root.value(), 12)])?;
        }
        if let Some(root) = self.solution() {
            write_curve(f, root)?;
        }
        self.census().map_or(Ok(()), |census| self.write_census(f, census))
    }
}

fn write_auto(f: &mut Formatter, auto: &AutoReport) -> fmt::Result {
    let AutoReport { counts: [left, right], case, target, goal, .. } = auto;
    field(f, "neighbours", [format!("{left} inflections on the left, {right} on the right")])?;
    let parity = if goal == target { String::new() } else { format!(", raised to {goal} by the parity of the case") };
    field(
        f,
        "target",
        [format!("Case {case}: {target} inflections{parity}; {}", if auto.reached { "reached" } else { "missed" })],
    )?;
    field(
        f,
        "constraints",
        auto.constraints.iter().map(String::as_str).chain(auto.constraints.is_empty().then_some("none")),
    )
}

fn write_curve(f: &mut Formatter, root: Root) -> fmt::Result {
    let (curve, length) = (root.curve(), root.length());
    field(f, "length", [significant(length, 8)])?;
    field(f, "peak curvature", [significant(root.peak_curvature(), 5)])?;
    field(f, "inflections", [root.inflections()])?;
    for (side, join) in Side::BOTH.into_iter().zip(root.candidate.joins) {
        let amount = |x: Option<f64>, unit| x.map_or("undefined".into(), |x| significant(x, 3) + unit);
        let parts = [amount(Some(join.distance), ""), amount(join.angle, " rad"), amount(join.curvature, "")];
        field(
            f,
            &format!("{} join", side.name()),
            [format!("mismatch in position {}, tangent {}, curvature {}", parts[0], parts[1], parts[2])],
        )?;
    }
    // Coordinates are good to about twelve digits of the curve's own size, wherever it lies.
    let coordinate = |&x: &f64| match 12.0 + (x.abs() / length).log10().ceil() {
        digits if digits < 1.0 => "0".into(),
        digits => significant(x, digits.min(17.0) as usize),
    };
    let point = |(k, p): (usize, &[f64])| {
        format!("p_{} = ({})", k + 1, p.iter().map(coordinate).collect::<Vec<_>>().join(", "))
    };
    field(f, "control points", curve.control_points().enumerate().map(point))?;
    field(f, "knots", [curve.knots().iter().map(|&knot| significant(knot, 12)).collect::<Vec<_>>().join(" ")])
}

impl Outcome {
    fn write_census(&self, f: &mut Formatter, census: &Census) -> fmt::Result {
        writeln!(f)?;
        field(f, "real roots", [format!("{}, isolated ({})", census.roots.len(), census.method)])?;
        let proof = match census.count {
            Some(RootCount::Finite(count)) if census.is_complete => {
                format!("yes: every complex root is certified, {count} in all")
            }
            Some(RootCount::Finite(count)) => {
                format!("not proved: of {count} complex roots with multiplicity, not all are certified")
            }
            Some(RootCount::Infinite) => "not proved: the complex roots are not all isolated".into(),
            None if census.has_continuum => {
                "no: there is also a continuum of singular solutions, which is not listed".into()
            }
            None if matches!(census.method, Method::Starts { .. }) => "not proved: a wide search can miss roots".into(),
            None if census.roots.iter().any(|root| !root.is_certified) => {
                "not proved: not every root is certified".into()
            }
            None => {
                "not proved: the exact count needs coefficients in rationals and square roots, and ends at its budget"
                    .into()
            }
        };
        field(f, "complete", [proof])?;
        for (k, root) in self.roots().enumerate() {
            let unknowns: Vec<_> =
                root.unknowns().map(|(name, x)| format!("{name} = {}", significant(x, 12))).collect();
            let reflected: Vec<_> = root.reflected().collect();
            let mut facts = vec![
                root.kind().name().to_owned(),
                root.candidate.flaw.map_or("smooth", |flaw| flaw.describe()).into(),
            ];
            facts.extend((!reflected.is_empty()).then(|| format!("{} reflected", reflected.join(" and "))));
            facts.push(if root.is_certified() { "certified" } else { "not certified" }.into());
            field(f, &format!("root {}", k + 1), [unknowns.join(", "), facts.join(", ")])?;
        }
        Ok(())
    }
}

impl Display for Check {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        field(f, "verdict", [self.verdict.name()])?;
        field(f, "equations", [self.equations])?;
        field(f, "unknowns", [self.unknowns])?;
        field(f, "rank", [self.rank])?;
        let invariant = ["no: L changes under some rigid motion", "yes: L is unchanged by rigid motions"];
        field(f, "invariant", [invariant[usize::from(self.invariant)]])?;
        let lists = [
            ("zero", &self.zero, "0 = 0 for all values of the unknowns"),
            ("dependent", &self.dependent, "no rank added to the equations before"),
            ("impossible", &self.impossible, "a constant other than zero, alone or with the equations before"),
            ("surplus", &self.surplus, "independent, but every unknown is already fixed"),
            ("free", &self.free, "not fixed by the equations"),
        ];
        for (label, names, meaning) in lists.into_iter().filter(|list| !list.1.is_empty()) {
            let more = if names.len() > 20 {
                format!(" and {} more, which --json lists", names.len() - 20)
            } else {
                String::new()
            };
            field(f, label, [format!("{}{more} ({meaning})", names[..names.len().min(20)].join(", "))])?;
        }
        field(
            f,
            "remedy",
            self.remedies.iter().enumerate().map(|(k, remedy)| format!("{}{remedy}", if k > 0 { "or " } else { "" })),
        )
    }
}
