//! `solve --all`: every isolated real root, a proof of each, and if possible a proof that there is no other.

use super::merit::Merit;
use super::search::Standing;
use super::{Effort, Method, Search, Selected, exact};
use crate::base::error::Result;
use crate::base::limits;
use crate::base::monitor::{Progress, Stage};
use crate::base::number::{Big, Complex, Interval, Number, Real};
use crate::engine::case::Case;
use crate::engine::model::System;
use crate::engine::verdict::{Candidate, Estimate, Regularity, Support};
use crate::numerics::{DENSE, Enclosure, Equations, Realified, RootCount, TOLERANCE, certify, refine};

/// Roots are refined with this many bits, and proved in boxes of relative size 2^-TIGHTNESS.
const BITS: u32 = 192;
const TIGHTNESS: u32 = 100;
/// The root is refined this many bits beyond its box.
const INSIDE_BITS: u32 = 20;
/// An unknown that is smaller than its box, in its scale, is zero.
const ZERO: f64 = 1e-30;
/// The root that the ordinary search chose is this near to its proved self.
const SAME_ROOT: f64 = 1e-6;

/// Minima with other sites or another gauge are one if L differs by this share, and their middles by this many units of length.
const SAME_SHAPE: f64 = 1e-4;
const SAME_PLACE: f64 = 0.05;

const EFFORT: Effort = Effort { paths: limits::PATHS, operations: 1_000_000_000 };
/// While roots are known to be missing, homotopy is run again on other paths, this often in all.
const HOMOTOPIES: u64 = 3;
/// Once a continuum is known, singular points beyond this many are taken to lie on it.
const MOST_SINGULAR: usize = 24;

pub(crate) struct RootList {
    /// Best first.
    pub roots: Vec<Candidate>,
    pub listing: Listing,
}

impl RootList {
    /// Whether its first root is this one.
    pub fn starts_with(&self, case: Case, root: &Candidate) -> bool {
        self.roots.first().is_some_and(|first| case.instance.distance(&first.x, &root.x) < SAME_ROOT)
    }
}

/// How a list of roots was made, and what is known of it as a whole.
#[derive(Clone, Debug)]
pub(crate) struct Listing {
    pub method: Method,
    pub is_complete: bool,
    /// Singular solutions that are not isolated were met. They are not among the roots.
    pub has_continuum: bool,
    /// The exact number of complex roots, where it was worked out.
    pub count: Option<RootCount>,
}

/// `chosen` is the root that the ordinary search chose. It stays first if it is an answer. `others` are
/// minima that a search under constraints has met.
pub(crate) fn list_roots(
    case: Case,
    chosen: Option<&Candidate>,
    others: &[Candidate],
    progress: Progress,
) -> Result<RootList> {
    if let Some(selection) = case.selection {
        let formulation = &case.model.formulation;
        let is_one_system = selection.held.is_empty() && selection.pieces.is_empty() && formulation.gauge.is_none();
        if !is_one_system || formulation.conditions.has_inequality() {
            return list_minima(case, chosen.into_iter().chain(others));
        }
    }

    let mut search = Search::new(case);
    let chosen = chosen.filter(|chosen| chosen.residual <= TOLERANCE);
    if let Some(chosen) = chosen {
        let estimate = Estimate { x: chosen.x.clone(), residual: chosen.residual, support: Support::Doubtful };
        search.add_judged(estimate, Ok(chosen.clone()));
    }
    for other in others.iter().filter(|other| other.x.len() == case.unknowns()) {
        search.newton_from(other.x.clone());
    }
    if case.model.formulation.is_stationary() && case.selection.is_none() {
        search.descend_around(EFFORT, progress);
    }
    let method = search.everywhere(&case.instance.start, EFFORT, progress);

    let mut lister = Lister::new(search)?;
    lister.take_up_estimates(progress)?;
    let count = match method {
        Method::Homotopy { paths } => lister.complete(paths, progress)?,
        _ => None,
    };

    let is_complete = lister.accounts_for(count);
    let mut roots = lister.roots;
    let is_chosen = |root: &Candidate| {
        chosen.is_some_and(|chosen| chosen.flaw().is_none() && case.instance.distance(&chosen.x, &root.x) < SAME_ROOT)
    };
    roots.sort_by_cached_key(|root| (!is_chosen(root), Merit::of(case, root)));
    let has_continuum = lister.search.has_continuum || roots.iter().any(|root| root.regularity == Regularity::Sliding);
    Ok(RootList { roots, listing: Listing { method, is_complete, has_continuum, count } })
}

