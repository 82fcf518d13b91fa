//! Cubic polynomials, and the piecewise ones that give widths and offsets along a road.

use crate::formats::{error::Result, xml::Element};

/// The coefficients of 1, x, x² and x³.
#[derive(Clone, Copy, Default)]
pub struct Cubic(pub [f64; 4]);

impl Cubic {
    /// Reads the attributes `names`. Only all four missing is an error: some producers leave out zeros.
    pub fn read(element: &Element, names: [&str; 4]) -> Result<Self> {
        if names.iter().all(|name| element.attribute(name).is_none()) {
            element.required_attribute(names[0])?;
        }
        let [a, b, c, d] = names.map(|name| element.optional_number(name).map(Option::unwrap_or_default));
        Ok(Self([a?, b?, c?, d?]))
    }

    pub fn at(self, x: f64) -> f64 {
        let [a, b, c, d] = self.0;
        a + x * (b + x * (c + x * d))
    }

    pub fn slope(self, x: f64) -> f64 {
        let [_, b, c, d] = self.0;
        b + x * (2.0 * c + x * 3.0 * d)
    }

    /// The same curve, with x counted from `start`.
    fn counted_from(self, start: f64) -> Self {
        let [_, _, c, d] = self.0;
        Self([self.at(start), self.slope(start), c + 3.0 * d * start, d])
    }
}

/// A function of the distance s along a road. Each cubic holds from its own start to the next; before the first it is 0.
#[derive(Clone, Default)]
pub struct Profile(Vec<(f64, Cubic)>);

impl Profile {
    /// Each record starts at `base` plus its attribute `start`.
    pub fn read<'a>(records: impl Iterator<Item = &'a Element<'a>>, start: &str, base: f64) -> Result<Self> {
        let piece = |record: &Element| {
            Ok((base + record.optional_number(start)?.unwrap_or(0.0), Cubic::read(record, ["a", "b", "c", "d"])?))
        };
        let mut pieces = records.map(piece).collect::<Result<Vec<_>>>()?;
        pieces.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Self(pieces))
    }

    /// Makes the first piece hold from `s` on, if it starts later.
    pub fn starting_by(mut self, s: f64) -> Self {
        if let Some((start, cubic)) = self.0.first_mut().filter(|(start, _)| *start > s) {
            (*start, *cubic) = (s, cubic.counted_from(s - *start));
        }
        self
    }

    pub fn is_zero(&self) -> bool {
        self.0.iter().all(|(_, cubic)| cubic.0 == [0.0; 4])
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The cubic that holds at `s`, with x counted from `origin`.
    pub fn piece(&self, s: f64, origin: f64) -> Cubic {
        let piece = self.0[..self.0.partition_point(|(start, _)| *start <= s)].last();
        piece.map(|(start, cubic)| cubic.counted_from(origin - start)).unwrap_or_default()
    }

    pub fn at(&self, s: f64) -> f64 {
        self.piece(s, s).0[0]
    }

    /// Where pieces start, strictly between `from` and `to`.
    pub fn starts(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let later = &self.0[self.0.partition_point(|(start, _)| *start <= from)..];
        later.iter().map(|(start, _)| *start).take_while(move |start| *start < to)
    }

    /// This plus `factor` times `other`, between `from` and `to`.
    pub fn plus(&self, factor: f64, other: &Self, [from, to]: [f64; 2]) -> Self {
        let mut starts: Vec<_> = self.starts(from, to).chain(other.starts(from, to)).chain([from]).collect();
        starts.sort_by(f64::total_cmp);
        starts.dedup();
        let sum = |s| {
            let (own, added) = (self.piece(s, s).0, other.piece(s, s).0);
            (s, Cubic(std::array::from_fn(|power| own[power] + factor * added[power])))
        };
        Self(starts.into_iter().map(sum).collect())
    }
}
