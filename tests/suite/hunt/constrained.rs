//! Random constraints that a hidden curve meets. So none is infeasible, and each minimum must pass the
//! conditions of Karush, Kuhn and Tucker by finite differences.

use fastrand::Rng;
use nalgebra::{DMatrix, DVector};
use varicurve::{Kind, Status};

use super::tally::{Fault, Judgement, Tally, Written, fault_of};
use crate::common::{V, polygon, problem};
use crate::oracle::{Formula, World, derivative};

/// The step of second differences, whose error is then about its square.
const STEP: f64 = 1e-3;
/// A row this near to zero binds, and a force or a bend below this share of its terms is none.
const BINDS: f64 = 1e-7;
const NONE: f64 = 1e-4;

const ENERGIES: [&str; 4] = [
    "sum(i = 1..n-1, norm2(I_<i,1>))",
    "sum(i = 1..n-2, norm2(I_<i,2>))",
    "sum(i = 1..n-1, norm2(I_<i,1>)^2) - sum(i = 1..n, y_i^2)/2",
    "sum(i = 1..n-1, norm2(I_<i,1>)/4) + sum(i = 1..n, cos(3*y_i) + y_i)",
];
/// For one row, and for each index from 2 to n - 1.
const SINGLES: [&str; 5] = [
    "sum(i = 1..n-1, norm(I_<i,1>))",
    "sum(i = 1..n-1, cross(I_<i,0>, I_<i,1>))",
    "norm2(I_<3,0> - (1, 2))",
    "x_2*y_3 + y_2^3",
    "sum(i = 1..n, y_i^2)",
];
const FAMILIES: [&str; 4] = ["y_i", "norm2(I_<i,1>)", "norm2(I_<i,0> - (2, 0))", "angle(I_<i-1,1>, I_<i,1>)"];

struct Claim {
    left: &'static str,
    /// 0 for an equation, 1 for `>=` and -1 for `<=`.
    sense: f64,
    right: f64,
}

struct Bounded {
    energy: &'static str,
    claims: Vec<Claim>,
    witness: Vec<V>,
}

impl Claim {
    /// Its left side at each of its indices.
    fn sides(left: &str, points: &[V]) -> Vec<f64> {
        let formula = Formula::parse(left);
        let mut world = World::new(2, 1, points.to_vec());
        if !FAMILIES.contains(&left) {
            return vec![formula.eval(&world).scalar()];
        }
        let at = |i: usize| {
            world.names.insert("i".into(), i as f64);
            formula.eval(&world).scalar()
        };
        (2..points.len()).map(at).collect()
    }
}

