//! Looking for roots: by descent, by homotopy, and by Newton's method from many starts. The starts
//! are seeded and lie in the normalised frame, so a search is repeatable and moves with the input.

use rayon::prelude::*;

use super::outcome::{Candidate, Kind};
use super::plan::{Gap, Plan, Workspace};
use super::{Method, Progress};
use crate::expr::Symbol;
use crate::model::{Evaluator, System};
use crate::numeric::{Complex, Double, Lanes, Number};
use crate::solve::{DENSE, Descent, Equations, Factor, Homotopy, Newton, Root, Stop, TOLERANCE, polish};

/// Roots closer than this, relative to their size, are the same.
const SAME: f64 = 1e-7;
/// Operations for one run of Newton's method on a large system.
const BUDGET_OF_POLISH: usize = 500_000_000;

pub(super) struct Search<'a> {
    pub plan: &'a Plan,
    pub gap: &'a Gap,
    pub newton: Newton<'a, System<'a, f64>>,
    precise: Option<System<'a, Double>>,
    evaluator: Evaluator<'a, f64>,
    workspace: Workspace,
    random: fastrand::Rng,
    /// Distinct roots, regular or not.
    pub roots: Vec<Root>,
    /// The ends of homotopy paths that are finite and not real.
    pub complex: Vec<Vec<Complex<f64>>>,
    /// How the first descent ended.
    pub first_stop: Option<Stop>,
}

impl<'a> Search<'a> {
    pub fn new(plan: &'a Plan, gap: &'a Gap) -> Self {
        Self {
            plan,
            gap,
            newton: Newton { equations: System::new(&plan.model, gap.knowns.clone(), 53), scales: &gap.scales },
            precise: None,
            evaluator: plan.evaluator(gap),
            workspace: Workspace::default(),
            random: fastrand::Rng::with_seed(0),
            roots: Vec::new(),
            complex: Vec::new(),
            first_stop: None,
        }
    }

    fn add(&mut self, root: Option<Root>) {
        let Some(root) = root else { return };
        // Rounding blurs a root of multiplicity k to about the k-th root of the rounding error.
        let same = |known: &Root| {
            self.newton.distance(&known.x, &root.x) < if known.is_regular || root.is_regular { SAME } else { 1e-2 }
        };
        if !self.roots.iter().any(same) {
            self.roots.push(root);
        }
    }

    pub fn newton_from(&mut self, start: Vec<f64>) {
        let root = self.settle(start, 80);
        self.add(root);
    }

    /// Floats cannot tell a singular root from a point of an ill-conditioned system that merely has a
    /// small residual. So such a root, and every root of a large system, is sought in double-doubles.
    fn settle(&mut self, start: Vec<f64>, steps: usize) -> Option<Root> {
        let (model, scales, is_large) = (&self.plan.model, &self.gap.scales, start.len() > DENSE);
        let rough = if is_large { None } else { Some(self.newton.run(start.clone(), steps)?) };
        if rough.as_ref().is_some_and(|root| root.is_regular) {
            return rough;
        }
        let precise = self.precise.get_or_insert_with(|| System::new(model, self.gap.precise_knowns(), 110));
        let steps = if is_large { (BUDGET_OF_POLISH / model.cost()).clamp(6, steps) } else { 5 };
        let Some(x) = polish(precise, rough.as_ref().map_or(&start, |root| &root.x), scales, steps) else {
            return rough;
        };
        let linear = self.newton.equations.linearise(&x);
        let residual = linear.relative_residual(&linear.row_sizes(&x, scales));
        (residual <= TOLERANCE).then_some(Root { x, residual, is_regular: true }).or(rough)
    }

