//! Short ways between two points round the regions that a curve must keep out of, one for each way of passing them.
//!
//! A descent cannot change the side on which it passes an obstacle, so it has to start on the right one. Shortest paths on a
//! grid are grown from both ends. Each node then gives a route: to it from one end, and on from it to the other. Those are
//! pulled taut, shortest first, and kept if they cannot be slid onto one that is known.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::terrain::Terrain;
use crate::base::geometry::{Dim, Polyline, Vec3};
use crate::base::monitor::checkpoint;

/// The cells from one end to the other, in the plane and in space. Later grids serve where the way is narrow, or far round.
const CELLS_IN_PLANE: f64 = 48.0;
const CELLS_IN_SPACE: f64 = 12.0;
const RESCALING: f64 = 4.0;
const GRIDS: usize = 4;
/// The nodes of one tree, and the boxes that are tested in all.
const MOST_NODES: usize = 12_000;
const MOST_WORK: usize = 3_000_000;
/// Routes up to this many times as long as the shortest are of interest.
const DETOUR: f64 = 1.3;
const MOST_ROUTES: usize = 6;
const MOST_PULLED: usize = 60;
/// A route is pulled taut from each end in turn, so often.
const PULLS: usize = 3;
/// Two routes are compared at so many places.
const RUNGS: usize = 48;

type Node = [i32; 3];

#[derive(Clone, Copy)]
struct Reached {
    distance: f64,
    before: Node,
}

/// Shortest paths from one node.
type Tree = FxHashMap<Node, Reached>;

/// Why a tree has not reached the other end.
enum Failure {
    ShutIn,
    TooFar,
}

/// Its x axis runs from one end to the other, so it moves with the problem.
struct Grid<'t, 'a> {
    terrain: &'t mut Terrain<'a>,
    dim: Dim,
    cell: f64,
    goal: Node,
}

/// From the origin of the frame to this far along its x axis, shortest first.
pub(super) fn routes(terrain: &mut Terrain, dim: Dim, gap: f64) -> Vec<Polyline> {
    let mut cells = if dim == Dim::Two { CELLS_IN_PLANE } else { CELLS_IN_SPACE };
    for _ in 0..GRIDS {
        let mut grid = Grid { terrain, dim, cell: gap / cells, goal: [cells as i32, 0, 0] };
        let outwards = grid.tree([0; 3], grid.goal);
        cells = match (outwards, grid.tree(grid.goal, [0; 3])) {
            (Ok(outwards), Ok(backwards)) => return grid.distinct_routes(&outwards, &backwards),
            (Err(Failure::ShutIn), _) | (_, Err(Failure::ShutIn)) => cells * RESCALING,
            _ => (cells / RESCALING).ceil(),
        };
    }
    Vec::new()
}

/// The same route with each corner moved outwards, by up to half of the `room` that there is. A spline that follows it may
/// then cut its corners.
pub(super) fn loosened(terrain: &mut Terrain, route: &Polyline, room: f64) -> Polyline {
    let mut points = route.points().to_vec();
    for k in 1..points.len() - 1 {
        let [before, own, after] = [k - 1, k, k + 1].map(|j| route.points()[j]);
        let turn = (own - before).normalize() + (own - after).normalize();
        let is_free = |shift: &Vec3| {
            terrain.is_clear(own, own + shift * 2.0) && terrain.is_clear_along(&[points[k - 1], own + shift, after])
        };
        let shift = [0.5, 0.2, 0.05].map(|share| turn * (share * room)).into_iter().find(is_free);
        points[k] += shift.unwrap_or_default();
    }
    Polyline::new(points)
}

impl Grid<'_, '_> {
    fn point(&self, node: Node) -> Vec3 {
        Vec3::from(node.map(f64::from)) * self.cell
    }

    fn around(&self, [x, y, z]: Node) -> impl Iterator<Item = Node> + use<> {
        let layers = if self.dim == Dim::Two { 0..=0 } else { -1..=1 };
        layers.flat_map(move |k| (0..9).map(move |j| [x + j % 3 - 1, y + j / 3 - 1, z + k]))
    }

