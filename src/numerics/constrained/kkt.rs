//! The linear system of a constrained step, for a Hessian W, rows J and their compliances D:
//!
//! ```text
//! W d - Jᵀ Δ = force          J d + D Δ = target
//! ```
//!
//! A row with D = 0 is an equation, and one with D = ∞ is absent. The matrix is factored as L D Lᵀ
//! without pivoting, which keeps its band. That is safe because each row also lends the Hessian a
//! stiffness ρ JᵀJ, in a way that changes no solution. The signs of the pivots tell whether W is
//! positive on the moves that the rows allow.
//!
//! A sparse solver from a library gains nothing. On the 30,000 rows of `links` this takes 1.3 ms with assembly. Without
//! assembly, faer and Clarabel's QDLDL each take 1.5 ms, after 1.7 and 6 ms of analysis.

use super::ordering::Interleaving;
use super::survey::Magnitudes;
use super::{Expansion, Precise};
use crate::base::number::in_widest_vectors;
use crate::numerics::cholesky::{Pivot, PivotRule, PivotUse};
use crate::numerics::{Cholesky, Profile, Stiffness};

/// A row with ρD above this is all in the Hessian, and has no pivot of its own. That costs four digits at most.
const CONDENSED: f64 = 1e-4;
/// A pivot below this share of the terms that made it is rounding: W is singular, or the row follows from others.
const SINGULAR: f64 = 1e-13;
const DEPENDENT: f64 = 1e-11;

/// What a place in the matrix stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occupant {
    Unknown,
    /// An unknown that does not move.
    Held,
    Multiplier,
    /// One of the two squares that make a low-rank pair.
    Square,
}

/// Drops held unknowns and rows that follow from others, and refuses a singular W.
struct ByOccupant<'a>(&'a [Occupant]);

impl<T: Precise> PivotRule<T> for ByOccupant<'_> {
    #[inline(always)]
    fn judge(&mut self, pivot: Pivot<T>) -> PivotUse {
        let terms = pivot.terms.to_f64();
        let exceeds = |share: f64| pivot.value.to_f64().abs() > share * T::ROUNDING * terms;
        match self.0[pivot.row] {
            Occupant::Unknown | Occupant::Square if exceeds(SINGULAR) => PivotUse::Divide,
            Occupant::Multiplier if exceeds(DEPENDENT) => PivotUse::Divide,
            Occupant::Multiplier if terms.is_finite() => PivotUse::Drop,
            Occupant::Held => PivotUse::Drop,
            _ => PivotUse::Refuse,
        }
    }
}

/// With the columns of the rows, this is all that the layout depends on.
#[derive(Clone, Debug, Default, PartialEq)]
struct Taken {
    /// The rows that have a pivot, and those that are all in the Hessian.
    pivoted: Vec<usize>,
    condensed: Vec<usize>,
    /// Those among the first that lend the Hessian nothing.
    bare: Vec<usize>,
    /// The number of low-rank pairs.
    pairs: usize,
}

pub(crate) struct Kkt<T> {
    taken: Taken,
    /// The rows that the order and the profile were found for, and the columns of all rows then.
    laid_out: Option<Taken>,
    columns: Vec<u32>,
    /// For each row, the multiple of JᵀJ that is in the Hessian.
    lent: Vec<f64>,
    order: Interleaving,
    places: Vec<Occupant>,
    profile: Profile,
    matrix: Vec<T>,
    factor: Cholesky<T>,
    work: Vec<T>,
    is_held: Vec<bool>,
    /// How many unknowns are not held.
    moving: usize,
}

impl<T: Precise> Kkt<T> {
    /// The `held` unknowns do not move.
    pub fn new(unknowns: usize, held: &[usize]) -> Self {
        let mut is_held = vec![false; unknowns];
        held.iter().for_each(|&j| is_held[j] = true);
        Self {
            taken: Taken::default(),
            laid_out: None,
            columns: Vec::new(),
            lent: Vec::new(),
            order: Interleaving::default(),
            places: Vec::new(),
            profile: Profile::default(),
            matrix: Vec::new(),
            factor: Cholesky::default(),
            work: Vec::new(),
            moving: is_held.iter().filter(|&&is| !is).count(),
            is_held,
        }
    }

    pub fn is_held(&self, unknown: usize) -> bool {
        self.is_held[unknown]
    }

    /// Factors it for the Hessian plus `shift` times the metric. Returns whether that is positive on the allowed moves.
    pub fn factor(&mut self, at: &Expansion<T>, survey: &Magnitudes, compliances: &[f64], shift: f64) -> bool {
        in_widest_vectors(
            #[inline(always)]
            || factor(self, at, survey, compliances, shift),
        )
    }