impl Bounded {
    fn random(random: &mut Rng) -> Self {
        let last = random.usize(4..7);
        let mut point = |k: usize| {
            let swing = if k.is_multiple_of(last) { 0.0 } else { 2.0 * random.f64() - 1.0 };
            V::new(4.0 * k as f64 / last as f64 + 0.2 * swing.powi(3), swing, 0.0)
        };
        let witness: Vec<V> = (0..=last).map(&mut point).collect();

        let mut lefts = [&SINGLES[..], &FAMILIES].concat();
        random.shuffle(&mut lefts);
        let count = random.usize(1..4);
        let claim = |&left: &&'static str| {
            let sense = f64::from(if FAMILIES.contains(&left) { 2 * random.i8(0..2) - 1 } else { random.i8(-1..2) });
            let sides = Claim::sides(left, &witness).into_iter();
            Claim { left, sense, right: sides.fold(f64::NAN, if sense > 0.0 { f64::min } else { f64::max }) }
        };
        let claims = lefts[..count].iter().map(claim).collect();
        Self { energy: ENERGIES[random.usize(..ENERGIES.len())], claims, witness }
    }

    /// Each row, which is positive where an inequality is slack, and whether it is an equation.
    fn rows(&self, points: &[V]) -> Vec<(f64, bool)> {
        let rows = |claim: &Claim| {
            let Claim { left, sense, right } = *claim;
            let row =
                move |side: f64| if sense == 0.0 { (side - right, true) } else { (sense * (side - right), false) };
            Claim::sides(left, points).into_iter().map(row)
        };
        self.claims.iter().flat_map(rows).collect()
    }

    fn judge_minimum(&self, points: &[V]) -> Judgement {
        let rows = self.rows(points);
        if let Some(row) = rows.iter().find(|(value, is_equation)| *value < -1e-9 || (*is_equation && *value > 1e-9)) {
            return Err(Fault::new("a constraint fails", format!("{row:?}")));
        }

        // L, and then the rows that bind, after a move of the inner points.
        let binding: Vec<usize> = (0..rows.len()).filter(|&k| rows[k].0 < BINDS).collect();
        let energy = Formula::parse(self.energy);
        let values = |step: &DVector<f64>| {
            let mut moved = points.to_vec();
            step.iter().enumerate().for_each(|(j, part)| moved[1 + j / 2][j % 2] += part);
            let rows = self.rows(&moved);
            let own = energy.eval(&World::new(2, 1, moved)).scalar();
            DVector::from_iterator(1 + binding.len(), [own].into_iter().chain(binding.iter().map(|&k| rows[k].0)))
        };
        let size = 2 * (points.len() - 2);
        let unit = |j: usize| DVector::from_fn(size, |k, _| f64::from(k == j));
        let slopes = DMatrix::from_fn(size, 1 + binding.len(), |j, k| derivative(|h| values(&(unit(j) * h))[k]));

        // The gradient of L must be a combination of theirs, in which no inequality pulls.
        let normals = slopes.columns(1, binding.len());
        let Some(inverse) = (normals.transpose() * normals).try_inverse().filter(|own| own.norm() < 1e8) else {
            return Ok(());
        };
        let forces = &inverse * normals.transpose() * slopes.column(0);
        let scale = 1.0 + slopes.column(0).norm();
        if (slopes.column(0) - normals * &forces).norm() > NONE * scale {
            return Err(Fault::new("the forces do not balance", ""));
        } else if binding.iter().zip(&forces).any(|(&k, &force)| !rows[k].1 && force < -NONE * scale) {
            return Err(Fault::new("an inequality pulls", format!("{forces}")));
        }

        let lagrange = |step: DVector<f64>| values(&step).dot(&(-&forces).insert_row(0, 1.0));
        let bend = |j: usize, k: usize| {
            let [sum, difference] = [unit(j) + unit(k), unit(j) - unit(k)].map(|way| way * STEP);
            (lagrange(-&sum) + lagrange(sum) - lagrange(-&difference) - lagrange(difference)) / (4.0 * STEP * STEP)
        };
        let hessian = DMatrix::from_fn(size, size, bend);
        let allowed = DMatrix::identity(size, size) - normals * inverse * normals.transpose();
        let least = (&allowed * &hessian * &allowed).symmetric_eigenvalues().min();
        if least < -NONE * hessian.norm() { Err(Fault::new("a saddle", format!("{least}"))) } else { Ok(()) }
    }

    fn judge(&self, tally: &mut Tally) -> Judgement {
        let outcome = problem(&self.text()).solve().map_err(|error| Fault::new("an error", error.render()))?;
        tally.count(outcome.status().name());
        match outcome.solution() {
            Some(root) if root.kind() == Kind::Minimum => self.judge_minimum(&polygon(root.curve())),
            _ if outcome.status() == Status::Infeasible => Err(Fault::new("infeasible", outcome.notes().concat())),
            _ => Ok(()),
        }
    }
}

impl Written for Bounded {
    fn text(&self) -> String {
        let constraint = |Claim { left, sense, right }: &Claim| {
            let claim = format!("{left} {} {right}", ["<=", "=", ">="][(sense + 1.0) as usize]);
            if FAMILIES.contains(left) {
                format!("constraint all(i = 2..n-1, {claim})\n")
            } else {
                format!("constraint {claim}\n")
            }
        };
        let constraints: String = self.claims.iter().map(constraint).collect();
        let space = "frame = world\ncontinuity = G0\ndegree = 1\nleft = (0,0)\nright = (4,0)";
        format!("L = {}\n{constraints}{space}\npieces = {}\n", self.energy, self.witness.len() - 1)
    }
}

#[test]
fn constrained_minima_are_minima() {
    let tally = Tally::hunt(150, Bounded::random, Bounded::judge);
    tally.expect_no_fault();
    tally.expect_share("solved", 0.9);
}

#[test]
fn the_judge_refutes_what_is_no_constrained_minimum() {
    let bead = |sense: f64| Bounded {
        energy: ENERGIES[0],
        claims: vec![Claim { left: "norm2(I_<2,0> - (2, 1))", sense, right: 0.25 }],
        witness: Vec::new(),
    };
    let fault = |sense, x, y| fault_of(bead(sense).judge_minimum(&[V::zeros(), V::new(x, y, 0.0), V::x() * 4.0]));
    assert_eq!(fault(0.0, 2.0, 0.5), None);
    assert_eq!(fault(0.0, 2.0, 0.6), Some("a constraint fails"));
    assert_eq!(fault(0.0, 2.5, 1.0), Some("the forces do not balance"));
    assert_eq!(fault(1.0, 2.0, 0.5), Some("an inequality pulls"));
    assert_eq!(fault(0.0, 2.0, 1.5), Some("a saddle"));
}
