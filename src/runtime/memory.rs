//! Accounting of the memory that the tasks of one run share.

use super::Stopped;
use super::process::read_reservable_headroom;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// This much can be reserved under any limit. It is less than the program itself uses, and lets a
/// tiny limit mean "no dynamic programming".
const MIN_RESERVABLE_BYTES: u64 = 4 << 20;

/// The RSS is checked against the greater of the limit and this value, which leaves space for the
/// program itself.
const MIN_RSS_LIMIT: u64 = 100 << 20;
/// Reading the RSS takes microseconds, so it is repeated only after this many bytes are reserved or
/// released.
const BYTES_PER_RSS_READING: u64 = 1 << 19;

/// Reads the resident set size (RSS) in bytes. Only for a run that has the process to itself.
///
/// Reservations are estimates, and miss what the allocator retains after a stage has ended.
pub(crate) type RssProbe = fn() -> Option<u64>;

/// A memory limit that all threads of a run reserve from. Clones share it.
#[derive(Clone, Debug, Default)]
pub(crate) struct MemoryAccount(Arc<AccountState>);

impl MemoryAccount {
    /// An account of `configured_limit` bytes, or fewer if an rlimit leaves fewer.
    pub(super) fn new(configured_limit: u64, rss_probe: Option<RssProbe>) -> Self {
        let limit = configured_limit.min(read_reservable_headroom().unwrap_or(u64::MAX));
        Self(Arc::new(AccountState {
            rss_probe,
            configured_limit,
            ..AccountState::new(limit, None)
        }))
    }

    /// An account of up to `bytes` whose reservations also count against this one.
    pub(super) fn create_child(&self, bytes: u64) -> Self {
        Self(Arc::new(AccountState::new(bytes, Some(self.0.clone()))))
    }

    /// An account that denies the requests whose sequence numbers are in `denied`.
    #[cfg(test)]
    pub(super) fn with_denied_requests(denied: std::ops::Range<i64>) -> Self {
        Self(Arc::new(AccountState {
            fault_injection: (0.into(), denied),
            ..AccountState::default()
        }))
    }

    pub fn limit(&self) -> u64 {
        self.0.limit
    }

    /// The user's limit, and the lower one that applies if an rlimit leaves less.
    pub fn configured_limits(&self) -> (u64, Option<u64>) {
        let &AccountState { configured_limit, limit, .. } = self.0.root();
        (configured_limit, Some(limit).filter(|&limit| limit < configured_limit))
    }

    /// The bytes that can still be reserved.
    pub fn available(&self) -> u64 {
        self.0.available()
    }

    /// Reserves `bytes` until the result is dropped.
    pub fn reserve(&self, bytes: usize) -> Result<MemoryReservation, Stopped> {
        let mut reservation = MemoryReservation::empty(&self.0);
        reservation.resize(bytes).map(|()| reservation)
    }

    /// Whether the limit is a part of the parent's, so that a denial is not final.
    pub fn is_partial(&self) -> bool {
        self.0.parent.as_ref().is_some_and(|parent| parent.limit > self.0.limit)
    }

    /// Whether any reservation has been denied.
    pub fn has_denied(&self) -> bool {
        self.0.has_denied()
    }
}

#[derive(Debug)]
struct AccountState {
    pub rss_probe: Option<RssProbe>,
    /// The last RSS reading, and the bytes reserved or released since.
    resident: AtomicU64,
    bytes_since_reading: AtomicU64,
    pub limit: u64,
    /// The user's limit. An rlimit can make `limit` lower.
    pub configured_limit: u64,
    reserved: AtomicU64,
    has_denied: AtomicBool,
    /// The account that is charged for every reservation of this one.
    pub parent: Option<Arc<Self>>,
    /// For tests: the number of requests so far, and the range of those to deny regardless of size.
    #[cfg(test)]
    pub fault_injection: (std::sync::atomic::AtomicI64, std::ops::Range<i64>),
}

impl AccountState {
    pub fn new(limit: u64, parent: Option<Arc<Self>>) -> Self {
        Self {
            rss_probe: None,
            resident: AtomicU64::new(0),
            bytes_since_reading: AtomicU64::new(0),
            limit,
            configured_limit: limit,
            reserved: AtomicU64::new(0),
            has_denied: AtomicBool::new(false),
            parent,
            #[cfg(test)]
            fault_injection: Default::default(),
        }
    }

