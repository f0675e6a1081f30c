//! A linear inequality over binary columns, with integer coefficients.

use num_integer::Integer;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub column: u32,
    pub coefficient: i32,
}

impl Term {
    pub fn index(&self) -> usize {
        self.column as usize
    }
}

/// `sum(terms) <= rhs`. The terms are sorted by column, and their coefficients are coprime.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub terms: Vec<Term>,
    pub rhs: i64,
}

impl Row {
    /// The normalised row with the same binary solutions as `sum(terms) <= rhs`, or `None` if that
    /// is redundant.
    pub fn new(mut terms: Vec<Term>, mut rhs: i64) -> Option<Self> {
        terms.sort_unstable_by_key(|term| term.column);
        terms.dedup_by(|later, first| {
            let is_repeated = later.column == first.column;
            first.coefficient += if is_repeated { later.coefficient } else { 0 };
            is_repeated
        });
        terms.retain(|term| term.coefficient != 0);
        let max_activity: i64 = terms.iter().map(|term| i64::from(term.coefficient.max(0))).sum();
        let max_violation = max_activity - rhs;
        if max_violation <= 0 {
            return None;
        }
        // Coefficient tightening: a coefficient need not exceed the maximum violation of the row.
        let max_coefficient = i32::try_from(max_violation).unwrap_or(i32::MAX);
        for term in &mut terms {
            rhs -= i64::from((term.coefficient.max(0) - max_coefficient).max(0));
            term.coefficient = term.coefficient.clamp(-max_coefficient, max_coefficient);
        }
        let divisor = terms.iter().fold(0, |divisor, term| term.coefficient.gcd(&divisor)).max(1);
        terms.iter_mut().for_each(|term| term.coefficient /= divisor);
        Some(Self { terms, rhs: rhs.div_euclid(divisor.into()) })
    }

    /// `rhs` minus the activity at `point`. Negative if the row is violated.
    pub fn slack(&self, point: &[f64]) -> f64 {
        let sum: f64 = self.terms.iter().map(|t| f64::from(t.coefficient) * point[t.index()]).sum();
        self.rhs as f64 - sum
    }

    pub fn norm(&self) -> f64 {
        self.terms.iter().map(|term| f64::from(term.coefficient).powi(2)).sum::<f64>().sqrt()
    }
}
