use fastrand::Rng;

use super::{Slot, Stride};
use crate::geometry::{
    Column, Pose, Vec2, lerp,
    random::{Wander, any_box},
    vectorised,
};

#[test]
fn the_bounds_of_a_cell_hold_the_body_throughout_and_are_tight_on_a_straight() {
    let (mut random, mut straight) = (Rng::with_seed(1), 0);
    for round in 0..300 {
        let (body, wander) = (any_box(&mut random), Wander::new(&mut random));
        let is_straight = wander.poses[0][2] == wander.poses[3][2];
        straight += usize::from(is_straight);
        for slot in Slot::until(3.0) {
            let stride = Stride::new(&body, wander.motion(), slot, 3.0);
            let [half_lengths, half_widths]: [Column; 2] = vectorised!(simd => {
                let bounds = stride.bounds(simd, Vec2::ZERO);
                [bounds.half_length.into(), bounds.half_width.into()]
            });
            for index in 0..stride.cells_until(3.0) {
                let (during, mut reach) = (stride.during(index), Vec2::ZERO);
                for sample in 0..=10 {
                    let [x, y, yaw] = wander.pose_at(lerp(during.start, during.end, f64::from(sample) / 10.0));
                    for corner in body.corners_at(Pose::new(x, y, yaw)) {
                        let corner = stride.grounds.rect(index).pose.to_local(corner);
                        reach = Vec2::new(reach.x.max(corner.x.abs()), reach.y.max(corner.y.abs()));
                    }
                }
                let spare = [f64::from(half_lengths[index]) - reach.x, f64::from(half_widths[index]) - reach.y];
                let allowed = 0.0..if is_straight { 0.01 } else { f64::INFINITY };
                assert!(spare.iter().all(|it| allowed.contains(it)), "round {round}, {during:?}: {spare:?} to spare");
            }
        }
    }
    assert!(straight > 50);
}
