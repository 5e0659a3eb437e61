//! Looking for roots: by descent, by homotopy, and by Newton's method from many starts.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::descender::descend_warily;
use super::merit::Merit;
use super::starts::{Envelope, bent, defined_starts, scattered};
use super::{DescentEnd, Method, descend};
use crate::base::monitor::{Progress, Stage};
use crate::base::number::{Complex, DOUBLE_BITS, Double, FLOAT_BITS};
use crate::base::parallel;
use crate::engine::case::Case;
use crate::engine::model::System;
use crate::engine::status::Kind;
use crate::engine::verdict::{Candidate, Estimate, Judge, Objection, Support, Verdict};
use crate::numerics::{
    DENSE, Homotopy, Horizon, Newton, PathEnd, Stop, TOLERANCE, count_paths, is_on_continuum, polish,
};

/// Roots closer than this, relative to their size, are the same.
const SAME: f64 = 1e-7;
/// The same for doubtful ones. Rounding blurs a root of multiplicity k to about its own k-th root.
const SAME_IF_BLURRED: f64 = 1e-2;
/// Polishing that moves a root by less than this has only changed its rounding.
const UNMOVED: f64 = 1e-13;
/// The end of a path is not real if its imaginary part is above this share of its size.
const NOT_REAL: f64 = 1e-7;
/// A descent that stalled at a corner with a larger residual than this was not closing in on a root.
const STALLED_NEAR_ROOT: f64 = 1e-3;

/// Steps of Newton's method: from any start, from the end of a descent, and in double-doubles from
/// a point that floats have converged on.
const STEPS_FROM_START: usize = 80;
const STEPS_FROM_DESCENT: usize = 60;
const STEPS_TO_POLISH: usize = 5;
/// Operations for one run of Newton's method on a large system, and the steps that it gets in any case.
const LARGE_BUDGET: usize = 500_000_000;
const FEWEST_LARGE_STEPS: usize = 6;
/// About how many steps a descent and a run of Newton's method take, to share out a budget.
const USUAL_DESCENT: usize = 60;
const USUAL_NEWTON: usize = 30;

const MOST_BENT_STARTS: usize = 16;
/// Homotopy finds every root in theory, and a few starts make up for paths that fail.
const STARTS_BESIDE_HOMOTOPY: usize = 20;
/// Each start is counted as at least this many operations.
const LEAST_COST_OF_START: usize = 1_000_000;
/// In units of length, taken in turn.
const BENDS: [f64; 2] = [0.3, 1.0];
const SPREADS: [f64; 6] = [0.1, 0.3, 1.0, 1.0, 3.0, 10.0];

/// A descent leaves a ridge or a saddle by this many legs, along at most this many ways down, and
/// goes on from at most this many such points in a row.
const ESCAPE: f64 = 0.1;
const MOST_ESCAPES: usize = 4;
const ESCAPES_IN_A_ROW: usize = 3;
/// Starts inside L's domain that are tried if the first one is outside.
const MOST_RESCUES: usize = 8;
/// Of the doubtful points, only the best few are worth the tests that an answer needs.
const MOST_DOUBTFUL: usize = 12;

/// How much a wide search may do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// Homotopy is used if it has at most this many paths.
    pub paths: usize,
    /// For descents, and again for Newton's method.
    pub operations: usize,
}

/// A distinct point that the search has found.
struct Found {
    estimate: Estimate,
    /// Doubtful points are judged only when they matter, since that takes big floats.
    verdict: Option<Verdict>,
}

/// Whether a root stands alone.
pub(super) enum Standing {
    Isolated(Box<Candidate>),
    OnContinuum,
    NoRoot,
}

