//! The front door of the library.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use crate::algebra::builtin::{self, BuiltIn};
use crate::algebra::language::{Document, Statement, reading_notes};
use crate::algebra::tape::CodeLanguage;
use crate::api::loading::{CurveFiles, Origin, load, straighten};
use crate::api::outcome::Outcome;
use crate::api::solve::{SolveOptions, solve};
use crate::api::sweep::{ParameterSweep, SweepStep};
use crate::base::decimal;
use crate::base::error::{Error, ErrorKind, Result, usage};
use crate::base::geometry::{Curve, Side};
use crate::base::limits;
use crate::base::monitor::MONITORED;
use crate::calculus::derivation::{Derivation, DeriveOptions, Form, derive_discrete, derive_smooth, generate_code};
use crate::engine::check::Check;
use crate::engine::gap::settle;
use crate::fit::pattern::{PatternFit, learnt};
use crate::formats::{OutputFormat, WriteOptions, text};

const NO_CURVES: &str = "There are no curves to learn a pattern from, so L is as stated.";

/// A Lagrangian, the shape of the gap's spline, and perhaps the two visible curves.
///
/// Reading checks the syntax. Names and types are checked when the problem is used.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub(crate) document: Document,
    origin: Arc<Origin>,
    /// Those on its formulas, and then those of its origin.
    notes: Vec<String>,
}

/// A `param` of a problem.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Param {
    /// As it was declared.
    pub name: String,
    /// `None` if it has none, if that is no plain number, or if nothing uses the parameter.
    pub value: Option<f64>,
}

/// Stating a problem.
impl Problem {
    /// Reads the text of a `.lag` file.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_named("input", text)
    }

    /// The same for a text that errors call by this name.
    pub fn parse_named(name: &str, text: &str) -> Result<Self> {
        let document = Document::parse(name, text)?;
        Ok(Self { notes: reading_notes(&document), document, origin: Arc::default() })
    }

    /// Reads a `.lag` file, in whichever encoding it was saved.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let text = text::decode(&text::read_file(path, limits::SOURCE_BYTES)?).map_err(|error| error.about(&name))?;
        Self::parse_named(&name, &text)
    }

    /// One of the Lagrangians that `varicurve list` shows, such as `fair`.
    pub fn built_in(name: &str) -> Result<Self> {
        let text = builtin::text(name).ok_or_else(|| {
            Error::new(ErrorKind::Name, format!("there is no built-in Lagrangian `{name}`"))
                .with_hint(builtin::hint(name))
        })?;
        Self::parse_named(name, text)
    }

    /// All the Lagrangians that `varicurve list` shows.
    pub fn built_ins() -> impl Iterator<Item = BuiltIn> {
        builtin::all()
    }

    /// Adds or replaces one entry, written as in a `.lag` file: `"pieces = 3"`, `"param w = 1/2"`.
    ///
    /// A constraint is added to the others. New control points drop that side's knots, degree
    /// and weights.
    pub fn set(&mut self, entry: &str) -> Result<()> {
        self.set_named("entry", entry)
    }

    /// The same for an entry that errors call by this name.
    pub fn set_named(&mut self, name: &str, entry: &str) -> Result<()> {
        let whole_curves = |document: &mut Document| document.curves_mut().into_iter().flatten().count();
        let before = whole_curves(&mut self.document);
        self.document.set(name, entry)?;
        if whole_curves(&mut self.document) < before {
            self.origin = Arc::default();
        }
        self.renew_notes();
        Ok(())
    }

    fn renew_notes(&mut self) {
        self.notes = reading_notes(&self.document);
        self.notes.extend_from_slice(&self.origin.notes);
    }

    /// The notes on how its formulas are read.
    pub(crate) fn formula_notes(&self) -> &[String] {
        &self.notes[..self.notes.len() - self.origin.notes.len()]
    }

    /// Gives a `param` another value: the shortest decimal that reads back as `value`.
    pub fn set_param(&mut self, name: &str, value: f64) -> Result<()> {
        self.document.set_float_parameter(name, value)
    }

    /// Sets the visible curves. The left one ends at the gap, and the right one starts there.
    pub fn set_curves(&mut self, left: Curve, right: Curve) {
        self.document.set_curve(Side::Left, left);
        self.document.set_curve(Side::Right, right);
        self.origin = Arc::default();
        self.renew_notes();
    }

    /// Takes curves from files, as the command line does. Outcomes are then written and drawn in the files' units.
    ///
    /// After an error the problem may have some of the curves, and its [`notes`](Self::notes) may explain the error.
    pub fn load(&mut self, files: CurveFiles) -> Result<()> {
        if files.both.is_some() || files.left.is_some() || files.right.is_some() {
            self.origin = Arc::default();
        }
        let loaded = load(files, &mut self.document, Arc::make_mut(&mut self.origin));
        self.renew_notes();
        loaded
    }

    /// Removes every constraint.
    pub fn clear_constraints(&mut self) {
        self.document.clear_constraints();
        self.renew_notes();
    }

    /// Adds the constraint `everywhere(abs(kappa) <= 1/radius)`.
    pub fn limit_radius(&mut self, radius: f64) -> Result<()> {
        let curvature = if self.document.defines("kappa") { "|cross(r_1, r_2)|/norm(r_1)^3" } else { "kappa" };
        let radius = positive("radius", radius)?;
        self.document.set("--min-radius", &format!("constraint everywhere(abs({curvature}) <= 1/{radius})"))
    }

    /// Adds a constraint on the arc length.
    pub fn fix_length(&mut self, length: f64) -> Result<()> {
        let name = if self.document.defines("length") { "integral(1)" } else { "length" };
        self.document.set("--length", &format!("constraint {name} = {}", positive("length", length)?))
    }

    /// Lets `solve` use more pieces than are stated, where the constraints or the points to pass through need them.
    pub fn allow_more_pieces(&mut self) {
        self.document.settings.adds_pieces = true;
    }

    /// If two points of `through` are all that is given, this asks for the line between them. For a fair curve every arc would do.
    pub fn prefer_line(&mut self) -> Result<()> {
        straighten(&mut self.document)
    }
}

