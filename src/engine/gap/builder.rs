//! From a user's statement to the formulation of its gap.

use std::borrow::Cow;
use std::sync::Arc;

use super::joins::{attainable, parametrise, require_handles};
use super::known::Surroundings;
use super::placement::{ends_of, has_chord, wanted_pieces};
use super::setting::Setting;
use super::tie::Tie;
use crate::algebra::expr::{Arena, Symbol, Traits};
use crate::algebra::language::{Continuity, Count, Document, Extent, FrameKind, Parameters, Scheme, Statement};
use crate::algebra::syntax::{Key, Relation};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Curve, Ends, Layout, Side};
use crate::calculus::formulation::{Condition, Conditions, Formulation, Imposer, Rule, Stated, gauge};

/// A gap as a formulation, with what supplies its inputs.
#[derive(Clone)]
pub(crate) struct GapProblem {
    pub formulation: Formulation,
    pub setting: Setting,
    pub parameters: Parameters,
    /// The document's own curves, if it has any.
    pub ends: Option<Ends>,
    /// If it means the same with any number of pieces and a solver may want others, the text to read again.
    pub refinable: Option<Arc<Document>>,
    pub growth: Growth,
}

/// When the answer may have more pieces than the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Growth {
    Never,
    /// The problem states its pieces, and a flag has added a constraint that they may not be able to meet.
    IfNeeded,
    /// Also to make an answer less coarse.
    Freely,
}

impl GapProblem {
    /// With the continuity that the document's own curves allow.
    pub fn new(document: &Document) -> Result<Self> {
        Self::with_ties(document, &[])
    }

    /// The same with further constraints, after the document's own.
    pub(super) fn with_ties(document: &Document, ties: &[Tie]) -> Result<Self> {
        let mut statement = Statement::of(document)?;
        let ends = ends_of(&statement).map_err(|error| error.at(statement.guides.curve_spans[1].as_ref()))?;
        let growth = match document.settings.pieces {
            Count::Unstated => Growth::Freely,
            _ if document.settings.adds_pieces => Growth::IfNeeded,
            _ => Growth::Never,
        };

        // A join that falls back ties fewer points, which may change the layout. So may what the curve has to do.
        let wanted = statement.settings.continuity;
        let continuity = ends.as_ref().map_or(wanted, |ends| attainable(wanted, ends));
        let pieces = Some(wanted_pieces(&statement))
            .filter(|&pieces| growth != Growth::Never && pieces > statement.layout.pieces);
        let mut settled = Cow::Borrowed(document);
        if continuity != wanted || pieces.is_some() {
            let settings = &mut settled.to_mut().settings;
            settings.continuity = continuity;
            settings.pieces = pieces.map_or(settings.pieces, Count::Exactly);
            statement = Statement::of(&settled)?;
        }

        let arena = &mut statement.arena;
        statement.constraints.extend(ties.iter().map(|tie| tie.constraint(arena)));
        let is_refinable = statement.is_refinable && ties.is_empty();
        let mut problem = Self::of(statement, ends)?;
        if is_refinable && (problem.formulation.gauge.is_some() || !problem.formulation.is_plain()) {
            problem.refinable = Some(Arc::new(settled.into_owned()));
            problem.growth = if problem.formulation.is_plain() { Growth::Never } else { growth };
        }
        Ok(problem)
    }

    /// A refinable problem on exactly this many pieces.
    pub(super) fn on_pieces(document: &Document, pieces: usize) -> Result<Self> {
        let mut document = document.clone();
        document.settings.pieces = Count::Exactly(pieces);
        document.settings.adds_pieces = false;
        Self::new(&document)
    }

