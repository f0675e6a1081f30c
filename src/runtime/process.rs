//! The memory caps that the operating system or a scheduler puts on this process.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

const MAX_DEFAULT_MEMORY_LIMIT: u64 = 2 << 30;
/// The default limit is the cap divided by this. The remainder is for allocations without a
/// reservation.
const CAP_PER_DEFAULT_LIMIT: u64 = 2;
/// The fraction of the unused rlimit that a run may reserve, whatever its `memory_limit`.
const RESERVABLE_HEADROOM_FRACTION: f64 = 2.0 / 3.0;
/// An rlimit counts thread stacks and malloc arenas in full. Each kind gets the rlimit divided by this.
const RLIMIT_PER_OVERHEAD: u64 = 8;
/// The default stack size of `std::thread`.
const THREAD_STACK_BYTES: u64 = 2 << 20;
/// The address space that glibc reserves for each arena but the first.
const MALLOC_ARENA_BYTES: u64 = 64 << 20;

/// The default memory limit in bytes: the lesser of 2 GiB and half of the process's own cap.
///
/// The cap is the least of `RLIMIT_AS`, `RLIMIT_DATA`, the memory limits of the process's cgroup
/// and its ancestors, and the Slurm allocation.
pub fn default_memory_limit() -> u64 {
    static CGROUP_CAP: LazyLock<Option<u64>> =
        LazyLock::new(|| read_cgroup_cap(|path| fs::read_to_string(path).ok()));
    let slurm_cap = read_slurm_cap(|name| std::env::var(name).ok());
    let caps = read_rlimits().into_iter().chain([*CGROUP_CAP, slurm_cap]).flatten();
    caps.map(|cap| cap / CAP_PER_DEFAULT_LIMIT).fold(MAX_DEFAULT_MEMORY_LIMIT, u64::min)
}

/// The bytes that a run can reserve from now on without exceeding an rlimit, if one is set.
pub(super) fn read_reservable_headroom() -> Option<u64> {
    let headrooms = read_rlimits().into_iter().zip(["VmSize:", "VmData:"]);
    let headrooms = headrooms.filter_map(|(rlimit, field)| {
        Some(rlimit?.saturating_sub(read_status_bytes(field).unwrap_or(0)))
    });
    headrooms.min().map(|headroom| (headroom as f64 * RESERVABLE_HEADROOM_FRACTION) as u64)
}

/// The number of threads whose stacks fit the rlimits; at least 1.
pub(crate) fn max_thread_count() -> usize {
    let rlimit = read_rlimits().into_iter().flatten().min();
    rlimit.map_or(usize::MAX, |bytes| {
        (bytes / RLIMIT_PER_OVERHEAD / THREAD_STACK_BYTES).max(1) as usize
    })
}

/// The value for glibc's `M_ARENA_MAX` under `RLIMIT_AS`, unless the user has set one.
///
/// By default glibc creates up to eight arenas for each core, which can exhaust the address space.
#[doc(hidden)]
pub fn max_malloc_arena_count() -> Option<u64> {
    let [address_space_limit, _] = read_rlimits();
    let applies = cfg!(all(target_os = "linux", target_env = "gnu"))
        && std::env::var_os("MALLOC_ARENA_MAX").is_none();
    Some(1 + address_space_limit.filter(|_| applies)? / RLIMIT_PER_OVERHEAD / MALLOC_ARENA_BYTES)
}

/// The soft `RLIMIT_AS` and `RLIMIT_DATA`.
#[cfg(any(target_os = "linux", target_os = "macos", target_os = "freebsd"))]
fn read_rlimits() -> [Option<u64>; 2] {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current)
}

#[cfg(not(any(target_os = "linux", target_os = "macos", target_os = "freebsd")))]
fn read_rlimits() -> [Option<u64>; 2] {
    [None; 2]
}

fn read_status_bytes(field: &str) -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(value.trim().strip_suffix(" kB")?.parse::<u64>().ok()? << 10)
}

/// The least memory limit of the process's cgroup and its ancestors, in cgroup v1 or v2.
fn read_cgroup_cap(read_file: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let memberships = read_file(Path::new("/proc/self/cgroup"))?;
    let read_cap = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
        let (mount_point, file_name) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|controller| controller == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // A container may mount its own group as the root, which is the last ancestor.
        let ancestors = Path::new(group.trim_start_matches('/')).ancestors();
        let paths = ancestors.map(|group| Path::new(mount_point).join(group).join(file_name));
        paths.filter_map(|path| read_file(&path)?.trim().parse::<u64>().ok()).min()
    };
    memberships.lines().filter_map(read_cap).min()
}

/// The allocation of `--mem` or `--mem-per-cpu`. Slurm states it in MiB, and 0 means no limit.
fn read_slurm_cap(read_variable: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let read_number = |name| read_variable(name)?.parse::<u64>().ok().filter(|&number| number > 0);
    let cpu_count =
        read_number("SLURM_CPUS_PER_TASK").or_else(|| read_number("SLURM_CPUS_ON_NODE"));
    let task_cap = read_number("SLURM_MEM_PER_CPU")
        .map(|mebibytes| mebibytes.saturating_mul(cpu_count.unwrap_or(1)));
    let mebibytes = read_number("SLURM_MEM_PER_NODE").into_iter().chain(task_cap).min()?;
    Some(mebibytes.saturating_mul(1 << 20))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find_value(entries: &[(&str, &str)], key: &Path) -> Option<String> {
        entries.iter().find(|entry| Path::new(entry.0) == key).map(|entry| entry.1.into())
    }

    #[test]
    fn cgroup_cap_is_the_least_limit_of_all_ancestors() {
        let read_cap = |files: &[_]| read_cgroup_cap(|path| find_value(files, path));
        let version_2 = [
            ("/proc/self/cgroup", "0::/slurm/job/step\n"),
            ("/sys/fs/cgroup/slurm/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/slurm/job/memory.max", "500\n"),
            ("/sys/fs/cgroup/slurm/memory.max", "900\n"),
        ];
        assert_eq!(read_cap(&version_2), Some(500));
        assert_eq!(read_cap(&version_2[..2]), None);
        let version_1_container = [
            ("/proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/docker/a\n0::/\n"),
            ("/sys/fs/cgroup/memory/other/memory.limit_in_bytes", "100\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n"),
        ];
        assert_eq!(read_cap(&version_1_container), Some(700));
    }

    #[test]
    fn slurm_cap_is_per_node_or_per_cpu() {
        let read_cap =
            |variables: &[_]| read_slurm_cap(|name| find_value(variables, Path::new(name)));
        assert_eq!(read_cap(&[("SLURM_MEM_PER_NODE", "800")]), Some(800 << 20));
        assert_eq!(read_cap(&[("SLURM_MEM_PER_NODE", "0")]), None);
        let per_cpu = [
            ("SLURM_MEM_PER_CPU", "100"),
            ("SLURM_CPUS_ON_NODE", "8"),
            ("SLURM_CPUS_PER_TASK", "2"),
        ];
        let caps = [1, 2, 3].map(|count| read_cap(&per_cpu[..count]));
        assert_eq!(caps, [100 << 20, 800 << 20, 200 << 20].map(Some));
    }
}
