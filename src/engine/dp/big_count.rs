//! An unbounded count that stays in a `u64` while it fits.

use crate::model::factors::Score;
use crate::runtime::{RunControl, Stopped};
use num_bigint::BigUint;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum BigCount {
    Small(u64),
    /// Never zero.
    Big(BigUint),
}

impl BigCount {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    /// For each number of investors, the number of allowed assignments to variables with these
    /// `action_scores`.
    pub fn count_by_investors(
        action_scores: &[[i64; 2]],
        control: &RunControl,
    ) -> Result<Vec<Self>, Stopped> {
        let count_with = |forbidden| {
            action_scores.iter().filter(|c| c.map(|e| e.is_forbidden()) == forbidden).count()
        };
        let mut counts = vec![Self::ZERO; action_scores.len() + 1];
        if count_with([true, true]) == 0 {
            let (forced_count, free_count) =
                (count_with([true, false]), count_with([false, false]));
            let mut binomial = BigUint::from(1u8);
            for chosen in 0..=free_count {
                control.check_periodically(chosen)?;
                let small = u64::try_from(&binomial);
                counts[forced_count + chosen] =
                    small.map_or_else(|_| Self::Big(binomial.clone()), Self::Small);
                binomial = binomial * (free_count - chosen) / (chosen + 1);
            }
        }
        Ok(counts)
    }

    pub fn multiply(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Small(0), _) | (_, Self::Small(0)) => Self::ZERO,
            (Self::Small(a), Self::Small(b)) => {
                a.checked_mul(*b).map_or_else(|| Self::Big(BigUint::from(*a) * *b), Self::Small)
            }
            (Self::Big(a), Self::Small(b)) | (Self::Small(b), Self::Big(a)) => Self::Big(a * *b),
            (Self::Big(a), Self::Big(b)) => Self::Big(a * b),
        }
    }

    pub fn add(&mut self, other: Self) {
        *self = match (std::mem::replace(self, Self::ZERO), other) {
            (Self::Small(a), Self::Small(b)) => {
                a.checked_add(b).map_or_else(|| Self::Big(BigUint::from(a) + b), Self::Small)
            }
            (Self::Big(a), Self::Small(b)) | (Self::Small(b), Self::Big(a)) => Self::Big(a + b),
            (Self::Big(a), Self::Big(b)) => Self::Big(a + b),
        }
    }
}

impl From<BigCount> for BigUint {
    fn from(big_count: BigCount) -> Self {
        match big_count {
            BigCount::Small(count) => count.into(),
            BigCount::Big(count) => count,
        }
    }
}
