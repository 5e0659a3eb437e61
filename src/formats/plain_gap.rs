//! The usual line of a batch, read twice as fast as by serde. Whatever else a line holds sends it there.

use crate::base::geometry::Dim;

/// A JSON object with `left` and `right`, perhaps an `id` that is a whole number or a string without escapes, and no more.
pub(super) struct PlainGap<'a> {
    pub id: Option<&'a str>,
    pub sides: [PlainSide; 2],
}

pub(super) struct PlainSide {
    pub dim: Dim,
    pub points: Vec<[f64; 3]>,
}

impl<'a> PlainGap<'a> {
    pub fn parse(line: &'a str) -> Option<Self> {
        let mut rest = Cursor(line.as_bytes());
        let mut id = None;
        let [mut left, mut right] = [None, None];
        rest.mark(b'{')?;
        loop {
            let key = rest.string()?;
            rest.mark(b':')?;
            match key {
                b"\"left\"" if left.is_none() => left = Some(rest.side()?),
                b"\"right\"" if right.is_none() => right = Some(rest.side()?),
                b"\"id\"" if id.is_none() => {
                    let length = rest.string().or_else(|| rest.whole_number())?.len();
                    let end = line.len() - rest.0.len();
                    id = line.get(end - length..end);
                }
                _ => return None,
            }
            if rest.mark(b',').is_none() {
                break;
            }
        }
        rest.mark(b'}')?;
        rest.0.is_empty().then_some(Self { id, sides: [left?, right?] })
    }
}

/// Each method takes what it names, after any spaces, or gives `None`.
struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn skip_spaces(&mut self) {
        while let [b' ', rest @ ..] = self.0 {
            self.0 = rest;
        }
    }

    #[inline(always)]
    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    #[inline(always)]
    fn mark(&mut self, mark: u8) -> Option<&'a [u8]> {
        loop {
            match self.0 {
                [first, ..] if *first == mark => return self.take(1),
                [b' ', rest @ ..] => self.0 = rest,
                _ => return None,
            }
        }
    }

    /// With its quotes.
    fn string(&mut self) -> Option<&'a [u8]> {
        self.skip_spaces();
        let inner = self.0.strip_prefix(b"\"")?;
        let length = inner.iter().position(|&byte| matches!(byte, b'"' | b'\\' | ..b' '))?;
        if inner[length] == b'"' { self.take(length + 2) } else { None }
    }

    fn whole_number(&mut self) -> Option<&'a [u8]> {
        let digits = self.0.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if digits == 1 || (digits > 1 && !self.0.starts_with(b"0")) { self.take(digits) } else { None }
    }

    fn number(&mut self) -> Option<f64> {
        self.skip_spaces();
        let (value, length) = fast_float2::parse_partial::<f64, _>(self.0).ok()?;
        let text = self.take(length)?;

        (is_json_number(text) && value.is_finite()).then_some(value)
    }

    fn side(&mut self) -> Option<PlainSide> {
        let mut points = Vec::with_capacity(4);
        let mut dim = None;
        self.mark(b'[')?;
        loop {
            self.mark(b'[')?;
            let x = self.number()?;
            self.mark(b',')?;
            let y = self.number()?;
            let z = if self.mark(b',').is_some() { Some(self.number()?) } else { None };
            self.mark(b']')?;

            let own = if z.is_some() { Dim::Three } else { Dim::Two };
            if *dim.get_or_insert(own) != own {
                return None;
            }
            points.push([x, y, z.unwrap_or(0.0)]);
            if self.mark(b',').is_none() {
                return self.mark(b']').map(|_| PlainSide { dim: own, points });
            }
        }
    }
}

/// Of a text that is a float. JSON has no `+1`, `.5`, `01`, `1.` or `inf`.
fn is_json_number(text: &[u8]) -> bool {
    let size = &text[usize::from(text.starts_with(b"-"))..];
    if let [b'0'..=b'9', b'.', b'0'..=b'9', ..] = size {
        return true;
    }
    let whole = size.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let has_whole_part = whole == 1 || (whole > 1 && size[0] != b'0');
    let ends_on_point = size.get(whole) == Some(&b'.') && !size.get(whole + 1).is_some_and(u8::is_ascii_digit);
    has_whole_part && !ends_on_point
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    #[test]
    fn whatever_it_takes_is_json_with_the_same_numbers() {
        let line =
            r#"{"id": 10, "left": [[-0.5,1e-3], [0.1,20]], "right":[[4.25E+1,-0,7],[5,0.30000000000000004,1]] }"#;
        assert_eq!(PlainGap::parse(line).unwrap().sides[1].points, [[42.5, 0.0, 7.0], [5.0, 0.1 + 0.2, 1.0]]);

        let mut random = fastrand::Rng::with_seed(1);
        let mut taken = 0;
        for _ in 0..20_000 {
            let mut text = line.to_owned();
            let at = random.usize(..text.len());
            let new =
                random.choice(["", "0", "9", ".", "-", "+", "e", ",", " ", "[", "]", "\"", "\\", "inf", "é", "\t"]);
            text.replace_range(at..at + random.usize(..2), new.unwrap());
            let Some(PlainGap { id, sides }) = PlainGap::parse(&text) else { continue };
            let json: Value = serde_json::from_str(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert_eq!(id.unwrap(), json["id"].to_string());
            for (key, PlainSide { dim, points }) in ["left", "right"].into_iter().zip(sides) {
                let rows: Vec<Vec<f64>> = serde_json::from_value(json[key].clone()).unwrap();
                assert!(rows.iter().map(|row| &row[..]).eq(points.iter().map(|point| &point[..dim.count()])), "{text}");
            }
            taken += 1;
        }
        assert!((1000..19_000).contains(&taken), "{taken}");
    }
}
