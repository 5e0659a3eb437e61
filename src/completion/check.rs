//! `check`: equations against unknowns, by rank, and whether L is unchanged by rigid motions.

use super::plan::{Gap, Plan, pose};
use crate::error::{Error, ErrorKind, Result};
use crate::expr::Symbol;
use crate::geometry::{Curve, Dim, Ends, Shape};
use crate::language::{Count, Problem, Scheme};
use crate::model::{Evaluator, System};
use crate::numeric::{Double, Number, Real};
use crate::print::{Notation, symbol_name};
use crate::solve::{DENSE, Rank, Row};

/// Whether the equations fix the unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// There are as many independent equations as unknowns.
    Determined,
    /// Some unknowns are left free.
    Underdetermined,
    /// There are more independent equations than unknowns.
    Overdetermined,
    /// An equation reduces to a constant other than zero.
    Inconsistent,
}

impl Verdict {
    /// As in the JSON output.
    pub fn name(self) -> &'static str {
        ["determined", "underdetermined", "overdetermined", "inconsistent"][self as usize]
    }

    pub(super) fn of(rank: &Rank) -> Self {
        if rank.rows.iter().any(|row| matches!(row, Row::Impossible { .. })) {
            Self::Inconsistent
        } else if !rank.free.is_empty() {
            Self::Underdetermined
        } else if rank.rows.contains(&Row::Surplus) {
            Self::Overdetermined
        } else {
            Self::Determined
        }
    }
}

/// The result of [`Problem::check`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The number of equations, whether or not they say anything.
    pub equations: usize,
    /// The number of unknowns.
    pub unknowns: usize,
    /// The rank of the Jacobian at generic points.
    pub rank: usize,
    /// What follows from these.
    pub verdict: Verdict,
    /// Whether L is unchanged by rigid motions.
    pub invariant: bool,
    /// The equations that are identically zero.
    pub zero: Vec<String>,
    /// The equations that add nothing to the rank of those before them.
    pub dependent: Vec<String>,
    /// The equations that reduce to a constant other than zero, alone or with those before them.
    pub impossible: Vec<String>,
    /// The independent equations that come after every unknown is fixed.
    pub surplus: Vec<String>,
    /// A choice of unknowns that the equations leave free.
    pub free: Vec<String>,
    /// What would make the system determined.
    pub remedies: Vec<String>,
}

/// Points near the fair start, each moved by a random part of a leg. Later ones move by other amounts.
fn generic_points(plan: &Plan, gap: &Gap) -> impl Iterator<Item = Vec<f64>> {
    let (mut start, mut random) = (Vec::new(), fastrand::Rng::with_seed(5));
    plan.fair_start(gap, &mut start);
    let leg = 1.0 / f64::from(plan.model.instance.n() - 1);
    [0.4, 0.4, 0.1, 0.1, 1.5, 1.5, 0.01, 0.01, 0.4, 0.4, 4.0, 4.0].into_iter().map(move |spread| {
        start.iter().zip(&gap.scales).map(|(x, scale)| x + spread * leg * scale * (2.0 * random.f64() - 1.0)).collect()
    })
}

pub(super) fn rank(plan: &Plan, gap: &Gap) -> Result<Rank> {
    let model = &plan.model;
    let mut fine = System::<Double>::new(model, model.precise_knowns(&gap.ends, 110)?, 110);
    let mut coarse = System::new(model, gap.knowns.clone(), 53);
    // In a small system the handles get their pivots first, so that coordinates are the ones left free.
    let mut columns: Vec<usize> = (0..model.unknowns()).collect();
    if model.unknowns() <= DENSE {
        plan.header.order.iter().enumerate().for_each(|(turn, &j)| columns[j] = turn);
    }
    // A long product can underflow, and its equations would then pass for zero.
    let mut product = model.instance.has_product().then(|| plan.evaluator(gap));
    let points =
        generic_points(plan, gap).filter(|x| product.as_mut().is_none_or(|l| l.evaluate(x).value.abs() > 1e-250));
    let mut ranks = points.filter_map(|x| {
        let precise: Vec<_> = x.iter().map(|&x| Double::from_f64(x)).collect();
        Rank::at(fine.take_linear(&precise), coarse.take_linear(&x), &gap.scales, &columns)
    });
    let first = ranks.next().ok_or_else(|| {
        Error::new(ErrorKind::Value, "L or its derivatives have no finite value on any curve that was tried")
            .with_hint("look for a root or logarithm of a negative number, a division by zero, or a product beyond the range of floats")
            .at(&model.instance.span)
    })?;
    Ok(if first.is_full() { first } else { ranks.take(1).fold(first, Rank::with) })
}