pub(crate) struct Search<'a> {
    pub case: Case<'a>,
    pub judge: Judge<'a>,
    system: System<'a, f64>,
    precise: Option<System<'a, Double>>,
    random: fastrand::Rng,
    found: Vec<Found>,
    /// The ends of homotopy paths that are finite and not real.
    pub(super) complex: Vec<Vec<Complex<f64>>>,
    /// The paths of the last homotopy that left the near horizon.
    escaped: Vec<usize>,
    /// Whether roots were met that are not isolated.
    pub has_continuum: bool,
    /// How the descent from the instance's start ended.
    pub first_stop: Option<Stop>,
}

impl<'a> Search<'a> {
    pub fn new(case: Case<'a>) -> Self {
        Self {
            case,
            judge: Judge::new(case.model),
            system: case.system(),
            precise: None,
            random: fastrand::Rng::with_seed(0),
            found: Vec::new(),
            complex: Vec::new(),
            escaped: Vec::new(),
            has_continuum: false,
            first_stop: None,
        }
    }

    pub fn newton(&mut self) -> Newton<'_, System<'a, f64>> {
        Newton { equations: &mut self.system, scales: &self.case.instance.scales }
    }

    /// Keeps an estimate, and gives its number or that of the same point.
    pub fn add(&mut self, estimate: Estimate) -> usize {
        let is_same = |known: &Found| {
            let is_blurred = known.estimate.is_doubtful() && estimate.is_doubtful();
            self.case.instance.distance(&known.estimate.x, &estimate.x)
                < if is_blurred { SAME_IF_BLURRED } else { SAME }
        };
        let is_better = |known: &Found| known.estimate.is_doubtful() && !estimate.is_doubtful();
        let k = match self.found.iter().position(is_same) {
            Some(k) if !is_better(&self.found[k]) => return k,
            same => same.unwrap_or(self.found.len()),
        };

        // At a corner a doubtful point may well be a regular root, which floats could not reach.
        let can_wait = estimate.is_doubtful() && self.judge.is_smooth(self.case, &estimate.x);
        let verdict = (!can_wait).then(|| self.judge.verdict(self.case, estimate.clone()));
        self.found.splice(k..(k + 1).min(self.found.len()), [Found { estimate, verdict }]);
        k
    }

    /// Keeps a point that has been judged before, and gives its number. A regular root counts as such.
    pub fn add_judged(&mut self, mut estimate: Estimate, verdict: Verdict) -> usize {
        if verdict.as_ref().is_ok_and(Candidate::is_regular) {
            estimate.support = Support::Regular;
        }
        self.found.push(Found { estimate, verdict: Some(verdict) });
        self.found.len() - 1
    }

    pub fn is_doubtful(&self, k: usize) -> bool {
        self.found[k].estimate.is_doubtful()
    }

    /// Whether point `k` has been judged, and met with this objection.
    pub fn is_objected(&self, k: usize, objection: Objection) -> bool {
        matches!(self.found[k].verdict, Some(Err(own)) if own == objection)
    }

    pub(super) fn estimate(&self, k: usize) -> Option<&Estimate> {
        self.found.get(k).map(|found| &found.estimate)
    }

    pub(super) fn count(&self) -> usize {
        self.found.len()
    }

    pub fn verdict(&mut self, k: usize) -> &Verdict {
        let Found { estimate, verdict } = &mut self.found[k];
        verdict.get_or_insert_with(|| self.judge.verdict(self.case, estimate.clone()))
    }

    /// What was said against the points that are no roots.
    pub fn objections(&self) -> impl Iterator<Item = Objection> {
        self.found.iter().filter_map(|found| found.verdict.as_ref()?.as_ref().err().copied())
    }

    /// Runs Newton's method, and gives the number of the point that it finds.
    pub fn newton_from(&mut self, start: Vec<f64>) -> Option<usize> {
        let estimate = self.settle(start, STEPS_FROM_START)?;
        Some(self.add(estimate))
    }

