//! Sizes as flags and messages write them.

use std::{fmt, str::FromStr};

/// A number of bytes, written as `4096`, `512KiB`, `64MiB` or `2GiB`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ByteSize(pub(crate) usize);

const UNITS: [(&str, usize); 4] = [("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10), ("B", 1)];

impl FromStr for ByteSize {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let with_unit = UNITS.iter().find_map(|&(name, unit)| Some((text.strip_suffix(name)?, unit)));
        let (count, unit) = with_unit.unwrap_or((text, 1));
        let bytes = count.trim().parse::<usize>().ok().and_then(|count| count.checked_mul(unit));
        bytes.filter(|&bytes| bytes > 0).map(Self).ok_or("must be a positive size, such as 4096, 512KiB, 64MiB or 2GiB")
    }
}

impl fmt::Display for ByteSize {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, unit) = UNITS.into_iter().find(|&(_, unit)| self.0.is_multiple_of(unit)).unwrap_or(("B", 1));
        write!(out, "{}{name}", self.0 / unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_and_written_with_their_units() {
        assert_eq!("3MiB".parse(), Ok(ByteSize(3_145_728)));
        assert_eq!("1000".parse(), Ok(ByteSize(1000)));
        assert_eq!(ByteSize(1_536 * 1024).to_string(), "1536KiB");
        for bad in ["", "0", "-1", "1.5GiB", "64MB", "99999999999999GiB"] {
            assert!(bad.parse::<ByteSize>().is_err(), "{bad}");
        }
    }
}
