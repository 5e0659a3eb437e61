//! The front door of the library.

use std::borrow::Cow;

use crate::builtin;
use crate::check::Check;
use crate::derivation::{Additions, Derivation, Form, derive_discrete, derive_smooth, generate_code};
use crate::error::{Error, ErrorKind, Result};
use crate::gap::settle;
use crate::geometry::{Curve, Side};
use crate::language::Document;
use crate::outcome::Outcome;
use crate::pattern::{PatternFinding, learnt};
use crate::progress::{Progress, SILENT};
use crate::solving::{SolveOptions, solve};
use crate::tape::Language;

const NO_CURVES: &str = "There are no curves to learn a pattern from, so L is as stated.";

/// A Lagrangian, the shape of the gap's spline, and perhaps the two visible curves.
///
/// Reading checks the syntax. Names and types are checked when the problem is used.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub(crate) document: Document,
}

impl Problem {
    /// Reads the text of a `.lag` file.
    pub fn parse(text: &str) -> Result<Self> {
        Document::parse("input", text).map(|document| Self { document })
    }

    /// One of the Lagrangians that `varicurve list` shows, such as `fair`.
    pub fn built_in(name: &str) -> Result<Self> {
        let text = builtin::text(name).ok_or_else(|| {
            Error::new(ErrorKind::Name, format!("there is no built-in Lagrangian `{name}`"))
                .with_hint(builtin::hint(name))
        })?;
        Document::parse(name, text).map(|document| Self { document })
    }

    /// Adds or replaces one entry, written as in a `.lag` file: `"pieces = 3"`, `"param w = 1/2"`.
    ///
    /// A constraint is added to the others. New control points drop that side's knots, degree
    /// and weights.
    pub fn set(&mut self, entry: &str) -> Result<()> {
        self.document.set("entry", entry)
    }

    /// Sets the visible curves. The left one ends at the gap, and the right one starts there.
    pub fn set_curves(&mut self, left: Curve, right: Curve) {
        self.document.set_curve(Side::Left, left);
        self.document.set_curve(Side::Right, right);
    }

    /// The Euler-Lagrange equations of the problem's scheme.
    pub fn derive(&self, form: Form) -> Result<Derivation> {
        self.derive_with(form, Additions::default(), SILENT)
    }

    pub(crate) fn derive_with(&self, form: Form, additions: Additions, progress: Progress) -> Result<Derivation> {
        let finding = learnt(&self.document)?;
        let document = self.with_pattern(finding.as_ref())?;
        let derivation = if form == Form::Smooth {
            derive_smooth(&document, additions)?
        } else {
            let posed = settle(&document, progress)?;
            derive_discrete(&document, posed.formulation.clone(), &posed.surroundings(), form, additions)?
        };
        Ok(match finding {
            Some(finding) => derivation.after_learning(finding.report.note(), finding.file()),
            None if document.settings.learns_pattern => derivation.after_learning(NO_CURVES.into(), None),
            None => derivation,
        })
    }

    /// The learnt problem if there is one, and else the stated one.
    fn with_pattern(&self, finding: Option<&PatternFinding>) -> Result<Cow<'_, Document>> {
        let own = finding.map_or(Ok(None), PatternFinding::document)?;
        Ok(own.map_or(Cow::Borrowed(&self.document), Cow::Owned))
    }

    /// The residual and the Jacobian as source code.
    pub(crate) fn code(&self, language: Language, progress: Progress) -> Result<String> {
        let posed = settle(&*self.with_pattern(learnt(&self.document)?.as_ref())?, progress)?;
        generate_code(posed.formulation.clone(), &posed.surroundings(), language)
    }

    /// Counts the equations against the unknowns. Without curves, it does so for curves in general position.
    pub fn check(&self) -> Result<Check> {
        self.check_with(SILENT)
    }

    pub(crate) fn check_with(&self, progress: Progress) -> Result<Check> {
        Check::of(&*self.with_pattern(learnt(&self.document)?.as_ref())?, progress)
    }

    /// Fills the gap between the problem's curves.
    pub fn solve(&self) -> Result<Outcome> {
        self.solve_with(&SolveOptions::default())
    }

    /// Fills the gap, and works out what the options ask for.
    pub fn solve_with(&self, options: &SolveOptions) -> Result<Outcome> {
        solve(&self.document, options, SILENT)
    }
}
