//! Each solve is checked by its certificate: primal and dual solutions of equal value, or a Farkas
//! ray.

use super::*;
use crate::testing::for_all;
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;

const COLUMNS: usize = 60;
const TOLERANCE: f64 = 1e-3;

struct Constraint {
    terms: Vec<Entry>,
    rhs: f64,
}

/// The Lagrangian bound of `multipliers`.
fn dual_bound(
    gains: &[f64],
    rows: &[Constraint],
    multipliers: &[Entry],
    fixed: &[Option<bool>],
) -> f64 {
    let (mut reduced_cost, mut bound) = (gains.to_vec(), 0.0);
    for multiplier in multipliers.iter().filter(|multiplier| multiplier.value > 0.0) {
        let row = &rows[multiplier.index()];
        bound += multiplier.value * row.rhs;
        row.terms
            .iter()
            .for_each(|term| reduced_cost[term.index()] -= multiplier.value * term.value);
    }
    let max_contribution = |(gain, fixed): (&f64, &Option<bool>)| {
        fixed.map_or(gain.max(0.0), |value| gain * f64::from(value))
    };
    bound + reduced_cost.iter().zip(fixed).map(max_contribution).sum::<f64>()
}

#[test]
fn every_solve_is_certified_as_rows_and_bounds_change() {
    let row = (btree_map(0..COLUMNS, prop_oneof![-3..0i32, 1..4], 2..9), 0..5i32);
    let change = (vec(row, 0..40), vec((0..COLUMNS, any::<Option<bool>>()), 0..4));
    let (mut optimal, mut infeasible, mut max_pivots) = (0, 0, 0);
    for_all(150, (vec(-4..5i32, COLUMNS), vec(change, 8)), |(gains, changes)| {
        let gains: Vec<f64> = gains.into_iter().map(f64::from).collect();
        let (mut simplex, mut fixed) = (Simplex::new(gains.clone()), [None; COLUMNS]);
        let mut rows = Vec::new();
        for (new_rows, fixings) in changes {
            for (terms, rhs) in new_rows {
                let terms = terms.into_iter().map(|(index, value)| Entry::new(index, value.into()));
                let row = Constraint { terms: terms.collect(), rhs: rhs.into() };
                simplex.add_row(row.terms.iter().copied(), row.rhs);
                rows.push(row);
            }
            for (column, value) in fixings {
                fixed[column] = value;
                simplex.fix(column, value);
            }
            let status = simplex.solve(f64::NEG_INFINITY, 10_000, &RunControl::default()).unwrap();
            if let LpStatus::Infeasible(ray) = status {
                assert!(dual_bound(&[0.0; COLUMNS], &rows, &ray, &fixed) < 0.0);
                infeasible += 1;
                return;
            }
            let point = simplex.values();
            let sum = |terms: &[Entry]| {
                terms.iter().map(|term| term.value * point[term.index()]).sum::<f64>()
            };
            assert!(rows.iter().all(|row| sum(&row.terms) < row.rhs + TOLERANCE));
            assert!(point.iter().all(|value| (-TOLERANCE..1.0 + TOLERANCE).contains(value)));
            let gain: f64 = gains.iter().zip(&point).map(|(gain, value)| gain * value).sum();
            assert!(
                (dual_bound(&gains, &rows, &simplex.multipliers(), &fixed) - gain).abs()
                    < TOLERANCE
            );
            (optimal, max_pivots) = (optimal + 1, max_pivots.max(simplex.pivots));

            let is_kept: Vec<_> =
                (0..rows.len()).map(|index| index % 3 > 0 || !simplex.is_slack(index)).collect();
            simplex.retain_rows(&is_kept);
            rows = rows.into_iter().zip(is_kept).filter(|pair| pair.1).map(|pair| pair.0).collect();
        }
    });
    assert!(
        optimal > 400 && infeasible > 20 && max_pivots > 120,
        "{optimal} {infeasible} {max_pivots}"
    );
}
