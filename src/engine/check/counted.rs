//! A gap with the rank of its equations. What the user left open is made generic.

use crate::algebra::expr::Symbol;
use crate::base::error::Result;
use crate::base::geometry::{Curve, Dim, Ends, Shape};
use crate::base::monitor::SILENT;
use crate::engine::gap::{Filler, Gap, GapProblem, Prior, fill};
use crate::engine::model::Selection;
use crate::engine::roots::{Selected, Verdict, generic_selection, rank};
use crate::engine::status::Status;
use crate::numerics::Rank;

/// The lengths of the legs of generic curves. Later ones serve where L has no value on the first.
const LEG_LENGTHS: [f64; 3] = [1.0, 0.125, 8.0];
/// A cubic has this many control points.
const FEWEST_POINTS: usize = 4;

/// A problem whose Newton step takes more operations than this is not solved just to be counted.
const MOST_OPERATIONS: usize = 100_000_000;

pub(super) struct Counted {
    pub filler: Filler,
    pub gap: Gap,
    /// Of the equations with the independent constraints.
    pub rank: Rank,
    /// `None` for a plain problem.
    pub rows: Option<RowCount>,
}

/// What is known of the constraints that have multipliers.
pub(super) struct RowCount {
    /// The rows that `rank` is of.
    pub selection: Selection,
    /// How many equations were left out of it.
    pub left_out: usize,
    /// The numbers of stated constraints.
    pub dependent: Vec<usize>,
    pub impossible: Vec<usize>,
    /// Whether those are more than what a search has failed to meet.
    pub is_proved: bool,
}

impl Counted {
    pub fn new(mut problem: GapProblem) -> Result<Self> {
        let GapProblem { formulation, parameters, .. } = &problem;
        let used = formulation.arena.symbols(formulation.conditions.every().map(|own| own.guarded.0));
        let has_value = |symbol: &Symbol| !matches!(*symbol, Symbol::Param(k) if parameters.value(k).is_none());
        let is_whole = problem.ends.is_some() && !formulation.arena.has_stand_ins && used.iter().all(has_value);
        problem.parameters.make_generic();
        let ends = problem.ends.take();
        let filler = Filler::new(problem)?;
        let count = |ends: Ends| -> Result<(Gap, Rank, Option<RowCount>)> {
            let gap = filler.gap(ends)?;
            if filler.model.formulation.is_plain() {
                return filler.with_case(&gap, rank).map(|rank| (gap, rank, None));
            }
            let (rank, rows) = count_rows(&filler, &gap, is_whole)?;
            Ok((gap, rank, Some(rows)))
        };
        let generic = |leg| generic_ends(&filler, leg).and_then(count);
        let (gap, rank, rows) = match ends {
            Some(ends) => count(ends)?,
            None => {
                LEG_LENGTHS[1..].iter().fold(generic(LEG_LENGTHS[0]), |found, &leg| found.or_else(|_| generic(leg)))?
            }
        };
        Ok(Self { filler, gap, rank, rows })
    }

    pub fn verdict(&self) -> Verdict {
        if self.rows.as_ref().is_some_and(|rows| !rows.impossible.is_empty()) {
            Verdict::Inconsistent
        } else {
            Verdict::of(&self.rank)
        }
    }
}

/// Whether constraints can be met, and which bounds bind, shows only in solving. That is done if the problem `is_whole`.
fn count_rows(filler: &Filler, gap: &Gap, is_whole: bool) -> Result<(Rank, RowCount)> {
    let generic = filler.with_case(gap, generic_selection);
    let mut own_rank = filler.with_case(gap, |case| rank(generic.selected.case(case)))?;
    let selection = generic.selected.selection;
    let mut rows = RowCount {
        left_out: generic.equations - selection.working.len(),
        selection,
        dependent: generic.dependent,
        impossible: Vec::new(),
        is_proved: false,
    };
    if !is_whole || filler.model.cost() > MOST_OPERATIONS {
        return Ok((own_rank, rows));
    }

    let filling = fill(filler, gap, Prior::default(), SILENT)?;
    let choice = &filling.choice;
    rows.is_proved = choice.is_refuted;
    let compliance = choice.best.as_ref().and_then(|root| root.compliance.as_ref()).or(choice.nearest.as_ref());
    for (k, state) in compliance.iter().flat_map(|compliance| &compliance.constraints).enumerate() {
        rows.impossible.extend((choice.status == Status::Infeasible && state.breach.is_some()).then_some(k));
        rows.dependent.extend(
            (choice.status == Status::Solved && state.is_dependent && !rows.dependent.contains(&k)).then_some(k),
        );
    }
    rows.dependent.retain(|k| !rows.impossible.contains(k));

    // The bounds that bind may settle what the equations leave free.
    if let Some(root) = choice.answer().filter(|_| !own_rank.is_full() && std::ptr::eq(filling.filler, filler)) {
        filler.with_case(gap, |case| -> Result<()> {
            if let Some(selected) = Selected::of_root(case, root) {
                own_rank = rank(selected.case(case))?;
                rows.selection = selected.selection;
            }
            Ok(())
        })?;
    }
    Ok((own_rank, rows))
}

/// Curves in general position, with legs of about the given length.
fn generic_ends(filler: &Filler, leg: f64) -> Result<Ends> {
    let formulation = &filler.model.formulation;
    let dim = formulation.dim();
    let count = filler.visible_points().max(FEWEST_POINTS);
    let mut random = fastrand::Rng::with_seed(4);
    let mut curve = |first: f64| {
        let mut jitter = || f64::from(random.i32(-400..400)) / 1000.0;
        let point = |k| {
            [first + k as f64 + jitter(), 0.7 + jitter(), if dim == Dim::Two { 0.0 } else { jitter() }].map(|x| x * leg)
        };
        Curve::from_points(dim, (0..count).map(point).collect(), Shape::default())
    };
    Ends::new([curve(2.0 - count as f64)?, curve(formulation.n().into())?])
}