    /// Floats propose a root of a small system, and double-doubles must confirm it. For a large
    /// system they do both.
    fn settle(&mut self, start: Vec<f64>, steps: usize) -> Option<Estimate> {
        if start.len() > DENSE {
            let steps = (LARGE_BUDGET / self.case.model.cost()).clamp(FEWEST_LARGE_STEPS, steps);
            return self.confirmed(&start, steps);
        }
        let rough = self.newton().run(start, steps)?;
        let is_known = |known: &&Found| {
            !known.estimate.is_doubtful() && self.case.instance.distance(&known.estimate.x, &rough.x) < SAME
        };
        if let Some(known) = self.found.iter().find(is_known) {
            return Some(known.estimate.clone());
        }

        let support = match self.confirmed(&rough.x, STEPS_TO_POLISH) {
            Some(root) if rough.looks_regular && self.case.instance.distance(&rough.x, &root.x) < UNMOVED => {
                Support::Regular
            }
            Some(root) => return Some(root),
            None => Support::Doubtful,
        };
        Some(Estimate { x: rough.x, residual: rough.residual, support })
    }

    fn confirmed(&mut self, start: &[f64], steps: usize) -> Option<Estimate> {
        if self.precise.is_none() {
            self.precise = self.case.precise_system(DOUBLE_BITS).ok();
        }
        let x = polish(self.precise.as_mut()?, start, &self.case.instance.scales, steps)?;
        let residual = self.newton().residual(&x);
        (residual <= TOLERANCE).then_some(Estimate { x, residual, support: Support::Regular })
    }

    /// Takes up the end of a descent, and gives the number of the point that it comes to.
    pub fn add_end(&mut self, end: DescentEnd) -> Option<usize> {
        let DescentEnd { stop, estimate } = end;
        let settled = match stop {
            Stop::Minimum => return Some(self.add(estimate)),
            Stop::Critical | Stop::OutOfSteps => self.settle(estimate.x.clone(), STEPS_FROM_DESCENT),
            Stop::Stuck => None,
            Stop::Infeasible | Stop::AtBound | Stop::RanAway | Stop::UndefinedStart => return None,
        };
        let is_at_corner = |search: &mut Self| {
            estimate.residual <= STALLED_NEAR_ROOT && !search.judge.is_smooth(search.case, &estimate.x)
        };
        match settled {
            Some(settled) => Some(self.add(settled)),
            None if is_at_corner(self) => Some(self.add(Estimate { residual: f64::NAN, ..estimate })),
            None => None,
        }
    }

    fn descend_from(&mut self, start: &[f64]) -> Option<usize> {
        self.add_end(descend(self.case, start, false))
    }

    /// Descends from starts at which L has a value: until one ends in a smooth minimum, and on from
    /// more while the effort allows, since each part of the domain has its own minima.
    pub fn descend_within_domain(&mut self, effort: Effort) {
        let affordable = self.affordable(effort, USUAL_DESCENT);
        for (done, start) in defined_starts(self.case).take(MOST_RESCUES).enumerate() {
            if done >= affordable && self.has_smooth_minimum() {
                return;
            }
            self.descend_from(&start);
        }
    }

    /// Goes on downhill from point `k`, if L falls there, and again from where that ends.
    pub fn escape(&mut self, mut k: usize) {
        let step = self.case.model.formulation.legs(ESCAPE);
        for _ in 0..ESCAPES_IN_A_ROW {
            let x = self.found[k].estimate.x.clone();
            let mut ends = Vec::new();
            for direction in Judge::ways_down(self.case, &x).into_iter().take(MOST_ESCAPES) {
                let start: Vec<f64> = x.iter().zip(direction).map(|(x, part)| x + step * part).collect();
                ends.extend(self.descend_from(&start).filter(|&end| end != k));
            }
            match ends.first() {
                Some(&next) if !ends.iter().any(|&end| self.is_smooth_minimum(end)) => k = next,
                _ => return,
            }
        }
    }

    fn is_smooth_minimum(&self, k: usize) -> bool {
        matches!(&self.found[k].verdict, Some(Ok(candidate)) if candidate.is_smooth_minimum())
    }

