//! The outer iteration: steps of the quadratic model, held within a radius, and judged by f plus a penalty
//! times the rows' violations. Sizes of steps are in units of each unknown's scale.

use super::history::History;
use super::kkt::Kkt;
use super::step::{ModelStep, Subproblem};
use super::survey::Magnitudes;
use super::{Expansion, LastIterate, MinimiserOptions, Phase, Precise, Program, RowKind, Sense};
use crate::numerics::Stop;

/// Once steps are this short, the program may adapt its rows.
const SETTLING_STEP: f64 = 3e-3;

pub(crate) struct Minimiser<'s, 'a, T, P> {
    pub(super) program: &'s mut P,
    pub(super) options: &'s MinimiserOptions,
    pub(super) scales: &'s [f64],
    pub(super) x: Vec<T>,
    pub(super) multipliers: Vec<T>,
    pub(super) is_active: Vec<bool>,
    /// Whether those rows are only an estimate, which may hold many that nearly follow from each other.
    pub(super) is_guess_rough: bool,
    pub(super) here: Expansion<'a, T>,
    pub(super) there: Expansion<'a, T>,
    pub(super) survey: Magnitudes,
    pub(super) spare_survey: Magnitudes,
    pub(super) kkt: Kkt<T>,
    /// For each group of rows.
    pub(super) penalties: Vec<f64>,
    /// Their natural sizes at the start, which weigh one group against another.
    pub(super) natural: Vec<f64>,
    pub(super) radius: f64,
    /// That of the last step.
    pub(super) shift: f64,
    pub(super) history: History,
    /// The step that was too short to be worth another expansion.
    pub(super) last: Option<ModelStep<T>>,
}

