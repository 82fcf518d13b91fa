//! The strides of all objects of one frame, each worked out when it is first wanted.

use std::cell::{Cell, OnceCell};

use super::{Slot, Stride};
use crate::{
    geometry::{Body, Effort, Vec2, greater, lesser},
    scene::Course,
};

/// After the first long slot an object gets long cells, unless a corner swings by this share of its width within one.
const SWING: f64 = 0.1;
/// What is kept of one course, which is nearly 10 s, and of all, which is about 8 MB. The rest is worked out each time.
const SLOTS_KEPT: usize = 16;
const MOST_KEPT: usize = 20_000;
const STEPS_PER_STRIDE: usize = 4;

type OfCourse = OnceCell<Box<[OnceCell<Box<Stride>>; SLOTS_KEPT]>>;

pub struct Strides {
    courses: usize,
    /// Whether an object goes on after its path ends.
    extrapolate: bool,
    /// By the courses' numbers. A frame with nothing near needs none.
    kept: OnceCell<Vec<OfCourse>>,
    room: Cell<usize>,
}

impl Strides {
    /// For courses with numbers below `courses`.
    pub fn new(courses: usize, extrapolate: bool) -> Self {
        Self { courses, extrapolate, kept: OnceCell::new(), room: Cell::new(MOST_KEPT) }
    }

    /// Hands `found` an object's strides up to `until`, in order, while it returns true. It skips the slots for which
    /// `may_matter` is false of a circle that holds the object throughout.
    #[inline]
    pub fn follow(
        &self,
        (body, course): (&Body, &Course),
        (until, effort): (f64, &Effort),
        may_matter: impl Fn(&Slot, Vec2, f64) -> bool,
        mut found: impl FnMut(&Stride) -> bool,
    ) {
        let known_until = if self.extrapolate { f64::INFINITY } else { greater(course.known_until(), 0.0) };
        let until = lesser(until, known_until);
        let matters = |slot: &Slot| {
            let half = (lesser(slot.end(), until) - slot.start) / 2.0;
            may_matter(slot, course.position_at(slot.start + half), body.radius() + course.path.speeds.end * half)
        };
        let make = |slot: Slot| {
            effort.spend(STEPS_PER_STRIDE + course.poses_in(slot.end() - slot.start) / 8);
            Stride::new(body, course.motion(), slot, known_until)
        };
        let keeps_straight = |stride: &Stride| 2.0 * f64::from(stride.turn) * body.radius() <= SWING * body.width();
        let mut spare = None;
        for long in Slot::long_until(until).take_while(|_| effort.spend(1)).filter(matters) {
            let whole = (long.start > 0.0).then(|| self.stride(course, long, make, &mut spare));
            let goes_on = match whole.filter(|stride| keeps_straight(stride)) {
                Some(stride) => found(stride),
                None => {
                    long.short_until(until).filter(matters).all(|it| found(self.stride(course, it, make, &mut spare)))
                }
            };
            if !goes_on {
                return;
            }
        }
    }

    /// One for which there is no room is put in `spare`.
    #[inline]
    fn stride<'a>(
        &'a self,
        course: &Course,
        slot: Slot,
        make: impl Fn(Slot) -> Stride,
        spare: &'a mut Option<Box<Stride>>,
    ) -> &'a Stride {
        let of_course = &self.kept.get_or_init(|| vec![OnceCell::new(); self.courses])[course.number];
        if let Some(stride) = of_course.get().and_then(|slots| slots.get(slot.number)?.get()) {
            return stride;
        }
        let stride = Box::new(make(slot));
        if slot.number >= SLOTS_KEPT || self.room.get() == 0 {
            return spare.insert(stride);
        }
        self.room.set(self.room.get() - 1);
        of_course.get_or_init(Box::default)[slot.number].get_or_init(|| stride)
    }
}