    /// How many runs of `steps` steps fit in the effort.
    fn affordable(&self, effort: Effort, steps: usize) -> usize {
        effort.operations / steps / self.case.model.cost()
    }

    /// Descends from bent and stretched starts, for minima that the first descent missed. Returns how many.
    pub fn descend_around(&mut self, effort: Effort, progress: Progress) -> usize {
        let total = self.affordable(effort, USUAL_DESCENT).min(MOST_BENT_STARTS);
        let formulation = &self.case.model.formulation;
        if !formulation.has_integral() && !formulation.is_polynomial() {
            self.add_end(descend_warily(self.case, &self.case.instance.start));
        }
        for done in 0..total {
            progress(Stage { name: "descents", done, total });
            let start = bent(self.case, BENDS[done % BENDS.len()], Envelope::Smooth, &mut self.random);
            self.descend_from(&start);
        }
        total
    }

    /// Follows every path of a polynomial system, if they are few enough, and runs Newton's method
    /// from as many starts around `centre` as the effort allows.
    pub fn everywhere(&mut self, centre: &[f64], effort: Effort, progress: Progress) -> Method {
        let paths = self.case.degrees().and_then(count_paths);
        let followed = paths.filter(|&paths| paths <= effort.paths);
        let total = self.affordable(effort, USUAL_NEWTON).min(match followed {
            Some(1) => 0,
            Some(_) => STARTS_BESIDE_HOMOTOPY,
            None => effort.operations / LEAST_COST_OF_START,
        });

        self.newton_from(centre.to_vec());
        if let Some(paths @ 2..) = followed {
            self.follow_paths(paths, 0, progress);
        }
        for done in 0..total {
            progress(Stage { name: "starting points", done, total });
            let start = scattered(self.case, centre, SPREADS[done % SPREADS.len()], &mut self.random);
            self.newton_from(start);
        }
        followed.map_or(Method::Starts { starts: total + 1, paths }, |paths| Method::Homotopy { paths })
    }

    pub(super) fn follow_paths(&mut self, paths: usize, seed: u64, progress: Progress) {
        let numbers: Vec<usize> = (0..paths).collect();
        self.escaped.clear();
        for (path, end) in self.track(&numbers, seed, Horizon::Near, progress).into_iter().enumerate() {
            match end {
                // The real part of a point on a complex continuum is a good start towards its real points.
                PathEnd::At(end) => {
                    self.newton_from(end.iter().map(|z| z.re).collect());
                    self.keep_if_complex(end);
                }
                PathEnd::BeyondHorizon => self.escaped.push(path),
            }
        }
    }

    /// Follows the paths that left the near horizon on to the far one, for regular roots out there.
    pub(super) fn follow_escaped(&mut self, seed: u64, progress: Progress) {
        let escaped = std::mem::take(&mut self.escaped);
        for end in self.track(&escaped, seed, Horizon::Far, progress) {
            let PathEnd::At(end) = end else { continue };
            if let Some(root) = self.confirmed(&end.iter().map(|z| z.re).collect::<Vec<_>>(), STEPS_TO_POLISH) {
                self.add(root);
            }
            self.keep_if_complex(end);
        }
    }

    fn keep_if_complex(&mut self, end: Vec<Complex<f64>>) {
        let is_real = |(z, scale): (&Complex<f64>, &f64)| z.im.abs() <= NOT_REAL * (z.re.abs() + scale);
        if !end.iter().zip(&self.case.instance.scales).all(is_real) {
            self.complex.push(end);
        }
    }

