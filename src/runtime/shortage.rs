//! Messages for a denied memory reservation.

use super::RunControl;
use super::message::{Message, Setting, message};

/// Completes the sentence "... needs" for a denied reservation, and names the limit to raise. The
/// `required` bytes are compared with the limit if they exceed it, and otherwise with its remainder.
pub(crate) fn describe_shortage(required: Option<f64>, held: u64, control: &RunControl) -> Message {
    let (configured_limit, rlimit_share) = control.memory.configured_limits();
    let (limit, description, hint) = match rlimit_share {
        None => {
            let description =
                format!("the memory limit of {}", format_size(configured_limit as f64));
            (configured_limit, description, message!("{}", Setting::MemoryLimit))
        }
        Some(share) => (
            share,
            format!("the {} that the process's rlimit leaves for it", format_size(share as f64)),
            message!("the rlimit (ulimit -v, -d) and any {}", Setting::MemoryLimit),
        ),
    };
    let available = control.memory.available().saturating_add(held).min(limit);
    let exceeds = |required: f64, bytes| {
        required > bytes as f64 && format_size(required) != format_size(bytes as f64)
    };
    let shortage = match required {
        Some(required) if exceeds(required, limit) => {
            format!("at least {}, more than {description}", format_size(required))
        }
        Some(required) if exceeds(required, available) => format!(
            "at least {}, but only {} is left of {description}",
            format_size(required),
            format_size(available as f64)
        ),
        _ => format!("more than is left of {description}"),
    };
    message!("{}; raise {}", shortage, hint)
}

/// Formats `bytes` with a binary unit.
pub(crate) fn format_size(bytes: f64) -> String {
    let units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];
    let unit = ((bytes.max(1.0).log2() / 10.0) as usize).min(units.len() - 1);
    format!("{:.*} {}", unit.min(1), bytes / 1024f64.powi(unit as i32), units[unit])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortage_is_compared_with_the_limit_only_if_it_exceeds_it() {
        let control = &RunControl::from_memory_limit(150 << 20);
        let _reservation = control.memory.reserve(100 << 20).unwrap();
        let describe =
            |mebibytes: f64| describe_shortage(Some(mebibytes * 1048576.0), 0, control).to_text();
        for (mebibytes, expected) in [
            (200.0, "at least 200.0 MiB, more than the memory limit of 150.0 MiB;"),
            (
                57.1,
                "at least 57.1 MiB, but only 50.0 MiB is left of the memory limit of 150.0 MiB;",
            ),
            (50.01, "more than is left of the memory limit of 150.0 MiB;"),
        ] {
            assert!(describe(mebibytes).starts_with(expected), "{}", describe(mebibytes));
        }
    }
}