fn positive(name: &str, value: f64) -> Result<f64> {
    if value.is_finite() && value > 0.0 {
        Ok(value)
    } else {
        Err(usage(format!("the {name} cannot be {value}"), "give a positive number"))
    }
}

/// Asking about it.
impl Problem {
    /// Its parameters, in alphabetical order.
    pub fn params(&self) -> Result<Vec<Param>> {
        let Statement { arena, parameters, .. } = Statement::of(&self.document)?;
        let param = |(number, name)| Param { name, value: parameters.value(number).map(decimal::nearest) };
        Ok((0..).zip(arena.params).map(param).collect())
    }

    /// The left and the right curve, if it has them. An end that is a point of `through` is a curve of that one point.
    pub fn curves(&self) -> Result<[Option<Curve>; 2]> {
        Ok(Statement::of(&self.document)?.guides.curves)
    }

    /// Sentences for the user on how its formulas and files were read. The notes of its outcomes start with them.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether its outcomes can be written with [`keep`](WriteOptions::keep) in this format. It is an error if they could,
    /// but for the rendering that the options ask for.
    pub fn can_keep(&self, format: OutputFormat, options: &WriteOptions) -> Result<bool> {
        Ok(self.origin.drawing_to_keep(format, options)?.is_some())
    }
}

/// Working on it.
impl Problem {
    /// The Euler-Lagrange equations of the problem's scheme.
    pub fn derive(&self, form: Form) -> Result<Derivation> {
        self.derive_with(form, &DeriveOptions::default())
    }

    /// The equations, and what the options ask for besides.
    pub fn derive_with(&self, form: Form, options: &DeriveOptions) -> Result<Derivation> {
        let finding = learnt(&self.document)?;
        let document = self.with_pattern(finding.as_ref())?;
        let derivation = if form == Form::Smooth {
            derive_smooth(&document, *options)?
        } else {
            let stated = settle(&document, MONITORED)?;
            let has_numbers = form == Form::Unknowns;
            derive_discrete(&document, stated.formulation.clone(), &stated.surroundings(), form, *options)?
                .with_notes(stated.setting.rounding_note().filter(|_| has_numbers).as_slice())
        };
        let derivation = derivation.with_notes(self.formula_notes());
        Ok(match finding {
            Some(finding) => derivation.after_learning(finding.report.note(), finding.file()),
            None if document.settings.learns_pattern => derivation.after_learning(NO_CURVES.into(), None),
            None => derivation,
        })
    }

    /// The learnt problem if there is one, and else the stated one.
    fn with_pattern(&self, finding: Option<&PatternFit>) -> Result<Cow<'_, Document>> {
        let own = finding.map_or(Ok(None), PatternFit::document)?;
        Ok(own.map_or(Cow::Borrowed(&self.document), Cow::Owned))
    }

    /// The residual and the Jacobian as source code.
    pub fn code(&self, language: CodeLanguage) -> Result<String> {
        let stated = settle(&*self.with_pattern(learnt(&self.document)?.as_ref())?, MONITORED)?;
        generate_code(stated.formulation.clone(), &stated.surroundings(), language)
    }

    /// Counts the equations against the unknowns. Without curves, it does so for curves in general position.
    pub fn check(&self) -> Result<Check> {
        let check = Check::of(&*self.with_pattern(learnt(&self.document)?.as_ref())?, MONITORED)?;
        Ok(Check { notes: self.notes().to_vec(), ..check })
    }

    /// Fills the gap between the problem's curves.
    pub fn solve(&self) -> Result<Outcome> {
        self.solve_with(&SolveOptions::default())
    }

    /// Fills the gap, and works out what the options ask for.
    pub fn solve_with(&self, options: &SolveOptions) -> Result<Outcome> {
        solve(&self.document, options, MONITORED).map(|outcome| self.with_origin(outcome))
    }

    /// Solves for each value of a parameter, starting from the last. Each step is solved when it is asked for.
    pub fn sweep<'a>(
        &'a self,
        sweep: &'a ParameterSweep,
        options: &'a SolveOptions,
    ) -> Result<impl ExactSizeIterator<Item = SweepStep> + use<'a>> {
        let steps = sweep.steps(&self.document, options)?;
        Ok(steps.map(|step| SweepStep { outcome: step.outcome.map(|outcome| self.with_origin(outcome)), ..step }))
    }

    fn with_origin(&self, mut outcome: Outcome) -> Outcome {
        outcome.notes.splice(..0, self.notes.iter().cloned());
        let extras = outcome.extras.get_or_insert_default();
        extras.fit.clone_from(&self.origin.fit);
        extras.origin = Some(self.origin.clone());
        outcome
    }
}
