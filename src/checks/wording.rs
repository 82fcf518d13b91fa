//! Parts of the sentences in findings.

use std::fmt;

/// Shows a number to one decimal, several times faster than `{:.1}`.
pub struct Tenths(pub f64);

impl fmt::Display for Tenths {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let tenths = (self.0.abs() * 10.0 + 0.5) as u64;
        if self.0 < 0.0 && tenths > 0 {
            out.write_str("-")?;
        }
        (tenths / 10).fmt(out)?;
        out.write_str([".0", ".1", ".2", ".3", ".4", ".5", ".6", ".7", ".8", ".9"][(tenths % 10) as usize])
    }
}

/// Starts a sentence with a time from now.
pub struct When(pub f64);

impl fmt::Display for When {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.0 < 0.05 { out.write_str("Right now") } else { write!(out, "In {} s", Tenths(self.0)) }
    }
}

/// An object's id. One that would read as a figure, or as nothing, is called an object.
pub struct Name<'a>(pub &'a str);

impl fmt::Display for Name<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.0.chars().next() {
            None => out.write_str("an object"),
            Some(first) if first.is_alphabetic() => out.write_str(self.0),
            Some(_) => write!(out, "object {}", self.0),
        }
    }
}
