//! Making each contour one polyline or path, for `--join`.
//!
//! Where contours touch, they are the faces of the graph of their curves. The smallest takes its edges first, and an edge
//! serves as many faces as it is drawn times. What is left over is strung into open runs.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::loose::inwards;
use super::survey::Survey;
use crate::base::geometry::{Bezier, Bounds, Point};
use crate::base::lists::distinct;
use crate::base::parallel;
use crate::formats::{Chain, CurveFile, Item, ItemEnd, Primitive, Replacement, Run, Tip, WriteOptions};

#[derive(Default)]
pub(super) struct Joins {
    pub replacements: Vec<Replacement>,
    /// The farthest that arcs stray from a spline or an ellipse that they stand for.
    pub error: f64,
    /// How many curves meet others, and cannot be joined to them.
    pub fixed: usize,
}

/// The curves that can be joined. An edge is a place among them, and a dart is an edge with the end at which it is entered.
struct Joinable<'a> {
    survey: &'a Survey<'a>,
    items: Vec<usize>,
    graph: Graph,
}

impl Joins {
    pub fn of(file: &CurveFile, survey: &Survey, options: &WriteOptions) -> Self {
        let network = &survey.network;
        let can_join = |&item: &usize| file.is_replaceable(&survey.items[item]) && is_flat_or_straight(survey, item);
        let (items, others): (Vec<usize>, Vec<usize>) = network.open.iter().partition(|item| can_join(item));
        let joinable = Joinable { survey, graph: Graph::of(survey, &items), items };

        let mut spares = FxHashMap::<usize, Vec<usize>>::default();
        for own in survey.duplicates.iter().rev().filter(|own| can_join(&own.item)) {
            let is_alike = survey.items[own.item].about.look == survey.items[own.original].about.look;
            spares.entry(own.original).or_default().extend(is_alike.then_some(own.item));
        }
        let (mut chains, is_taken) = joinable.closed_chains(spares);
        chains.extend(
            joinable.open_chains(|edge| {
                !is_taken[edge] && file.is_in_polyline_as_it_is(&survey.items[joinable.items[edge]])
            }),
        );

        let is_unmarked = |item: &Item| {
            matches!(item.about.primitive, Primitive::Polyline | Primitive::Path) && !item.about.is_marked_closed
        };
        let loops = network.closed.iter().filter(|item| is_unmarked(&survey.items[**item]) && can_join(item));
        chains.extend(loops.map(|&item| Chain { entries: vec![ItemEnd { item, tip: Tip::Start }], is_closed: true }));

        let meets_another = |&&item: &&usize| ItemEnd::both(item).iter().any(|&end| !network.is_loose(end));
        let mut joins = Self { fixed: others.iter().filter(meets_another).count(), ..Self::default() };
        for Self { replacements, error, fixed } in parallel::map(chains, |chain| chain.joined(file, survey, options)) {
            joins.replacements.extend(replacements);
            joins.error = joins.error.max(error);
            joins.fixed += fixed;
        }
        joins
    }
}

/// A polyline in space has no arcs.
fn is_flat_or_straight(survey: &Survey, item: usize) -> bool {
    let curve = &survey.items[item].curve;
    curve.degree() == 1 || Bounds::of(curve.points()).extent().z <= survey.network.tolerance
}

impl Chain {
    /// It stands where its first curve in the file stood, and keeps that one's direction.
    fn joined(mut self, file: &CurveFile, survey: &Survey, options: &WriteOptions) -> Joins {
        let start = ItemEnd { item: self.host(), tip: Tip::Start };
        if !self.entries.contains(&start) {
            self.entries = self.entries.into_iter().rev().map(ItemEnd::other).collect();
        }
        let first = self.entries.iter().position(|&entry| entry == start).filter(|_| self.is_closed);
        self.entries.rotate_left(first.unwrap_or(0));

        let mut error: f64 = 0.0;
        let mut curves = Vec::new();
        for entry in &self.entries {
            let Ok(own) = file.for_polyline(&survey.items[entry.item], options) else {
                return Joins { fixed: self.entries.len(), ..Joins::default() };
            };
            error = error.max(own.error);
            curves.push(if entry.tip == Tip::Start { own.curve } else { own.curve.reversed() });
        }
        let mut items: Vec<usize> = self.entries.iter().map(|entry| entry.item).collect();
        items.sort();
        let runs = vec![Run { curves, is_closed: self.is_closed }];
        Joins { replacements: vec![Replacement { items, runs, primitive: Primitive::Polyline }], error, fixed: 0 }
    }
}

