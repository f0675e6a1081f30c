//! Affine expressions over the columns of a linear program.

use crate::game::Number;
use crate::runtime::sort::SortByKeys;

/// A constant plus multiples of columns. A column may be repeated until the terms are merged.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub terms: Vec<(usize, Number)>,
    pub constant: Number,
}

impl Default for Expression {
    fn default() -> Self {
        Self::constant(0)
    }
}

impl Expression {
    pub fn constant(value: impl Into<Number>) -> Self {
        Self { terms: Vec::new(), constant: value.into() }
    }

    pub fn sum(columns: impl IntoIterator<Item = usize>) -> Self {
        Self { terms: columns.into_iter().map(|c| (c, 1.into())).collect(), ..Self::default() }
    }

    /// Adds `factor * other`.
    pub fn add(&mut self, factor: impl Into<Number>, other: &Self) {
        let factor = factor.into();
        self.terms.extend(other.terms.iter().map(|(column, own)| (*column, own * &factor)));
        self.constant = &self.constant + &(&other.constant * &factor);
    }

    pub fn times(&self, factor: impl Into<Number>) -> Self {
        let mut product = Self::default();
        product.add(factor, self);
        product
    }

    pub fn minus(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        difference.add(-1, other);
        difference
    }

    /// Sorts the terms by column, merges duplicates and drops zero coefficients.
    pub fn merged(mut self) -> Self {
        self.terms.sort_by_keys(|&(column, _)| column);
        let alike = self.terms.chunk_by(|a, b| a.0 == b.0);
        let totals = alike.map(|same| (same[0].0, same.iter().map(|(_, part)| part).sum()));
        let terms = totals.filter(|(_, total)| *total != Number::from(0)).collect();
        Self { terms, constant: self.constant }
    }
}
