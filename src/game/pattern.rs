//! Best-response patterns as benefits (Gilboa and Nisan, "Complexity of Public Goods Games on
//! Graphs", 2022).

use crate::runtime::error::{Error, Result};
use std::fmt::{self, Display};

/// A benefit with `g(0) = 0`, whose increment `g(k + 1) - g(k)` is binary digit `k` of the pattern.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Pattern {
    /// The prefix sums of the digits, starting with 0.
    sums: Vec<usize>,
    /// Whether the pattern repeats. Otherwise only its last digit does.
    is_periodic: bool,
}

impl Pattern {
    pub fn new(digits: &str, is_periodic: bool) -> Result<Self> {
        if digits.is_empty() || digits.contains(|digit| digit != '0' && digit != '1') {
            return Err(Error::input(
                "give digits 0 and 1 after the colon, as in pattern:1001 or periodic:10",
            ));
        }
        let mut sums = vec![0];
        for (before, digit) in digits.bytes().enumerate() {
            sums.push(sums[before] + usize::from(digit == b'1'));
        }
        Ok(Self { sums, is_periodic })
    }

    pub fn at(&self, investors: usize) -> usize {
        let length = self.sums.len() - 1;
        let total = self.sums[length];
        match investors.checked_sub(length) {
            None => self.sums[investors],
            Some(_) if self.is_periodic => {
                investors / length * total + self.sums[investors % length]
            }
            Some(beyond) => total + beyond * (total - self.sums[length - 1]),
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_periodic { "periodic:" } else { "pattern:" })?;
        self.sums.windows(2).try_for_each(|pair| write!(f, "{}", pair[1] - pair[0]))
    }
}
