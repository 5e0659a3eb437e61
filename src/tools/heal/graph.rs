//! Curves and gaps as the edges of a graph, and the contours that they make.

use rustc_hash::FxHashMap;

use super::survey::Survey;
use crate::base::geometry::Components;
use crate::formats::ItemEnd;

/// A node is a place together with a look, so that curves which are drawn differently do not meet.
#[derive(Default)]
pub(super) struct Graph {
    nodes: FxHashMap<(usize, u64), usize>,
    pub edges: Vec<[usize; 2]>,
}

impl Graph {
    /// With an edge for each of these open items, in their order.
    pub fn of(survey: &Survey, items: &[usize]) -> Self {
        let mut graph = Self::default();
        items.iter().for_each(|&item| graph.connect(survey, ItemEnd::both(item)));
        graph
    }

    pub fn connect(&mut self, survey: &Survey, ends: [ItemEnd; 2]) {
        let edge = ends.map(|end| {
            let next = self.nodes.len();
            *self.nodes.entry((survey.network.place(end), survey.items[end.item].about.look)).or_insert(next)
        });
        self.edges.push(edge);
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// For each edge that lies on a cycle, a number that it shares with the other edges of its contour. Cycles that
    /// touch are one contour. Only the edges that count are looked at.
    pub fn contours(&self, counts: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
        let on_cycle = self.on_cycles(counts);
        let mut contours = Components::new(self.node_count());
        self.edges.iter().zip(&on_cycle).filter(|(_, is_on)| **is_on).for_each(|(&[a, b], _)| contours.join(a, b));
        self.edges.iter().zip(on_cycle).map(|(edge, is_on)| is_on.then(|| contours.root(edge[0]))).collect()
    }

    /// Each edge outside a spanning forest closes one cycle, and marks its two ends with a random number. An edge of the
    /// forest lies on such a cycle unless the marks on one side of it cancel. They do so by chance once in 2^64.
    fn on_cycles(&self, counts: impl Fn(usize) -> bool) -> Vec<bool> {
        #[derive(Clone, Default)]
        struct Node {
            /// The number of its edges in the forest, and the exclusive or of their numbers.
            degree: usize,
            edges: usize,
            marks: u64,
        }
        let mut nodes = vec![Node::default(); self.node_count()];
        let mut forest = Components::new(nodes.len());
        let mut on_cycle = vec![false; self.edges.len()];
        let mut random = fastrand::Rng::with_seed(0);
        for (edge, &[a, b]) in self.edges.iter().enumerate().filter(|(edge, _)| counts(*edge)) {
            on_cycle[edge] = forest.root(a) == forest.root(b);
            forest.join(a, b);
            let mark = random.u64(1..);
            for end in [a, b] {
                if on_cycle[edge] {
                    nodes[end].marks ^= mark;
                } else {
                    nodes[end].degree += 1;
                    nodes[end].edges ^= edge;
                }
            }
        }

        // Leaves are taken off the forest, and hand their marks on.
        for first in 0..nodes.len() {
            let mut leaf = first;
            while nodes[leaf].degree == 1 {
                let Node { edges: edge, marks, .. } = std::mem::take(&mut nodes[leaf]);
                on_cycle[edge] = marks != 0;
                leaf = self.edges[edge][usize::from(self.edges[edge][0] == leaf)];
                nodes[leaf].degree -= 1;
                nodes[leaf].edges ^= edge;
                nodes[leaf].marks ^= marks;
            }
        }
        on_cycle
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_is_on_a_cycle_if_its_ends_hang_together_without_it() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let edges: Vec<_> = (0..random.usize(4..16)).map(|_| [random.usize(..12), random.usize(..12)]).collect();
            let graph = Graph { nodes: (0..12).map(|k| ((k, 0), k)).collect(), edges };
            for (edge, contour) in graph.contours(|_| true).into_iter().enumerate() {
                let mut rest = Components::new(12);
                graph.edges.iter().enumerate().filter(|(k, _)| *k != edge).for_each(|(_, &[a, b])| rest.join(a, b));
                let [a, b] = graph.edges[edge];
                assert_eq!(contour.is_some(), rest.root(a) == rest.root(b));
            }
        }
    }
}
