//! Annealing under a budget by single flips, with a price on each investor.
//!
//! An exchange of two variables costs several evaluations. With a price, the number of investors may
//! instead fluctuate around the budget. The price has a proportional and an integral term in the
//! excess, as in an augmented Lagrangian method.

use super::tuning::{PRICE_RATE, PRICE_STIFFNESS};
use crate::model::factors::{Model, Role, Score};

pub(super) struct BudgetPrice {
    /// The index of the budget's factor.
    pub factor: usize,
    max_investors: f64,
    /// The change of `integral` for each move, temperature and investor in excess.
    rate: f64,
    integral: f64,
}

impl BudgetPrice {
    /// `None` unless the only constraint of `model` is a maximum number of investors.
    pub fn new<S: Score>(model: &Model<S>) -> Option<Self> {
        let max_investors = *model.limits().filter(|limits| *limits.start() == 0)?.end() as f64;
        let mut constraints = model.factors.iter().enumerate();
        let mut next_constraint =
            || constraints.find(|(_, factor)| factor.entries.iter().any(S::is_forbidden));
        let (factor, budget) = next_constraint()?;
        let rate = PRICE_RATE / model.variables.len() as f64;
        (budget.role == Role::WholeGame && next_constraint().is_none()).then_some(Self {
            factor,
            max_investors,
            rate,
            integral: 0.0,
        })
    }

    /// Advances by one move, and returns the charge for changing `investor_count` by `change`.
    #[inline]
    pub fn charge(&mut self, investor_count: usize, change: f64, temperature: f64) -> f64 {
        let excess = investor_count as f64 - self.max_investors;
        self.integral = (self.integral + self.rate * temperature * excess).max(0.0);
        change * (self.integral + PRICE_STIFFNESS * temperature * (excess + change / 2.0)).max(0.0)
    }
}
