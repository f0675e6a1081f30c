//! Limits of the search for a tree decomposition. One unit of effort is one pair of vertices
//! examined.

/// The base effort of each greedy search in `classify`: one or two seconds.
pub(super) const CLASSIFY_EFFORT: u64 = 30_000_000;
/// The additional effort for each arc, so that the search finishes on a low-width network of any
/// size.
pub(super) const CLASSIFY_EFFORT_PER_ARC: u64 = 16;

/// The ticks of one unit of effort.
pub(super) const TICKS_PER_EFFORT: usize = 10;
/// The setup effort for each vertex.
pub(super) const SETUP_EFFORT_PER_VERTEX: usize = 16;
/// The setup effort for each arc.
pub(super) const SETUP_EFFORT_PER_ARC: usize = 4;
/// Above this degree, computing the fill is not worth its cost.
pub(super) const MAX_FILL_DEGREE: u32 = 64;
/// One elimination can take seconds and gigabytes, so the limits are checked after joining this many
/// of the vertex's neighbours.
pub(super) const NEIGHBOURS_PER_CHECK: usize = 16;
/// For so many hubs, a bit for each pair takes 4 MiB and is faster than a hash set.
pub(super) const MAX_MATRIX_VERTICES: usize = 8192;

/// The approximate bytes of a vertex in a greedy search, including its queue entries.
pub(super) const VERTEX_BYTES: usize = 80;
/// The approximate bytes of an edge in two adjacency lists and a hash set, including spare capacity.
pub(super) const EDGE_BYTES: usize = 32;

/// The breadth-first passes of a sweep. The first two find a pseudo-peripheral vertex.
pub(super) const SWEEP_PASSES: u8 = 3;
