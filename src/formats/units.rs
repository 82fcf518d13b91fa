//! The units that files name, as factors to metres, seconds and radians.

use std::f64::consts::PI;

use super::text;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Quantity {
    Length,
    Time,
    Speed,
    Acceleration,
    Angle,
}

const FOOT: f64 = 0.3048;
pub(super) const KILOMETRES_AN_HOUR: f64 = 1.0 / 3.6;
pub(super) const DEGREE: f64 = PI / 180.0;

/// Each unit's spellings, in lower case and without marks: `m/s²` is `ms2`.
const UNITS: [(Quantity, &[&str], f64); 21] = [
    (Quantity::Length, &["m", "meter", "meters", "metre", "metres"], 1.0),
    (Quantity::Length, &["cm"], 0.01),
    (Quantity::Length, &["mm"], 0.001),
    (Quantity::Length, &["km"], 1000.0),
    (Quantity::Length, &["ft", "feet", "foot"], FOOT),
    (Quantity::Length, &["in", "inch", "inches"], 0.0254),
    (Quantity::Length, &["yd", "yard", "yards"], 3.0 * FOOT),
    (Quantity::Time, &["s", "sec", "secs", "second", "seconds"], 1.0),
    (Quantity::Time, &["ms", "msec", "millis", "milliseconds"], 1e-3),
    (Quantity::Time, &["us", "µs", "usec", "micros", "microseconds"], 1e-6),
    (Quantity::Time, &["ns", "nsec", "nanos", "nanoseconds"], 1e-9),
    (Quantity::Speed, &["ms", "mps"], 1.0),
    (Quantity::Speed, &["kmh", "kph", "kmph"], KILOMETRES_AN_HOUR),
    (Quantity::Speed, &["mph"], 0.44704),
    (Quantity::Speed, &["fts", "fps", "ftps"], FOOT),
    (Quantity::Speed, &["cms", "cmps"], 0.01),
    (Quantity::Acceleration, &["ms2", "mps2", "mss"], 1.0),
    (Quantity::Acceleration, &["fts2", "fps2", "ftps2"], FOOT),
    (Quantity::Acceleration, &["g"], 9.80665),
    (Quantity::Angle, &["rad", "radian", "radians"], 1.0),
    (Quantity::Angle, &["deg", "degree", "degrees"], DEGREE),
];

impl Quantity {
    pub fn factor(self, unit: &str) -> Option<f64> {
        let unit = words(unit).concat();
        UNITS.iter().find(|(quantity, names, _)| *quantity == self && names.contains(&&*unit)).map(|unit| unit.2)
    }

    /// The factor of the unit with which a column's name ends, as in `x_ft` or `speed (km/h)`.
    pub fn factor_in(self, name: &str) -> Option<f64> {
        let words = words(name);
        (1..words.len()).find_map(|from| self.factor(&words[from..].concat()))
    }
}

/// Whether a cell names a unit and nothing else, as those in a row under a header do.
pub(super) fn is_unit(cell: &str) -> bool {
    UNITS.iter().any(|(quantity, ..)| quantity.factor(cell).is_some())
}

/// Whether the unit in a column's name is `unit`. `None` if the name has none of that quantity.
pub(super) fn agree(name: &str, unit: &str) -> Option<bool> {
    UNITS.iter().find_map(|(quantity, ..)| Some(quantity.factor_in(name)? == quantity.factor(unit)?))
}

/// The first words of a name, in lower case: `xVelocity [m/s]` has `x`, `velocity`, `m` and `s`.
pub(super) fn words(name: &str) -> Vec<String> {
    const LONGEST_NAME: usize = 80;
    let mut spaced = String::new();
    let mut follows_lower_case = false;
    for character in name.chars().take(LONGEST_NAME) {
        if follows_lower_case && character.is_uppercase() {
            spaced.push(' ');
        }
        follows_lower_case = character.is_lowercase();
        spaced.extend(character.to_lowercase());
    }
    let spaced = spaced.replace('°', " deg ").replace('²', "2");
    spaced
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

/// A speed limit such as `50`, `50 km/h` or `15mph`, in m/s. `usual` is the factor of a bare number.
pub(super) fn speed_limit(written: &str, usual: f64) -> Option<f64> {
    let (number, unit) = written.split_at(written.find(char::is_alphabetic).unwrap_or(written.len()));
    let factor = if unit.is_empty() { usual } else { Quantity::Speed.factor(unit)? };
    Some(text::number(number)? * factor).filter(|speed| is_speed_limit(*speed))
}

/// Editors write 0 or a huge number where there is no limit.
pub(super) fn is_speed_limit(speed: f64) -> bool {
    speed > 0.0 && speed < 1000.0
}
