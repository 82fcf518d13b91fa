//! What the columns of a table of tracks mean, by their names.

use std::collections::HashMap;

use crate::formats::{
    error::{ReadError, Result, quoted},
    units::{self, DEGREE, Quantity},
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning {
    Case,
    Id,
    Time,
    Frame,
    Kind,
    X,
    Y,
    /// Counter-clockwise from +x.
    Yaw,
    /// Clockwise from +y.
    Bearing,
    Speed,
    VelocityX,
    VelocityY,
    Acceleration,
    Length,
    Width,
}

/// Each meaning's names, without marks between their words. Where a table has several, the earliest counts.
const NAMES: [(Meaning, Option<Quantity>, &str); 15] = [
    (Meaning::Case, None, "caseid case scenarioid sceneid episode episodeid recordingid"),
    (Meaning::Id, None, "trackid objectid agentid actorid vehicleid vehid id track agent vehicle name"),
    (Meaning::Time, Some(Quantity::Time), "time timestamp t simtime simulationtime timesteptime stamp"),
    (Meaning::Frame, None, "frame frameid framenumber step timestep"),
    (Meaning::Kind, None, "kind agenttype objecttype class type category vehicletype label"),
    (
        Meaning::X,
        Some(Quantity::Length),
        "x xcenter xcentre centerx centrex posx xpos positionx xposition locationx vehiclex",
    ),
    (
        Meaning::Y,
        Some(Quantity::Length),
        "y ycenter ycentre centery centrey posy ypos positiony yposition locationy vehicley",
    ),
    (Meaning::Yaw, Some(Quantity::Angle), "yaw psi heading theta orientation yawangle headingangle angle"),
    (Meaning::Bearing, Some(Quantity::Angle), "bearing compass azimuth vehicleangle"),
    (Meaning::Speed, Some(Quantity::Speed), "speed velocity v vel vehiclespeed"),
    (Meaning::VelocityX, Some(Quantity::Speed), "vx xvelocity velocityx velx xvel speedx"),
    (Meaning::VelocityY, Some(Quantity::Speed), "vy yvelocity velocityy vely yvel speedy"),
    (
        Meaning::Acceleration,
        Some(Quantity::Acceleration),
        "acceleration lonacceleration accel acc a vehicleacceleration",
    ),
    (Meaning::Length, Some(Quantity::Length), "length len vehiclelength"),
    (Meaning::Width, Some(Quantity::Length), "width vehiclewidth"),
];

#[derive(Clone)]
pub struct Column {
    pub index: usize,
    /// As the file has it.
    pub name: String,
    /// To SI, if the name or the data set tells the unit.
    pub factor: Option<f64>,
    rank: usize,
}

/// A family of tables whose names mean something of their own.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Plain,
    /// x and y are a box's upper left corner in an image, and `width` and `height` its sides along them.
    HighD,
    /// Also rounD, exiD and uniD. Headings are in degrees.
    InD,
    /// Floating car data as a table. x and y are the front bumper.
    Sumo,
}

pub struct Header {
    pub dialect: Dialect,
    columns: HashMap<Meaning, Column>,
}

