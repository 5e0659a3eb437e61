//! The reports that `solve` and `check` print.

use std::fmt::{self, Display, Formatter};

use crate::api::outcome::{ConstraintReport, Outcome, Root};
use crate::base::decimal::significant;
use crate::base::geometry::Side;
use crate::engine::check::Check;
use crate::engine::gap::AutoReport;
use crate::engine::roots::{Listing, Method};
use crate::engine::status::Kind;
use crate::numerics::RootCount;

/// A label, and its values one below the other.
pub(super) fn field(f: &mut Formatter, label: &str, values: impl IntoIterator<Item = impl Display>) -> fmt::Result {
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

/// A longer fraction tells a reader nothing.
const LONGEST_FRACTION: usize = 200;
/// The names of equations or unknowns that one line of `check` shows.
const MOST_NAMES: usize = 20;

impl Display for Outcome {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        field(f, "status", [self.status.name()])?;
        field(f, "scheme", [self.header.scheme.name()])?;
        field(f, "spline", [format!("{}, {}", self.header.dim, self.header.layout)])?;
        if let Some(auto) = self.extras.as_ref().and_then(|extras| extras.auto.as_ref()) {
            write_auto(f, auto)?;
        }
        if let Some(root) = self.best() {
            write_root(f, self, root)?;
        }
        field(f, "constraints", self.constraints().map(constraint))?;
        if let Some(root) = self.solution() {
            write_curve(f, root)?;
        }
        self.listing().map_or(Ok(()), |listing| write_list(f, self, listing))
    }
}

fn constraint(report: ConstraintReport) -> String {
    let violation = format!("violation {}", significant(report.violation, 2));
    let doubt = if report.is_proved { "" } else { ", not proved to hold" };
    let multiplier = match report.multiplier.iter().map(|&part| significant(part, 9)).collect::<Vec<_>>()[..] {
        _ if report.multiplier.iter().any(|part| part.is_nan()) => return format!("{}: {violation}", report.text),
        _ if !report.is_active => return format!("{}: not active{doubt}", report.text),
        [ref only] => only.clone(),
        ref vector => format!("({})", vector.join(", ")),
    };
    format!("{}: active, multiplier {multiplier}, {violation}{doubt}", report.text)
}