    pub fn available(&self) -> u64 {
        let own = self.limit.max(MIN_RESERVABLE_BYTES).saturating_sub(self.reserved.load(Relaxed));
        let own = own.min(self.rss_headroom());
        self.parent.as_ref().map_or(own, |parent| parent.available().min(own))
    }

    pub fn root(&self) -> &Self {
        self.parent.as_ref().map_or(self, |parent| parent.root())
    }

    pub fn has_denied(&self) -> bool {
        self.has_denied.load(Relaxed)
    }

    fn try_reserve(&self, bytes: u64) -> Result<(), Stopped> {
        let is_granted = self.try_reserve_locally(bytes)
            && self.parent.as_ref().is_none_or(|parent| {
                parent
                    .try_reserve(bytes)
                    .inspect_err(|_| _ = self.reserved.fetch_sub(bytes, Relaxed))
                    .is_ok()
            });
        self.has_denied.fetch_or(!is_granted, Relaxed);
        is_granted.then_some(()).ok_or(Stopped::OutOfMemory)
    }

    fn try_reserve_locally(&self, bytes: u64) -> bool {
        #[cfg(test)]
        if bytes > 0
            && self.fault_injection.1.contains(&self.fault_injection.0.fetch_add(1, Relaxed))
        {
            return false;
        }
        let capacity = self.limit.max(MIN_RESERVABLE_BYTES);
        let more = |reserved: u64| reserved.checked_add(bytes).filter(|&total| total <= capacity);
        self.bytes_since_reading.fetch_add(bytes, Relaxed);
        bytes <= self.rss_headroom() && self.reserved.fetch_update(Relaxed, Relaxed, more).is_ok()
    }

    /// The limit minus the RSS, or `u64::MAX` without a probe.
    fn rss_headroom(&self) -> u64 {
        let Some(rss_probe) = self.rss_probe else { return u64::MAX };
        if self.bytes_since_reading.load(Relaxed) >= BYTES_PER_RSS_READING {
            self.bytes_since_reading.store(0, Relaxed);
            self.resident.store(rss_probe().unwrap_or(0), Relaxed);
        }
        self.limit.max(MIN_RSS_LIMIT).saturating_sub(self.resident.load(Relaxed))
    }

    fn release(&self, bytes: u64) {
        self.bytes_since_reading.fetch_add(bytes, Relaxed);
        self.reserved.fetch_sub(bytes, Relaxed);
        self.parent.iter().for_each(|parent| parent.release(bytes));
    }
}

impl Default for AccountState {
    fn default() -> Self {
        Self::new(u64::MAX, None)
    }
}

/// Reserved bytes, released on drop. It is stored next to the data that it accounts for.
#[derive(Debug)]
pub(crate) struct MemoryReservation {
    memory: Arc<AccountState>,
    bytes: u64,
}

impl MemoryReservation {
    fn empty(memory: &Arc<AccountState>) -> Self {
        Self { memory: Arc::clone(memory), bytes: 0 }
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Changes the reservation to `bytes`. On failure it is unchanged.
    pub fn resize(&mut self, bytes: usize) -> Result<(), Stopped> {
        let bytes = bytes as u64;
        match bytes.checked_sub(self.bytes) {
            Some(more) => self.memory.try_reserve(more)?,
            None => self.memory.release(self.bytes - bytes),
        }
        self.bytes = bytes;
        Ok(())
    }
}

impl Drop for MemoryReservation {
    fn drop(&mut self) {
        self.memory.release(self.bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unreserved_rss_counts_against_the_limit() {
        let rss_probe: RssProbe = || Some(180 << 20);
        let memory = &Arc::new(AccountState {
            rss_probe: Some(rss_probe),
            ..AccountState::new(200 << 20, None)
        });
        assert_eq!(MemoryReservation::empty(memory).resize(19 << 20), Ok(()));
        assert_eq!(MemoryReservation::empty(memory).resize(21 << 20), Err(Stopped::OutOfMemory));
        assert_eq!(memory.available(), 20 << 20);
    }

    #[test]
    fn child_accounts_charge_and_refund_their_parent() {
        let whole = &Arc::new(AccountState::new(30 << 20, None));
        let [mut first, mut second] = [0; 2].map(|_| {
            MemoryReservation::empty(&Arc::new(AccountState::new(20 << 20, Some(whole.clone()))))
        });
        assert!(first.resize(21 << 20).is_err() && first.resize(20 << 20).is_ok());
        assert!(second.resize(11 << 20).is_err());
        drop(first);
        assert_eq!((second.resize(20 << 20), whole.available()), (Ok(()), 10 << 20));
    }
}
