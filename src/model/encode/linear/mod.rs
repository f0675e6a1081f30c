//! Encodes a model as a mixed-integer linear program with exact coefficients.
//!
//! Each factor becomes an expression whose maximum, for fixed actions, is the selected entry. The
//! objective kind determines how the expressions combine.

mod diagram;
mod digits;
mod expression;
mod factor;
mod objective;
mod segment;
#[cfg(test)]
mod tests;

pub(crate) use expression::Expression;

use crate::game::Number;

/// Maximise `objective` subject to `rows`. Column `i` is the action of the model's variable `i`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Linear {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// No column is repeated.
    pub objective: Expression,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub role: Role,
    pub lower: Number,
    pub upper: Number,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Binary: a player invests.
    Action,
    /// Binary: the count is in a given segment of its factor or in a later one.
    Reached,
    /// Binary: one bit of the carry between two digits of a weighted sum.
    Carry,
    /// Integral once the actions are: a BDD node, or the indicator of a segment that BDD nodes
    /// select.
    Implied,
    /// Continuous: the part of a count that lies on one slope of a segment.
    Step,
    /// Continuous: selects the entry that attains a max objective.
    Pick,
    /// Continuous: the value of a min objective.
    Level,
    /// Fixed at 1, for file formats that have no constants.
    One,
}

impl Role {
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Action | Self::Reached | Self::Carry)
    }
}

/// The constraint `terms <= limit`, or `terms == limit`. No column is repeated.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub terms: Vec<(usize, Number)>,
    pub is_equality: bool,
    pub limit: Number,
}

impl Linear {
    /// Adds the constraint `objective >= min_value`.
    pub fn require_objective(&mut self, min_value: &Number) {
        self.at_most(&Expression::constant(min_value.clone()), &self.objective.clone());
    }

    fn column(&mut self, role: Role, lower: Number, upper: Number) -> Expression {
        self.columns.push(Column { role, lower, upper });
        Expression::sum([self.columns.len() - 1])
    }

    fn unit_column(&mut self, role: Role) -> Expression {
        self.column(role, 0.into(), 1.into())
    }

    /// Requires `left <= right`. Adds no row if the column bounds imply it.
    fn at_most(&mut self, left: &Expression, right: &Expression) {
        let row = Row::comparing(left, right, false);
        let greatest = row.terms.iter().fold(Number::from(0), |sum, (column, coefficient)| {
            let Column { lower, upper, .. } = &self.columns[*column];
            &sum + &(coefficient * lower).max(coefficient * upper)
        });
        if greatest > row.limit {
            self.rows.push(row);
        }
    }

    fn equal(&mut self, left: &Expression, right: &Expression) {
        self.rows.push(Row::comparing(left, right, true));
    }
}

impl Row {
    fn comparing(left: &Expression, right: &Expression, is_equality: bool) -> Self {
        let Expression { terms, constant } = left.minus(right).merged();
        Self { terms, is_equality, limit: -&constant }
    }
}
