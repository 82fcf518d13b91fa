//! How much memory this process may use, as Linux tells it.

use std::{fs, path::Path};

use super::byte_size::ByteSize;

/// Where the system does not tell.
const ASSUMED: usize = 8 << 30;
/// In MiB. The program and what its allocator has yet to give back take up to 130, however small the budget.
const LEAST_HEADROOM: usize = 160;

pub(crate) fn default_budget() -> ByteSize {
    budget_within(memory_limit(Path::new("/")).unwrap_or(ASSUMED))
}

/// Three quarters, or less of a small limit. The rest is for the allocator and the kernel's buffers.
fn budget_within(limit: usize) -> ByteSize {
    let mebibytes = limit >> 20;
    let quarter = mebibytes / 4;
    ByteSize(mebibytes.saturating_sub(LEAST_HEADROOM).clamp(quarter, 3 * quarter).max(1) << 20)
}

/// The least of the machine's memory, and the limits of this process's control group and of those above it.
fn memory_limit(root: &Path) -> Option<usize> {
    let read = |path: &Path| fs::read_to_string(root.join(path)).unwrap_or_default();
    let mut limits = Vec::from_iter(kibibytes(&read(Path::new("proc/meminfo")), "MemTotal:"));
    for line in read(Path::new("proc/self/cgroup")).lines() {
        let (mount, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("sys/fs/cgroup", "memory.max", group),
            [_, kinds, group] if kinds.split(',').any(|kind| kind == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        // A container often sees its own group at the top, under whatever name.
        for folder in Path::new(group.trim_start_matches('/')).ancestors() {
            limits.extend(read(&Path::new(mount).join(folder).join(file)).trim().parse::<usize>());
        }
    }
    limits.into_iter().min()
}

/// The bytes in a line such as `VmRSS: 1024 kB`.
pub(crate) fn kibibytes(text: &str, name: &str) -> Option<usize> {
    let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_suffix("kB"))?;
    value.trim().parse::<usize>().ok()?.checked_mul(1024)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_with(files: &[(&str, &str)]) -> Option<usize> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        memory_limit(root.path())
    }

    #[test]
    fn a_small_container_keeps_more_than_a_quarter_free() {
        assert_eq!([4096, 512, 128].map(|limit| budget_within(limit << 20).0 >> 20), [3072, 352, 32]);
    }

    #[test]
    fn the_tightest_limit_counts_in_both_versions_of_control_groups() {
        let machine = ("proc/meminfo", "MemTotal:   8 kB\n");
        assert_eq!(limit_with(&[]), None);
        assert_eq!(
            limit_with(&[machine, ("proc/self/cgroup", "0::/"), ("sys/fs/cgroup/memory.max", "max")]),
            Some(8192)
        );
        let pod = ("sys/fs/cgroup/pod/memory.max", "4096\n");
        let container = ("sys/fs/cgroup/pod/app/memory.max", "max\n");
        assert_eq!(limit_with(&[machine, ("proc/self/cgroup", "0::/pod/app\n"), pod, container]), Some(4096));
        let top = ("sys/fs/cgroup/memory/memory.limit_in_bytes", "2048\n");
        assert_eq!(limit_with(&[machine, ("proc/self/cgroup", "5:cpu:/a\n4:memory:/docker/a\n"), top]), Some(2048));
    }
}
