//! Everyone around the ego: the objects that were sent, and the monitor's own view of some of them.

use super::{Tracked, Traffic};

/// Objects with paths that the monitor predicted, and those that are missing from the frame.
#[derive(Debug, Default)]
pub struct Predicted {
    pub traffic: Traffic,
    /// For each object that was sent, whether `traffic` has it. Empty: none.
    pub replaces: Vec<bool>,
}

#[derive(Clone, Copy)]
pub struct Crowd<'a> {
    pub sent: &'a Traffic,
    pub predicted: &'a Predicted,
    /// For each object that was sent, whether it is too far off to matter. Empty: none.
    pub out_of_reach: &'a [bool],
    /// How long ago the objects were sent.
    pub age: f64,
}

impl<'a> Crowd<'a> {
    pub fn objects(self) -> impl Iterator<Item = Tracked<'a>> {
        let is_as_sent = move |(index, _): &(usize, Tracked)| {
            self.predicted.replaces.get(*index) != Some(&true) && self.out_of_reach.get(*index) != Some(&true)
        };
        let as_sent = self.sent.aged(self.age).enumerate().filter(is_as_sent).map(|(_, object)| object);
        as_sent.chain(self.predicted.traffic.aged(self.age))
    }

    /// No object is faster, on any path.
    pub fn top_speed(self) -> f64 {
        self.sent.top_speed().max(self.predicted.traffic.top_speed())
    }

    /// Every course's number is below this.
    pub fn course_count(self) -> usize {
        self.sent.course_count().max(self.predicted.traffic.course_count())
    }
}
