//! A contour as the segments that a draughtsman would count, however its file divides them.

use nalgebra::Isometry3;

use crate::base::geometry::{Bezier, Conic, Point};

/// Lines whose directions agree this well are one, and so are arcs whose centres do, relative to their radius. It allows
/// for coordinates that were rounded to a few decimals.
const SAME_COURSE: f64 = 2e-3;
/// A segment is known by its ends, and the points at its quarters.
const MARKS: usize = 5;

#[derive(Clone, Copy)]
enum Course {
    Line,
    Arc(Conic),
    Free,
}

/// A whole line, a whole circular arc, or one piece of any other kind.
#[derive(Clone)]
pub(super) struct Segment {
    pub pieces: Vec<Bezier>,
    course: Course,
    pub marks: [Point; MARKS],
}

impl Segment {
    /// The first `most` along these pieces.
    pub fn along(pieces: impl Iterator<Item = Bezier>, most: usize) -> Vec<Self> {
        let mut segments: Vec<Self> = Vec::new();
        for piece in pieces.map(Bezier::lowered).filter(|piece| piece.degree() > 1 || piece.start() != piece.end()) {
            let course = match Conic::of(&piece) {
                Some(arc) if arc.is_circle => Course::Arc(arc),
                _ if piece.degree() == 1 => Course::Line,
                _ => Course::Free,
            };
            if segments.last_mut().is_some_and(|last| last.take_in(&piece, course)) {
                continue;
            } else if segments.len() == most {
                break;
            }
            segments.push(Self { marks: marks(&piece, course), pieces: vec![piece], course });
        }
        segments
    }

    /// Adds the next piece, if it keeps to the same course.
    fn take_in(&mut self, piece: &Bezier, course: Course) -> bool {
        let whole = Bezier::new([self.start(), piece.end()]);
        match (&mut self.course, course) {
            (Course::Line, Course::Line) => {
                let [own, next] = [&self.pieces[0], piece].map(|line| line.chord().step().normalize());
                if (own - next).norm() > SAME_COURSE {
                    return false;
                }
                self.pieces[0] = whole.clone();
            }
            (Course::Arc(own), Course::Arc(next))
                if (own.centre - next.centre).norm() <= SAME_COURSE * own.radius()
                    && (own.normal() - next.normal()).norm() <= SAME_COURSE =>
            {
                own.sweep += next.sweep;
                self.pieces.push(piece.clone());
            }
            _ => return false,
        }
        self.marks = marks(&whole, self.course);
        true
    }

    pub fn start(&self) -> Point {
        self.marks[0]
    }

    pub fn end(&self) -> Point {
        self.marks[MARKS - 1]
    }

    /// That of the polyline through its marks.
    pub fn length(&self) -> f64 {
        self.marks.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
    }

    pub fn is_free(&self) -> bool {
        matches!(self.course, Course::Free)
    }

    /// Its pieces after a motion, from its end to its start.
    pub fn backwards(&self, motion: &Isometry3<f64>) -> impl Iterator<Item = Bezier> {
        let map = motion.to_homogeneous();
        self.pieces.iter().rev().map(move |piece| piece.clone().reversed().mapped(&map))
    }
}

/// Of a line or an arc, only the ends of the piece count.
fn marks(piece: &Bezier, course: Course) -> [Point; MARKS] {
    let share = |k: usize| k as f64 / (MARKS - 1) as f64;
    let [first, middle, last] = match course {
        Course::Line => [1, 2, 3].map(|k| piece.chord().at(share(k))),
        Course::Arc(arc) => [1, 2, 3].map(|k| arc.at(arc.from + share(k) * arc.sweep)),
        Course::Free => {
            let [[first, second], [third, _]] = piece.halves().map(|half| half.halves());
            [first, second, third].map(|quarter| quarter.end())
        }
    };
    [piece.start(), first, middle, last, piece.end()]
}
