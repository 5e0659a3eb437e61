//! `solve --all`: every isolated real root, a proof of each, and if possible a proof that there is no other.

use std::fmt;

use super::outcome::Candidate;
use super::plan::{Gap, Plan};
use super::search::Search;
use super::{Progress, exact};
use crate::error::Result;
use crate::limits;
use crate::model::System;
use crate::numeric::{Big, Complex, Interval, Number};
use crate::solve::{DENSE, Enclosure, Realified, Root, RootCount, certify, refine};

/// Roots are refined with this many bits, and proved in boxes of relative size 2^-TIGHTNESS.
const BITS: u32 = 192;
const TIGHTNESS: u32 = 100;
/// Operations for Newton's method from many starts.
const BUDGET: usize = 1_000_000_000;

/// How a search went about it, which is also why it stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Homotopy {
        paths: usize,
    },
    /// `paths` is the number that homotopy would have needed, if the system is polynomial.
    Starts {
        starts: usize,
        paths: Option<usize>,
    },
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Homotopy { paths: 1 } => write!(f, "the system is linear"),
            Self::Homotopy { paths } => write!(f, "homotopy continuation, all {paths} paths followed"),
            Self::Starts { starts, paths } => {
                write!(
                    f,
                    "a wide search, stopped at its budget of {starts} start{}",
                    if starts == 1 { "" } else { "s" }
                )?;
                paths.map_or(Ok(()), |paths| write!(f, "; homotopy would need {paths} paths"))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Census {
    pub roots: Vec<Candidate>,
    pub method: Method,
    pub is_complete: bool,
    /// Singular solutions that are not isolated were met. They are not among the roots.
    pub has_continuum: bool,
    /// The exact number of complex roots, where it was worked out.
    pub count: Option<RootCount>,
}

struct Prover<'a> {
    fine: System<'a, Big>,
    bounds: System<'a, Interval>,
    scales: &'a [f64],
    /// Boxes around the real roots, apart from one another.
    boxes: Vec<Enclosure>,
}

impl Prover<'_> {
    /// Marks a proved root as regular, with the nearest floats. `None` if it is one proved before.
    fn prove(&mut self, root: &mut Root) -> Option<bool> {
        let start: Vec<_> = root.x.iter().map(|&x| Big::from_f64(x)).collect();
        let refined = (start.len() <= 2 * DENSE)
            .then(|| refine(&mut self.fine, &start, self.scales, BITS, TIGHTNESS + 20))
            .flatten();
        let Some((enclosure, x)) =
            refined.and_then(|x| Some((certify(&mut self.bounds, &x, self.scales, TIGHTNESS)?, x)))
        else {
            return Some(false);
        };
        self.boxes.iter().all(|other| other.is_apart_from(&enclosure)).then_some(())?;
        self.boxes.push(enclosure);
        let nearest = |(x, scale): (&Big, &f64)| if x.0.to_f64().abs() < 1e-30 * scale { 0.0 } else { x.0.to_f64() };
        (root.x, root.is_regular) = (x.iter().zip(self.scales).map(nearest).collect(), true);
        Some(true)
    }
}

impl Plan {
    /// `known` is the root that the ordinary search chose. It stays first.
    pub fn census(&self, gap: &Gap, known: Option<&Candidate>, progress: Progress) -> Result<Census> {
        let (model, mut search, mut start) = (&self.model, Search::new(self, gap), Vec::new());
        self.fair_start(gap, &mut start);
        let known = known.filter(|known| known.residual <= crate::solve::TOLERANCE);
        search.roots.extend(known.map(|c| Root { x: c.x.clone(), residual: c.residual, is_regular: c.is_regular }));
        if self.is_stationary() {
            search.descend_around(&start, search.affordable(BUDGET, 60, 0..=16));
        }
        let method = search.everywhere(&start, limits::PATHS, BUDGET, progress);
        let fine = System::new(model, model.precise_knowns(&gap.ends, BITS)?, BITS);
        let bounds = System::new(model, model.precise_knowns(&gap.ends, BITS)?, BITS);
        let mut prover = Prover { fine, bounds, scales: &gap.scales, boxes: Vec::new() };
        let mut census = Census { roots: Vec::new(), method, is_complete: false, has_continuum: false, count: None };
        let (mut isolated, mut judged, mut tested, mut complex) = (Vec::new(), 0, 0, Vec::new());
        for round in 1..=3 {
            while let Some(mut root) = search.roots.get(judged).cloned() {
                progress("proofs", judged, search.roots.len());
                judged += 1;
                let Some(is_certified) = prover.prove(&mut root) else { continue };
                tested += usize::from(!root.is_regular);
                if !root.is_regular && ((census.has_continuum && tested > 24) || search.newton.is_on_continuum(&root)) {
                    census.has_continuum = true;
                } else {
                    isolated.push((root, is_certified));
                }
            }
            let Method::Homotopy { paths } = method else { break };
            if census.has_continuum || isolated.iter().any(|(_, is_certified)| !is_certified) {
                break;
            }
            // Bézout's bound or a Gröbner basis gives the number of complex roots. If that many
            // disjoint boxes each hold one, there is no other.
            self.prove_complex(gap, &std::mem::take(&mut search.complex), &mut complex)?;
            let proved = isolated.len() + complex.len();
            if round == 1 {
                progress("counting roots exactly", 0, 1);
                census.count = if proved == paths { Some(RootCount::Finite(paths)) } else { exact::count(self, gap) };
            }
            census.is_complete = census.count == Some(RootCount::Finite(proved));
            if census.is_complete || round == 3 || !matches!(census.count, Some(RootCount::Finite(_))) {
                break;
            }
            search.follow_paths(paths, round, progress);
        }
        search.roots = isolated.iter().map(|(root, _)| root.clone()).collect();
        census.roots = search.candidates();
        for candidate in &mut census.roots {
            candidate.is_certified = isolated.iter().any(|(root, is_certified)| *is_certified && root.x == candidate.x);
        }
        let is_known = |c: &Candidate| {
            known.is_some_and(|known| known.flaw.is_none() && search.newton.distance(&known.x, &c.x) < 1e-6)
        };
        census.roots.sort_by_key(|candidate| !is_known(candidate));
        Ok(census)
    }

    /// Adds a box for each of the `points` that is proved to be near a new root that is not real.
    fn prove_complex(&self, gap: &Gap, points: &[Vec<Complex<f64>>], boxes: &mut Vec<Enclosure>) -> Result<()> {
        let model = &self.model;
        let mut fine = Realified::new(System::<Complex<Big>>::new(model, model.precise_knowns(&gap.ends, BITS)?, BITS));
        let mut bounds =
            Realified::new(System::<Complex<Interval>>::new(model, model.precise_knowns(&gap.ends, BITS)?, BITS));
        let scales: Vec<f64> = gap.scales.iter().flat_map(|&scale| [scale; 2]).collect();
        for point in points {
            let start: Vec<_> = point.iter().flat_map(|z| [z.re, z.im]).map(Big::from_f64).collect();
            let enclosure = refine(&mut fine, &start, &scales, BITS, TIGHTNESS + 20)
                .and_then(|x| certify(&mut bounds, &x, &scales, TIGHTNESS));
            let is_new = |found: &Enclosure| {
                found.0.iter().skip(1).step_by(2).any(Interval::excludes_zero)
                    && boxes.iter().all(|other| other.is_apart_from(found))
            };
            boxes.extend(enclosure.filter(is_new));
        }
        Ok(())
    }
}
