//! Breaking a LaTeX formula into lines of a given width.
//!
//! A line ends between two terms if it can, else between two factors, and else inside a bracket. TeX's
//! growing brackets cannot span lines, so those that have to get a fixed size, and a fraction or a root
//! that is too wide becomes a power of a bracket.

use super::setting::{Build, Piece, pieces, width_of};
use crate::base::monitor::checkpoint;

/// In points: the `\quad` that later lines start with, less the equals sign that it stands under.
const INDENT: f64 = 2.0;
/// A bracket of fixed size, and the sign of a product that a line ends in the middle of.
const BRACKET: f64 = 7.5;
const TIMES: f64 = 12.5;
const EXPONENT: f64 = 14.0;
/// The share of a line from which a factor goes to the next: if it fits there whole, and if it is broken anyway.
const LATE_FOR_WHOLE: f64 = 0.25;
const LATE_FOR_BROKEN: f64 = 0.4;
/// However long the names before the equals sign are, a line has this much room.
const LEAST_ROOM: f64 = 80.0;

/// In points, at a size of 10.
pub(crate) fn latex_width(latex: &str) -> f64 {
    width_of(&pieces(latex))
}

pub(crate) fn latex_lines(latex: &str, room: f64) -> Vec<String> {
    let mut breaker = Breaker {
        room: room.max(LEAST_ROOM) - INDENT,
        lines: Vec::new(),
        line: String::new(),
        used: 0.0,
        has_operand: false,
    };
    breaker.sum(&pieces(latex), 0.0);
    breaker.end_line();
    breaker.lines
}

struct Breaker {
    room: f64,
    lines: Vec<String>,
    line: String,
    used: f64,
    /// Whether the line has more than signs and opening brackets.
    has_operand: bool,
}

impl Breaker {
    fn put(&mut self, latex: &str, width: f64) {
        self.line += if self.line.ends_with(' ') { latex.trim_start() } else { latex };
        self.used += width;
    }

    fn put_whole(&mut self, pieces: &[Piece]) {
        for piece in pieces {
            self.put(piece.source, piece.width);
            self.has_operand |= !matches!(piece.build, Build::Sign);
        }
    }

    fn fits(&self, width: f64) -> bool {
        self.used + width <= self.room
    }

    fn end_line(&mut self) {
        checkpoint();
        self.lines.push(std::mem::take(&mut self.line).trim().into());
        self.used = 0.0;
        self.has_operand = false;
    }

    /// `closing` is the width of the brackets that have to follow on its last line.
    fn sum(&mut self, row: &[Piece], closing: f64) {
        let terms =
            row.chunk_by(|last, next| !matches!(next.build, Build::Sign) && !matches!(last.build, Build::Comma));
        let mut terms = terms.peekable();
        while let Some(term) = terms.next() {
            let closing = if terms.peek().is_none() { closing } else { 0.0 };
            if !self.fits(width_of(term) + closing) && self.has_operand {
                self.end_line();
            }
            if self.fits(width_of(term) + closing) { self.put_whole(term) } else { self.product(term, closing) }
        }
    }

    fn product(&mut self, term: &[Piece], closing: f64) {
        // A blank stands between two factors, and none inside a number or between a function and its bracket.
        let holds_on = |last: &Piece| {
            let source = last.source.trim_start();
            matches!(last.build, Build::Sign)
                || ["\\int", "\\sum", "\\prod", "\\cdot", "\\times"].iter().any(|own| source.starts_with(own))
        };
        let mut factors = term
            .chunk_by(|last, next| !next.source.starts_with(' ') || holds_on(last) || next.source == " \\,")
            .peekable();
        let mut is_after_cross = false;
        while let Some(factor) = factors.next() {
            let closing = if factors.peek().is_none() { closing } else { 0.0 };
            let width = width_of(factor) + closing;
            let is_operator = ["\\cdot", "\\times"].contains(&factor[0].source.trim());
            let can_open = factor.iter().any(|piece| !matches!(piece.build, Build::Whole));
            if !self.fits(width) && self.has_operand && (!can_open || self.is_late(width + TIMES)) {
                self.end_line();
                // After a cross product the sign would read as another.
                if !is_operator && !is_after_cross {
                    self.put("\\times ", TIMES);
                }
            }
            for (k, piece) in factor.iter().enumerate() {
                self.opened(piece, if k + 1 == factor.len() { closing } else { 0.0 });
            }
            is_after_cross = factor.iter().any(is_cross_product);
        }
    }