    /// Turns a `force` into the step d, and the `targets` into the changes Δ. Those of absent rows become zero.
    pub fn solve(&mut self, at: &Expansion<T>, force: &mut [T], targets: &mut [T]) {
        in_widest_vectors(
            #[inline(always)]
            || solve(self, at, force, targets),
        );
    }

    /// The rows that were imposed, but follow from others.
    pub fn dependent(&self) -> impl Iterator<Item = usize> {
        let is_dropped = |&(_, &turn): &(&usize, &u32)| self.inverse_pivot(turn as usize) == 0.0;
        self.taken.pivoted.iter().zip(&self.order.of_rows).filter(is_dropped).map(|(&row, _)| row)
    }

    /// From the pivots of the unknowns that move.
    pub fn stiffness(&self, scales: &[f64]) -> Stiffness {
        let moving = self.order.of_unknowns.iter().enumerate().filter(|&(j, _)| !self.is_held[j]);
        let pivots = moving.map(|(j, &turn)| self.inverse_pivot(turn as usize).abs().recip() * scales[j] * scales[j]);
        Stiffness::of_pivots(pivots, scales.len())
    }

    fn inverse_pivot(&self, turn: usize) -> f64 {
        self.factor.inverse_pivot(&self.profile, turn).to_f64()
    }

    #[inline(always)]
    fn take_rows(&mut self, at: &Expansion<T>, survey: &Magnitudes, compliances: &[f64]) {
        self.taken.pivoted.clear();
        self.taken.condensed.clear();
        self.taken.bare.clear();
        self.taken.pairs = at.quadratic.pairs.len();
        self.lent.clear();
        for (i, (&compliance, &stiffness)) in compliances.iter().zip(&survey.row_stiffness).enumerate() {
            let stiffness = if at.is_global(i) { 0.0 } else { stiffness };
            self.lent.push(if compliance == f64::INFINITY {
                0.0
            } else if stiffness * compliance > CONDENSED {
                self.taken.condensed.push(i);
                compliance.recip()
            } else {
                self.taken.pivoted.push(i);
                self.taken.bare.extend((stiffness == 0.0).then_some(i));
                stiffness
            });
        }
    }

    /// Finds the order and the profile.
    #[inline(always)]
    fn lay_out(&mut self, at: &Expansion<T>) {
        if self.laid_out.as_ref() == Some(&self.taken) && self.columns == at.rows.columns && at.couplings.is_empty() {
            return;
        }
        self.laid_out = at.couplings.is_empty().then(|| self.taken.clone());
        self.columns.clone_from(&at.rows.columns);

        self.order.arrange(at, &self.taken.pivoted);
        let turns = &self.order.of_unknowns;
        let own = turns.len() + self.taken.pivoted.len();
        let size = own + 2 * at.quadratic.pairs.len();
        self.places.clear();
        self.places.resize(own, Occupant::Unknown);
        self.places.resize(size, Occupant::Square);
        for (&turn, _) in turns.iter().zip(&self.is_held).filter(|&(_, &is_held)| is_held) {
            self.places[turn as usize] = Occupant::Held;
        }

        let mut firsts: Vec<usize> = (0..size).map(|turn| if turn < own { turn } else { 0 }).collect();
        for (j, &turn) in turns.iter().enumerate().take(at.banded) {
            firsts[turn as usize] = turns[at.quadratic.profile.row(j).0] as usize;
        }
        for coupling in &at.couplings {
            let [a, b] = [coupling.row, coupling.column].map(|j| turns[j] as usize);
            firsts[a.max(b)] = firsts[a.max(b)].min(a.min(b));
        }
        let mut join = |i: usize| {
            let of_row = at.rows.row(i).map(|(j, _)| turns[j] as usize);
            let first = of_row.clone().min().unwrap_or(size);
            if self.lent[i] != 0.0 {
                of_row.for_each(|turn| firsts[turn] = firsts[turn].min(first));
            }
            first
        };
        self.taken.condensed.iter().for_each(|&i| _ = join(i));
        let starts: Vec<usize> = self.taken.pivoted.iter().map(|&i| join(i)).collect();
        for (first, &turn) in starts.into_iter().zip(&self.order.of_rows) {
            firsts[turn as usize] = first.min(turn as usize);
            self.places[turn as usize] = Occupant::Multiplier;
        }
        self.profile = Profile::new(&firsts);
        self.factor.resize(&self.profile);
    }