    fn of(statement: Statement, ends: Option<Ends>) -> Result<Self> {
        let has_chord = has_chord(&statement);
        let coordinates = if has_chord { statement.settings.frame } else { FrameKind::World };
        // The paper's scheme comes with the paper's frame.
        let is_frame_unasked = coordinates == FrameKind::Normalised
            && statement.settings.span(Key::Frame).is_none()
            && statement.settings.scheme == Scheme::Stationary;
        let Statement { mut arena, layout: space, settings, parameters, constraints, reach, guides, .. } = statement;
        let last = space.coefficients() as i32;
        let points = reach.point(Side::Left).map_or(1, |first| first.min(1))
            ..=reach.point(Side::Right).map_or(last, |own| own.max(last));
        let has_fixed_ends = !settings.continuity.contains(&Continuity::Free);
        if settings.scheme == Scheme::Paper && !(has_fixed_ends && guides.waypoints.is_none()) {
            return Err(Error::new(
                ErrorKind::Value,
                "the paper's scheme needs two fixed ends, and no points to pass through",
            )
            .with_hint("use --scheme stationary")
            .at(settings.span(Key::Scheme)));
        }
        let setting = Setting {
            space,
            continuity: settings.continuity,
            coordinates,
            is_frame_unasked,
            max_length: settings.max_length,
            scheme: settings.scheme,
            has_constraints: !constraints.is_empty(),
            has_chord,
            is_placed: guides.start.is_some()
                || guides.waypoints.is_some()
                || guides.curves.iter().all(Option::is_some),
            waypoints: guides.waypoints,
            start: guides.start,
            reach,
            curve_spans: guides.curve_spans,
            rounded: statement.rounded,
        };

        let offered = parametrise(&mut arena, &setting, &points);
        require_handles(&arena, &offered, &constraints)?;
        let mut imposer = Imposer { arena: &mut arena, space, scheme: settings.scheme, parameters: &parameters };
        let (unknowns, mut conditions) = imposer.impose(offered, &constraints)?;
        setting.waypoints.iter().for_each(|waypoints| pass_through(&mut arena, waypoints, &mut conditions));

        let usual = Rule::usual(space);
        let names_places = statement.names_places && arena.has(statement.lagrangian.0, Traits::EXPLICIT);
        let is_geometric = !names_places && !arena.has(statement.lagrangian.0, Traits::SERIES);
        let formulation = Formulation {
            space,
            unknowns,
            conditions,
            has_fixed_ends,
            gauge: if is_geometric { gauge(&mut arena, statement.lagrangian) } else { None },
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
            span: statement.span,
            arena,
        };
        Ok(Self { formulation, setting, parameters, ends, refinable: None, growth: Growth::Never })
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
        let offered = parametrise(&mut arena, &setting, &(1..=setting.n()));
        let (unknowns, _) =
            Imposer { arena: &mut arena, space, scheme: setting.scheme, parameters }.impose(offered, &[]).ok()?;
        let formulation = Formulation {
            arena,
            space,
            unknowns,
            points: 1..=setting.n(),
            rule: Rule::usual(space),
            ..formulation.clone()
        };
        Some(Self {
            formulation,
            setting,
            parameters: parameters.clone(),
            ends: None,
            refinable: None,
            growth: Growth::Never,
        })
    }

    /// The exact inputs.
    pub fn surroundings(&self) -> Surroundings<'_> {
        Surroundings { setting: &self.setting, parameters: &self.parameters, ends: self.ends.as_ref() }
    }
}

/// Adds r(t_j) = q_j for each waypoint q_j.
fn pass_through(arena: &mut Arena, waypoints: &Curve, conditions: &mut Conditions) {
    for (number, point) in (1..).zip(waypoints.control_points()) {
        for axis in arena.dim.axes() {
            let target = arena.symbol(Symbol::Waypoint(number, axis));
            let excess = arena.neg(target);
            let stated = conditions.stated.len();
            let extent = Extent::Waypoint(number);
            conditions.imposed.push(Condition {
                stated,
                relation: Relation::Equal,
                extent,
                axis: Some(axis),
                excess,
                guarded: excess,
            });
        }
        let coordinates: Vec<String> = point.iter().map(f64::to_string).collect();
        conditions.stated.push(Stated { text: Some(format!("through ({})", coordinates.join(", "))), span: None });
    }
}
