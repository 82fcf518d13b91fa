//! The ground between a left and a right bound.

use crate::geometry::{Segment, Vec2};

/// How far an open end continues, in m.
const CONTINUATION: f64 = 5.0;
/// The ends of a closed track are nearer than this, in m.
const CLOSING_GAP: f64 = 35.0;

/// Each bound has at least one point, and none twice in a row.
#[derive(Debug, Clone)]
pub struct Strip {
    pub left: Vec<Vec2>,
    pub right: Vec<Vec2>,
}

impl Strip {
    pub fn new(mut left: Vec<Vec2>, mut right: Vec<Vec2>) -> Self {
        for bound in [&mut left, &mut right] {
            bound.dedup_by(|next, kept| kept.distance(*next) < 1e-6);
        }
        Self { left, right }
    }

    pub fn bounds(&self) -> [&[Vec2]; 2] {
        [&self.left, &self.right]
    }

    pub fn looks_closed(&self) -> bool {
        self.bounds().iter().all(|bound| {
            bound[0].distance(bound[bound.len() - 1]) < CLOSING_GAP.min(Segment::chain_length(bound) / 4.0)
        })
    }

    /// With its ends joined. The bounds of a loop need not start abreast.
    pub(super) fn closed(mut self) -> Self {
        let start = self.left[0];
        let (seam, onward) =
            (Segment::new(start, self.right[0]), self.left.get(1).and_then(|&next| (next - start).unit()));
        // Where a track crosses itself, the nearest point may be on the other branch.
        let alike =
            |side: &Segment| side.span().unit().zip(onward).is_some_and(|(side, onward)| side.dot(onward) > 0.5);
        let abreast = Segment::ring(&self.right).enumerate().filter(|(_, side)| alike(side));
        let nearest =
            abreast.map(|(index, side)| (index, side.start.distance(start))).min_by(|a, b| a.1.total_cmp(&b.1));
        let inside_seam = Segment::new(seam.at(1e-3), seam.at(1.0 - 1e-3));
        let cuts_across =
            self.bounds().into_iter().flat_map(Segment::ring).any(|side| side.crossing(inside_seam).is_some());
        if let Some((index, least)) = nearest
            && (cuts_across || seam.span().length() > 2.0 * least + CONTINUATION)
        {
            self.right.rotate_left(index);
        }
        self.left.push(start);
        self.right.push(self.right[0]);
        Self::new(self.left, self.right)
    }

    pub(super) fn before_start(&self) -> Self {
        let [left, right] = continued(self.bounds().map(|bound| (bound[0], bound.get(1).copied())));
        Self::new(vec![left.end, left.start], vec![right.end, right.start])
    }

    pub(super) fn after_end(&self) -> Self {
        let ends = self.bounds().map(|bound| (bound[bound.len() - 1], bound.iter().nth_back(1).copied()));
        let [left, right] = continued(ends);
        Self::new(vec![left.start, left.end], vec![right.start, right.end])
    }

    /// The driving direction nearest to `point`.
    pub(super) fn direction_near(&self, point: Vec2) -> Vec2 {
        let directions = self.bounds().into_iter().filter_map(|bound| {
            let nearer = |a: &Segment, b: &Segment| a.distance_squared(point).total_cmp(&b.distance_squared(point));
            Segment::chain(bound).min_by(nearer)?.span().unit()
        });
        directions.fold(Vec2::ZERO, |sum, direction| sum + direction)
    }
}

/// Each bound's end, continued away from the point beside it. A bound of one point goes the other's way.
fn continued(ends: [(Vec2, Option<Vec2>); 2]) -> [Segment; 2] {
    let directions = ends.map(|(end, beside)| (end - beside?).unit());
    [0, 1].map(|side| {
        let direction = directions[side].or(directions[1 - side]).unwrap_or(Vec2::ZERO);
        Segment::new(ends[side].0, ends[side].0 + direction * CONTINUATION)
    })
}