    #[inline(always)]
    fn fill(&mut self, at: &Expansion<T>, survey: &Magnitudes, compliances: &[f64], shift: f64) {
        let Self { taken, lent, order, profile, matrix, .. } = self;
        let q = &at.quadratic;
        let turn = |j: usize| order.of_unknowns[j] as usize;
        matrix.clear();
        matrix.resize(profile.entries(), T::zero());

        // The Hessian.
        for j in 0..q.gradient.len() {
            let (first, range) = q.profile.row(j);
            for (k, &entry) in (first..).zip(&q.hessian[range]).filter(|_| j < at.banded) {
                matrix[profile.place(turn(j), turn(k))] = entry;
            }
            let diagonal = &mut matrix[profile.place(turn(j), turn(j))];
            *diagonal = *diagonal + T::from_f64(shift * survey.metric[j]);
        }
        for coupling in &at.couplings {
            let [a, b] = [turn(coupling.row), turn(coupling.column)];
            let entry = &mut matrix[profile.place(a.max(b), a.min(b))];
            *entry = *entry + coupling.value;
        }

        // The rows.
        for &i in taken.pivoted.iter().chain(&taken.condensed).filter(|&&i| lent[i] != 0.0) {
            for (count, (j, &a)) in at.rows.row(i).enumerate() {
                let weighted = a * T::from_f64(lent[i]);
                for (k, &b) in at.rows.row(i).take(count + 1) {
                    let entry = &mut matrix[profile.place(turn(j).max(turn(k)), turn(j).min(turn(k)))];
                    *entry = *entry + weighted * b;
                }
            }
        }
        for (&i, &own) in taken.pivoted.iter().zip(&order.of_rows) {
            let own = own as usize;
            at.rows.row(i).for_each(|(j, &entry)| matrix[profile.place(own, turn(j))] = entry);
            matrix[profile.place(own, own)] = T::from_f64(-compliances[i] / (1.0 - lent[i] * compliances[i]));
        }

        // u wᵀ + w uᵀ is half the difference of the squares of au ± w/a, and each square is a row with D = ±2.
        let mut own = profile.size() - 2 * q.pairs.len();
        for [u, w] in &q.pairs {
            let length = |v: &[T]| v.iter().map(|part| part.to_f64().powi(2)).sum::<f64>().sqrt();
            let balance = T::from_f64(Some((length(w) / length(u)).sqrt()).filter(|a| a.is_normal()).unwrap_or(1.0));
            let inverse = balance.recip();
            for sign in [1.0, -1.0] {
                for j in 0..u.len() {
                    matrix[profile.place(own, turn(j))] = u[j] * balance + w[j] * inverse * T::from_f64(sign);
                }
                matrix[profile.place(own, own)] = T::from_f64(-2.0 * sign);
                own += 1;
            }
        }
    }
}

#[inline(always)]
fn factor<T: Precise>(
    kkt: &mut Kkt<T>,
    at: &Expansion<T>,
    survey: &Magnitudes,
    compliances: &[f64],
    shift: f64,
) -> bool {
    kkt.take_rows(at, survey, compliances);
    kkt.lay_out(at);
    kkt.fill(at, survey, compliances, shift);

    // If W is positive on the allowed moves, there is a positive pivot for each unknown that moves and for each pair.
    kkt.factor.factor(&kkt.profile, &kkt.matrix, &mut ByOccupant(&kkt.places)).is_some()
        && kkt.factor.inertia(&kkt.profile, 0).positive == kkt.moving + at.quadratic.pairs.len()
}

#[inline(always)]
fn solve<T: Precise>(kkt: &mut Kkt<T>, at: &Expansion<T>, force: &mut [T], targets: &mut [T]) {
    let Kkt { taken, lent, order, profile, factor, work, .. } = kkt;

    // What each row has lent the Hessian, it lends the force too.
    for &i in taken.pivoted.iter().chain(&taken.condensed).filter(|&&i| lent[i] != 0.0) {
        at.rows.add_to(i, &(targets[i] * T::from_f64(lent[i])), force);
    }
    work.clear();
    work.resize(profile.size(), T::zero());
    order.of_unknowns.iter().zip(&*force).for_each(|(&turn, &part)| work[turn as usize] = part);
    order.of_rows.iter().zip(&taken.pivoted).for_each(|(&turn, &i)| work[turn as usize] = targets[i]);

    factor.solve(profile, work);

    order.of_unknowns.iter().zip(&mut *force).for_each(|(&turn, part)| *part = work[turn as usize]);
    for (i, target) in targets.iter_mut().enumerate() {
        *target = if lent[i] == 0.0 { T::zero() } else { (*target - at.rows.dot(i, force)) * T::from_f64(lent[i]) };
    }
    order.of_rows.iter().zip(&taken.pivoted).for_each(|(&turn, &i)| targets[i] = targets[i] - work[turn as usize]);
}
