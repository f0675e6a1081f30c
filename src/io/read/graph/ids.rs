//! Assigns indices to ids in order of first occurrence.
//!
//! Id lookup dominates the reading time, mostly through cache misses. So small numbers index a
//! bounded array, and short names are stored inline in the hash map.

use crate::io::read::limits::{self, check_limit};
use crate::runtime::error::Result;
use rustc_hash::FxHashMap;

/// Larger numbers are treated as names, so that no id can make the array pass 8 MB.
const MAX_SMALL_ID: usize = 1 << 20;

#[derive(Default)]
pub struct IdInterner {
    names: Vec<String>,
    small: Vec<Option<u32>>,
    short: FxHashMap<[u32; 3], u32>,
    long: FxHashMap<Box<str>, u32>,
}

enum Key {
    Small(usize),
    /// The length and the bytes.
    Short([u32; 3]),
    Long,
}

impl Key {
    #[inline]
    fn from_id(id: &str) -> Self {
        // 007 and +7 are not the id 7.
        let is_plain = id == "0" || id.starts_with(|first| matches!(first, '1'..='9'));
        if is_plain && let Ok(number @ ..MAX_SMALL_ID) = id.parse() {
            return Self::Small(number);
        }
        if id.len() > 11 {
            return Self::Long;
        }
        let bits = id.bytes().fold(id.len() as u128, |bits, byte| bits << 8 | u128::from(byte));
        Self::Short([0, 32, 64].map(|shift| (bits >> shift) as u32))
    }
}

impl IdInterner {
    #[inline]
    pub fn find(&self, id: &str) -> Option<u32> {
        match Key::from_id(id) {
            Key::Small(index) => self.find_small(index),
            Key::Short(key) => self.short.get(&key).copied(),
            Key::Long => self.long.get(id).copied(),
        }
    }

    /// As `find`, for the decimal id `number`. Returns `None` from `MAX_SMALL_ID` on.
    #[inline]
    pub fn find_small(&self, number: usize) -> Option<u32> {
        *self.small.get(number)?
    }

    /// The index of `id`, and whether it is new.
    pub fn insert(&mut self, id: &str) -> Result<(u32, bool)> {
        if let Some(known) = self.find(id) {
            return Ok((known, false));
        }
        check_limit(self.names.len() + 1, limits::PLAYERS, "players")?;
        let number = self.names.len() as u32;
        match Key::from_id(id) {
            Key::Small(index) => {
                self.small.resize(self.small.len().max(index + 1), None);
                self.small[index].replace(number)
            }
            Key::Short(key) => self.short.insert(key, number),
            Key::Long => self.long.insert(id.into(), number),
        };
        self.names.push(id.into());
        Ok((number, true))
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn into_names(self) -> Vec<String> {
        self.names
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_of_every_kind_stay_apart_and_a_large_one_sizes_nothing() {
        let all = "7|07|+7|0|-0||\0|\0\0|\x01\0|900000000|abcdefghijk|abcdefghijkl|bbcdefghijkl";
        let mut ids = IdInterner::default();
        for new in [true, false] {
            for (id, number) in all.split('|').zip(0..) {
                assert_eq!(ids.insert(id), Ok((number, new)), "{id:?}");
            }
        }
        assert_eq!(ids.small.len(), 8);
    }
}
