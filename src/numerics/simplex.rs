//! Nelder and Mead's search for the least of a function of a few numbers, by its values alone.

use nalgebra::SVector;

/// A point and its value. NaN counts as the worst.
#[derive(Clone, Copy)]
pub(crate) struct Probed<const N: usize> {
    pub x: SVector<f64, N>,
    pub value: f64,
}

pub(crate) struct SimplexSearch<const N: usize> {
    /// The edges of the first simplex, along the axes.
    pub steps: SVector<f64, N>,
    /// It ends when the values at the corners differ by less than this, or after about so many of them.
    pub tolerance: f64,
    pub evaluations: usize,
}

impl<const N: usize> SimplexSearch<N> {
    pub fn least(&self, start: SVector<f64, N>, function: impl Fn(&SVector<f64, N>) -> f64) -> Probed<N> {
        let spent = std::cell::Cell::new(0);
        let probe = |x: SVector<f64, N>| {
            spent.set(spent.get() + 1);
            Probed { x, value: function(&x).min(f64::INFINITY) }
        };
        let along_axes = (0..N).map(|k| start + SVector::from_fn(|i, _| if i == k { self.steps[k] } else { 0.0 }));
        let mut corners: Vec<Probed<N>> = [start].into_iter().chain(along_axes).map(probe).collect();
        loop {
            corners.sort_by(|a, b| a.value.total_cmp(&b.value));
            let (best, worst) = (corners[0], corners[N]);
            if N == 0 || worst.value - best.value < self.tolerance || spent.get() >= self.evaluations {
                return best;
            }
            let centre = corners[..N].iter().map(|corner| corner.x).sum::<SVector<f64, N>>() / N as f64;
            let away = |share: f64| probe(centre + (centre - worst.x) * share);
            let mirrored = away(1.0);
            if mirrored.value < best.value {
                let further = away(2.0);
                corners[N] = if further.value < mirrored.value { further } else { mirrored };
            } else if mirrored.value < corners[N - 1].value {
                corners[N] = mirrored;
            } else {
                let nearer = away(if mirrored.value < worst.value { 0.5 } else { -0.5 });
                if nearer.value < worst.value.min(mirrored.value) {
                    corners[N] = nearer;
                } else {
                    corners[1..].iter_mut().for_each(|corner| *corner = probe((corner.x + best.x) / 2.0));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_a_bent_valley_past_a_place_without_values() {
        let search = SimplexSearch { steps: [0.5, 0.5].into(), tolerance: 1e-14, evaluations: 1000 };
        let valley = |x: &SVector<f64, 2>| (1.0 - x.x).powi(2) + 100.0 * (x.y - x.x * x.x).powi(2);
        let found = search.least([-1.2, 1.0].into(), |x| if x.y > 1.4 { f64::NAN } else { valley(x) });
        assert!((found.x - SVector::from([1.0, 1.0])).norm() < 1e-5);
    }
}
