//! The resident set size of the process, and tuning of glibc's allocator.

/// The worker's initial heap is `memory_limit / INITIAL_HEAP_DIVISOR`, and at most this.
const MAX_INITIAL_HEAP_BYTES: u64 = 16 << 20;
const INITIAL_HEAP_DIVISOR: u64 = 64;

pub(super) fn read_rss() -> Option<u64> {
    Some(memory_stats::memory_stats()?.physical_mem as u64)
}

/// glibc grows a non-main arena by one page per system call, which can take a sixth of a short run.
/// Freeing a large block makes it serve the next one from that arena, which then keeps its size.
/// The blocks are never touched, but count towards `RLIMIT_AS`.
pub(super) fn pregrow(memory_limit: u64) {
    let size = (memory_limit / INITIAL_HEAP_DIVISOR).min(MAX_INITIAL_HEAP_BYTES) as usize;
    for _ in 0..2 {
        drop(std::hint::black_box(Vec::<u8>::with_capacity(size)));
    }
}

/// Under `RLIMIT_AS`, re-executes the program with `MALLOC_ARENA_MAX`, which glibc reads only at
/// startup. Returns if that is not needed or fails.
#[cfg(unix)]
pub(super) fn limit_malloc_arenas() {
    use std::os::unix::process::CommandExt;
    let Some(arena_count) = crate::max_malloc_arena_count() else { return };
    let mut arguments = std::env::args_os();
    let (Ok(program), Some(name)) = (std::env::current_exe(), arguments.next()) else { return };
    let mut command = std::process::Command::new(program);
    _ = command.arg0(name).args(arguments).env("MALLOC_ARENA_MAX", arena_count.to_string()).exec();
}