fn write_root(f: &mut Formatter, outcome: &Outcome, root: Root) -> fmt::Result {
    let digits = outcome.extras.as_ref().and_then(|extras| extras.digits.as_ref());
    let exact = outcome.extras.as_ref().and_then(|extras| extras.exact.as_ref());
    let unknown = |(k, (name, x)): (usize, (&str, f64))| {
        let decimal = digits.map_or_else(|| significant(x, 12), |digits| digits[k].clone());
        match exact.map(|exact| &exact[k]) {
            Some(exact) if *exact == decimal || exact == "0" => format!("{name} = {exact}"),
            Some(exact) if exact.len() <= LONGEST_FRACTION => format!("{name} = {exact} = {decimal}"),
            _ => format!("{name} = {decimal}"),
        }
    };
    let label = if outcome.solution().is_some() { "root" } else { "rejected root" };
    field(f, label, root.unknowns().enumerate().map(unknown))?;

    let reflected: Vec<_> = root.reflected().collect();
    if !reflected.is_empty() {
        field(f, "reflected", [format!("{}: the curve uses the absolute value", reflected.join(", "))])?;
    }
    field(f, "kind", [kind(root)])?;
    let proof = if root.is_certified() { ", and the root is certified" } else { "" };
    field(f, "residual", [significant(root.residual(), 2) + proof])?;
    field(f, "L", [significant(root.value(), 12)])?;
    field(
        f,
        "gauge",
        root.gauge().map(|[_, term]| format!("even speed is favoured, by a term of {} beside L", significant(term, 2))),
    )?;
    let error = root.quadrature_error().filter(|error| error.is_finite());
    field(f, "quadrature", error.map(|error| format!("estimated error in L: {}", significant(error, 2))))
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
    let (length, peak) = (root.length(), root.peak_curvature());
    field(f, "length", [significant(length, 8)])?;
    field(
        f,
        "peak curvature",
        [if peak.is_finite() { significant(peak, 5) } else { "none, as it comes to rest".into() }],
    )?;
    field(f, "inflections", [root.inflections()])?;
    for (side, join) in Side::BOTH.into_iter().zip(root.joins()) {
        let Some(join) = join else { continue };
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
    field(f, "control points", root.polygon().enumerate().map(point))?;
    field(f, "knots", [root.knots().iter().map(|&knot| significant(knot, 12)).collect::<Vec<_>>().join(" ")])
}

fn write_list(f: &mut Formatter, outcome: &Outcome, listing: &Listing) -> fmt::Result {
    writeln!(f)?;
    field(f, "real roots", [format!("{}, isolated ({})", outcome.roots().count(), listing.method)])?;
    let proof = match listing.count {
        Some(RootCount::Finite(count)) if listing.is_complete => {
            format!("yes: every complex root is certified, {count} in all")
        }
        Some(RootCount::Finite(count)) => {
            format!("not proved: of {count} complex roots with multiplicity, not all are certified")
        }
        Some(RootCount::Infinite) => "not proved: the complex roots are not all isolated".into(),
        None if listing.has_continuum => {
            "no: there is also a continuum of singular solutions, which is not listed".into()
        }
        None if !matches!(listing.method, Method::Homotopy { .. }) => "not proved: a wide search can miss roots".into(),
        None if outcome.roots().any(|root| !root.is_certified()) => "not proved: not every root is certified".into(),
        None => "not proved: the exact count needs coefficients in rationals and square roots, and ends at its budget"
            .into(),
    };
    field(f, "complete", [proof])?;

    for (k, root) in outcome.roots().enumerate() {
        let unknowns: Vec<_> = root.unknowns().map(|(name, x)| format!("{name} = {}", significant(x, 12))).collect();
        let reflected: Vec<_> = root.reflected().collect();
        let mut facts =
            vec![root.kind().name().to_owned(), root.candidate.flaw().map_or("smooth", |flaw| flaw.description).into()];
        facts.extend((!reflected.is_empty()).then(|| format!("{} reflected", reflected.join(" and "))));
        facts.push(if root.is_certified() { "certified" } else { "not certified" }.into());
        field(
            f,
            &format!("root {}", k + 1),
            [unknowns.join(", "), facts.join(", ")].into_iter().filter(|line| !line.is_empty()),
        )?;
    }
    Ok(())
}

impl Display for Check {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let doubt = if self.unproved.is_empty() { "" } else { ", as far as a search shows" };
        field(f, "verdict", [format!("{}{doubt}", self.verdict.name())])?;
        field(f, "equations", [self.equations])?;
        field(f, "unknowns", [self.unknowns])?;
        field(f, "rank", [self.rank])?;
        let counts = format!(
            "{} stated; with multipliers, equations {} and inequalities {}",
            self.constraints, self.equalities, self.inequalities
        );
        field(f, "constraints", (self.equalities + self.inequalities > 0).then_some(counts))?;
        let symmetries = format!("{}, which move the whole curve; solving holds an unknown for each", self.symmetries);
        field(f, "symmetries", (self.symmetries > 0).then_some(symmetries))?;
        let invariant = ["no: L changes under some rigid motion", "yes: L is unchanged by rigid motions"];
        field(f, "invariant", [invariant[usize::from(self.invariant)]])?;
        let impossible: Vec<String> =
            self.impossible.iter().filter(|name| !self.unproved.contains(name)).cloned().collect();
        let lists = [
            ("zero", &self.zero, "0 = 0 for all values of the unknowns"),
            ("dependent", &self.dependent, "no rank added to the equations before"),
            ("impossible", &impossible, "it cannot hold, alone or with the others"),
            ("not met", &self.unproved, "by any curve that was found, which is no proof"),
            ("surplus", &self.surplus, "independent, but every unknown is already fixed"),
            ("free", &self.free, "not fixed by the equations"),
        ];
        for (label, names, meaning) in lists.into_iter().filter(|list| !list.1.is_empty()) {
            let more = if names.len() > MOST_NAMES {
                format!(" and {} more, which --json lists", names.len() - MOST_NAMES)
            } else {
                String::new()
            };
            field(f, label, [format!("{}{more} ({meaning})", names[..names.len().min(MOST_NAMES)].join(", "))])?;
        }
        field(
            f,
            "remedy",
            self.remedies.iter().enumerate().map(|(k, remedy)| format!("{}{remedy}", if k > 0 { "or " } else { "" })),
        )
    }
}
