//! The root that is taken, or the reason why none is, in sentences for the user.

use super::{Method, RootList, Search, Verdict, rank};
use crate::algebra::expr::Arena;
use crate::base::error::Result;
use crate::engine::case::Case;
use crate::engine::status::{Kind, Status};
use crate::engine::verdict::{Candidate, Compliance, Grade, Objection};
use crate::numerics::{DENSE, Stop};

/// What is said if there is no root, but a point was found that only seemed one.
const OBJECTION_NOTES: [(Objection, &str); 2] = [
    (
        Objection::Undefined,
        "The equations hold at a point where L has no value: look for a logarithm or a root of a negative number.",
    ),
    (Objection::Ridge, "The equations hold on a ridge or a jump of L, but L falls to one side of it."),
];

const TO_RESOLVE: &str = "More `pieces` or more `nodes` may resolve it.";

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub status: Status,
    /// The answer, or if the status is not `Solved`, the root that came nearest to being one.
    pub best: Option<Candidate>,
    pub notes: Vec<String>,
    /// If there is no root, how the constraints stand on the curve that came nearest to meeting them.
    pub nearest: Option<Box<Compliance>>,
    /// Whether it is proved that no curve meets them.
    pub is_refuted: bool,
}

impl Choice {
    /// The status follows from the root's flaw.
    pub fn of(best: Candidate) -> Self {
        Self { status: best.flaw().map_or(Status::Solved, |flaw| flaw.status), best: Some(best), ..Self::no_root() }
    }

    pub fn no_root() -> Self {
        Self { status: Status::NoRoot, best: None, notes: Vec::new(), nearest: None, is_refuted: false }
    }

    pub fn noting(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn answer(&self) -> Option<&Candidate> {
        self.best.as_ref().filter(|_| self.status == Status::Solved)
    }

    /// Whether it is the refusal of a system that is not determined.
    pub fn is_miscount(&self) -> bool {
        matches!(self.status, Status::Underdetermined | Status::Overdetermined | Status::Inconsistent)
    }

    /// Whether its root is sound but for the quadrature.
    pub fn needs_finer_rule(&self) -> bool {
        self.best.as_ref().is_some_and(|root| root.shape.flaw().is_none() && root.grade() >= Grade::Coarse)
    }

    /// Takes the answer back, since a finer rule has no such root.
    pub fn disown(&mut self) {
        if let Some(best) = &mut self.best {
            best.accuracy.iter_mut().for_each(|accuracy| accuracy.grade = Grade::Unusable);
            self.status = Status::Unresolved;
            self.notes = vec!["This is a root of the Gauss sum alone: with more nodes, none is found.".into()];
        }
    }

    /// Says what the user might do, if no rule has resolved the root.
    pub fn advise_on_quadrature(&mut self) {
        if self.status == Status::Unresolved && !self.notes.iter().any(|note| note == TO_RESOLVE) {
            self.notes.push(TO_RESOLVE.into());
        }
    }

    /// The refusal of a system that is not determined.
    pub fn miscount(case: Case) -> Result<Option<Self>> {
        let rank = rank(case)?;
        let status = match Verdict::of(&rank) {
            Verdict::Determined => return Ok(None),
            Verdict::Underdetermined => Status::Underdetermined,
            Verdict::Overdetermined => Status::Overdetermined,
            Verdict::Inconsistent => Status::Inconsistent,
        };
        let counts =
            format!("equations {}, rank {}, unknowns {}", rank.rows.len(), rank.rank, rank.rank + rank.free.len());
        let note = format!("The system is {} ({counts}). `varicurve check` says more.", status.name());
        Ok(Some(Self { status, ..Self::no_root() }.noting(note)))
    }

    /// The best root of a wide search.
    pub fn of_search(search: &mut Search, method: Method) -> Self {
        let mut choice = match search.best() {
            Some(best) => Self::among_others(best, method),
            None if search.has_continuum => {
                Self::no_root().noting(format!("The only roots found lie on a continuum ({method})."))
            }
            None => Self::no_root().noting(format!("No real root was found ({method}).")),
        };
        if choice.best.is_none() {
            let met =
                OBJECTION_NOTES.into_iter().filter(|&(objection, _)| search.objections().any(|met| met == objection));
            choice.notes.extend(met.map(|(_, note)| note.into()));
        }
        choice.advised(search.case, search.first_stop)
    }

    /// The first root of a list.
    pub fn of_list(case: Case, list: &RootList) -> Option<Self> {
        Some(Self::among_others(list.roots.first()?.clone(), list.listing.method).advised(case, None))
    }

    pub(super) fn among_others(best: Candidate, method: Method) -> Self {
        let note = match (best.flaw(), best.kind) {
            (Some(flaw), _) => {
                Some(format!("No root gives a smooth curve ({method}): the best one {}.", flaw.description))
            }
            (None, Kind::Saddle | Kind::Maximum) => {
                Some(format!("No smooth minimum was found ({method}): this root is a {} of L.", best.kind.name()))
            }
            (None, Kind::Minimum) => None,
            (None, _) if best.is_regular() => None,
            (None, _) => Some("The Jacobian is singular at this root, so fewer of its digits hold.".into()),
        };
        Self { notes: note.into_iter().collect(), ..Self::of(best) }
    }

    /// Adds what the user might do, unless the answer is a minimum.
    fn advised(mut self, case: Case, first_stop: Option<Stop>) -> Self {
        if self.answer().is_some_and(|answer| matches!(answer.kind, Kind::Minimum | Kind::Degenerate)) {
            return self;
        }
        let of_flaw = self.best.as_ref().and_then(|best| best.flaw()?.advice);
        let advice = match (self.status, first_stop) {
            _ if of_flaw.is_some() => of_flaw,
            (Status::Unresolved, _) => Some(TO_RESOLVE),
            (_, Some(Stop::RanAway)) => Some("L keeps falling as the curve grows."),
            (_, Some(Stop::AtBound)) => Some(case.shape_rule.at_bound()),
            (_, Some(Stop::Stuck | Stop::UndefinedStart)) => {
                Some("The descent met curves on which L or its derivatives have no value.")
            }
            (_, Some(Stop::OutOfSteps)) => Some("The descent used up its steps without settling."),
            _ => None,
        };
        self.notes.extend(advice.map(String::from));
        if case.model.formulation.is_stationary() && paper_applies(case) {
            self.notes.push("The paper's worked examples use other equations: try --scheme paper.".into());
        }
        self
    }
}

/// Whether the paper's scheme would give as many equations as there are unknowns.
fn paper_applies(case: Case) -> bool {
    let formulation = &case.model.formulation;
    if formulation.has_integral() || !formulation.is_plain() || case.model.unknowns() > DENSE {
        return false;
    }
    let mut arena = formulation.arena.clone();
    let unrolled = Arena::unroller().scalar(&mut arena, formulation.objective);
    arena.invariants(unrolled.0).len() == case.model.unknowns()
}
