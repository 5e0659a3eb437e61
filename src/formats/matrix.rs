//! Points as MATLAB, Mathematica and NumPy print them, or as bare pairs.

use crate::base::limits;

fn is_number(word: &str) -> bool {
    word.contains(|c: char| c.is_ascii_digit()) && word.replace('−', "-").parse::<f64>().is_ok()
}

/// `(0,0) (1,1)` for rows that each hold a point. The numbers keep their spelling.
fn points<'a>(rows: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut points = Vec::new();
    for row in rows {
        let words: Vec<_> =
            row.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()).collect();
        match words.len() {
            0 => {}
            2 | 3 if words.iter().all(|word| is_number(word)) => points.push(format!("({})", words.join(","))),
            _ => return None,
        }
    }
    (!points.is_empty()).then(|| points.join(" "))
}

/// The points of a whole matrix in brackets. `None` for anything else, and for what is JSON.
pub(crate) fn respelt(text: &str) -> Option<String> {
    if text.len() > limits::SOURCE_BYTES {
        return None;
    }
    let text = text.trim().trim_end_matches(';');
    let called =
        ["array(", "np.array(", "numpy.array("].iter().find_map(|call| text.strip_prefix(call)?.strip_suffix(')'));
    let matrix = called.unwrap_or(text);
    let inner = matrix.strip_prefix(['[', '{'])?.strip_suffix([']', '}'])?;
    if !inner.contains(['[', '{', '(', ']', ')']) {
        return inner.contains([';', '\n']).then(|| points(inner.split([';', '\n'])))?;
    }
    let is_json = called.is_none() && serde_json::from_str::<serde::de::IgnoredAny>(matrix).is_ok();
    let is_flat = inner.split([']', '}', ')']).all(|row| row.matches(['[', '{', '(']).count() <= 1);
    if is_json || !is_flat || !inner.trim_start().starts_with(['[', '{', '(']) {
        return None;
    }
    points(inner.replace("*^", "e").split(['[', ']', '{', '}', '(', ')']))
}

/// The points of the value of a flag, if it is such a matrix, JSON, or `0,0 1,1`, `0 0, 1 1` or `0,0; 1,1`.
#[cfg(feature = "cli")]
pub(crate) fn respelt_flag(text: &str) -> Option<String> {
    let text = text.trim();
    let bare = || {
        let ways: [&[char]; 3] = [&[';', '\n'], &[' ', '\t'], &[',']];
        ways.into_iter().filter(|marks| text.contains(*marks)).find_map(|marks| points(text.split(marks)))
    };
    respelt(text).or_else(|| respelt(&format!("array({text})"))).or_else(bare).or_else(|| points([text].into_iter()))
}
