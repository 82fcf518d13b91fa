//! Reads one parameter: fills in its default, checks its range, and notes it in the fingerprint.

use std::{collections::BTreeMap, f64::consts::TAU, ops::RangeInclusive};

use sha2::{Digest, Sha256};

use crate::wire::{InputError, values::quoted};

type Range = RangeInclusive<f64>;

/// Added to a footprint, in m.
pub(super) const MARGIN: Range = 0.0..=100.0;
pub(super) const DISTANCE: Range = 0.0..=1e6;
pub(super) const DURATION: Range = 0.0..=1e9;
/// A time that is looked ahead or multiplied by a speed, in s.
pub(super) const HORIZON: Range = 0.0..=600.0;
pub(super) const SPEED: Range = 0.0..=crate::scene::MAX_SPEED;
pub(super) const SHARE: Range = 0.0..=1.0;
const RATE: Range = 0.01..=1e9;

/// The parameters that differ from their defaults, by path.
pub(super) struct Reader {
    changed: BTreeMap<String, String>,
    /// What the defaults of lengths are multiplied by.
    pub scale: f64,
}

impl Default for Reader {
    fn default() -> Self {
        Self { changed: BTreeMap::new(), scale: 1.0 }
    }
}

pub(super) struct Section<'a> {
    reader: &'a mut Reader,
    path: &'a str,
}

impl Reader {
    pub fn section<'a>(&'a mut self, path: &'a str) -> Section<'a> {
        Section { reader: self, path }
    }

    pub fn fingerprint(&self) -> [u8; 32] {
        self.changed
            .iter()
            .fold(Sha256::new(), |hash, (path, value)| hash.chain_update(format!("{path}={value}\n")))
            .finalize()
            .into()
    }
}

impl Section<'_> {
    pub fn number(
        &mut self,
        name: &str,
        field: &mut Option<f64>,
        default: f64,
        range: Range,
    ) -> Result<f64, InputError> {
        let value = self.take(name, field, default);
        if range.contains(&value) {
            return Ok(value);
        }
        Err(self.error(name, format!("must be from {} to {}, got {value:?}", range.start(), range.end())))
    }

    /// A length whose default follows the vehicle's size.
    pub fn length(
        &mut self,
        name: &str,
        field: &mut Option<f64>,
        default: f64,
        range: Range,
    ) -> Result<f64, InputError> {
        self.scaled(name, field, (default, self.reader.scale), range)
    }

    /// A speed or a reaction time. With the same brakes, these go with the root of the lengths.
    pub fn paced(
        &mut self,
        name: &str,
        field: &mut Option<f64>,
        default: f64,
        range: Range,
    ) -> Result<f64, InputError> {
        self.scaled(name, field, (default, self.reader.scale.sqrt()), range)
    }

    fn scaled(
        &mut self,
        name: &str,
        field: &mut Option<f64>,
        (for_a_car, factor): (f64, f64),
        range: Range,
    ) -> Result<f64, InputError> {
        // A car's default stays out of the fingerprint too, or a small vehicle's snapshot of version 1 would be foreign.
        let rounded = (for_a_car * factor * 1e4).round() / 1e4;
        let default = if *field == Some(for_a_car) { for_a_car } else { rounded };
        self.number(name, field, default, range)
    }

    /// A deceleration or a jerk, of either sign.
    pub fn rate(&mut self, name: &str, field: &mut Option<f64>, default: f64) -> Result<f64, InputError> {
        *field = field.map(f64::abs);
        self.number(name, field, default, RATE)
    }

    /// The cosine of an angle between headings, a hair lower so that equal angles do not differ by rounding.
    pub fn cosine(&mut self, name: &str, field: &mut Option<f64>, default: f64) -> Result<f64, InputError> {
        Ok(self.number(name, field, default, 0.0..=TAU)?.min(TAU / 2.0).cos() - 1e-9)
    }

    pub fn flag(&mut self, name: &str, field: &mut Option<bool>, default: bool) -> bool {
        self.take(name, field, default)
    }

    pub fn choice<T: Copy>(
        &mut self,
        name: &str,
        field: &mut Option<String>,
        default: &str,
        choices: &[(&str, T)],
    ) -> Result<T, InputError> {
        field.iter_mut().for_each(|word| word.make_ascii_lowercase());
        let value = self.take(name, field, default.to_owned());
        choices.iter().find(|(word, _)| *word == value).map(|&(_, choice)| choice).ok_or_else(|| {
            let words: Vec<String> = choices.iter().map(|(word, _)| quoted(word)).collect();
            self.error(name, format!("must be one of {}, got {}", words.join(", "), quoted(&value)))
        })
    }

    fn take<T: Clone + PartialEq + ToString>(&mut self, name: &str, field: &mut Option<T>, default: T) -> T {
        if let Some(value) = field.as_ref().filter(|value| **value != default) {
            self.reader.changed.insert(format!("{}.{name}", self.path), value.to_string());
        }
        field.get_or_insert(default).clone()
    }

    fn error(&self, name: &str, cause: String) -> InputError {
        InputError::new(format!("config.{}.{name}", self.path), cause)
    }
}
