//! A limit that every run must meet.

use std::str::FromStr;

use super::row::{FIGURES, Figure, Row, shown};

type Holds = fn(&f64, &f64) -> bool;

/// Longer signs first, since a shorter one starts them.
const SIGNS: [(&str, Holds); 6] =
    [(">=", f64::ge), ("<=", f64::le), ("==", f64::eq), (">", f64::gt), ("<", f64::lt), ("=", f64::eq)];

#[derive(Clone)]
pub(super) struct Requirement {
    figure: &'static Figure,
    sign: &'static str,
    holds: Holds,
    limit: f64,
}

impl FromStr for Requirement {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let form =
            || "must be a figure, a sign and a number, such as 'clearance>=0.3'; quote it, or the shell takes > and <";
        let (name, rest) = text.split_at(text.find(['<', '>', '=']).ok_or_else(form)?);
        let (sign, holds) = SIGNS.into_iter().find(|(sign, _)| rest.starts_with(sign)).ok_or_else(form)?;
        let limit = rest[sign.len()..].trim().parse().ok().filter(|limit: &f64| limit.is_finite()).ok_or_else(form)?;
        let figure = FIGURES.iter().find(|figure| figure.name == name.trim()).ok_or_else(|| {
            let names: Vec<&str> = FIGURES.iter().map(|figure| figure.name).collect();
            format!("there is no figure {:?}; there are {}", name.trim(), names.join(", "))
        })?;
        Ok(Self { figure, sign, holds, limit })
    }
}

impl Requirement {
    /// A figure that was not measured meets nothing.
    pub(super) fn failure_of(&self, row: &Row) -> Option<String> {
        let Self { figure: Figure { name, value, .. }, sign, holds, limit } = self;
        match value(row) {
            Some(value) if holds(&value, limit) => None,
            Some(value) => Some(format!("{name} is {}, not {sign} {limit}", shown(value))),
            None => Some(format!("{name} was not measured, for want of a map that tells it")),
        }
    }
}
