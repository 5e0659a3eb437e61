//! The outlines of the region in which a function of the plane is negative, by marching squares.

use rustc_hash::FxHashMap;

/// A column and a row.
type GridNode = [usize; 2];

/// The edge of a cell that an outline crosses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CrossedEdge {
    inside: GridNode,
    outside: GridNode,
}

/// A function's values at the corners of square cells. Places are measured in cells, from the first corner.
pub(crate) struct SampledField {
    /// The last column and the last row.
    last: GridNode,
    /// Row by row. The border counts as outside, so that every outline closes.
    values: Vec<f64>,
}

impl SampledField {
    pub fn new(columns: usize, rows: usize, function: &mut dyn FnMut([f64; 2]) -> f64) -> Self {
        let mut values = vec![0.0; (columns + 1) * (rows + 1)];
        for row in 1..rows {
            for column in 1..columns {
                values[row * (columns + 1) + column] = function([column as f64, row as f64]);
            }
        }
        Self { last: [columns, rows], values }
    }

    /// Whether the region takes up all that is within the border.
    pub fn is_covered(&self) -> bool {
        let [columns, rows] = self.last;
        (1..rows).all(|row| (1..columns).all(|column| self.is_inside([column, row])))
    }

    /// Closed polylines. That of a hole runs the other way round.
    pub fn outlines(&self) -> Vec<Vec<[f64; 2]>> {
        let links = self.links();
        let mut next: FxHashMap<CrossedEdge, CrossedEdge> = links.iter().copied().collect();
        let mut outlines = Vec::new();
        for (first, _) in links {
            if next.contains_key(&first) {
                let edges = std::iter::successors(Some(first), |edge| next.remove(edge));
                outlines.push(edges.map(|edge| self.crossing(edge)).collect());
            }
        }
        outlines
    }

    fn value(&self, [column, row]: GridNode) -> f64 {
        self.values[row * (self.last[0] + 1) + column]
    }

    fn is_inside(&self, node: GridNode) -> bool {
        self.value(node) < 0.0
    }

    fn crossing(&self, CrossedEdge { inside, outside }: CrossedEdge) -> [f64; 2] {
        let share = self.value(inside) / (self.value(inside) - self.value(outside));
        let share = if share.is_finite() { share } else { 0.5 };
        [0, 1].map(|axis| inside[axis] as f64 + share * (outside[axis] as f64 - inside[axis] as f64))
    }

    /// In each cell the outline runs from an edge by which a walk round the cell leaves the region, to the next by which it enters.
    fn links(&self) -> Vec<(CrossedEdge, CrossedEdge)> {
        let [columns, rows] = self.last;
        let mut links = Vec::new();
        for row in 0..rows {
            for column in 0..columns {
                let corners = [[column, row], [column + 1, row], [column + 1, row + 1], [column, row + 1]];
                let corner = |k: usize| corners[k % 4];
                for k in (0..4).filter(|&k| self.is_inside(corner(k)) && !self.is_inside(corner(k + 1))) {
                    let entry = (k + 2..k + 4).find(|&j| self.is_inside(corner(j))).unwrap_or(k + 4);
                    let from = CrossedEdge { inside: corner(k), outside: corner(k + 1) };
                    links.push((from, CrossedEdge { inside: corner(entry), outside: corner(entry - 1) }));
                }
            }
        }
        links
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn a_ring_has_two_outlines_whose_signed_areas_add_up_to_its_own() {
        let ring = &mut |[x, y]: [f64; 2]| ((x - 30.2).hypot(y - 24.7) - 15.0).abs() - 5.0;
        let field = SampledField::new(60, 50, ring);
        let outlines = field.outlines();
        let sides = outlines.iter().flat_map(|outline| outline.windows(2));
        let area: f64 = sides.map(|side| (side[0][0] * side[1][1] - side[0][1] * side[1][0]) / 2.0).sum();
        assert!(outlines.len() == 2 && !field.is_covered());
        assert!((area.abs() / (PI * (400.0 - 100.0)) - 1.0).abs() < 1e-3, "{area}");
    }
}