    pub fn descend_from(&mut self, start: &[f64]) {
        let mut descent =
            Descent::new(self.plan.model.profile(), self.evaluator.quadratic.pairs.len(), &self.plan.manner);
        descent.load(
            0,
            start,
            &if self.first_stop.is_none() { self.plan.first_scales(self.gap) } else { self.gap.scales[..].into() },
        );
        while descent.lanes[0].stop.is_none() {
            descent.advance(self.evaluator.evaluate(&descent.trial));
        }
        let (lane, x) = (descent.lanes[0], descent.trial);
        self.first_stop = self.first_stop.or(lane.stop);
        let root = match lane.stop {
            Some(Stop::Minimum) => Some(Root { x, residual: lane.residual, is_regular: true }),
            Some(Stop::Critical | Stop::OutOfSteps) => self.settle(x, 60),
            _ => None,
        };
        self.add(root);
    }

    /// A random point around `centre`. `spread` is in gaps.
    pub fn around(&mut self, centre: &[f64], spread: f64) -> Vec<f64> {
        centre
            .iter()
            .zip(&self.gap.scales)
            .map(|(x, scale)| x + spread * scale * (2.0 * self.random.f64() - 1.0))
            .collect()
    }

    /// How many runs of `steps` steps fit in a `budget` of operations, within `range`.
    pub fn affordable(&self, budget: usize, steps: usize, range: std::ops::RangeInclusive<usize>) -> usize {
        (budget / steps / self.plan.model.cost()).clamp(*range.start(), *range.end())
    }

    /// Descends from bent and stretched versions of `centre`, for minima that the first descent missed.
    pub fn descend_around(&mut self, centre: &[f64], starts: usize) {
        let (unknowns, n) = (&self.plan.model.boundary.unknowns, f64::from(self.plan.model.instance.n()));
        for k in 0..starts {
            let mut draw = || (2.0 * self.random.f64() - 1.0) * [0.3, 1.0][k % 2];
            let (waves, stretch) = ([[(); 2]; 3].map(|axis| axis.map(|()| draw())), [draw(), draw()]);
            let moved = |((unknown, x), scale): ((&Symbol, &f64), &f64)| match *unknown {
                Symbol::Coordinate(m, axis) => {
                    let (angle, [once, twice]) =
                        (std::f64::consts::PI * f64::from(m - 1) / (n - 1.0), waves[axis as usize]);
                    x + scale * angle.sin().powi(2) * (once + twice * angle.cos())
                }
                Symbol::Handle(side) | Symbol::SecondHandle(side) => x * stretch[side as usize].exp(),
                _ => *x,
            };
            self.descend_from(&unknowns.iter().zip(centre).zip(&self.gap.scales).map(moved).collect::<Vec<_>>());
        }
    }

    /// Follows every path of a polynomial system with at most `most_paths`, and runs Newton's method
    /// from as many starts as `budget` operations allow.
    pub fn everywhere(&mut self, centre: &[f64], most_paths: usize, budget: usize, progress: Progress) -> Method {
        let paths = self.plan.model.degrees().and_then(Homotopy::<System<Complex<f64>>>::paths);
        let followed = paths.filter(|&paths| paths <= most_paths);
        let starts = match followed {
            Some(1) => 0,
            Some(_) => self.affordable(budget, 30, 0..=20),
            None => self.affordable(budget, 30, 0..=budget / 1_000_000),
        };
        self.newton_from(centre.to_vec());
        if let Some(paths @ 2..) = followed {
            self.follow_paths(paths, 0, progress);
        }
        for k in 0..starts {
            progress("starting points", k, starts);
            let start = self.around(centre, [0.1, 0.3, 1.0, 1.0, 3.0, 10.0][k % 6]);
            self.newton_from(start);
        }
        followed.map_or(Method::Starts { starts: starts + 1, paths }, |paths| Method::Homotopy { paths })
    }