/// Where each root has a system of its own: the distinct minima, each proved by itself.
fn list_minima<'c>(case: Case, minima: impl Iterator<Item = &'c Candidate>) -> Result<RootList> {
    let mut roots: Vec<Candidate> = Vec::new();
    let mut has_continuum = false;
    for root in minima {
        let Some(selected) = Selected::of_root(case, root) else { continue };
        // A symmetry carries a minimum into others, which count as the same. Those have its size and its L.
        let is_symmetric = !selected.selection.held.is_empty();
        let is_near = |a: f64, b: f64| (a - b).abs() <= SAME_SHAPE * a.abs();
        let is_same = |other: &Candidate| match is_symmetric {
            true => is_near(root.value, other.value) && is_near(root.shape.size(), other.shape.size()),
            false => are_alike(case, root, other),
        };
        has_continuum |= is_symmetric;
        if !roots.iter().any(is_same) {
            let exact = selected.case(case).as_given();
            let scales = exact.instance.scales.clone();
            let mut prover = Prover {
                fine: exact.precise_system(BITS)?,
                bounds: exact.precise_system(BITS)?,
                scales,
                boxes: Vec::new(),
            };
            let is_certified = matches!(prover.prove(root.x.iter().copied()), Proof::New { .. });
            roots.push(Candidate { is_certified, ..root.clone() });
        }
    }
    if let Some(rest) = roots.get_mut(1..) {
        rest.sort_by(|a, b| a.value.total_cmp(&b.value));
    }
    let method = Method::Descents;
    Ok(RootList { roots, listing: Listing { method, is_complete: false, has_continuum, count: None } })
}

/// Whether two roots have one shape, however their points lie along it.
fn are_alike(case: Case, a: &Candidate, b: &Candidate) -> bool {
    let apart = (a.shape.middle() - b.shape.middle()).norm();
    (a.value - b.value).abs() <= SAME_SHAPE * a.value.abs() && apart <= SAME_PLACE * case.instance.length
}

/// Refines a point and proves it, in the unknowns of one system.
struct Prover<Fine, Bounds> {
    fine: Fine,
    bounds: Bounds,
    scales: Vec<f64>,
    /// Around the roots proved so far, and apart from one another.
    boxes: Vec<Enclosure>,
}

enum Proof {
    New {
        x: Vec<Big>,
        enclosure: Enclosure,
    },
    /// It is a root that was proved before.
    Repeated,
    Failed,
}

impl<Fine: Equations<Big>, Bounds: Equations<Interval>> Prover<Fine, Bounds> {
    fn prove(&mut self, start: impl Iterator<Item = f64>) -> Proof {
        let start: Vec<Big> = start.map(Big::from_f64).collect();
        if start.len() > 2 * DENSE {
            return Proof::Failed;
        }
        let Some(x) = refine(&mut self.fine, &start, &self.scales, BITS, TIGHTNESS + INSIDE_BITS) else {
            return Proof::Failed;
        };
        match certify(&mut self.bounds, &x, &self.scales, TIGHTNESS) {
            Some(enclosure) if self.boxes.iter().all(|other| other.is_apart_from(&enclosure)) => {
                Proof::New { x, enclosure }
            }
            Some(_) => Proof::Repeated,
            None => Proof::Failed,
        }
    }
}

/// Turns the estimates of a search into proved roots.
struct Lister<'a> {
    search: Search<'a>,
    real: Prover<System<'a, Big>, System<'a, Interval>>,
    /// Around the roots that are proved not to be real.
    complex: Vec<Enclosure>,
    roots: Vec<Candidate>,
    /// How many of the search's estimates have been taken up, and how many of those were singular.
    taken: usize,
    singular: usize,
}

impl<'a> Lister<'a> {
    fn new(search: Search<'a>) -> Result<Self> {
        let exact = search.case.as_given();
        let scales = exact.instance.scales.clone();
        let real = Prover {
            fine: exact.precise_system(BITS)?,
            bounds: exact.precise_system(BITS)?,
            scales,
            boxes: Vec::new(),
        };
        Ok(Self { search, real, complex: Vec::new(), roots: Vec::new(), taken: 0, singular: 0 })
    }

