//! Our own LaTeX as a tree of the parts that TeX sets side by side, with their widths.
//!
//! The widths are those of Computer Modern at 10 points, in points, rounded up.

/// Scripts are set at 7 points, in a font that is wider for its size.
const SCRIPT: f64 = 0.81;
const AFTER_SCRIPT: f64 = 0.5;
const DIGIT: f64 = 5.0;
/// A sign between two operands, with the space around it. In a script there is none.
const SIGN: f64 = 7.8;
const AROUND_SIGN: f64 = 4.5;
const THIN_SPACE: f64 = 1.7;
/// Beside a fraction's bar.
const AROUND_FRACTION: f64 = 2.4;
/// A bracket around one line, and one that has grown around a fraction.
const BRACKET: f64 = 4.6;
const TALL_BRACKET: f64 = 8.0;
const RADICAL: f64 = 10.0;

/// The italic letters from a to z, and from A to Z.
const SMALL: [f64; 26] = [
    5.3, 4.3, 4.4, 5.2, 4.7, 6.0, 5.2, 5.8, 3.5, 4.7, 5.6, 3.2, 8.8, 6.0, 4.9, 5.1, 4.9, 4.8, 4.7, 3.7, 5.8, 5.3, 7.5,
    5.8, 5.3, 5.1,
];
const CAPITAL: [f64; 26] = [
    7.5, 8.1, 7.9, 8.6, 8.0, 7.9, 7.9, 9.2, 5.2, 6.6, 9.3, 6.9, 10.8, 9.2, 8.0, 7.9, 8.0, 7.7, 6.8, 7.3, 8.0, 8.1,
    10.9, 9.1, 8.1, 7.6,
];

/// One thing on a line, with its scripts.
pub(super) struct Piece<'a> {
    /// With the blank before it, if there is one.
    pub source: &'a str,
    pub width: f64,
    pub is_tall: bool,
    pub build: Build<'a>,
}

pub(super) enum Build<'a> {
    Whole,
    /// A `+` or `-` between two terms.
    Sign,
    Comma,
    /// What stands between `\left` and `\right`.
    Fenced {
        open: &'a str,
        inner: Vec<Piece<'a>>,
        close: &'a str,
        scripts: &'a str,
    },
    Fraction {
        top: Vec<Piece<'a>>,
        bottom: Vec<Piece<'a>>,
    },
    Root(Vec<Piece<'a>>),
}

pub(super) fn width_of(pieces: &[Piece]) -> f64 {
    pieces.iter().map(|piece| piece.width).sum()
}

pub(super) fn pieces(latex: &str) -> Vec<Piece<'_>> {
    Reader { latex, at: 0, in_script: false }.row()
}

