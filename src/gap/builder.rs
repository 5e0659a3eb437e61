//! From a user's statement to the formulation of its gap.

use super::joins::{attainable, parametrise};
use super::known::Surroundings;
use super::setting::Setting;
use super::tie::Tie;
use crate::error::Result;
use crate::expr::Traits;
use crate::formulation::{Formulation, Rule, Unknowns};
use crate::geometry::{Ends, Layout, Side};
use crate::language::{Document, Parameters, Statement};

/// Unless `max_length` says otherwise, a curve longer than this many gaps has run away.
const MAX_LENGTH: f64 = 100.0;

/// A gap as a formulation, with what supplies its inputs.
#[derive(Clone)]
pub(crate) struct Posed {
    pub formulation: Formulation,
    pub setting: Setting,
    pub parameters: Parameters,
    /// The document's own curves, if it has any.
    pub ends: Option<Ends>,
}

impl Posed {
    /// With the continuity that the document's own curves allow.
    pub fn new(document: &Document) -> Result<Self> {
        Self::with_ties(document, &[])
    }

    /// The same with further constraints, after the document's own.
    pub(super) fn with_ties(document: &Document, ties: &[Tie]) -> Result<Self> {
        let mut statement = Statement::of(document)?;
        let ends = statement.curves.take().map(Ends::new).transpose();
        let ends = ends.map_err(|error| error.at(statement.curve_spans[1].as_ref()))?;

        // A join that falls back ties fewer points, which may change the layout.
        let wanted = document.settings.continuity;
        if let Some(continuity) = ends.as_ref().map(|ends| attainable(wanted, ends)).filter(|&c| c != wanted) {
            let mut relaxed = document.clone();
            relaxed.settings.continuity = continuity;
            statement = Statement::of(&relaxed)?;
        }

        let arena = &mut statement.arena;
        statement.constraints.extend(ties.iter().map(|tie| tie.constraint(arena)));
        Self::of(statement, ends)
    }

    fn of(statement: Statement, ends: Option<Ends>) -> Result<Self> {
        let Statement { mut arena, layout: space, settings, parameters, constraints, reach, .. } = statement;
        let n = space.points() as i32;
        let points = reach.point(Side::Left).map_or(1, |first| first.min(1))
            ..=reach.point(Side::Right).map_or(n, |last| last.max(n));
        let setting = Setting {
            space,
            continuity: settings.continuity,
            coordinates: settings.frame,
            scheme: settings.scheme,
            has_constraints: !constraints.is_empty(),
            reach,
            curve_spans: statement.curve_spans,
        };

        let offered = parametrise(&mut arena, &setting);
        let unknowns = Unknowns::new(&mut arena, n, offered, &constraints, &parameters)?;
        let usual = Rule::usual(space);
        let formulation = Formulation {
            space,
            unknowns,
            objective: statement.lagrangian,
            guarded_objective: arena.sum([statement.lagrangian, statement.domain]),
            writes_out_series: statement.writes_out_series,
            points,
            rule: Rule {
                nodes: settings.nodes.unwrap_or(usual.nodes),
                spacing: settings.spacing.unwrap_or(usual.spacing),
            },
            may_refine: settings.nodes.is_none() && settings.spacing.is_none(),
            scheme: settings.scheme,
            coordinates: settings.frame,
            max_length: settings.max_length.unwrap_or(MAX_LENGTH),
            span: statement.span,
            arena,
        };
        Ok(Self { formulation, setting, parameters, ends })
    }

    /// The same gap on fewer pieces. `None` unless L is made of integrals alone and nothing names a
    /// point, so that it means the same for any number of them.
    pub(super) fn coarsened(
        formulation: &Formulation,
        setting: &Setting,
        parameters: &Parameters,
        pieces: usize,
    ) -> Option<Self> {
        let names_points = formulation.arena.has(formulation.guarded_objective.0, Traits::EXPLICIT | Traits::SERIES);
        if !formulation.has_integral() || names_points || setting.has_constraints {
            return None;
        }
        let space = Layout { pieces, ..formulation.space };
        let setting = Setting { space, ..setting.clone() };
        let mut arena = formulation.arena.clone();
        let offered = parametrise(&mut arena, &setting);
        let unknowns = Unknowns::new(&mut arena, setting.n(), offered, &[], parameters).ok()?;
        let formulation = Formulation {
            arena,
            space,
            unknowns,
            points: 1..=setting.n(),
            rule: Rule::usual(space),
            ..formulation.clone()
        };
        Some(Self { formulation, setting, parameters: parameters.clone(), ends: None })
    }

    /// The exact inputs.
    pub fn surroundings(&self) -> Surroundings<'_> {
        Surroundings { setting: &self.setting, parameters: &self.parameters, ends: self.ends.as_ref() }
    }
}
