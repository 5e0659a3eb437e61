//! Making drawings, healing them, and reading DXF in a way that owes nothing to the crate's own reader.

use std::collections::HashSet;

use serde_json::Value;
use varicurve::Curve;

use crate::common::*;
use crate::files::neighbours;

/// Codes and values parted by spaces, a line for each.
pub fn tagged(text: &str) -> String {
    text.split_whitespace().map(|word| format!("{word}\n")).collect()
}

pub fn r2000(entities: &str) -> String {
    let layers = "0 LAYER 2 FROZEN 70 1 62 7 0 LAYER 2 OFF 70 0 62 -7 0 LAYER 2 LOCKED 70 4 62 7";
    tagged(&format!(
        "0 SECTION 2 HEADER 9 $ACADVER 1 AC1015 0 ENDSEC 0 SECTION 2 TABLES 0 TABLE 2 LAYER {layers} 0 ENDTAB 0 ENDSEC \
         0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    ))
}

/// A LINE from each point to the next.
pub fn lines(points: &[[f64; 2]]) -> String {
    points.windows(2).map(|w| format!("0 LINE 10 {} 20 {} 11 {} 21 {} ", w[0][0], w[0][1], w[1][0], w[1][1])).collect()
}

pub fn svg(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100" stroke="black">{body}</svg>"#)
}

/// Thin red lines, as a laser takes them.
pub fn cut_file(body: &str) -> String {
    svg(&format!(r#"<g fill="none" stroke="red" stroke-width="0.1">{body}</g>"#))
}

#[derive(Debug, PartialEq)]
pub struct Entity {
    pub kind: String,
    pub tags: Vec<(i32, String)>,
}

impl Entity {
    pub fn all(&self, code: i32) -> Vec<f64> {
        self.tags.iter().filter(|tag| tag.0 == code).map(|tag| tag.1.parse().unwrap()).collect()
    }

    pub fn text(&self, code: i32) -> Option<&str> {
        self.tags.iter().find(|tag| tag.0 == code).map(|tag| tag.1.as_str())
    }

    pub fn numbers(&self, codes: &[i32]) -> Vec<f64> {
        codes.iter().map(|&code| self.all(code)[0]).collect()
    }

    pub fn spline(&self) -> Curve {
        let [x, y, z] = [10, 20, 30].map(|code| self.all(code));
        let points: Vec<_> = (0..x.len()).map(|k| [x[k], y[k], z[k]]).collect();
        assert_eq!(self.numbers(&[72, 73]), [self.all(40).len() as f64, points.len() as f64]);
        Curve::with_knots(&points, &self.all(40), None).unwrap()
    }
}

pub fn records(text: &str) -> Vec<Entity> {
    let mut records = Vec::<Entity>::new();
    for pair in text.lines().collect::<Vec<_>>().chunks(2) {
        match pair[0].trim().parse().unwrap() {
            0 => records.push(Entity { kind: pair[1].into(), tags: Vec::new() }),
            code => records.last_mut().unwrap().tags.push((code, pair[1].into())),
        }
    }
    records
}

pub fn entities(text: &str) -> Vec<Entity> {
    let from_section = records(text).into_iter().skip_while(|record| record.text(2) != Some("ENTITIES")).skip(1);
    from_section.take_while(|record| record.kind != "ENDSEC").collect()
}

/// The ends of each LINE.
pub fn geometry(text: &str) -> Vec<Vec<f64>> {
    entities(text).iter().map(|line| line.numbers(&[10, 20, 11, 21])).collect()
}

/// Every handle is its record's alone and below the seed, and every pointer leads to one.
#[track_caller]
pub fn assert_handles_hold(text: &str) {
    let records = records(text);
    let hex = |text: &str| u64::from_str_radix(text, 16).unwrap();
    let seed = hex(records[0].text(5).unwrap());
    let tags = || records[1..].iter().flat_map(|record| &record.tags);
    let mut handles = HashSet::from([0]);
    for (_, handle) in tags().filter(|tag| matches!(tag.0, 5 | 105)) {
        assert!(hex(handle) < seed && handles.insert(hex(handle)), "{handle}");
    }
    assert!(tags().filter(|tag| matches!(tag.0, 330 | 340 | 350 | 390)).all(|tag| handles.contains(&hex(&tag.1))));
}

pub fn first_curve(text: &str) -> Curve {
    let [first, _] =
        neighbours(Folder::new().write("in", text), &["--left", "in", "--right", "(99,99) (99,98)", "--pick", "1,1"]);
    first
}

pub struct Healed {
    pub report: Value,
    pub bytes: Vec<u8>,
}

impl Healed {
    pub fn text(&self) -> String {
        String::from_utf8(self.bytes.clone()).unwrap()
    }

    pub fn kinds(&self) -> Vec<&str> {
        self.report["gaps"].as_array().unwrap().iter().map(|gap| gap["kind"].as_str().unwrap()).collect()
    }

    pub fn count(&self, key: &str) -> u64 {
        self.report[key].as_u64().unwrap()
    }

    pub fn ends(&self, gap: usize) -> [V; 2] {
        ["from", "to"]
            .map(|key| vector(&serde_json::from_value::<Vec<f64>>(self.report["gaps"][gap][key].clone()).unwrap()))
    }
}

/// Heals a DXF or SVG file, and holds that healing the result changes nothing.
#[track_caller]
pub fn heal(content: impl AsRef<[u8]>, flags: &[&str]) -> Healed {
    let content = content.as_ref();
    let [once, twice] = if content[..8].contains(&b'<') { ["1.svg", "2.svg"] } else { ["1.dxf", "2.dxf"] };
    let folder = Folder::new();
    let [first, second] = [["in", once], [once, twice]].map(|[from, to]| {
        let run = folder.write("in", content).run(&[&["heal", from, "-o", to, "--json"], flags].concat());
        assert_eq!(run.code, 0, "{}", run.err);
        Healed { report: run.json(), bytes: std::fs::read(folder.path(to)).unwrap() }
    });
    assert!(first.bytes == second.bytes, "a second run made {}", second.report["gaps"]);
    assert_eq!(first.report["closed_after"], second.report["closed_before"]);
    first
}
