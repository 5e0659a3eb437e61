//! One line of a batch: a JSON object with two curves.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::failure::unreadable;
use super::plain_gap::PlainGap;
use crate::base::error::{Error, Result, closest};
use crate::base::geometry::{Curve, Dim, Shape, Side};

const KEYS: [&str; 9] = [
    "left",
    "right",
    "left_knots",
    "right_knots",
    "left_weights",
    "right_weights",
    "left_degree",
    "right_degree",
    "id",
];

pub(crate) struct GapLine<'a> {
    /// As it was written.
    pub id: Option<&'a str>,
    pub curves: Result<[GivenCurve; 2]>,
}

pub(crate) enum GivenCurve {
    /// Points and no more. They are control points, or else samples.
    List(Dim, Vec<[f64; 3]>),
    Shaped(Box<Curve>),
}

impl GivenCurve {
    /// Makes it the curve on this side, in the memory of the one that was there.
    pub fn replace(&self, side: Side, curve: &mut Curve) -> Result<()> {
        match self {
            Self::List(dim, points) => {
                curve.set_points(*dim, points.iter().copied()).map_err(|error| error.about(side.name()))
            }
            Self::Shaped(own) => {
                curve.clone_from(own);
                Ok(())
            }
        }
    }
}

impl<'a> GapLine<'a> {
    pub fn parse(line: &'a str) -> Self {
        #[derive(serde::Deserialize)]
        struct OnlyId<'a> {
            #[serde(borrow, alias = "ID", alias = "Id")]
            id: Option<&'a RawValue>,
        }
        if let Some(PlainGap { id, sides }) = PlainGap::parse(line) {
            return Self { id, curves: Ok(sides.map(|side| GivenCurve::List(side.dim, side.points))) };
        }
        match serde_json::from_str(line) {
            Ok(Fields { id, points, shapes: [left, right] }) => {
                let [left_points, right_points] = points;
                let curves = curve(Side::Left, left_points, left)
                    .and_then(|left| Ok([left, curve(Side::Right, right_points, right)?]));
                Self { id: id.map(RawValue::get), curves }
            }
            Err(error) => {
                let id = serde_json::from_str::<OnlyId>(line)
                    .ok()
                    .filter(|_| line.starts_with('{'))
                    .and_then(|found| found.id.map(RawValue::get));
                Self::bad(id, unreadable(error.to_string().replace(" at line 1 column", " at column")))
            }
        }
    }

    pub fn bad(id: Option<&'a str>, error: Error) -> Self {
        Self { id, curves: Err(error) }
    }
}

fn curve(side: Side, points: Option<Vec<Coordinates>>, shape: Shape<f64>) -> Result<GivenCurve> {
    let points = points
        .filter(|points| !points.is_empty())
        .ok_or_else(|| unreadable(format!("there is no `{}` curve", side.name())))?;
    let dim = points[0].1;
    if points.iter().any(|point| point.1 != dim) {
        return Err(unreadable("mixed dimensions: some points have 2 coordinates, and some 3").about(side.name()));
    }
    let points = points.iter().map(|point| point.0).collect();
    if shape.degree.is_none() && shape.knots.is_none() && shape.weights.is_none() {
        return Ok(GivenCurve::List(dim, points));
    }
    let curve = Curve::from_points(dim, points, shape).map_err(|error| error.about(side.name()))?;
    Ok(GivenCurve::Shaped(curve.into()))
}

#[derive(Default)]
struct Fields<'a> {
    id: Option<&'a RawValue>,
    points: [Option<Vec<Coordinates>>; 2],
    shapes: [Shape<f64>; 2],
}

#[derive(serde::Deserialize)]
struct FieldName<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a> Deserialize<'a> for Fields<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'a> Visitor<'a> for Fields<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object with `left` and `right`")
    }

    /// Other keys are the user's own and are passed over, unless they look like a slip for one of ours.
    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        let mut seen = [false; KEYS.len()];
        while let Some(FieldName(key)) = map.next_key()? {
            match KEYS.iter().position(|known| known.eq_ignore_ascii_case(key.trim_ascii())) {
                Some(k) if std::mem::replace(&mut seen[k], true) => return Err(de::Error::duplicate_field(KEYS[k])),
                Some(k @ 0..2) => self.points[k] = map.next_value()?,
                Some(k @ 2..4) => self.shapes[k % 2].knots = map.next_value()?,
                Some(k @ 4..6) => self.shapes[k % 2].weights = map.next_value()?,
                Some(k @ 6..8) => self.shapes[k % 2].degree = map.next_value()?,
                Some(_) => self.id = Some(map.next_value()?),
                None => match closest(&key, KEYS[2..8].iter().copied())
                    .filter(|known| strsim::damerau_levenshtein(known, &key) <= 2)
                {
                    Some(known) => {
                        return Err(de::Error::custom(format!("unknown key `{key}`; did you mean `{known}`?")));
                    }
                    None => drop(map.next_value::<IgnoredAny>()?),
                },
            }
        }
        Ok(self)
    }
}

struct Coordinates([f64; 3], Dim);

impl<'a> Deserialize<'a> for Coordinates {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self([0.0; 3], Dim::Two))
    }
}

impl<'a> Visitor<'a> for Coordinates {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a point of 2 or 3 numbers")
    }

    fn visit_seq<S: SeqAccess<'a>>(mut self, mut numbers: S) -> Result<Self, S::Error> {
        let mut count = 0;
        while let Some(x) = numbers.next_element()? {
            self.0[count.min(2)] = x;
            count += 1;
        }
        Dim::from_count(count).map(|dim| Self(self.0, dim)).ok_or_else(|| de::Error::invalid_length(count, &self))
    }
}
