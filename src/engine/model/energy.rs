//! L with its gradient and Hessian, as a function of the coordinates of all the points it uses.
//!
//! L = F(s, q), where s are its totals and q the coordinates outside them. Its Hessian is
//! Σ F_s ∇²s, a band, plus F_qq, a few entries, plus one low-rank pair u wᵀ + w uᵀ for each total
//! in which F is not linear. Such a total is called coupled, and its u is its gradient.

use super::grid::{Grid, too_large};
use super::kernel::{Footprint, Kernel, Member};
use super::product::{LongProduct, rewrite_products};
use super::terms::TermGraph;
use super::totals::Outer;
use super::wires::{Wire, Wiring};
use crate::algebra::expr::{Arena, Fold, Scalar};
use crate::algebra::tape::{Tape, Value};
use crate::base::error::Result;
use crate::base::limits;
use crate::base::lists::distinct;
use crate::calculus::formulation::Quadrature;

/// Each kernel counts this much against the outer graph's budget, besides its operations, so that
/// very many small ones are refused too.
const KERNEL_OVERHEAD: usize = 200;

/// What an output of the outer tape is added to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    Gradient {
        coordinate: usize,
    },
    /// An entry of F_qq, by its number among the extra ones.
    Hessian {
        extra: usize,
    },
    /// An entry of the w of a pair.
    Pair {
        pair: usize,
        coordinate: usize,
    },
    /// The w of a pair gains this multiple of the u of another.
    Mix {
        pair: usize,
        other: usize,
    },
}

/// A stored entry of the lower triangle of the Hessian by the coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct StoredEntry {
    pub place: u32,
    pub row: u32,
    pub column: u32,
}

/// Where an entry of the lower triangle is stored. Each row ends on its diagonal.
#[inline(always)]
pub(super) fn place_in_band(band: usize, row: usize, column: usize) -> usize {
    (row + 1) * band - 1 - (row - column)
}

pub(super) struct Energy {
    pub grid: Grid,
    /// The room for each row of the Hessian. See [`place_in_band`].
    pub band: usize,
    /// The entries that are stored after the band.
    pub extras: Vec<StoredEntry>,
    pub pairs: usize,
    pub totals: usize,
    pub products: Vec<LongProduct>,
    pub kernels: Vec<Kernel>,
    /// The inputs of the two outer tapes.
    pub wires: Vec<Wire>,
    /// F_s for each total.
    pub weights: Tape,
    /// F, and then a value for each of the targets.
    pub outer: Tape,
    pub targets: Vec<Target>,
}

/// The first and second derivatives of F, by its totals and then by its coordinates.
struct OuterDerivatives {
    /// The place on the grid of each of those coordinates.
    coordinates: Vec<usize>,
    first: Vec<Value>,
    second: Vec<Vec<(usize, Value)>>,
    /// The numbers of the coupled totals, rising.
    coupled: Vec<usize>,
}

impl OuterDerivatives {
    fn of(outer: &mut Outer) -> Result<Self> {
        let totals = outer.totals.len();
        let mut variables = outer.inputs[..totals].to_vec();
        let mut coordinates = Vec::new();
        for (&input, wire) in outer.inputs.iter().zip(&outer.wires) {
            if let Wire::Coordinate(place) = *wire {
                variables.push(input);
                coordinates.push(place);
            }
        }

        let first = outer.graph.gradient(outer.value, &variables);
        let second: Vec<_> = outer.graph.jacobian(&first, &variables).into_iter().map(|row| row.into_vec()).collect();
        outer.graph.check()?;
        let coupled = distinct(second.iter().flatten().map(|&(j, _)| j).filter(|&j| j < totals));
        Ok(Self { coordinates, first, second, coupled })
    }

    /// The number of the pair of a variable, if that is a coupled total.
    fn pair(&self, variable: usize) -> Option<usize> {
        self.coupled.binary_search(&variable).ok()
    }
}

impl Energy {
    /// Its band has room for the `others`, which constraints add to it.
    pub fn new(
        mut arena: Arena,
        objective: Scalar,
        quadrature: &Quadrature,
        wiring: Wiring,
        others: &[Footprint],
    ) -> Result<Self> {
        let (objective, products) = rewrite_products(&mut arena, objective, quadrature, wiring)?;
        let mut outer = Outer::new(&mut arena, objective, &[Fold::Sum], quadrature, wiring)?;
        let derivatives = OuterDerivatives::of(&mut outer)?;
        let kernels = kernels(&arena, &mut outer, &derivatives, quadrature, wiring)?;

        let grid = wiring.grid;
        let band = 1 + kernels
            .iter()
            .map(Kernel::footprint)
            .chain(others.iter().copied())
            .map(Footprint::bandwidth)
            .max()
            .unwrap_or(0);
        let pairs = derivatives.coupled.len();
        let cost: usize = kernels.iter().map(Kernel::cost).sum();
        if grid.len() * (band + 2 * pairs * pairs) > limits::MATRIX_ENTRIES || cost > limits::STEP_COST {
            return Err(too_large("the Hessian"));
        }

        let totals = outer.totals.len();
        let Contributions { targets, values, extras } = Contributions::of(&mut outer, &derivatives, grid.len() * band);
        Ok(Self {
            grid,
            band,
            extras,
            pairs,
            totals,
            products,
            kernels,
            weights: outer.graph.compile(&outer.inputs, &derivatives.first[..totals])?,
            outer: outer.graph.compile(&outer.inputs, &values)?,
            wires: outer.wires,
            targets,
        })
    }

