//! A batch from arrays of numbers to arrays of numbers, in which no curve is measured unless its verdict needs that.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::answer::{Answer, Detail};
use super::options::thread_pool;
use super::solver::Solver;
use crate::base::error::{Error, ErrorKind, Result, usage};
use crate::base::geometry::{Curve, Dim, Layout};
use crate::base::limits;
use crate::base::monitor::{MONITORED, Stage, Supervision};
use crate::engine::status::Status;

/// The control points of many curves, as in a C array of the shape (curves, points, dimension). Each curve is the one that
/// [`Curve::new`] makes of its points.
#[derive(Clone, Copy, Debug)]
pub struct CurveArray<'a> {
    coordinates: &'a [f64],
    points: usize,
    dim: Dim,
}

impl<'a> CurveArray<'a> {
    /// It is an error if the numbers do not make whole curves of this shape, or if one is not finite.
    pub fn new(coordinates: &'a [f64], points: usize, dimension: usize) -> Result<Self> {
        let dim = Dim::from_count(dimension)
            .ok_or_else(|| Error::new(ErrorKind::Curve, format!("a point has 2 or 3 coordinates, not {dimension}")))?;
        let length = points.saturating_mul(dimension);
        if points == 0 || !coordinates.len().is_multiple_of(length) {
            let message = format!("{} numbers make no curves of {points} points in {dim}", coordinates.len());
            return Err(Error::new(ErrorKind::Curve, message));
        }
        match coordinates.iter().position(|x| !x.is_finite()) {
            Some(k) => {
                Err(Error::new(ErrorKind::Curve, format!("the curve at index {} holds {}", k / length, coordinates[k]))
                    .with_hint("every coordinate must be a finite number"))
            }
            None => Ok(Self { coordinates, points, dim }),
        }
    }

    fn count(&self) -> usize {
        self.coordinates.len() / (self.points * self.dim.count())
    }

    fn replace(&self, k: usize, curve: &mut Curve) -> Result<()> {
        let length = self.points * self.dim.count();
        let rows = self.coordinates[k * length..][..length].chunks_exact(self.dim.count());
        curve.set_points(self.dim, rows.map(|row| [row[0], row[1], row.get(2).copied().unwrap_or(0.0)]))
    }
}

/// The result of [`Solver::solve_arrays`]. Each list has an entry for each gap, in their order.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Fills {
    /// `None` for a gap that is bad input. [`Solver::solve`] gives its error.
    pub statuses: Vec<Option<Status>>,
    /// L on each curve, or NaN if the gap is not solved.
    pub values: Vec<f64>,
    /// The degree of each curve, or 0 if the gap is bad input. Its knots are clamped and even, from 0 to 1.
    pub degrees: Vec<usize>,
    /// The number of its control points. Gaps differ in these two only if the problem lets their curves have a say, as by `auto`.
    pub counts: Vec<usize>,
    /// The largest of the counts.
    pub points: usize,
    /// As in a C array of the shape (gaps, points, dimension). What a curve leaves over is NaN, as is all of a gap that is not solved.
    pub control_points: Vec<f64>,
}

/// What is known of a gap besides its control points.
#[derive(Clone, Copy)]
struct GapRecord {
    status: Status,
    value: f64,
    layout: Layout,
}

/// A curve with more control points than there was room for.
struct Overflow {
    gap: usize,
    coordinates: Vec<f64>,
}

