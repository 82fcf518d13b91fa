//! Slips of units that show from frame to frame: things do not move as their yaws, speeds and the times say.

use super::slip::{Claim, Leg, Slip};
use crate::{geometry::Vec2, proto};

/// A leg is judged once it is this long, in m, and has this many frames: far more than a tracker's noise.
const LEG_LENGTH: f64 = 3.0;
const FEWEST_FRAMES: usize = 3;
/// What has not come that far in this many frames is no longer watched.
const MOST_FRAMES: usize = 300;
/// This many objects are watched at once, each at least this fast, in m/s.
const MOST_WATCHED: usize = 4;
const LEAST_SPEED: f64 = 0.5;
/// Each leg that shows a slip adds one, and each that rules it out takes one away, within these bounds.
const CONVINCED: i8 = 2;
const VOTES: [i8; 2] = [-4, 4];

#[derive(Clone, Default)]
pub(super) struct History {
    ego: Option<Watch>,
    objects: Vec<WatchedObject>,
    /// The ego's inputs and the objects' often come from different code.
    about_ego: Votes,
    about_objects: Votes,
}

#[derive(Clone, Copy)]
struct Watch {
    last: Claim,
    leg: Leg,
}

#[derive(Clone)]
struct WatchedObject {
    id: String,
    index: usize,
    watch: Watch,
}

/// For each slip.
#[derive(Clone, Copy, Default)]
struct Votes([i8; Slip::ALL.len()]);

impl History {
    pub fn observe(&mut self, frame: &proto::Frame, objects: Option<&[proto::Object]>) {
        if frame.reset {
            (self.ego, self.objects) = (None, Vec::new());
        }
        self.ego = frame.ego.and_then(|proto::Ego { x, y, yaw, velocity, .. }| {
            let claim = Claim { time: frame.time, position: Vec2::new(x, y), yaw, velocity };
            self.ego.map_or(Some(Watch::new(claim)), |watch| watch.after(claim, &mut self.about_ego))
        });
        let Some(items) = objects else { return };
        self.objects.retain_mut(|watched| {
            let is_it = |item: &proto::Object| item.id == watched.id;
            let index = Some(watched.index).filter(|&index| items.get(index).is_some_and(is_it));
            let Some(index) = index.or_else(|| items.iter().position(is_it)) else { return false };
            let Some(watch) = watched.watch.after(items[index].claim(frame.time), &mut self.about_objects) else {
                return false;
            };
            (watched.index, watched.watch) = (index, watch);
            true
        });
        for (index, item) in items.iter().enumerate() {
            if self.objects.len() == MOST_WATCHED {
                break;
            }
            if item.velocity.abs() >= LEAST_SPEED && item.rolls() && self.objects.iter().all(|it| it.index != index) {
                self.objects.push(WatchedObject {
                    id: item.id.clone(),
                    index,
                    watch: Watch::new(item.claim(frame.time)),
                });
            }
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = proto::Warning> {
        let of_objects = self.about_objects.convinced().map(|slip| {
            let owner =
                self.objects.first().map_or("objects.items".into(), |it| format!("objects.items[{}]", it.index));
            slip.warning(&owner, "time")
        });
        self.about_ego.convinced().map(|slip| slip.warning("ego", "time")).chain(of_objects)
    }
}

impl Watch {
    fn new(last: Claim) -> Self {
        Self { last, leg: Leg::default() }
    }

    fn after(mut self, claim: Claim, votes: &mut Votes) -> Option<Self> {
        self.leg.add(&self.last, &claim);
        if self.leg.steps >= FEWEST_FRAMES && self.leg.moved.length() >= LEG_LENGTH {
            votes.count(&self.leg);
            return Some(Self::new(claim));
        }
        (self.leg.steps < MOST_FRAMES).then_some(Self { last: claim, ..self })
    }
}

impl Votes {
    fn count(&mut self, leg: &Leg) {
        for (votes, slip) in self.0.iter_mut().zip(Slip::ALL) {
            let vote = leg.shows(slip).map_or(0, |shows| if shows { 1 } else { -1 });
            *votes = (*votes + vote).clamp(VOTES[0], VOTES[1]);
        }
    }

    fn convinced(self) -> impl Iterator<Item = Slip> {
        Slip::ALL.into_iter().zip(self.0).filter(|(_, votes)| *votes >= CONVINCED).map(|(slip, _)| slip)
    }
}