    fn take_up_estimates(&mut self, progress: Progress) -> Result<()> {
        let case = self.search.case;
        while let Some(estimate) = self.search.estimate(self.taken).cloned() {
            let k = self.taken;
            progress(Stage { name: "proofs", done: k, total: self.search.count() });
            self.taken += 1;

            match self.real.prove(estimate.x.iter().copied()) {
                Proof::New { x, enclosure } => {
                    self.real.boxes.push(enclosure);
                    let nearest =
                        |(x, scale): (&Big, &f64)| if x.to_f64().abs() < ZERO * scale { 0.0 } else { x.to_f64() };
                    let x = x.iter().zip(&case.instance.scales).map(nearest).collect();
                    let root = self.search.judge.verdict(case, Estimate { x, support: Support::Regular, ..estimate });
                    self.roots.extend(root.map(|root| Candidate { is_certified: true, ..root }));
                }
                Proof::Repeated => {}
                Proof::Failed => {
                    self.singular += usize::from(estimate.is_doubtful());
                    let is_given_up =
                        estimate.is_doubtful() && self.search.has_continuum && self.singular > MOST_SINGULAR;
                    if !is_given_up && let Standing::Isolated(root) = self.search.standing(k) {
                        self.add_unproved(*root);
                    }
                }
            }
        }
        Ok(())
    }

    /// The judge may have moved it onto a root that is already listed.
    fn add_unproved(&mut self, root: Candidate) {
        if self.roots.iter().all(|other| self.search.case.instance.distance(&other.x, &root.x) >= SAME_ROOT) {
            self.roots.push(root);
        }
    }

    /// Bézout's bound or a Gröbner basis gives the number of complex roots. If that many disjoint
    /// boxes each hold one, there is no other. Returns that number, where it is of use.
    fn complete(&mut self, paths: usize, progress: Progress) -> Result<Option<RootCount>> {
        let mut count = None;
        for seed in 0..HOMOTOPIES {
            if seed > 0 {
                self.search.follow_paths(paths, seed, progress);
                self.take_up_estimates(progress)?;
            }
            if seed == 0 && self.are_all_proved() {
                self.prove_complex()?;
                progress(Stage { name: "exact counts of the roots", done: 0, total: 1 });
                let bezout = Some(RootCount::Finite(paths));
                count = if self.accounts_for(bezout) { bezout } else { exact::count(self.search.case) };
            }

            if !self.accounts_for(count) {
                self.search.follow_escaped(seed, progress);
                self.take_up_estimates(progress)?;
            }
            if !matches!(count, Some(RootCount::Finite(_))) || !self.are_all_proved() {
                break;
            }
            self.prove_complex()?;
            if self.accounts_for(count) {
                break;
            }
        }
        Ok(count)
    }

    fn are_all_proved(&self) -> bool {
        !self.search.has_continuum && self.roots.iter().all(|root| root.is_certified)
    }

    fn accounts_for(&self, count: Option<RootCount>) -> bool {
        self.are_all_proved() && count == Some(RootCount::Finite(self.real.boxes.len() + self.complex.len()))
    }

    /// Adds a box for each end of a path that is proved to be near a new root that is not real.
    fn prove_complex(&mut self) -> Result<()> {
        let case = self.search.case.as_given();
        let mut prover = Prover {
            fine: Realified::new(case.precise_system::<Complex<Big>>(BITS)?),
            bounds: Realified::new(case.precise_system::<Complex<Interval>>(BITS)?),
            scales: case.instance.scales.iter().flat_map(|&scale| [scale; 2]).collect(),
            boxes: std::mem::take(&mut self.complex),
        };
        for end in std::mem::take(&mut self.search.complex) {
            if let Proof::New { enclosure, .. } = prover.prove(end.iter().flat_map(|z| [z.re, z.im]))
                && enclosure.0.iter().skip(1).step_by(2).any(Interval::excludes_zero)
            {
                prover.boxes.push(enclosure);
            }
        }
        self.complex = prover.boxes;
        Ok(())
    }
}