    /// By A*, which goes on past the goal to every node that a route of interest may pass.
    fn tree(&mut self, root: Node, goal: Node) -> Result<Tree, Failure> {
        let mut tree = Tree::default();
        let mut offers = FxHashMap::from_iter([(root, Reached { distance: 0.0, before: root })]);
        // The bits of floats that are not negative are in their order.
        let mut frontier = BinaryHeap::from([Reverse((0u64, root))]);
        let mut longest = f64::INFINITY;
        while let Some(Reverse((least, node))) = frontier.pop().filter(|own| f64::from_bits(own.0.0) <= longest) {
            checkpoint();
            if tree.len() >= MOST_NODES || self.terrain.work > MOST_WORK {
                return if longest.is_finite() { Ok(tree) } else { Err(Failure::TooFar) };
            }
            let Some(reached) = offers.remove(&node) else { continue };
            tree.insert(node, reached);
            if node == goal {
                longest = DETOUR * f64::from_bits(least);
            }

            let here = self.point(node);
            let is_open = self.terrain.is_open_around(here, self.cell * (self.dim.count() as f64).sqrt());
            for next in self.around(node).filter(|next| !tree.contains_key(next)) {
                let there = self.point(next);
                let distance = reached.distance + (there - here).norm();
                if offers.get(&next).is_none_or(|offer| distance < offer.distance)
                    && (is_open || self.terrain.is_clear(here, there))
                {
                    offers.insert(next, Reached { distance, before: node });
                    frontier.push(Reverse(((distance + (self.point(goal) - there).norm()).to_bits(), next)));
                }
            }
        }
        if longest.is_finite() { Ok(tree) } else { Err(Failure::ShutIn) }
    }

    fn distinct_routes(&mut self, outwards: &Tree, backwards: &Tree) -> Vec<Polyline> {
        let through = |(node, own): (&Node, &Reached)| Some(((own.distance + backwards.get(node)?.distance), *node));
        let mut vias: Vec<(f64, Node)> = outwards.iter().filter_map(through).collect();
        vias.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

        let mut routes: Vec<Polyline> = Vec::new();
        let mut covered = FxHashSet::default();
        let mut pulled = 0;
        for (_, via) in vias {
            let [mut nodes, onwards] = [outwards, backwards].map(|tree| to_root(tree, via));
            // A node that only makes a known route bulge has a neighbour on one, by which both trees reach it.
            let is_bulge = [&nodes, &onwards].iter().all(|path| path.get(1).is_some_and(|next| covered.contains(next)));
            if !covered.insert(via) || is_bulge {
                continue;
            }
            nodes.reverse();
            nodes.extend(&onwards[1..]);
            covered.extend(nodes.iter().flat_map(|&node| self.around(node)));

            let route = self.taut(nodes.into_iter().map(|node| self.point(node)).collect());
            if routes.iter().all(|known| !self.slides(&route, known)) {
                routes.push(route);
            }
            pulled += 1;
            if pulled == MOST_PULLED || self.terrain.work > MOST_WORK {
                break;
            }
        }
        routes.sort_by(|a, b| a.length().total_cmp(&b.length()));
        let longest = routes.first().map_or(0.0, |shortest| DETOUR * shortest.length());
        routes.into_iter().take_while(|route| route.length() <= longest).take(MOST_ROUTES).collect()
    }

    /// Each corner moves on for as long as the one before sees it, so no obstacle changes sides.
    fn taut(&mut self, mut points: Vec<Vec3>) -> Polyline {
        for _ in 0..2 * PULLS {
            let mut corners = vec![points[0]];
            for leg in points.windows(2) {
                let steps = ((leg[1] - leg[0]).norm() / self.cell).round().max(1.0);
                let mut seen = leg[0];
                for point in (1..=steps as usize).map(|k| leg[0].lerp(&leg[1], k as f64 / steps)) {
                    let corner = corners[corners.len() - 1];
                    corners.extend((seen != corner && !self.terrain.is_clear(corner, point)).then_some(seen));
                    seen = point;
                }
            }
            corners.extend(points.last());
            points = corners.into_iter().rev().collect();
        }
        Polyline::new(points)
    }

    /// Whether nothing lies between the places at equal shares of their lengths.
    fn slides(&mut self, a: &Polyline, b: &Polyline) -> bool {
        let [a, b] = [a, b].map(|route| {
            let distances = (1..RUNGS).map(|k| route.length() * k as f64 / RUNGS as f64);
            route.sites(distances).map(|site| route.point(site)).collect::<Vec<_>>()
        });
        // Two that hug one obstacle may have a sliver of it between them.
        a.into_iter().zip(b).all(|(a, b)| (a - b).norm() < self.cell || self.terrain.is_clear(a, b))
    }
}

fn to_root(tree: &Tree, from: Node) -> Vec<Node> {
    std::iter::successors(Some(from), |node| Some(tree[node].before).filter(|before| before != node)).collect()
}