    pub fn follow_paths(&mut self, paths: usize, seed: u64, progress: Progress) {
        let (model, gap, done) = (&self.plan.model, self.gap, std::sync::atomic::AtomicUsize::new(0));
        let Some(degrees) = model.degrees() else { return };
        let knowns = || gap.knowns.iter().map(|&known| Complex::from_f64(known)).collect();
        let tracker = || Homotopy::new(System::new(model, knowns(), 53), degrees, &gap.scales, seed);
        let track = |tracker: &mut Homotopy<_>, path| {
            progress("homotopy paths", done.fetch_add(1, std::sync::atomic::Ordering::Relaxed), paths);
            tracker.track(path)
        };
        let ends: Vec<_> =
            (0..paths).into_par_iter().with_min_len(32).map_init(tracker, track).flatten_iter().collect();
        for end in ends {
            let part = |f: fn(&Complex<f64>) -> f64| {
                end.iter().zip(&gap.scales).map(|(z, s)| f(z).abs() / s).fold(0.0, f64::max)
            };
            let imaginary = part(|z| z.im) / (1.0 + part(|z| z.re));
            // The real part of a point on a complex continuum is a good start towards its real points.
            self.newton_from(end.iter().map(|z| z.re).collect());
            if imaginary > 1e-7 {
                self.complex.push(end);
            }
        }
    }

    /// The root's curve, reflected if the scheme says so, and what it is to L.
    pub fn assess(&mut self, root: &Root) -> Candidate {
        let (plan, mut x) = (self.plan, root.x.clone());
        let handles = plan.model.boundary.handles();
        let reflected: Vec<usize> =
            handles.filter(|&k| !plan.is_stationary() && x[k] < -1e-13 * self.gap.scales[k]).collect();
        reflected.iter().for_each(|&k| x[k] = -x[k]);
        self.evaluator.evaluate(&x);
        let candidate = plan.candidate(self.gap, &self.evaluator, 0, &mut self.workspace);
        let kind = match (plan.is_stationary(), root.is_regular) {
            (false, _) => Kind::NotStationary,
            (true, false) => Kind::Degenerate,
            (true, true) => self.regular_kind(&x),
        };
        Candidate {
            x: root.x.clone(),
            reflected,
            residual: root.residual,
            kind,
            is_regular: root.is_regular,
            ..candidate
        }
    }

    /// In double-doubles, since rounding can change the sign of an ill-conditioned Hessian's pivot.
    fn regular_kind(&self, x: &[f64]) -> Kind {
        let mut evaluator = Evaluator::new(&self.plan.model, self.gap.precise_knowns(), 110);
        evaluator.evaluate(&x.iter().map(|&x| Double::from_f64(x)).collect::<Vec<_>>());
        let (q, zero) = (&mut evaluator.quadratic, Double::zero());
        let (mut factor, metric) = (Factor::new(q.profile, q.pairs.len()), vec![zero; x.len()]);
        for kind in [Kind::Minimum, Kind::Maximum] {
            if factor.factor(q, &metric, zero, zero).lane(0) > 0.0 {
                return kind;
            }
            q.hessian
                .iter_mut()
                .chain(q.pairs.iter_mut().flat_map(|pair| &mut pair[0]))
                .for_each(|entry| *entry = zero - *entry);
        }
        Kind::Saddle
    }

    /// The roots found so far, best first: smooth before flawed, regular before singular, minima
    /// first, then by least length × ∫κ² ds.
    pub fn candidates(&mut self) -> Vec<Candidate> {
        let mut candidates: Vec<_> = self.roots.clone().iter().map(|root| self.assess(root)).collect();
        // The score is rounded so that equals, such as mirror images, are ordered by their unknowns.
        let score = |c: &Candidate| ((c.measures.length * c.measures.bending + 1e-9).ln() * 1e6).round() as i64;
        let class = |c: &Candidate| {
            (!c.is_regular && c.flaw.is_some(), c.flaw, !c.is_regular, c.kind != Kind::Minimum, score(c))
        };
        let place = |c: &Candidate| {
            c.x.iter().zip(&self.gap.scales).map(|(x, scale)| -(x / scale * 1e5).round() as i64).collect::<Vec<_>>()
        };
        candidates.sort_by_cached_key(|c| (class(c), place(c)));
        candidates
    }
}