impl Solver {
    /// Fills the gap between each left curve and its right one, on so many threads, or on one for each core. The answers are exactly
    /// those of [`solve`](Self::solve), but come several times as fast where L has no integral.
    ///
    /// ```
    /// use varicurve::{CurveArray, Problem, Solver, Status};
    ///
    /// let solver = Solver::new(&Problem::built_in("chain")?)?;
    /// let lefts = CurveArray::new(&[-1.0, -1.0, 0.0, 0.0, -1.0, 1.0, 0.0, 0.0], 2, 2)?;
    /// let rights = CurveArray::new(&[7.0, 0.0, 8.0, 0.5, 7.0, 0.0, 8.0, 0.0], 2, 2)?;
    /// let fills = solver.solve_arrays(lefts, rights, None)?;
    /// assert_eq!(fills.statuses, [Some(Status::Solved); 2]);
    /// assert_eq!(fills.control_points.len(), 2 * fills.points * 2);
    /// # Ok::<(), varicurve::Error>(())
    /// ```
    pub fn solve_arrays(&self, lefts: CurveArray, rights: CurveArray, threads: Option<usize>) -> Result<Fills> {
        let gaps = lefts.count();
        if gaps != rights.count() {
            return Err(usage(
                format!("there are {gaps} left curves, but {} right ones", rights.count()),
                "give a pair for each gap",
            ));
        } else if lefts.dim != rights.dim {
            let message = format!("mixed dimensions: the left curves are {}, the right ones {}", lefts.dim, rights.dim);
            return Err(Error::new(ErrorKind::Type, message));
        }
        let pool = thread_pool(threads)?;
        let dimension = lefts.dim.count();
        let room = self.usual_points(lefts.dim)? * dimension;
        let mut coordinates = zeros(gaps.saturating_mul(room))?;
        let mut records = vec![None; gaps];

        let task = self.gaps_per_task().min(gaps.div_ceil(pool.current_num_threads())).max(1);
        let done = AtomicUsize::new(0);
        let solve = |first: usize, records: &mut [Option<GapRecord>], coordinates: &mut [f64]| {
            let mut overflows = Vec::new();
            let supply = &mut |k: usize, [left, right]: &mut [Curve; 2]| {
                lefts.replace(first + k, left).and_then(|()| rights.replace(first + k, right))
            };
            self.solve_each(records.len(), supply, Detail::Brief, &mut |k, answer| {
                let brief = answer.as_ref().ok().map(Answer::brief);
                let points = brief.map_or(&[][..], |brief| brief.points);
                if !store(points, dimension, &mut coordinates[k * room..][..room]) {
                    let coordinates = points.iter().flat_map(|point| &point[..dimension]).copied().collect();
                    overflows.push(Overflow { gap: first + k, coordinates });
                }
                records[k] = brief.map(|own| GapRecord {
                    status: own.status,
                    value: own.value.filter(|_| own.status == Status::Solved).unwrap_or(f64::NAN),
                    layout: own.layout,
                });
            });
            MONITORED(Stage {
                name: "gaps",
                done: done.fetch_add(records.len(), Ordering::Relaxed) + records.len(),
                total: gaps,
            });
            overflows
        };
        let supervision = Supervision::of_this_thread();
        let tasks = records.par_chunks_mut(task).zip(coordinates.par_chunks_mut(task * room)).enumerate();
        let overflows: Vec<Vec<Overflow>> = pool.install(|| {
            tasks.map(|(k, (records, rows))| supervision.over(|| solve(k * task, records, rows))).collect()
        });

        let counts: Vec<usize> = records.iter().map(|own| own.map_or(0, |own| own.layout.points())).collect();
        let points = counts.iter().copied().max().filter(|&most| most > 0).unwrap_or(room / dimension);
        Ok(Fills {
            statuses: records.iter().map(|own| own.map(|own| own.status)).collect(),
            values: records.iter().map(|own| own.map_or(f64::NAN, |own| own.value)).collect(),
            degrees: records.iter().map(|own| own.map_or(0, |own| own.layout.degree)).collect(),
            counts,
            points,
            control_points: resized(coordinates, room, points * dimension, overflows.into_iter().flatten())?,
        })
    }
}

fn zeros(count: usize) -> Result<Vec<f64>> {
    if count > limits::ARRAY_NUMBERS {
        let hint = format!("the limit is {} numbers; split the batch", limits::ARRAY_NUMBERS);
        return Err(Error::new(ErrorKind::Limit, "the curves are too many for one array").with_hint(hint));
    }
    Ok(vec![0.0; count])
}

/// Writes the points into a row, and NaN after them. Returns whether they fit.
fn store(points: &[[f64; 3]], dimension: usize, row: &mut [f64]) -> bool {
    let Some((own, rest)) = row.split_at_mut_checked(points.len() * dimension) else { return false };
    for (target, point) in own.chunks_exact_mut(dimension).zip(points) {
        match target {
            [x, y] => [*x, *y] = [point[0], point[1]],
            _ => target.copy_from_slice(point),
        }
    }
    rest.fill(f64::NAN);
    true
}

/// The same rows at another width, with those that did not fit.
fn resized(
    rows: Vec<f64>,
    width: usize,
    new_width: usize,
    overflows: impl Iterator<Item = Overflow>,
) -> Result<Vec<f64>> {
    if width == new_width {
        return Ok(rows);
    }
    let mut new_rows = zeros((rows.len() / width).saturating_mul(new_width))?;
    new_rows.fill(f64::NAN);
    for (new, old) in new_rows.chunks_exact_mut(new_width).zip(rows.chunks_exact(width)) {
        new.iter_mut().zip(old).for_each(|(new, old)| *new = *old);
    }
    for Overflow { gap, coordinates } in overflows {
        new_rows[gap * new_width..][..coordinates.len()].copy_from_slice(&coordinates);
    }
    Ok(new_rows)
}
