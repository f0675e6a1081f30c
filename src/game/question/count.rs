//! The number of equilibria, and its breakdowns.

use super::{Estimate, EstimatedShare, Method, Status};
use num_bigint::BigUint;
use num_rational::Ratio;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What [`count_with`](crate::count_with) computes in addition to the count. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breakdown {
    /// See [`Count::by_investors`].
    pub by_investors: bool,
    /// See [`Count::marginals`].
    pub marginals: bool,
}

/// The number of equilibria.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// `Optimal` if the count is complete, with every requested breakdown. Otherwise the count is a
    /// lower bound, and the status is `Feasible` if that is positive, else `Unknown`.
    pub status: Status,
    /// The methods that contributed to the count.
    pub methods: Vec<Method>,
    pub(crate) equilibria: BigUint,
    pub(crate) upper: Option<BigUint>,
    pub(crate) by_investors: Option<BTreeMap<usize, BigUint>>,
    pub(crate) marginals: Option<Arc<[BigUint]>>,
    pub(crate) estimate: Option<Estimate>,
    pub(crate) estimated_shares: Option<Arc<[EstimatedShare]>>,
}

impl Count {
    /// A complete count.
    pub(crate) fn exactly(equilibria: BigUint) -> Self {
        Self::between(equilibria.clone(), Some(equilibria))
    }

    /// A count with proved bounds. It is complete if they are equal.
    pub(crate) fn between(equilibria: BigUint, upper: Option<BigUint>) -> Self {
        let is_complete = upper.as_ref() == Some(&equilibria);
        let mut count = Self {
            status: Status::Optimal,
            methods: Vec::new(),
            equilibria,
            upper,
            by_investors: None,
            marginals: None,
            estimate: None,
            estimated_shares: None,
        };
        if !is_complete {
            count.mark_as_stopped();
        }
        count
    }

    /// Marks the count as incomplete, as when a requested breakdown is missing.
    pub(crate) fn mark_as_stopped(&mut self) {
        self.status =
            if self.equilibria == BigUint::ZERO { Status::Unknown } else { Status::Feasible };
    }

    /// Sets `estimate`, clamped to the proved bounds. Drops `shares` if the estimate contradicts the
    /// bounds.
    pub(crate) fn set_estimate(
        &mut self,
        estimate: Estimate,
        shares: Option<Arc<[EstimatedShare]>>,
    ) {
        let is_consistent = !estimate.contradicts(&self.equilibria, self.upper());
        self.estimated_shares =
            self.exact_shares().map(Vec::into).or(shares.filter(|_| is_consistent));
        self.estimate = Some(estimate.within(&self.equilibria, self.upper()));
    }

    /// Whether the number itself is known, though a breakdown may be missing.
    pub(crate) fn is_exact(&self) -> bool {
        self.upper() == Some(&self.equilibria)
    }

    /// A count with no bounds.
    pub(crate) fn unknown() -> Self {
        Self::between(BigUint::ZERO, None)
    }

    /// The number of equilibria, or a proved lower bound if the count is incomplete.
    pub fn equilibria(&self) -> &BigUint {
        &self.equilibria
    }

    /// [`equilibria`](Self::equilibria) in decimal digits. It can exceed every machine integer.
    pub fn digits(&self) -> String {
        self.equilibria.to_string()
    }

    /// A proved upper bound, which equals the count if that is complete. It is `None` only for a
    /// count that never started, as in a report that ran out of time.
    pub fn upper(&self) -> Option<&BigUint> {
        self.upper.as_ref()
    }

    /// For each number of investors, the number of equilibria with that many; zeros are omitted.
    /// Present if the [`Breakdown`] requested it and the status is `Optimal`.
    pub fn by_investors(&self) -> Option<&BTreeMap<usize, BigUint>> {
        self.by_investors.as_ref()
    }

    /// For each player, the number of equilibria in which it invests. Present if the [`Breakdown`]
    /// requested it and the status is `Optimal`.
    pub fn marginals(&self) -> Option<&[BigUint]> {
        self.marginals.as_deref()
    }

    /// A statistical estimate, if [`Options::estimate`](super::Options::estimate) asked for one.
    pub fn estimate(&self) -> Option<Estimate> {
        self.estimate
    }

    /// For each player, the estimated fraction of the equilibria in which it invests. Present if both
    /// an estimate and marginals were requested, unless the estimate has no interval. It is exact if
    /// the marginals were computed.
    pub fn estimated_shares(&self) -> Option<&[EstimatedShare]> {
        self.estimated_shares.as_deref()
    }

    /// The marginals as fractions of the count, if they were computed.
    pub(crate) fn exact_shares(&self) -> Option<Vec<EstimatedShare>> {
        self.marginals()?
            .iter()
            .map(|marginal| self.share(marginal).map(EstimatedShare::exactly))
            .collect()
    }

    /// `part` divided by the count, rounded to the nearest `f64`; `None` if the count is zero.
    pub fn share(&self, part: &BigUint) -> Option<f64> {
        let has_any = self.equilibria != BigUint::ZERO;
        has_any.then(|| Ratio::new_raw(part.clone(), self.equilibria.clone()).to_f64()).flatten()
    }
}