struct Reader<'a> {
    latex: &'a str,
    at: usize,
    in_script: bool,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.latex[self.at..]
    }

    /// A command, or one character. Our LaTeX is ASCII.
    fn token(&mut self) -> &'a str {
        let rest = self.rest();
        let letters = rest.bytes().skip(1).take_while(u8::is_ascii_alphabetic).count();
        let len = if rest.starts_with('\\') { 1 + letters.max(1) } else { 1 };
        self.at += len.min(rest.len());
        &rest[..len.min(rest.len())]
    }

    /// Up to a closing brace or a `\right`.
    fn row(&mut self) -> Vec<Piece<'a>> {
        let mut row = Vec::new();
        while !(self.rest().is_empty() || self.rest().starts_with('}') || self.rest().starts_with("\\right")) {
            row.push(self.piece(row.is_empty()));
        }
        row
    }

    /// What stands in braces, or else one token.
    fn argument(&mut self) -> Vec<Piece<'a>> {
        let start = self.at;
        let token = self.token();
        if token != "{" {
            return vec![Piece {
                source: &self.latex[start..self.at],
                width: self.glyph(token),
                is_tall: false,
                build: Build::Whole,
            }];
        }
        let row = self.row();
        self.token();
        row
    }

    fn piece(&mut self, is_first: bool) -> Piece<'a> {
        let start = self.at;
        self.at = self.latex.len() - self.rest().trim_start().len();
        let token = self.token();
        let is_tall = |row: &[Piece]| row.iter().any(|piece| piece.is_tall);
        let (width, tall, mut build) = match token {
            "+" | "-" if !is_first => (self.glyph(token), false, Build::Sign),
            "-" => (SIGN, false, Build::Whole),
            "," => (self.glyph(token), false, Build::Comma),
            "\\left" => {
                let open = self.token();
                let inner = self.row();
                self.token();
                let close = self.token();
                let bracket = if is_tall(&inner) { TALL_BRACKET } else { BRACKET + f64::from(u8::from(open == "\\|")) };
                (
                    width_of(&inner) + 2.0 * (bracket + THIN_SPACE),
                    is_tall(&inner),
                    Build::Fenced { open, inner, close, scripts: "" },
                )
            }
            "\\frac" => {
                let [top, bottom] = [self.argument(), self.argument()];
                (
                    width_of(&top).max(width_of(&bottom)) + AROUND_FRACTION + THIN_SPACE,
                    true,
                    Build::Fraction { top, bottom },
                )
            }
            "\\sqrt" => {
                let inner = self.argument();
                (width_of(&inner) + RADICAL, true, Build::Root(inner))
            }
            "\\mathrm" | "\\operatorname" => (width_of(&self.argument()), false, Build::Whole),
            "{" => {
                self.at -= 1;
                let inner = self.argument();
                (width_of(&inner), is_tall(&inner), Build::Whole)
            }
            _ => (self.glyph(token), matches!(token, "\\int" | "\\sum" | "\\prod"), Build::Whole),
        };

        let body_end = self.at;
        let scripts = self.scripts();
        if let Build::Fenced { scripts: own, .. } = &mut build {
            *own = &self.latex[body_end..self.at];
        }
        // The limits of a sum stand below and above it.
        let width =
            if matches!(token, "\\sum" | "\\prod") { width.max(scripts) + 2.0 * THIN_SPACE } else { width + scripts };
        let is_raised_bracket = scripts > 0.0 && matches!(build, Build::Fenced { .. });
        let is_stacked = self.latex[body_end..self.at].contains("^{(");
        Piece { source: &self.latex[start..self.at], width, is_tall: tall || is_raised_bracket || is_stacked, build }
    }

    /// The width of the wider one.
    fn scripts(&mut self) -> f64 {
        let mut widest: f64 = 0.0;
        while self.rest().starts_with(['_', '^']) {
            self.at += 1;
            let outer = std::mem::replace(&mut self.in_script, true);
            widest = widest.max(SCRIPT * width_of(&self.argument()) + AFTER_SCRIPT);
            self.in_script = outer;
        }
        widest
    }

    fn glyph(&self, token: &str) -> f64 {
        let spaced = |width: f64, space: f64| if self.in_script { width } else { width + space };
        match (token, token.as_bytes()) {
            (_, [letter @ b'a'..=b'z']) => SMALL[usize::from(letter - b'a')],
            (_, [letter @ b'A'..=b'Z']) => CAPITAL[usize::from(letter - b'A')],
            ("+" | "-" | "=" | "\\times", _) => spaced(SIGN, AROUND_SIGN),
            ("\\cdot", _) => spaced(2.8, AROUND_SIGN),
            (",", _) => spaced(2.9, THIN_SPACE),
            ("\\,", _) => THIN_SPACE,
            ("'" | "[" | "]", _) => 2.9,
            ("(" | ")", _) => 3.9,
            ("\\int", _) => 12.0,
            ("\\sum" | "\\prod", _) => 14.5,
            ("\\arctan", _) => 31.0,
            ("\\sin" | "\\cos" | "\\tan" | "\\exp" | "\\log", _) => 16.0,
            ("\\perp" | "\\angle", _) => SIGN,
            // A Greek letter.
            (_, [b'\\', second, ..]) => {
                if second.is_ascii_uppercase() {
                    8.4
                } else {
                    6.3
                }
            }
            _ => DIGIT,
        }
    }
}