impl<'s, 'a, T: Precise, P: Program<'a, T>> Minimiser<'s, 'a, T, P> {
    /// Without `multipliers` it estimates them. It reports the number of each step.
    pub fn run(
        program: &'s mut P,
        options: &'s MinimiserOptions,
        scales: &'s [f64],
        x: Vec<T>,
        multipliers: Option<Vec<T>>,
        report: &dyn Fn(usize),
    ) -> LastIterate<T> {
        let is_cold = multipliers.is_none();
        let multipliers = multipliers.unwrap_or_else(|| vec![T::zero(); program.kinds().len()]);
        let binds = |(kind, multiplier): (&RowKind, &T)| kind.sense == Sense::Zero || multiplier.to_f64() > 0.0;
        let mut minimiser = Self {
            is_active: program.kinds().iter().zip(&multipliers).map(binds).collect(),
            here: program.blank(),
            there: program.blank(),
            survey: Magnitudes::default(),
            spare_survey: Magnitudes::default(),
            kkt: Kkt::new(x.len(), &options.held),
            penalties: Vec::new(),
            natural: Vec::new(),
            radius: options.first_radius,
            shift: 0.0,
            last: None,
            is_guess_rough: false,
            history: History::after(0),
            program,
            options,
            scales,
            x,
            multipliers,
        };
        let stop = minimiser.iterate(is_cold, report);
        minimiser.last_iterate(stop)
    }

    fn iterate(&mut self, is_cold: bool, report: &dyn Fn(usize)) -> Stop {
        if !self.expand_here() {
            return Stop::UndefinedStart;
        }
        self.adapt(Phase::Moving);
        if is_cold && self.is_active.contains(&true) {
            self.estimate_multipliers();
        }
        self.penalties = (0..self.survey.groups.len()).map(|group| self.natural_penalty(group)).collect();
        self.natural.clone_from(&self.penalties);
        self.cover(&self.multipliers.clone());

        while self.history.steps < self.options.steps {
            report(self.history.steps);
            self.history.steps += 1;
            let Some(step) = self.propose() else { return Stop::Stuck };
            self.is_active.clone_from(&step.is_active);
            self.is_guess_rough = !step.is_exact;
            let stop = if self.has_converged(&step) { Some(self.classify(&step)) } else { self.advance(&step) };
            let phase = match stop {
                None if step.size < SETTLING_STEP && self.shift == 0.0 && step.is_exact => Some(Phase::Settling),
                None => Some(Phase::Moving),
                Some(stop) => matches!(stop, Stop::Minimum | Stop::Critical).then_some(Phase::Converged),
            };
            if phase.is_some_and(|phase| self.adapt(phase)) {
                continue;
            }
            if let Some(stop) = stop {
                if stop == Stop::Minimum {
                    self.last = Some(step);
                }
                return stop;
            }
        }
        Stop::OutOfSteps
    }

    pub(super) fn subproblem(&mut self) -> Subproblem<'_, 'a, T> {
        let Self { here, survey, program, multipliers, scales, kkt, shift, .. } = self;
        Subproblem { at: here, survey, kinds: program.kinds(), multipliers, scales, kkt, shift: *shift }
    }

    /// A floor for the mean stiffness: what it would be if the unknowns shared f's scale evenly.
    pub(super) fn least_stiffness(&self) -> f64 {
        self.options.value_scale / self.x.len().max(1) as f64
    }

    fn expand_here(&mut self) -> bool {
        self.program.expand(&self.x, &self.multipliers, &mut self.here);
        let least = self.least_stiffness();
        self.survey.take(&self.here, self.program.kinds(), &self.x, self.scales, least)
    }

    /// Those that best balance the gradient, unless they are beyond all reason.
    fn estimate_multipliers(&mut self) {
        let is_active = self.is_active.clone();
        let mut plain = self.here.clone();
        plain.quadratic.hessian.fill(T::zero());
        plain.quadratic.pairs.clear();
        let mut subproblem = Subproblem { at: &plain, shift: 1.0, ..self.subproblem() };
        if subproblem.impose(&is_active) {
            let estimate = subproblem.imposed_step(&is_active, 0.0).multipliers;
            let before = std::mem::replace(&mut self.multipliers, estimate);
            if !self.expand_here() {
                self.multipliers = before;
                self.expand_here();
            }
        }
    }

    /// Returns whether the rows have changed.
    fn adapt(&mut self, phase: Phase) -> bool {
        let worst = |own: &Self| own.violation(|i| own.here.rows.values[i].to_f64(), |_| 1.0);
        let before = worst(self);
        let Some(heirs) = self.program.adapt(&self.here, phase) else { return false };
        let count = self.program.kinds().len();
        let mut multipliers = vec![T::zero(); count];
        let mut is_active = vec![false; count];
        for (old, heir) in heirs.into_iter().enumerate().filter_map(|(old, heir)| Some((old, heir?))) {
            multipliers[heir] = multipliers[heir] + self.multipliers[old];
            is_active[heir] |= self.is_active[old];
        }
        self.multipliers = multipliers;
        self.is_active = is_active;
        self.expand_here();
        if phase == Phase::Converged || (phase == Phase::Settling && worst(self) > before) {
            self.history = History::after(self.history.steps);
        }
        true
    }

    /// The derivative of f along the step.
    pub(super) fn slope(&self, step: &ModelStep<T>) -> f64 {
        let own = self.here.quadratic.gradient.iter().zip(&step.change).fold(T::zero(), |sum, (&g, &d)| sum + g * d);
        own.to_f64() + self.work(step, &self.multipliers)
    }

    /// λ·J d.
    fn work(&self, step: &ModelStep<T>, multipliers: &[T]) -> f64 {
        let forces = multipliers.iter().map(T::to_f64).enumerate().filter(|&(_, force)| force != 0.0);
        forces.map(|(i, force)| force * (step.rows[i] - self.here.rows.values[i].to_f64())).sum()
    }

    /// The second derivative of the shifted model along the step.
    pub(super) fn bend(&self, step: &ModelStep<T>) -> f64 {
        self.work(step, &step.multipliers) - self.slope(step)
    }

    pub(super) fn length2(&self, step: &ModelStep<T>) -> f64 {
        step.change.iter().zip(&self.survey.metric).map(|(part, metric)| part.to_f64().powi(2) * metric).sum()
    }
}
