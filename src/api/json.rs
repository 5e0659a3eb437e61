//! The JSON objects of `solve`, `batch` and `check`. `docs/command-line.md` lists their keys, which
//! are a public interface: add to them, and change none.
//!
//! Outcomes are written by hand, since a batch spends more time on its JSON than on its equations.
//! Only our own words and numbers take that road; any other text is escaped by serde.

use crate::api::brief::Brief;
use crate::api::outcome::{ConstraintReport, Extras, Outcome, Root};
use crate::engine::check::Check;
use crate::engine::roots::Method;

/// The keys of an outcome that a [`Brief`] has.
pub(crate) const BRIEF_KEYS: [&str; 6] = ["format", "status", "degree", "knots", "control_points", "value"];
/// The rest that an answer of a batch may have.
pub(crate) const OTHER_KEYS: [&str; 16] = [
    "scheme",
    "inflections",
    "length",
    "peak_curvature",
    "joins",
    "unknowns",
    "reflected",
    "residual",
    "quadrature_error",
    "gauge",
    "kind",
    "constraints",
    "notes",
    "auto",
    "pattern",
    "fit",
];

/// So many points are formatted before any is copied, since digits that have only just been written are slow to read.
const POINTS_AT_ONCE: usize = 8;

#[inline(always)]
fn digits(buffer: &mut zmij::Buffer, x: f64) -> &str {
    match x {
        0.0 => "0.0",
        1.0 => "1.0",
        _ if x.is_finite() => buffer.format_finite(x),
        _ => "null",
    }
}

/// Appends JSON to a buffer.
pub(crate) struct Json<'a>(pub &'a mut Vec<u8>);