    pub fn cost(&self) -> usize {
        self.outer.len() + self.band_size() + self.kernels.iter().map(Kernel::cost).sum::<usize>()
    }

    pub fn band_size(&self) -> usize {
        self.grid.len() * self.band
    }

    /// How many entries of the Hessian are stored.
    pub fn stored(&self) -> usize {
        self.band_size() + self.extras.len()
    }

    /// For each place in the band, whether it can be other than zero.
    pub fn written(&self, others: &[Footprint]) -> Vec<bool> {
        let band = self.band;
        let mut is_written = vec![false; self.band_size()];
        for footprint in self.kernels.iter().map(Kernel::footprint).chain(others.iter().copied()) {
            for entry in footprint.hessian {
                let from_entry = is_written.get_mut(place_in_band(band, entry.row, entry.column)..).unwrap_or_default();
                footprint.terms.starts().for_each(|start| from_entry[start * band] = true);
            }
        }
        is_written
    }
}

fn kernels(
    arena: &Arena,
    outer: &mut Outer,
    derivatives: &OuterDerivatives,
    quadrature: &Quadrature,
    wiring: Wiring,
) -> Result<Vec<Kernel>> {
    // A weight can also depend on a total that no second derivative shows, through `sign`.
    let totals = outer.totals.len();
    let uncoupled: Vec<Value> =
        (0..totals).filter(|&k| derivatives.pair(k).is_none()).map(|k| outer.inputs[k]).collect();
    let degrees = outer.graph.degrees(&derivatives.first[..totals], &uncoupled);
    let all_feed_weights = degrees.is_none_or(|degrees| degrees.iter().any(|&degree| degree > 0));

    let mut kernels = Vec::new();
    for (domain, numbers) in outer.by_domain() {
        let member = |&total: &usize| Member {
            total,
            weight: outer.graph.as_rational(derivatives.first[total]),
            coupled: derivatives.pair(total),
        };
        let members: Vec<Member> = numbers.iter().map(member).collect();
        let bodies: Vec<Scalar> = numbers.iter().map(|&total| outer.totals[total].body).collect();
        let feeds_weights = all_feed_weights || members.iter().any(|member| member.coupled.is_some());

        let kernel = Kernel::new(TermGraph::new(arena, domain, &bodies, quadrature, wiring)?, &members, feeds_weights)?;
        outer.graph.spend(KERNEL_OVERHEAD + 4 * kernel.size());
        outer.graph.check()?;
        kernels.push(kernel);
    }
    Ok(kernels)
}

/// What the outer function adds to the gradient and the Hessian by itself.
struct Contributions {
    targets: Vec<Target>,
    /// F, and then a value for each target.
    values: Vec<Value>,
    extras: Vec<StoredEntry>,
}

impl Contributions {
    fn of(outer: &mut Outer, derivatives: &OuterDerivatives, band_size: usize) -> Self {
        let mut all = Self { targets: Vec::new(), values: vec![outer.value], extras: Vec::new() };
        let place = |variable: usize| Some(derivatives.coordinates[variable.checked_sub(outer.totals.len())?]);
        let half = outer.graph.numbers.ratio(1, 2);
        for (i, row) in derivatives.second.iter().enumerate() {
            if let Some(coordinate) = place(i) {
                all.push(Target::Gradient { coordinate }, derivatives.first[i]);
            }
            for &(j, entry) in row {
                match (derivatives.pair(i), place(i), derivatives.pair(j), place(j)) {
                    // u wᵀ + w uᵀ counts each entry between two totals twice.
                    (Some(pair), _, Some(other), _) => {
                        all.push(Target::Mix { pair, other }, outer.graph.scaled(half, entry))
                    }
                    (_, Some(coordinate), Some(pair), _) => all.push(Target::Pair { pair, coordinate }, entry),
                    (_, Some(row), _, Some(column)) if column <= row => {
                        let extra = all.extras.len();
                        all.extras.push(StoredEntry {
                            place: (band_size + extra) as u32,
                            row: row as u32,
                            column: column as u32,
                        });
                        all.push(Target::Hessian { extra }, entry);
                    }
                    _ => {}
                }
            }
        }
        all
    }

    fn push(&mut self, target: Target, value: Value) {
        self.targets.push(target);
        self.values.push(value);
    }
}
