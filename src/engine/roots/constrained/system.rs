//! A selection with the instance that its system needs: a start and a scale for each multiplier too.

use super::program::CurveProgram;
use super::symmetry::Symmetries;
use crate::algebra::syntax::Relation;
use crate::base::number::Double;
use crate::calculus::formulation::Instance;
use crate::engine::case::Case;
use crate::engine::model::Selection;
use crate::engine::roots::starts::scattered;
use crate::engine::verdict::Candidate;
use crate::numerics::{Hessian, Program, Sense};

/// A point this many legs from the start is special in no way.
const JITTER: f64 = 0.05;
/// The unit of a constraint is not known, so the force that its size suggests is only a floor, by this share.
const NATURAL_SHARE: f64 = 1e-2;

#[derive(Clone, Debug)]
pub(crate) struct Selected {
    pub selection: Selection,
    pub instance: Instance,
}

impl Selected {
    /// `x` has the unknowns and then the multipliers of the working rows. It becomes the start.
    pub(super) fn new(case: Case, selection: Selection, x: Vec<f64>, value_scale: f64) -> Self {
        // The multipliers of one constraint share a scale: the largest of them, or the force that would move L by its own.
        let ranges = case.model.row_ranges(&selection.sites);
        let multipliers = &x[case.model.unknowns()..];
        let mut instance = case.instance.clone();
        instance.scales.truncate(case.model.unknowns());
        for rows in ranges {
            let [from, to] = [rows.start, rows.end].map(|row| selection.working.partition_point(|&i| i < row));
            let largest =
                multipliers[from..to].iter().fold(0.0, |largest: f64, multiplier| largest.max(multiplier.abs()));
            let natural = value_scale / case.instance.length / rows.len() as f64;
            instance.scales.extend((from..to).map(|_| largest.max(NATURAL_SHARE * natural)));
        }
        instance.start = x;
        Self { selection, instance }
    }

    /// The system that a root is of. `None` if it is that of L alone.
    pub fn of_root(case: Case, root: &Candidate) -> Option<Self> {
        let selection = root.compliance.as_ref()?.selection.clone()?;
        let value_scale =
            CurveProgram::<f64>::new(case, selection.clone(), &root.x[..case.model.unknowns()]).value_scale;
        Some(Self::new(case, selection, root.x.clone(), value_scale))
    }

    pub fn case<'a>(&'a self, case: Case<'a>) -> Case<'a> {
        Case { instance: &self.instance, selection: Some(&self.selection), ..case }
    }
}

/// The equations among the rows, at a generic point.
pub(crate) struct GenericRows {
    /// Those that are independent, with the unknowns held that a symmetry leaves free.
    pub selected: Selected,
    /// The stated constraints that have an equation which follows from others, or which no unknown changes.
    pub dependent: Vec<usize>,
    /// How many equations there are in all.
    pub equations: usize,
}

pub(crate) fn generic_selection(case: Case) -> GenericRows {
    generic_rows(case, false)
}

/// The same, with a closed curve's points kept from creeping round it.
pub(crate) fn selection_in_phase(case: Case) -> Selected {
    generic_rows(case, case.model.formulation.space.is_closed).selected
}

fn generic_rows(case: Case, holds_phase: bool) -> GenericRows {
    let formulation = &case.model.formulation;
    let start = &case.instance.start;
    let mut program = CurveProgram::<Double>::new(case, case.model.first_selection(), start);
    let shaping = formulation.unknowns.shaping();
    let mut generic = scattered(case, start, formulation.legs(JITTER), &mut fastrand::Rng::with_seed(15));
    generic[shaping..].copy_from_slice(&start[shaping..]);

    let kinds = program.kinds().to_vec();
    let mut working: Vec<usize> = (0..kinds.len()).filter(|&i| kinds[i].sense == Sense::Zero).collect();
    let dropped = Hessian::reduced(program.unforced(&generic), &case.instance.scales, &working, &[]).dependent_rows();
    working.retain(|i| dropped.binary_search(i).is_err());

    // A family may reach an end, where it has nothing to say. That is no fault, unless it is all that it does.
    let mut dependent: Vec<usize> = dropped.iter().map(|&i| kinds[i].group).collect();
    let mut equations = 0;
    for (condition, rows) in formulation.conditions.imposed.iter().zip(program.lagrange.ranges()) {
        let variable = kinds[rows.clone()].iter().filter(|kind| kind.sense != Sense::Constant).count();
        dependent.extend((variable == 0).then_some(condition.stated));
        equations += if condition.relation == Relation::Equal { variable.max(1) } else { 0 };
    }
    dependent.sort();
    dependent.dedup();

    let held = Symmetries::of(case, start, |_| true).held(case, start, holds_phase);
    let natural = program.value_scale / case.instance.length;
    let x = start.iter().copied().chain(working.iter().map(|_| natural)).collect();
    let selection = Selection { working, held, ..program.selection.clone() };
    GenericRows { selected: Selected::new(case, selection, x, program.value_scale), dependent, equations }
}
