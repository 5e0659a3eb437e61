//! `solve` for the curves of one problem, with all that can be asked for besides the answer.

use crate::error::{Error, ErrorKind, Result};
use crate::gap::{AutoReport, Filler, Filling, Gap, Grown, Posed, grow, no_curves};
use crate::language::Document;
use crate::model::Case;
use crate::outcome::{Extras, Header, Joined, Outcome};
use crate::progress::Progress;
use crate::roots::{Choice, RootList, digits, linear_root, list_roots};

/// What to work out besides the curve.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// List every isolated real root, and prove what can be proved.
    pub all: bool,
    /// Take this root of that list, counted from 1, as the answer.
    pub root: Option<usize>,
    /// Refine the answer to this many significant digits.
    pub digits: Option<usize>,
    /// Work out the root of a linear system in fractions, for the text report.
    pub(crate) exact: bool,
}

pub(crate) fn solve(document: &Document, options: &SolveOptions, progress: Progress) -> Result<Outcome> {
    let request = Request { document, options, progress };
    if document.settings.is_auto() {
        let Grown { filler, gap, choice, report, .. } = grow(document, progress)?;
        let filling = filler.refined(&gap, choice, progress)?;
        return request.complete(&filler, gap, filling, Some(report));
    }

    let mut posed = Posed::new(document)?;
    let ends = posed.ends.take();
    let filler = Filler::new(posed)?;
    let gap = filler.gap(ends.ok_or_else(no_curves)?)?;
    let filling = filler.fill(&gap, progress)?;
    request.complete(&filler, gap, filling, None)
}

struct Request<'a> {
    document: &'a Document,
    options: &'a SolveOptions,
    progress: Progress<'a>,
}

impl Request<'_> {
    fn complete(&self, filler: &Filler, gap: Gap, filling: Filling, auto: Option<AutoReport>) -> Result<Outcome> {
        let Filling { mut choice, model } = filling;
        let options = self.options;
        let mut extras = Extras {
            lists_roots: options.all || options.root.is_some(),
            draws_roots: options.all,
            gives_digits: options.digits.is_some(),
            auto,
            ..Extras::default()
        };

        filler.with_case(&gap, |case| -> Result<()> {
            let case = case.by(model);
            if extras.lists_roots && !choice.is_miscount() {
                let list = list_roots(case, choice.best.as_ref(), self.progress)?;
                self.choose_from(case, &list, &mut choice)?;
                extras.listed = list.roots.into_iter().map(|root| Joined::new(&gap.ends, root)).collect();
                extras.listing = Some(list.listing);
            }
            if let Some(count) = options.digits {
                extras.digits = self.digits(case, count, &mut choice)?;
            }
            if options.exact && choice.best.as_ref().is_some_and(|best| best.is_regular()) {
                extras.exact = linear_root(case);
            }
            Ok(())
        })?;

        let header = Header::of(&filler.model.formulation);
        let mut outcome = Outcome::new(header, gap.ends, choice, self.document.settings.continuity);
        outcome.extras = Some(Box::new(extras));
        Ok(outcome)
    }

    /// Takes the root that was asked for, or the best of the list if the ordinary search had no answer.
    fn choose_from(&self, case: Case, list: &RootList, choice: &mut Choice) -> Result<()> {
        if let Some(k) = self.options.root {
            let root = list.roots.get(k.wrapping_sub(1)).ok_or_else(|| {
                Error::new(ErrorKind::Value, format!("there is no root {k}"))
                    .with_hint(format!("--all lists {}, counted from 1", list.roots.len()))
            })?;
            *choice = Choice::of(root.clone());
            choice.notes.extend(root.flaw().map(|flaw| format!("Root {k} {}.", flaw.describe())));
        } else if choice.answer().is_none() {
            *choice = Choice::of_list(case, list).unwrap_or_else(|| choice.clone());
        } else if let (Some(best), Some(first)) = (&mut choice.best, list.roots.first()) {
            best.is_certified = first.is_certified && list.starts_with(case, best);
        }
        Ok(())
    }

    fn digits(&self, case: Case, count: usize, choice: &mut Choice) -> Result<Option<Vec<String>>> {
        let Some(best) = &mut choice.best else { return Ok(None) };
        let Some(digits) = digits(case, &best.x, count, self.progress)? else {
            choice.notes.push(match best.is_smooth {
                true => "No digits are given: the root is singular, so Newton's method cannot refine it.".into(),
                false => {
                    "No digits are given: L is not smooth at the root, so Newton's method cannot refine it.".into()
                }
            });
            return Ok(None);
        };
        best.is_certified |= digits.is_certified;
        if !digits.is_certified {
            choice.notes.push("The digits rest on the convergence of Newton's method, not on a proof.".into());
        }
        if best.accuracy.is_some() {
            choice.notes.push(
                "The digits are those of the root of the Gauss sum, which differs from that of the integral.".into(),
            );
        }
        Ok(Some(digits.values))
    }
}
