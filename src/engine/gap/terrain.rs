//! Where in the frame a curve may go, by all the bounds on its position.

use super::embedding::Embedding;
use super::keep_out::KeepOut;
use crate::base::geometry::Vec3;
use crate::base::number::Range;

/// A leg is halved at most this often. What is left in doubt then only grazes a region, as a leg from an end on its edge does.
const HALVINGS: usize = 7;

type Clearance<'a> = Box<dyn FnMut([Range; 3]) -> Range + 'a>;

pub(super) struct Terrain<'a> {
    clearances: Vec<Clearance<'a>>,
    embedding: Embedding<'a>,
    /// How many boxes it has tested, each against one region.
    pub work: usize,
}

impl<'a> Terrain<'a> {
    pub fn new(keep_outs: &'a [KeepOut], embedding: Embedding<'a>) -> Self {
        let clearances = keep_outs.iter().map(|own| Box::new(own.clearance_of_box()) as Clearance).collect();
        Self { clearances, embedding, work: 0 }
    }

    /// Of region number `k`, on the box that these span, grown by the `margin`. They are in the formulation's own coordinates.
    fn clearance(&mut self, k: usize, [a, b]: [Vec3; 2], margin: f64) -> Range {
        self.work += 1;
        self.clearances[k]([0, 1, 2].map(|j| Range { low: a[j].min(b[j]) - margin, high: a[j].max(b[j]) + margin }))
    }

    /// Whether all within this distance of a point is free for certain.
    pub fn is_open_around(&mut self, point: Vec3, distance: f64) -> bool {
        let own = self.embedding.out_of_frame(point);
        (0..self.clearances.len()).all(|k| self.clearance(k, [own; 2], distance).low >= 0.0)
    }

    /// Whether a leg stays out of every region, however thin.
    pub fn is_clear(&mut self, from: Vec3, to: Vec3) -> bool {
        let leg = [from, to].map(|point| self.embedding.out_of_frame(point));
        (0..self.clearances.len()).all(|k| self.is_clear_of(k, leg, HALVINGS))
    }

    pub fn is_clear_along(&mut self, points: &[Vec3]) -> bool {
        points.windows(2).all(|leg| self.is_clear(leg[0], leg[1]))
    }

    fn is_clear_of(&mut self, k: usize, [from, to]: [Vec3; 2], halvings: usize) -> bool {
        if self.clearance(k, [from, to], 0.0).low >= 0.0 {
            return true;
        }
        let middle = from.lerp(&to, 0.5);
        self.clearance(k, [middle; 2], 0.0).high >= 0.0
            && (halvings == 0
                || (self.is_clear_of(k, [from, middle], halvings - 1)
                    && self.is_clear_of(k, [middle, to], halvings - 1)))
    }
}