impl Header {
    /// `renamed` holds the names that `--column` gives in place of the file's.
    pub fn read(names: &[String], renamed: &[(String, String)]) -> Result<Self> {
        let has = |wanted: &str| names.iter().any(|name| units::words(name).concat() == wanted);
        let dialect = match () {
            () if has("xcenter") && has("tracklifetime") => Dialect::InD,
            () if has("xvelocity") && has("height") && has("frame") && !has("length") => Dialect::HighD,
            () if has("timesteptime") => Dialect::Sumo,
            () => Dialect::Plain,
        };
        let mut columns: HashMap<Meaning, Column> = HashMap::new();
        for (index, name) in names.iter().enumerate() {
            let given =
                renamed.iter().find(|(old, _)| old.trim().eq_ignore_ascii_case(name)).map(|(_, new)| new.as_str());
            let in_dialect = match (dialect, units::words(name).concat().as_str()) {
                (Dialect::HighD, "width") => "length",
                (Dialect::HighD, "height") => "width",
                (Dialect::InD, "heading") => "yaw_deg",
                _ => name,
            };
            let Some((meaning, mut column)) = column(given.unwrap_or(in_dialect), index)? else {
                match given.filter(|new| !new.eq_ignore_ascii_case("ignore")) {
                    Some(new) => {
                        return Err(ReadError::new(format_args!("--column: {} is no known name", quoted(new))));
                    }
                    None => continue,
                }
            };
            column.name.clone_from(name);
            column.rank = if given.is_some() { 0 } else { column.rank + 1 };
            match columns.get(&meaning) {
                Some(other) if other.rank == column.rank && other.factor == column.factor => {
                    let (name, other) = (quoted(name), quoted(&other.name));
                    return Err(ReadError::new(format_args!(
                        "the columns {other} and {name} mean the same: rename one, or drop it with --column NAME=ignore"
                    )));
                }
                Some(other) if other.rank <= column.rank => {}
                _ => columns.extend([(meaning, column)]),
            }
        }
        Ok(Self { dialect, columns })
    }

    pub fn get(&self, meaning: Meaning) -> Option<&Column> {
        self.columns.get(&meaning)
    }

    /// The columns that a recording needs and this header lacks.
    pub fn missing(&self) -> Vec<&'static str> {
        let needed: [(_, &[_]); 4] = [
            ("time", &[Meaning::Time, Meaning::Frame]),
            ("id", &[Meaning::Id]),
            ("x", &[Meaning::X]),
            ("y", &[Meaning::Y]),
        ];
        needed.into_iter().filter(|(_, any)| any.iter().all(|it| self.get(*it).is_none())).map(|it| it.0).collect()
    }

    /// Beside lengths in feet, one without a unit may be in feet or in metres.
    pub fn check_lengths(&self) -> Result<()> {
        let lengths = [Meaning::X, Meaning::Y, Meaning::Length, Meaning::Width].map(|meaning| self.get(meaning));
        let mut lengths = lengths.into_iter().flatten();
        let foreign = lengths.clone().find(|column| column.factor.is_some_and(|factor| factor != 1.0));
        match (foreign, lengths.find(|column| column.factor.is_none())) {
            (Some(foreign), Some(bare)) => Err(bare.in_doubt(
                &format!("has no unit, and {} is not in metres", quoted(&foreign.name)),
                &format!("{}_m", bare.name),
            )),
            _ => Ok(()),
        }
    }
}

impl Column {
    pub fn in_doubt(&self, why: &str, example: &str) -> ReadError {
        ReadError::new(format_args!(
            "the column {} {why}: say what it holds, as in --column {}",
            quoted(&self.name),
            quoted(&format!("{}={example}", self.name))
        ))
    }
}

/// A name is a known one, and then perhaps a unit.
fn column(name: &str, index: usize) -> Result<Option<(Meaning, Column)>> {
    let words = units::words(name);
    for split in (1..=words.len()).rev() {
        let stem = words[..split].concat();
        let unit = match &words[split..] {
            [word, unit @ ..] if word == "in" && !unit.is_empty() => unit.concat(),
            unit => unit.concat(),
        };
        for (meaning, quantity, names) in NAMES {
            let Some(rank) = names.split(' ').position(|known| known == stem) else { continue };
            let factor = quantity.and_then(|quantity| quantity.factor(&unit));
            if unit.is_empty() || factor.is_some() {
                let factor = factor.or((meaning == Meaning::Bearing).then_some(DEGREE));
                return Ok(Some((meaning, Column { index, name: name.to_owned(), factor, rank })));
            }
            if quantity.is_some() && split + 1 == words.len() && name.contains(['(', '[']) {
                return Err(
                    Column { index, name: name.to_owned(), factor, rank }.in_doubt("has an unknown unit", "ignore")
                );
            }
        }
    }
    Ok(None)
}
