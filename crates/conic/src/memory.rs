//! Whether the process can have the memory that a step will need. Rust aborts when it cannot.

use std::fs::read_to_string;

/// A need below this is not worth asking about.
const SMALL: f64 = 64e6;

/// Says how much is needed, for a message, if the process cannot have that many more bytes.
pub fn shortage(bytes: f64) -> Option<String> {
    let fits = bytes < SMALL || bytes <= free().unwrap_or(f64::INFINITY) && can_reserve(bytes);
    (!fits).then(|| {
        format!("about {:.1} GB of memory, which is more than this process can have", bytes / 1e9)
    })
}

/// This sees a cap on the address space. The pages are never touched, so it costs nothing.
fn can_reserve(bytes: f64) -> bool {
    let mut block = Vec::<u8>::new();
    let is_granted = block.try_reserve_exact(bytes as usize).is_ok();
    std::hint::black_box(block);
    is_granted
}

/// Linux grants memory that it does not have, so the machine and the container are asked too.
fn free() -> Option<f64> {
    let status = read_to_string("/proc/meminfo").ok()?;
    let kilobytes = |key: &str| -> Option<f64> {
        let value = status.lines().find_map(|line| line.strip_prefix(key))?;
        value.split_whitespace().next()?.parse().ok()
    };
    let machine = 1024.0 * (kilobytes("MemAvailable:")? + kilobytes("SwapFree:").unwrap_or(0.0));
    let limits = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let limit = |path: &str| read_to_string(path).ok()?.trim().parse::<f64>().ok();
    Some(limits.into_iter().filter_map(limit).fold(machine, f64::min))
}

#[cfg(test)]
mod tests {
    use super::shortage;

    #[test]
    fn a_need_that_no_machine_meets_is_named() {
        assert_eq!(shortage(1e8), None);
        assert!(shortage(2e18).is_some_and(|need| need.contains("2000000000.0 GB")));
    }
}