    fn track(&self, paths: &[usize], seed: u64, horizon: Horizon, progress: Progress) -> Vec<PathEnd> {
        /// Fewer paths than this are not worth a thread's own evaluator.
        const PATHS_IN_A_TASK: usize = 32;
        let case = self.case;
        let Some(degrees) = case.degrees() else { return Vec::new() };
        let tracker = || {
            let system = case.system_with(case.rounded_inputs(), FLOAT_BITS);
            Homotopy::new(system, degrees, &case.instance.scales, seed, horizon)
        };
        let done = AtomicUsize::new(0);
        let track = |tracker: &mut Homotopy<_>, &path: &usize| {
            progress(Stage { name: "homotopy paths", done: done.fetch_add(1, Ordering::Relaxed), total: paths.len() });
            tracker.track(path)
        };
        let follow = |paths: &[usize]| {
            let mut tracker = tracker();
            paths.iter().map(|path| track(&mut tracker, path)).collect::<Vec<_>>()
        };
        parallel::map(paths.chunks(PATHS_IN_A_TASK), follow).into_iter().flatten().collect()
    }

    /// The roots that have been judged so far, best first.
    pub fn candidates(&self) -> Vec<Candidate> {
        let mut candidates: Vec<_> = self.found.iter().filter_map(|found| found.verdict.clone()?.ok()).collect();
        candidates.sort_by_cached_key(|candidate| Merit::of(self.case, candidate));
        candidates
    }

    pub fn has_smooth_minimum(&self) -> bool {
        (0..self.found.len()).any(|k| self.is_smooth_minimum(k))
    }

    /// Of the smooth minima, the one with the least L.
    pub fn lowest_minimum(&self) -> Option<Candidate> {
        let minima = self.candidates().into_iter().filter(Candidate::is_smooth_minimum);
        minima.min_by_key(|minimum| Merit::of(self.case, minimum).lowest_first())
    }

    /// Where a symmetry lets minima slide, they are singular, and so among the doubtful points.
    pub fn judge_doubtful_until_minimum(&mut self) {
        for k in self.ranked().into_iter().take(MOST_DOUBTFUL) {
            if self.has_smooth_minimum() {
                return;
            }
            self.verdict(k);
        }
    }

    /// The numbers of the points that may be roots, best first.
    fn ranked(&mut self) -> Vec<usize> {
        let mut merits = Vec::new();
        for (k, Found { estimate, verdict }) in self.found.iter().enumerate() {
            match verdict {
                Some(Ok(candidate)) => merits.push((Merit::of(self.case, candidate), k)),
                None => {
                    merits.push((Merit::of_doubtful(self.case, &estimate.x, &*Judge::shape(self.case, &estimate.x)), k))
                }
                Some(Err(_)) => {}
            }
        }
        merits.sort();
        merits.into_iter().map(|(_, k)| k).collect()
    }

    /// The best root that is isolated, or is a minimum that the instance's symmetry slides.
    pub fn best(&mut self) -> Option<Candidate> {
        for (place, k) in self.ranked().into_iter().enumerate() {
            if (place < MOST_DOUBTFUL || !self.found[k].estimate.is_doubtful())
                && let Standing::Isolated(candidate) = self.standing(k)
            {
                return Some(*candidate);
            }
        }
        None
    }

    pub(super) fn standing(&mut self, k: usize) -> Standing {
        let Found { estimate, verdict } = &self.found[k];
        match verdict {
            Some(Err(_)) => return Standing::NoRoot,
            Some(Ok(root)) if root.is_regular() || root.kind == Kind::Minimum => {
                return Standing::Isolated(Box::new(root.clone()));
            }
            _ => {}
        }

        // Floats take a slope that fades for a continuum, so one of its points must stand the judge too.
        let x = estimate.x.clone();
        let is_on_continuum = x.len() <= DENSE && is_on_continuum(&mut self.newton(), &x);
        if is_on_continuum && self.has_continuum {
            return Standing::OnContinuum;
        }
        match self.verdict(k).clone() {
            Ok(root) if root.is_regular() || !is_on_continuum => Standing::Isolated(Box::new(root)),
            Ok(_) => {
                self.has_continuum = true;
                Standing::OnContinuum
            }
            Err(_) => Standing::NoRoot,
        }
    }
}
