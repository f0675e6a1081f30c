//! Estimates of varisat's time and memory, since it reports neither.

/// The search time per byte of proof.
pub(super) const TICKS_PER_PROOF_BYTE: usize = 40;
/// The minimum batch for parsing the proof, so that few steps straddle two batches.
pub(super) const PROOF_BATCH_BYTES: usize = 1 << 16;

/// A variable has four watch and implication lists, and an entry in a dozen arrays.
pub(super) const VARIABLE_BYTES: usize = 300;
/// A binary clause is two entries in lists with spare capacity.
pub(super) const BINARY_CLAUSE_BYTES: usize = 12;
/// A longer clause has a header, two watches and two index entries, apart from its literals.
pub(super) const CLAUSE_BYTES: usize = 48;
/// The peak memory of learnt clauses relative to the live ones: there may be as much garbage again,
/// and garbage collection copies them.
pub(super) const LEARNT_MEMORY_FACTOR: usize = 3;

/// varisat's default number of conflicts between two halvings of its learnt clauses.
pub(super) const REDUCTION_INTERVAL: u64 = 15_000;
/// With less memory than this per conflict of the interval, the interval is shortened to fit:
/// deleting more clauses is better than running out of memory.
pub(super) const BYTES_PER_CONFLICT: u64 = 8192;
/// With a shorter interval the search makes no progress.
pub(super) const MIN_REDUCTION_INTERVAL: u64 = 300;
