//! What the columns of a track mean, and in which units.

use crate::formats::{
    error::{ReadError, Result, quoted},
    table,
    units::{self, Quantity},
};

/// The [`meaning`] of each column of a layout, from the most telling names to the least.
const LAYOUTS: [(Layout, [&str; 4]); 5] = [
    (Layout::CentreLine, ["x", "y", "wr", "wl"]),
    (Layout::Bounds, ["xl", "yl", "xr", "yr"]),
    (Layout::CentreLine, ["x", "y", "r", "l"]),
    (Layout::CentreLine, ["x", "y", "w", "w"]),
    (Layout::Bounds, ["x", "y", "x", "y"]),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// x, y, width to the right, width to the left.
    CentreLine,
    /// Left x, left y, right x, right y.
    Bounds,
}

pub struct Header {
    pub layout: Layout,
    pub columns: [usize; 4],
    names: Vec<String>,
}

impl Header {
    /// A header in a comment is often written by hand, with other delimiters than the rows have.
    pub fn find(line: &str, delimiter: char) -> Option<Self> {
        [delimiter, ',', ';', ' '].into_iter().find_map(|delimiter| {
            let names: Vec<String> = table::row(line, delimiter).into_iter().map(Into::into).collect();
            LAYOUTS.into_iter().find_map(|(layout, wanted)| {
                let mut meanings = meanings(line, delimiter);
                let [a, b, c, d] = wanted.map(|wanted| {
                    let column = meanings.iter().position(|meaning| meaning == wanted)?;
                    meanings[column].clear();
                    Some(column)
                });
                let is_certain = wanted != ["x", "y", "x", "y"] || meanings.len() == 4;
                Some(Self { layout, columns: [a?, b?, c?, d?], names: names.clone() }).filter(|_| is_certain)
            })
        })
    }

    /// Takes the units from a line under the header, if it has them.
    pub fn add_units(&mut self, line: &str, delimiter: char) -> Result<()> {
        table::add_units(&mut self.names, line, delimiter)
    }

    /// From the unit of each of the four columns to metres.
    pub fn factors(&self) -> Result<[f64; 4]> {
        let names = self.columns.map(|column| &self.names[column]);
        let has_no_scale =
            |name: &str| units::words(name).iter().any(|word| ["px", "pixel", "pixels", "deg"].contains(&&**word));
        if let Some(name) = names.iter().find(|name| has_no_scale(name)) {
            return Err(ReadError::new(format_args!(
                "the column {} must be in a unit of length, such as m",
                quoted(name)
            )));
        }
        let factors = names.map(|name| Quantity::Length.factor_in(name));
        let foreign = factors.iter().position(|factor| factor.is_some_and(|factor| factor != 1.0));
        if let (Some(foreign), Some(bare)) = (foreign, factors.iter().position(Option::is_none)) {
            let (bare, foreign) = (quoted(names[bare]), quoted(names[foreign]));
            return Err(ReadError::new(format_args!(
                "the column {bare} has no unit, and {foreign} is not in metres: end its name with one, such as _m or _ft"
            )));
        }
        Ok(factors.map(|factor| factor.unwrap_or(1.0)))
    }

    /// The column of the road's roll in TUM's 3D tracks, whose widths lie in the road's surface; and its factor to rad.
    pub fn banking(&self) -> Option<(usize, f64)> {
        let named =
            |wanted: &str| self.names.iter().position(|name| units::words(name).first().is_some_and(|it| it == wanted));
        let column = named("mu").and(named("phi"))?;
        Some((column, Quantity::Angle.factor_in(&self.names[column]).unwrap_or(1.0)))
    }
}

fn meanings(line: &str, delimiter: char) -> Vec<String> {
    table::row(line, delimiter).iter().map(|name| meaning(name)).collect()
}

pub fn names_x_and_y(line: &str, delimiter: char) -> bool {
    let meanings = meanings(line, delimiter);
    ["x", "y"].into_iter().all(|axis| meanings.iter().any(|meaning| meaning.trim_end_matches(['l', 'r']) == axis))
}

/// A column's quantity (`x`, `y`, `w`) and then its side (`l`, `r`), if it has one: `w_tr_right_m` is `wr`.
fn meaning(name: &str) -> String {
    let name = name.to_ascii_lowercase().replace("left", " l ").replace("right", " r ").replace("width", " w ");
    let words: Vec<_> = name.split(|character: char| !character.is_ascii_alphabetic()).collect();
    let has = |letter: &&str| {
        let is_pair = |word: &str| ["xl", "yl", "wl", "xr", "yr", "wr", "lx", "ly", "rx", "ry"].contains(&word);
        words.iter().any(|word| word == letter || (is_pair(word) && word.contains(letter)))
    };
    ["x", "y", "w", "l", "r"].into_iter().filter(has).collect()
}