impl Json<'_> {
    #[inline(always)]
    pub fn raw(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    pub fn value(&mut self, value: &impl serde::Serialize) -> &mut Self {
        let _ = serde_json::to_writer(&mut *self.0, value);
        self
    }

    /// A name of our own, which needs no escaping.
    #[inline(always)]
    fn word(&mut self, word: &str) -> &mut Self {
        self.raw("\"").raw(word).raw("\"")
    }

    #[inline(always)]
    fn number(&mut self, x: impl Into<Option<f64>>) -> &mut Self {
        self.raw(digits(&mut zmij::Buffer::new(), x.into().unwrap_or(f64::NAN)))
    }

    #[inline(always)]
    fn count(&mut self, count: usize) -> &mut Self {
        self.raw(itoa::Buffer::new().format(count))
    }

    #[inline(always)]
    fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.raw(open);
        for (k, item) in items.into_iter().enumerate() {
            write(if k > 0 { self.raw(",") } else { self }, item);
        }
        self.raw(close)
    }

    fn numbers(&mut self, numbers: &[f64]) -> &mut Self {
        self.list(["[", "]"], numbers, |json, &x| json.number(x))
    }

    fn points(&mut self, points: &[[f64; 3]], dimension: usize) -> &mut Self {
        let mut buffers: [[zmij::Buffer; 3]; POINTS_AT_ONCE] = Default::default();
        self.list(["[", "]"], points.chunks(POINTS_AT_ONCE), |json, points| {
            let mut texts = [[""; 3]; POINTS_AT_ONCE];
            for ((texts, [x, y, z]), point) in texts.iter_mut().zip(&mut buffers).zip(points) {
                *texts =
                    [digits(x, point[0]), digits(y, point[1]), if dimension == 3 { digits(z, point[2]) } else { "" }];
            }
            json.list(["", ""], &texts[..points.len()], |json, [x, y, z]| {
                json.raw("[").raw(x).raw(",").raw(y);
                if dimension == 3 { json.raw(",").raw(z).raw("]") } else { json.raw("]") }
            })
        })
    }

    /// The entries that describe a root.
    fn root(&mut self, root: Root) -> &mut Self {
        self.raw(r#""unknowns":"#)
            .list(["{", "}"], root.unknowns(), |json, (name, x)| json.word(name).raw(":").number(x));
        self.raw(r#","reflected":"#).list(["[", "]"], root.reflected(), Self::word);
        self.raw(r#","residual":"#).number(root.residual()).raw(r#","value":"#).number(root.value());
        if let Some(error) = root.quadrature_error() {
            self.raw(r#","quadrature_error":"#).number(error);
        }
        if let Some([weight, term]) = root.gauge() {
            self.raw(r#","gauge":{"weight":"#).number(weight).raw(r#","term":"#).number(term).raw("}");
        }
        self.raw(r#","kind":"#).word(root.kind().name())
    }

    fn constraints<'c>(&mut self, reports: impl Iterator<Item = ConstraintReport<'c>>) -> &mut Self {
        self.raw(r#","constraints":"#).list(["[", "]"], reports, |json, report| {
            json.raw(r#"{"text":"#)
                .value(&report.text)
                .raw(r#","violation":"#)
                .number(report.violation)
                .raw(r#","proved":"#)
                .value(&report.is_proved)
                .raw(r#","multiplier":"#);
            match report.multiplier {
                [] => json.number(0.0),
                &[multiplier] => json.number(multiplier),
                vector => json.numbers(vector),
            };
            json.raw(r#","active":"#).value(&report.is_active).raw("}")
        })
    }

    /// The entries that describe its curve.
    fn curve(&mut self, root: Root) -> &mut Self {
        self.raw(r#""control_points":"#).points(root.polygon_in_space(), root.curve().dimension());
        self.raw(r#","inflections":"#).count(root.inflections()).raw(r#","length":"#).number(root.length());
        self.raw(r#","peak_curvature":"#).number(root.peak_curvature());
        for (opening, join) in [r#","joins":{"left":"#, r#","right":"#].into_iter().zip(root.joins()) {
            let Some(join) = join else {
                self.raw(opening).raw("null");
                continue;
            };
            self.raw(opening).raw(r#"{"distance":"#).number(join.distance).raw(r#","angle":"#).number(join.angle);
            self.raw(r#","curvature":"#).number(join.curvature).raw("}");
        }
        self.raw("}")
    }

    /// The entries of an outcome, without the braces, so that a caller can add its own.
    pub fn outcome(&mut self, outcome: &Outcome) -> &mut Self {
        self.raw(r#""format":1,"status":"#)
            .word(outcome.status.name())
            .raw(r#","scheme":"#)
            .word(outcome.header.scheme.name());
        self.raw(r#","degree":"#).count(outcome.header.layout.degree).raw(r#","knots":"#);
        match outcome.solution() {
            Some(root) => self.numbers(&root.knots()).raw(",").curve(root),
            None => self.raw(
                r#"null,"control_points":null,"inflections":null,"length":null,"peak_curvature":null,"joins":null"#,
            ),
        };
        match outcome.best() {
            Some(root) => self.raw(",").root(root),
            None => self.raw(r#","unknowns":null,"reflected":[],"residual":null,"value":null,"kind":null"#),
        };
        self.constraints(outcome.constraints()).raw(r#","notes":"#).list(["[", "]"], &outcome.notes, Self::value);
        match &outcome.extras {
            Some(extras) => self.extras(outcome, extras),
            None => self,
        }
    }

    /// A comma, and the entry for one of the [`BRIEF_KEYS`].
    pub fn brief_entry(&mut self, key: &str, brief: &Brief) {
        let has_curve = !brief.points.is_empty();
        match key {
            "format" => self.raw(r#","format":1"#),
            "status" => self.raw(r#","status":"#).word(brief.status.name()),
            "degree" => self.raw(r#","degree":"#).count(brief.layout.degree),
            "knots" if has_curve => self.raw(r#","knots":"#).numbers(&brief.layout.knots()),
            "control_points" if has_curve => self.raw(r#","control_points":"#).points(brief.points, brief.dimension),
            "value" => self.raw(r#","value":"#).number(brief.value),
            _ => self.raw(",").word(key).raw(":null"),
        };
    }

    /// The entries that have to be asked for.
    fn extras(&mut self, outcome: &Outcome, extras: &Extras) -> &mut Self {
        if let Some(auto) = &extras.auto {
            self.raw(r#","auto":"#).value(auto);
        }
        if let Some(pattern) = &extras.pattern {
            self.raw(r#","pattern":"#).value(pattern);
        }
        if let Some(fit) = &extras.fit {
            self.raw(r#","fit":"#).value(fit);
        }
        if extras.lists_roots {
            self.raw(r#","roots":"#).list(["[", "]"], outcome.roots(), |json, root| {
                json.raw("{").root(root).raw(",").curve(root).constraints(root.constraints());
                json.raw(r#","smooth":"#)
                    .value(&root.is_smooth())
                    .raw(r#","certified":"#)
                    .value(&root.is_certified())
                    .raw("}")
            });
            let method = |method| if matches!(method, Method::Homotopy { .. }) { "homotopy" } else { "wide-search" };
            self.raw(r#","complete":"#).value(&outcome.is_complete());
            self.raw(r#","continuum":"#).value(&outcome.listing().is_some_and(|listing| listing.has_continuum));
            self.raw(r#","method":"#).value(&outcome.listing().map(|listing| method(listing.method)));
        }
        if extras.digits.is_some() {
            self.raw(r#","digits":"#)
                .list(["{", "}"], outcome.digits(), |json, (name, digits)| json.word(name).raw(":").word(digits));
        } else if extras.gives_digits {
            self.raw(r#","digits":null"#);
        }
        if extras.lists_roots || extras.gives_digits {
            self.raw(r#","certified":"#).value(&outcome.best().is_some_and(|root| root.is_certified()));
        }
        self
    }
}

impl Outcome {
    /// The object that `varicurve solve --json` prints.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::with_capacity(1000 + 150 * self.header.layout.points());
        Json(&mut bytes).raw("{").outcome(self).raw("}");
        String::from_utf8(bytes).unwrap_or_default()
    }
}

impl Check {
    /// The object that `varicurve check --json` prints.
    pub fn to_json(&self) -> String {
        let mut json = check_json(self);
        for (key, texts) in [("unproved", &self.unproved), ("notes", &self.notes)] {
            if !texts.is_empty() {
                json[key] = texts.clone().into();
            }
        }
        json.to_string()
    }
}

fn check_json(check: &Check) -> serde_json::Value {
    serde_json::json!({
        "equations": check.equations,
        "unknowns": check.unknowns,
        "rank": check.rank,
        "verdict": check.verdict.name(),
        "invariant": check.invariant,
        "zero": check.zero,
        "dependent": check.dependent,
        "impossible": check.impossible,
        "surplus": check.surplus,
        "free": check.free,
        "constraints": check.constraints,
        "equalities": check.equalities,
        "inequalities": check.inequalities,
        "symmetries": check.symmetries,
        "remedies": check.remedies,
    })
}
