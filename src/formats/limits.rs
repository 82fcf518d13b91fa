//! Bounds on what a file may hold, so that none takes unbounded time or memory. `docs/formats.md` lists them.

use super::error::{ReadError, Result};

pub(super) const MAX_FILE_BYTES: u64 = 1 << 30;
pub(super) const MAX_UNZIPPED_BYTES: u64 = 1 << 28;
/// Tiles of a divided map, and files that a map includes.
pub(super) const MAX_PARTS: usize = 100_000;
/// Levels of XML, JSON or YAML.
pub(super) const MAX_DEPTH: usize = 64;
/// Values in a JSON or YAML file.
pub(super) const MAX_VALUES: usize = 50_000_000;
/// Values that the aliases of a YAML file repeat.
pub(super) const MAX_ALIASED_VALUES: usize = 1_000_000;
/// Elements and attributes under one child of an XML root, which is all that is in memory at once.
pub(super) const MAX_XML_SUBTREE: usize = 2_000_000;
/// Points in a map, and states in a recording.
const MAX_POINTS: usize = 20_000_000;
/// Successors, and lanelets that stop lines govern. A few bytes of a file can imply many.
const MAX_LINKS: usize = 5_000_000;
const MAX_COMPARISONS: usize = 200_000_000;
pub(super) const MAX_GRID_CELLS: u64 = 400_000_000;
/// Bytes of a decoded image.
pub(super) const MAX_IMAGE_BYTES: u64 = 1 << 30;
pub(super) const MAX_ID_BYTES: usize = 128;

/// A running count that fails once it passes its limit.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    used: usize,
    limit: usize,
    unit: &'static str,
}

impl Budget {
    pub fn new(limit: usize, unit: &'static str) -> Self {
        Self { used: 0, limit, unit }
    }

    pub fn of_points() -> Self {
        Self::new(MAX_POINTS, "points")
    }

    /// For all files of one map together.
    pub fn of_bytes() -> Self {
        Self::new(MAX_FILE_BYTES as usize, "bytes in the files of a map")
    }

    pub fn of_links() -> Self {
        Self::new(MAX_LINKS, "links to lanelets")
    }

    /// For searches that compare each of some elements with each of others.
    pub fn of_comparisons() -> Self {
        Self::new(MAX_COMPARISONS, "comparisons between elements")
    }

    pub fn spend(&mut self, amount: usize) -> Result<()> {
        self.used = self.used.saturating_add(amount);
        if self.used > self.limit { Err(ReadError::past_limit(self.limit, self.unit)) } else { Ok(()) }
    }
}

pub(super) fn check_depth(depth: usize, line: usize) -> Result<()> {
    if depth > MAX_DEPTH { Err(ReadError::past_limit(MAX_DEPTH, "levels of nesting").on_line(line)) } else { Ok(()) }
}
