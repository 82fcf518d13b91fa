use haltline::proto::*;
use serde_json::json;

use crate::scenes::*;

fn revised(frame: &Frame) -> Trajectory {
    only("rss", json!({}), None).step(frame, EVERYTHING).unwrap().revised_trajectory.unwrap()
}

#[test]
fn a_stop_gets_a_point_and_every_speed_before_it_allows_for_it() {
    let points = Vec::from_iter((0..=10).map(|point| (f64::from(point) * 10.0, 0.0)));
    // A wall across the road makes a stop at 59 − 6 m, and no slowdown.
    let revised =
        revised(&frame_on(0.0, trajectory(&points, 10.0), vec![car(60.0, 0.0, std::f64::consts::FRAC_PI_2, 0.0)]));
    assert_eq!(revised.x.len(), 12);
    assert_near(revised.x[6], 53.0);
    for (x, velocity) in revised.x.iter().zip(&revised.velocity) {
        assert_near(*velocity, f64::sqrt(4.0 * (revised.x[6] - x).max(0.0)).min(10.0));
    }
    assert_near(revised.time_from_start[2], 2.0);
    // The last 3 m, from √12 m/s at 2 m/s².
    assert_near(revised.time_from_start[6] - revised.time_from_start[5], f64::sqrt(3.0));
    assert!(revised.time_from_start.is_sorted() && revised.time_from_start[7] > 1000.0);
}

#[test]
fn with_nothing_found_it_is_the_callers_own() {
    let own = Trajectory {
        yaw: vec![0.0; 3],
        time_from_start: vec![1.0, 5.0, 6.0],
        ..trajectory(&[(0.0, 0.0), (9.0, 0.0), (30.0, 0.0)], 3.0)
    };
    assert_eq!(revised(&frame_on(0.0, own.clone(), vec![])), own);
}

#[test]
fn reversing_keeps_its_sign() {
    let revised =
        revised(&frame_on(0.0, trajectory(&[(0.0, 0.0), (-30.0, 0.0)], -2.0), vec![car(-11.0, 0.0, 1.0, 0.0)]));
    assert_eq!(revised.velocity, [-2.0, 0.0, 0.0]);
}

#[test]
fn an_input_stop_allows_no_speed() {
    let lost = Frame { ego: Some(Ego { y: 50.0, velocity: 10.0, ..Default::default() }), ..frame(0.0, vec![]) };
    assert!(revised(&lost).velocity.iter().all(|&velocity| velocity == 0.0));
}