    /// Whether something this wide does better to start a new line than to be broken in this one.
    fn is_late(&self, width: f64) -> bool {
        self.used > self.room * if width <= self.room { LATE_FOR_WHOLE } else { LATE_FOR_BROKEN }
    }

    /// A piece that may be too wide for the rest of the line.
    fn opened(&mut self, piece: &Piece, closing: f64) {
        match &piece.build {
            _ if self.fits(piece.width + closing) => self.put_whole(std::slice::from_ref(piece)),
            Build::Fenced { open, inner, close, scripts } => self.fenced([open, close], inner, scripts, closing),
            Build::Root(inner) => self.fenced(["(", ")"], inner, "^{1/2}", closing),
            Build::Fraction { top, bottom } => self.fraction(top, bottom, closing),
            _ => self.put_whole(std::slice::from_ref(piece)),
        }
    }

    fn fenced(&mut self, [open, close]: [&str; 2], inner: &[Piece], scripts: &str, closing: f64) {
        let size = if inner.iter().any(|piece| piece.is_tall) { "bigg" } else { "big" };
        let own = BRACKET + if scripts.is_empty() { 0.0 } else { EXPONENT };
        self.put(&format!(" \\{size}l{open}"), BRACKET);
        self.has_operand = false;
        self.sum(inner, closing + own);
        self.put(&format!("\\{size}r{close}{scripts}"), own);
    }

    fn fraction(&mut self, top: &[Piece], bottom: &[Piece], closing: f64) {
        // The number in front stays above the bar.
        let is_sum = top.iter().any(|piece| matches!(piece.build, Build::Sign))
            || top.first().is_some_and(|first| first.source == "-");
        let digits = top.iter().take_while(|piece| piece.source.bytes().all(|byte| byte.is_ascii_digit())).count();
        let (number, factors) = top.split_at(if is_sum { 0 } else { digits });
        let stack = width_of(number).max(width_of(bottom)) + TIMES / 2.0;
        let is_stacked = self.fits(stack + BRACKET);
        let top = if is_stacked { factors } else { top };
        if is_stacked {
            let [above, below] = [number, bottom].map(|row| row.iter().map(|piece| piece.source).collect::<String>());
            self.put(&format!(" \\frac{{{}}}{{{below}}} ", if above.is_empty() { "1" } else { &above }), stack);
            self.has_operand = true;
        }
        let after = if is_stacked { closing } else { 0.0 };
        if is_sum {
            self.make_room(width_of(top));
            self.fenced(["(", ")"], top, "", after);
        } else {
            self.put(" ", 0.0);
            self.product(top, after);
        }
        if !is_stacked {
            self.make_room(width_of(bottom) + 2.0 * BRACKET + EXPONENT + closing);
            self.fenced(["(", ")"], bottom, "^{-1}", closing);
        }
    }

    /// Starts a new line for something this wide, if that would else begin late in this one.
    fn make_room(&mut self, width: f64) {
        if !self.fits(width) && self.has_operand && self.is_late(width) {
            self.end_line();
        }
    }
}

fn is_cross_product(piece: &Piece) -> bool {
    matches!(&piece.build, Build::Fenced { open: "(", inner, scripts: "", .. } if inner.iter().any(|own| own.source == " \\times"))
}
