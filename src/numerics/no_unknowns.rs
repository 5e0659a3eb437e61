//! A system with no unknowns is an ordinary one: its only point is a root if its rows, which are constants, hold.

use super::cholesky::Inertia;
use super::*;
use crate::base::number::{Big, Double, Lanes, Number, Wide, widened};

fn quadratic<T: Number>(profile: &Profile, pairs: usize) -> Quadratic<'_, T> {
    Quadratic {
        profile,
        value: T::from_f64(7.0),
        gradient: vec![],
        hessian: vec![],
        pairs: vec![[vec![], vec![]]; pairs],
    }
}

struct ConstantRows<'a> {
    profile: &'a Profile,
    kinds: Vec<RowKind>,
    values: Vec<f64>,
}

impl<'a> ConstantRows<'a> {
    fn new(profile: &'a Profile, rows: &[(Sense, f64)]) -> Self {
        let (kinds, values) = rows.iter().map(|&(sense, value)| (RowKind { sense, group: 0 }, value)).unzip();
        Self { profile, kinds, values }
    }
}

impl<'a> Program<'a, f64> for ConstantRows<'a> {
    fn blank(&self) -> Expansion<'a, f64> {
        let mut at = Expansion::from(quadratic(self.profile, 0));
        self.values.iter().for_each(|&value| at.rows.end_row(value));
        at
    }

    fn kinds(&self) -> &[RowKind] {
        &self.kinds
    }

    fn expand(&mut self, _: &[f64], _: &[f64], _: &mut Expansion<'a, f64>) {}

    fn adapt(&mut self, _: &Expansion<'a, f64>, _: super::Phase) -> Option<Vec<Option<usize>>> {
        None
    }
}

struct Constants<T>(Linear<T>);

fn constants<T: Number>(values: &[f64]) -> Constants<T> {
    Constants(Linear { residual: widened(values), rows: vec![vec![]; values.len()], ..Linear::default() })
}

impl<T> Equations<T> for Constants<T> {
    fn linearise(&mut self, _: &[T]) -> &Linear<T> {
        &self.0
    }
}

#[test]
fn an_empty_matrix_is_factored() {
    let profile = Profile::padded(&[]);
    let mut factor = Cholesky::new(&profile, 0);
    assert_eq!(factor.factor(&profile, &[], &mut PositivePivots), Some(()));
    factor.solve::<f64>(&profile, &mut []);
    assert_eq!(factor.inertia(&profile, 0), Inertia { positive: 0, negative: 0, zero: 0 });
}

#[test]
fn the_hessian_is_positive_and_has_no_direction_and_every_row_is_dependent() {
    let profile = Profile::default();
    for rows in [&[][..], &[(Sense::Zero, 0.0); 2]] {
        let imposed: Vec<usize> = (0..rows.len()).collect();
        let mut hessian = Hessian::reduced(ConstantRows::new(&profile, rows).blank(), &[], &imposed, &[]);
        assert_eq!(hessian.definiteness(), Definiteness::Positive);
        assert_eq!(hessian.stiffness().least, f64::INFINITY);
        assert!(hessian.weakest_directions(3).is_empty() && hessian.damped_step(1.0).is_empty());
        assert_eq!(hessian.dependent_rows(), imposed);
    }
}

#[test]
fn a_descent_is_at_its_minimum_at_once() {
    let profile = Profile::default();
    for pairs in [0, 1] {
        let options = DescentOptions { first_radius: 1.0, steps: 9, negligible: 1e-12, positive: vec![] };
        let mut descent = Descent::<Wide>::new(&profile, pairs, options);
        (0..Wide::WIDTH).for_each(|lane| descent.load(lane, &[], &[]));
        descent.advance(&quadratic(&profile, pairs));
        assert!(descent.lanes.iter().all(|lane| lane.stop == Some(Stop::Minimum)));
        assert_eq!(descent.stiffness(0, &profile, &[]).least, f64::INFINITY);
    }
}

#[test]
fn the_minimiser_says_whether_the_rows_hold() {
    let profile = Profile::default();
    let options = MinimiserOptions {
        first_radius: 1.0,
        steps: 50,
        idle_gain: 1e-11,
        patience: 5,
        negligible: 1e-12,
        rounding: 1.0,
        value_scale: 1.0,
        stiffenings: vec![1.0],
        positive: vec![],
        held: vec![],
    };
    for (rows, expected) in [
        (&[][..], Stop::Minimum),
        (&[(Sense::Zero, 0.0), (Sense::NotNegative, 2.0), (Sense::NotNegative, 0.0)], Stop::Minimum),
        (&[(Sense::Constant, -1.0)], Stop::Minimum),
        (&[(Sense::Zero, 1.0)], Stop::Infeasible),
        (&[(Sense::Zero, 0.0), (Sense::NotNegative, -1.0)], Stop::Infeasible),
    ] {
        let end = Minimiser::run(&mut ConstantRows::new(&profile, rows), &options, &[], vec![], None, &|_| ());
        assert_eq!((end.stop, end.value), (expected, 7.0), "{rows:?}");
    }
}

#[test]
fn the_point_is_a_regular_root_unless_a_row_fails() {
    for (values, is_root) in [(&[][..], true), (&[0.0, 0.0], true), (&[0.0, 1.0], false)] {
        let mut newton = Newton { equations: &mut constants(values), scales: &[] };
        assert_eq!(newton.run(vec![], 5).map(|root| root.looks_regular), is_root.then_some(true));
        assert!(!is_on_continuum(&mut newton, &[]));
        let mut seeker = LimitSeeker::new(&[], 60, |_| Some(constants::<Big>(values))).unwrap();
        assert_eq!(seeker.seek(&[], 1.0, 5).map(|limit| limit.is_regular), is_root.then_some(true));
        if is_root {
            assert!(polish(&mut constants(values), &[], &[], 5).is_some());
            assert!(refine(&mut constants(values), &[], &[], 100, 80).is_some());
        }
        assert_eq!(certify(&mut constants(values), &[], &[], 80).is_some(), values.is_empty());
    }
}

#[test]
fn the_roots_and_the_rank_are_counted() {
    let rank = Rank::at(constants::<Double>(&[0.0, 2.0]).0, constants(&[0.0, 2.0]).0, &[], &[]).unwrap();
    assert_eq!((rank.rank, rank.rows), (0, vec![Row::Zero, Row::Impossible { constant: 2.0 }]));

    assert_eq!(count_paths(&[]), Some(1));
    let end = Homotopy::new(constants(&[]), &[], &[], 1, Horizon::Near).track(0);
    assert!(matches!(end, PathEnd::At(root) if root.is_empty()));

    let field = SurdField::default();
    let mut one = Polynomial::default();
    one.add_term(&field, &[], &rug::Rational::from(1).into());
    assert_eq!(Ideal::new(&field, 0, &[], 1000).unwrap().only_root().map(|root| root.len()), Some(0));
    assert_eq!(Ideal::new(&field, 0, &[one], 1000).unwrap().count(), RootCount::Finite(0));
}

#[test]
fn least_squares_and_the_simplex_give_the_value_that_there_is() {
    let mut squares = BandedSquares::new(0, 0, 0);
    *squares.row(0).right = 3.0;
    *squares.row(0).right = 4.0;
    assert_eq!(squares.solve().squares, 25.0);

    let search = SimplexSearch::<0> { steps: [].into(), tolerance: 0.0, evaluations: 9 };
    assert_eq!(search.least([].into(), |_| 7.0).value, 7.0);
}