impl Joinable<'_> {
    fn entry(&self, dart: usize) -> ItemEnd {
        ItemEnd { item: self.items[dart / 2], tip: Tip::BOTH[dart % 2] }
    }

    /// For each node, the darts that leave it along the edges that count.
    fn darts_by_node(&self, counts: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let mut darts = vec![Vec::new(); self.graph.node_count()];
        for dart in (0..2 * self.items.len()).filter(|dart| counts(dart / 2)) {
            darts[self.node(dart)].push(dart);
        }
        darts
    }

    /// The one that a dart leaves.
    fn node(&self, dart: usize) -> usize {
        self.graph.edges[dart / 2][dart % 2]
    }

    /// The angle of a short chord from its node, which also tells apart darts that leave along one tangent.
    fn bearing(&self, dart: usize) -> f64 {
        const HALVINGS: usize = 6;
        let entry = self.entry(dart);
        let near = |piece: Bezier| (0..HALVINGS).fold(piece, |piece, _| piece.halves()[0].clone()).chord().step();
        let step = inwards(self.survey.curve(entry), entry.tip).next().map(near).unwrap_or_default();
        step.y.atan2(step.x)
    }

    /// Each as its darts, the smallest first.
    fn faces(&self) -> Vec<Vec<usize>> {
        let contours = self.graph.contours(|_| true);
        let mut next = vec![None; 2 * self.items.len()];
        for mut around in self.darts_by_node(|edge| contours[edge].is_some()) {
            if around.len() > 2 {
                around.sort_by(|&a, &b| self.bearing(a).total_cmp(&self.bearing(b)));
            }
            around.iter().zip(around.iter().cycle().skip(1)).for_each(|(&back, &on)| next[back ^ 1] = Some(on));
        }
        let mut faces = Vec::new();
        for first in 0..next.len() {
            let (mut dart, mut face) = (first, Vec::new());
            while let Some(on) = next[dart].take() {
                face.push(std::mem::replace(&mut dart, on));
            }
            faces.extend((!face.is_empty()).then(|| (self.area(&face), face)));
        }
        faces.sort_by(|a, b| a.0.total_cmp(&b.0));
        faces.into_iter().map(|(_, face)| face).collect()
    }

    /// Twice that of the control polygon.
    fn area(&self, face: &[usize]) -> f64 {
        let origin = self.survey.point(self.entry(face[0]));
        let of_dart = |&dart: &usize| {
            let curve = self.survey.curve(self.entry(dart));
            let swept = |(from, to): (Point, Point)| (from - origin).cross(&(to - origin)).z;
            curve.points().zip(curve.points().skip(1)).map(swept).sum::<f64>() * if dart % 2 == 0 { 1.0 } else { -1.0 }
        };
        face.iter().map(of_dart).sum::<f64>().abs()
    }

    /// With the edges that they take. `spares` are the duplicates of each item.
    fn closed_chains(&self, mut spares: FxHashMap<usize, Vec<usize>>) -> (Vec<Chain>, Vec<bool>) {
        let mut is_taken = vec![false; self.items.len()];
        let mut chains = Vec::new();
        for face in self.faces() {
            let has_spare = |edge: usize| spares.get(&self.items[edge]).is_some_and(|own| !own.is_empty());
            let is_simple = distinct(face.iter().map(|dart| dart / 2)).len() == face.len();
            if !is_simple || face.iter().any(|dart| is_taken[dart / 2] && !has_spare(dart / 2)) {
                continue;
            }
            let mut take = |dart: usize| {
                let entry = self.entry(dart);
                let was_taken = std::mem::replace(&mut is_taken[dart / 2], true);
                let Some(item) = spares.get_mut(&entry.item).filter(|_| was_taken).and_then(Vec::pop) else {
                    return entry;
                };
                let [start, end] =
                    ItemEnd::both(item).map(|own| (self.survey.point(own) - self.survey.point(entry)).norm());
                ItemEnd { item, tip: if start <= end { Tip::Start } else { Tip::End } }
            };
            chains.push(Chain { entries: face.into_iter().map(&mut take).collect(), is_closed: true });
        }
        (chains, is_taken)
    }

    /// Of the edges that count, through each node where two of them meet, and no other curve.
    fn open_chains(&self, counts: impl Fn(usize) -> bool) -> Vec<Chain> {
        let darts = self.darts_by_node(counts);
        let is_joint = |around: &[usize]| around.len() == 2 && self.survey.network.degree(self.entry(around[0])) == 2;
        let onwards = |&dart: &usize| {
            let around = &darts[self.node(dart ^ 1)];
            around.iter().copied().find(|&other| other != dart ^ 1 && is_joint(around))
        };
        let starts = darts.iter().filter(|around| !is_joint(around)).flatten();
        let walks = starts.map(|&dart| std::iter::successors(Some(dart), onwards).collect::<Vec<_>>());
        // Each is walked from both ends.
        let once = walks.filter(|walk| walk[0] / 2 < walk[walk.len() - 1] / 2);
        once.map(|walk| Chain {
            is_closed: self.node(walk[0]) == self.node(walk[walk.len() - 1] ^ 1),
            entries: walk.into_iter().map(|dart| self.entry(dart)).collect(),
        })
        .collect()
    }
}