/// L is unchanged by rigid motions if its gradient has no net force and no net moment.
pub(super) fn is_invariant(plan: &Plan, gap: &Gap) -> bool {
    let mut evaluator = Evaluator::new(&plan.model, gap.precise_knowns(), 110);
    let (dim, mut random) = (plan.header.dim.count(), fastrand::Rng::with_seed(6));
    let leg = gap.ends.gap / f64::from(plan.model.instance.n());
    let mut balance = |x: Vec<f64>| {
        evaluator.place(&x.into_iter().map(Double::from_f64).collect::<Vec<_>>());
        evaluator.points.iter_mut().for_each(|p| *p = Double::from_f64(p.to_f64() + 0.01 * leg * (random.f64() - 0.5)));
        let (points, gradient) = evaluator.gradient_by_points();
        let (mut sums, mut sizes) = ([[Double::zero(); 3]; 2], [0.0; 2]);
        for (p, g) in points.chunks(dim).zip(gradient.chunks(dim)) {
            for (a, b) in (0..dim).map(|a| (a, (a + 1) % dim)) {
                let moment = [p[a].times(&g[b]), p[b].times(&g[a])];
                (sums[0][a], sums[1][a]) = (sums[0][a].plus(&g[a]), sums[1][a].plus(&moment[0]).minus(&moment[1]));
                sizes =
                    [sizes[0] + g[a].to_f64().abs(), sizes[1] + moment[0].to_f64().abs() + moment[1].to_f64().abs()];
            }
        }
        let is_balanced = |k: usize| sums[k].iter().all(|sum| sum.to_f64().abs() <= 1e-20 * sizes[k]);
        sizes[1].is_finite().then(|| is_balanced(0) && is_balanced(1))
    };
    generic_points(plan, gap).find_map(&mut balance).unwrap_or(false)
}

/// Curves in general position, with legs of about the given size.
fn generic_ends(plan: &Plan, size: f64) -> Result<Ends> {
    let (dim, n, mut random) = (plan.header.dim, plan.header.layout.points(), fastrand::Rng::with_seed(4));
    let count = plan.model.knowns.iter().map(|known| known.reach() + 1).max().unwrap_or(0).max(4);
    let mut curve = |first: f64| {
        let mut jitter = || f64::from(random.i32(-400..400)) / 1000.0;
        let point = |k| {
            [first + k as f64 + jitter(), 0.7 + jitter(), if dim == Dim::Two { 0.0 } else { jitter() }]
                .map(|x| x * size)
        };
        Curve::from_points(dim, (0..count).map(point).collect(), Shape::default())
    };
    Ends::new([curve(2.0 - count as f64)?, curve(n as f64)?])
}

