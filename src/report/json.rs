//! The JSON objects of `solve`, `batch` and `check`. `docs/command-line.md` lists their keys, which
//! are a public interface: add to them, and change none.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::value::RawValue;

use crate::completion::{Check, Method, Outcome, Root};

/// The version of the result format.
const FORMAT: u32 = 1;

struct Sequence<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Sequence<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

struct Mapping<I>(I);

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for Mapping<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}

/// The keys of a root. Those of its curve are null unless the curve is to be `shown`.
fn root_entries<M: SerializeMap>(map: &mut M, root: Option<Root>, shown: bool) -> Result<(), M::Error> {
    let curve = root.filter(|_| shown);
    map.serialize_entry("control_points", &curve.map(|root| Sequence(root.curve().control_points())))?;
    map.serialize_entry("unknowns", &root.map(|root| Mapping(root.unknowns())))?;
    map.serialize_entry("reflected", &Sequence(root.into_iter().flat_map(|root| root.reflected())))?;
    map.serialize_entry("residual", &root.map(|root| root.residual()))?;
    map.serialize_entry("value", &root.map(|root| root.value()))?;
    map.serialize_entry("kind", &root.map(|root| root.kind().name()))?;
    map.serialize_entry("inflections", &curve.map(|root| root.inflections()))?;
    map.serialize_entry("length", &curve.map(|root| root.length()))?;
    map.serialize_entry("peak_curvature", &curve.map(|root| root.peak_curvature()))?;
    map.serialize_entry("joins", &curve.map(|root| Mapping(["left", "right"].into_iter().zip(&root.candidate.joins))))
}

struct ListedRoot<'a>(Root<'a>);

impl Serialize for ListedRoot<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        root_entries(&mut map, Some(self.0), true)?;
        map.serialize_entry("smooth", &self.0.is_smooth())?;
        map.serialize_entry("certified", &self.0.is_certified())?;
        map.end()
    }
}

pub(crate) struct OutcomeJson<'a> {
    pub outcome: &'a Outcome,
    /// Of a gap in a batch.
    pub id: Option<&'a RawValue>,
    /// The curves as geomdl reads them, in a file.
    pub shape: Option<serde_json::Value>,
}

impl<'a> From<&'a Outcome> for OutcomeJson<'a> {
    fn from(outcome: &'a Outcome) -> Self {
        Self { outcome, id: None, shape: None }
    }
}

impl Serialize for OutcomeJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (outcome, mut map) = (self.outcome, serializer.serialize_map(None)?);
        if let Some(id) = self.id {
            map.serialize_entry("id", id)?;
        }
        map.serialize_entry("format", &FORMAT)?;
        map.serialize_entry("status", outcome.status.name())?;
        map.serialize_entry("scheme", &outcome.header.scheme)?;
        map.serialize_entry("degree", &outcome.header.layout.degree)?;
        map.serialize_entry("knots", &outcome.solution().map(|root| root.curve().knots()))?;
        root_entries(&mut map, outcome.best(), outcome.solution().is_some())?;
        map.serialize_entry("notes", &outcome.notes)?;
        if let Some(extras) = &outcome.extras {
            if let Some(auto) = &extras.auto {
                map.serialize_entry("auto", auto)?;
            }
            if extras.lists_roots {
                map.serialize_entry("roots", &outcome.roots().map(ListedRoot).collect::<Vec<_>>())?;
                map.serialize_entry("complete", &outcome.is_complete())?;
                map.serialize_entry("continuum", &outcome.census().is_some_and(|census| census.has_continuum))?;
                let method =
                    |method| if matches!(method, Method::Homotopy { .. }) { "homotopy" } else { "wide-search" };
                map.serialize_entry("method", &outcome.census().map(|census| method(census.method)))?;
            }
            if extras.gives_digits {
                map.serialize_entry("digits", &extras.digits.as_ref().map(|_| Mapping(outcome.digits())))?;
            }
            if extras.lists_roots || extras.gives_digits {
                map.serialize_entry("certified", &outcome.best().is_some_and(|root| root.is_certified()))?;
            }
        }
        if let Some(shape) = &self.shape {
            map.serialize_entry("shape", shape)?;
        }
        map.end()
    }
}

impl Outcome {
    /// The object that `varicurve solve --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&OutcomeJson::from(self)).unwrap_or_default()
    }
}

pub(crate) fn check_json(check: &Check) -> serde_json::Value {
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
        "remedies": check.remedies,
    })
}
