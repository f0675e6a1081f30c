//! Compares the program with `Model::score` on every small factor, and checks the size of special
//! cases.

use super::{Linear, Role};
use crate::game::Number;
use crate::model::factors::{Model, ObjectiveKind, Score, Variable};
use crate::runtime::RunControl;
use good_lp::{Expression, ProblemVariables, ResolutionError, Solution, SolverModel, variable};

const NO: i64 = i64::FORBIDDEN;

/// A model with one factor. If `entries` has two rows, variable 0 is its owner.
fn single(objective_kind: ObjectiveKind, counted: u32, entries: &[i64]) -> Model<i64> {
    let first = u32::from(entries.len() > counted as usize + 1);
    let variable = |player| Variable { player, entries: [objective_kind.neutral(); 2] };
    let mut model = Model::empty(objective_kind);
    model.variables = (0..first + counted).map(variable).collect();
    let (owner, counted) = ((first == 1).then_some(0), (first..first + counted).collect());
    model.add_factor(crate::model::factors::Role::Derived, owner, counted, entries.to_vec());
    model
}

fn linear(model: &Model<i64>) -> Linear {
    let value = |&entry: &i64| Number::from(entry.clamp(-99, 99));
    Linear::from_model(model, value, &RunControl::default()).unwrap()
}

/// The optimum of `linear` with the actions fixed, unless it is infeasible.
fn optimum(linear: &Linear, actions: &[bool]) -> Option<f64> {
    let mut variables = ProblemVariables::new();
    let mut columns = Vec::new();
    for (index, column) in linear.columns.iter().enumerate() {
        let fixed = actions.get(index).map(|&action| [f64::from(action); 2]);
        let [lower, upper] = fixed.unwrap_or([column.lower.to_f64(), column.upper.to_f64()]);
        let kind = if column.role.is_binary() { variable().integer() } else { variable() };
        columns.push(variables.add(kind.min(lower).max(upper)));
    }
    let sum = |terms: &[(usize, Number)]| -> Expression {
        terms.iter().map(|(index, coefficient)| coefficient.to_f64() * columns[*index]).sum()
    };
    let objective = sum(&linear.objective.terms) + linear.objective.constant.to_f64();
    let rows = linear.rows.iter().map(|row| match row.is_equality {
        true => sum(&row.terms).eq(row.limit.to_f64()),
        false => sum(&row.terms).leq(row.limit.to_f64()),
    });
    match variables.maximise(&objective).using(good_lp::microlp).with_all(rows).solve() {
        Err(ResolutionError::Infeasible) => None,
        solution => Some(solution.unwrap().eval(objective)),
    }
}

fn assert_same_scores(model: &Model<i64>) {
    let (linear, size) = (linear(model), model.variables.len());
    for bits in 0..1 << size {
        let actions: Vec<_> = (0..size).map(|v| bits >> v & 1 == 1).collect();
        let score = Some(model.score(&actions)).filter(|&score| score != NO);
        let millionths = optimum(&linear, &actions).map(|value| (value * 1e6).round() as i64);
        assert_eq!(
            millionths,
            score.map(|s| s.clamp(-99, 99) * 1_000_000),
            "{actions:?} {model:?}"
        );
    }
}

/// Every list of `length` entries from `alphabet`.
fn lists(alphabet: &[i64], length: u32) -> impl Iterator<Item = Vec<i64>> {
    let base = alphabet.len();
    let list = move |code: usize| {
        (0..length).map(move |position| alphabet[code / base.pow(position) % base])
    };
    (0..base.pow(length)).map(move |code| list(code).collect())
}

fn alphabets() -> [(ObjectiveKind, Vec<i64>); 4] {
    let with_neutral =
        |objective_kind: ObjectiveKind| (objective_kind, vec![NO, -1, 1, objective_kind.neutral()]);
    [
        (ObjectiveKind::Feasible, vec![NO, 0]),
        (ObjectiveKind::Sum, vec![NO, -1, 0, 1]),
        with_neutral(ObjectiveKind::Least),
        with_neutral(ObjectiveKind::Greatest),
    ]
}

#[test]
fn every_small_factor_scores_as_in_the_model() {
    for (objective_kind, alphabet) in alphabets() {
        for (counted, rows) in [(0, 1), (1, 1), (2, 1), (3, 1), (4, 1), (0, 2), (1, 2), (2, 2)] {
            for entries in lists(&alphabet, (counted + 1) * rows) {
                assert_same_scores(&single(objective_kind, counted, &entries));
            }
        }
    }
}

#[test]
fn constant_and_unary_entries_combine_with_a_factor() {
    for (objective_kind, alphabet) in alphabets() {
        for entries in lists(&alphabet, 6) {
            let mut model = single(objective_kind, 2, &entries[..3]);
            model.variables[1].entries = [entries[3], entries[4]];
            model.constant = entries[5];
            assert_same_scores(&model);
        }
    }
}

/// The numbers of auxiliary binaries, auxiliary continuous columns, and rows.
fn size(objective_kind: ObjectiveKind, counted: u32, entries: &[i64]) -> [usize; 3] {
    let linear = linear(&single(objective_kind, counted, entries));
    let with = |role| linear.columns.iter().filter(|column| column.role == role).count();
    [with(Role::Reached), with(Role::Step), linear.rows.len()]
}

#[test]
fn affine_factor_needs_no_column_or_row() {
    assert_eq!(size(ObjectiveKind::Sum, 4, &[1, 3, 5, 7, 9]), [0, 0, 0]);
    assert_eq!(size(ObjectiveKind::Sum, 2, &[1, 3, 5, 0, 2, 4]), [0, 0, 0]);
}

#[test]
fn concave_factor_needs_no_binary() {
    assert_eq!(size(ObjectiveKind::Sum, 5, &[0, 1, 1, 1, 1, 1]), [0, 1, 1]);
    assert_eq!(size(ObjectiveKind::Sum, 5, &[0, 4, 6, 8, 7, 6]), [0, 3, 1]);
}

#[test]
fn a_threshold_needs_one_binary_and_an_interval_none() {
    assert_eq!(size(ObjectiveKind::Sum, 5, &[0, 0, 0, 1, 1, 1]), [1, 0, 1]);
    assert_eq!(size(ObjectiveKind::Feasible, 5, &[NO, 0, 0, 0, NO, NO]), [0, 0, 2]);
}