impl Problem {
    /// Counts the equations against the unknowns. Without curves, it does so for curves in general position.
    pub fn check(&self) -> Result<Check> {
        let problem = self.settled()?;
        let (plan, gap, rank) = problem.ranked()?;
        let name = |k: usize| plan.model.equation(k).spelt(&plan.model.instance.arena, Notation::Text);
        let named = |pick: fn(&Row) -> bool| {
            rank.rows.iter().enumerate().filter(|(_, row)| pick(row)).map(|(k, _)| name(k)).collect()
        };
        let free: Vec<Symbol> = rank.free.iter().map(|&j| plan.model.boundary.unknowns[j]).collect();
        let verdict = Verdict::of(&rank);
        Ok(Check {
            equations: plan.model.equations(),
            unknowns: plan.model.unknowns(),
            rank: rank.rank,
            verdict,
            invariant: is_invariant(&plan, &gap),
            zero: named(|row| *row == Row::Zero),
            dependent: named(|row| *row == Row::Dependent),
            impossible: named(|row| matches!(row, Row::Impossible { .. })),
            surplus: named(|row| *row == Row::Surplus),
            free: free
                .iter()
                .map(|&unknown| symbol_name(&plan.model.instance.arena, unknown, Notation::Text))
                .collect(),
            remedies: if verdict == Verdict::Determined { Vec::new() } else { problem.remedies(&plan, verdict, &free) },
        })
    }

    fn ranked(&self) -> Result<(Plan, Gap, Rank)> {
        let (instance, ends) = pose(self)?;
        let plan = Plan::new(instance)?;
        let attempt = |ends: Result<Ends>| plan.gap(ends?).and_then(|gap| Ok((rank(&plan, &gap)?, gap)));
        let (rank, gap) = match ends {
            Some(ends) => attempt(Ok(ends))?,
            None => [0.125, 8.0].into_iter().fold(attempt(generic_ends(&plan, 1.0)), |found, size| {
                found.or_else(|_| attempt(generic_ends(&plan, size)))
            })?,
        };
        Ok((plan, gap, rank))
    }

    /// Changes that were tried and make the system determined, or failing that, general advice.
    fn remedies(&self, plan: &Plan, verdict: Verdict, free: &[Symbol]) -> Vec<String> {
        let (layout, is_small) = (plan.header.layout, plan.model.cost() < 2_000_000);
        let works = |change: &dyn Fn(&mut Problem) -> Result<()>| {
            let mut changed = self.clone();
            changed.settings.pieces = Count::Exactly(layout.pieces);
            is_small
                && change(&mut changed)
                    .and_then(|()| changed.ranked())
                    .is_ok_and(|(.., rank)| Verdict::of(&rank) == Verdict::Determined)
        };
        let name = |symbol| symbol_name(&plan.model.instance.arena, symbol, Notation::Text);
        let constraint = |&unknown: &Symbol| match unknown {
            Symbol::Coordinate(m, axis) => {
                let [before, after] = [m - 1, m + 1].map(|m| name(Symbol::Coordinate(m, axis)));
                format!("constraint {} = ({before} + {after})/2", name(unknown))
            }
            _ => format!("constraint {} = 1", name(unknown)),
        };
        let (constraints, mut remedies): (Vec<_>, _) = (free.iter().take(9).map(constraint).collect(), Vec::new());
        let is_loose = verdict == Verdict::Underdetermined && free.len() < plan.model.unknowns().min(9);
        if is_loose && works(&|problem| constraints.iter().try_for_each(|line| problem.set(line))) {
            remedies.push(format!("add `{}`", constraints.join("` and `")));
        }
        let nearby = (1..=4).flat_map(|step| [layout.pieces.saturating_sub(step), layout.pieces + step]).chain([1]);
        let mut counts = nearby.map(|pieces| format!("pieces = {pieces}"));
        remedies.extend(counts.find(|line| works(&|problem| problem.set(line))).map(|line| format!("use `{line}`")));
        let other = if plan.header.scheme == Scheme::Paper { Scheme::Stationary } else { Scheme::Paper };
        if works(&|problem| problem.set(&format!("scheme = {}", other.name()))) {
            remedies.push(format!("use `scheme = {}`", other.name()));
        }
        if remedies.is_empty() {
            remedies.push(match verdict {
                Verdict::Underdetermined => format!(
                    "add {} constraints, or a term such as sum(i, norm2(I_<i,2>)) that feels every point",
                    free.len()
                ),
                Verdict::Overdetermined => "remove a constraint, or use fewer distinct invariants in L".into(),
                _ => "L is linear in some direction, so it has no stationary point; add a term that bounds it".into(),
            });
        }
        remedies
    }
}
