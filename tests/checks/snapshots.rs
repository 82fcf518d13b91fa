use haltline::proto::*;
use serde_json::json;

use crate::{
    invariance::{decisions, varied},
    scenes::*,
};

const SNAPSHOT: Extras = Extras { snapshot: true, ..PLAIN };

fn snapshot_of_a_stop() -> Vec<u8> {
    monitor_of(&config(json!({})), None).step(&frame(1.0, vec![car(60.0, 0.0, 0.0, 0.0)]), SNAPSHOT).unwrap().snapshot
}

#[test]
fn a_new_monitor_for_every_frame_decides_as_one_does() {
    for seed in 0..6 {
        let mut scene = varied(seed);
        for frame in scene.frames.iter_mut().skip(1).step_by(2) {
            (frame.trajectory, frame.objects, frame.signals) = (None, None, None);
        }
        let mut resume: Option<Resume> = None;
        for (frame, expected) in scene.frames.iter().zip(decisions(&scene, SNAPSHOT)) {
            let mut monitor = monitor_of(scene.config.as_ref().unwrap(), scene.map.as_ref());
            resume.iter().for_each(|resume| monitor.resume(resume).unwrap());
            assert_eq!(monitor.step(frame, SNAPSHOT).unwrap(), expected);
            let Resume { trajectory, objects, .. } = resume.unwrap_or_default();
            let (trajectory, objects) = (frame.trajectory.clone().or(trajectory), frame.objects.clone().or(objects));
            resume = Some(Resume { snapshot: expected.snapshot, trajectory, objects });
        }
    }
}

#[test]
fn inputs_that_did_not_come_along_mean_stop() {
    let mut monitor = monitor_of(&config(json!({})), None);
    monitor.resume(&Resume { snapshot: snapshot_of_a_stop(), ..Default::default() }).unwrap();
    let decision = step(&mut monitor, &Frame { time: 1.1, ..Default::default() });
    assert!(finding(&decision, Reason::NoTrajectory).and(finding(&decision, Reason::StaleObjects)).is_some());
}

#[test]
fn every_damaged_snapshot_is_refused() {
    let (whole, mut monitor) = (snapshot_of_a_stop(), monitor_of(&config(json!({})), None));
    for place in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[place] ^= 1 << (place % 8);
        for snapshot in [flipped, whole[..place].to_vec()] {
            assert!(
                monitor.resume(&Resume { snapshot, ..Default::default() }).unwrap_err().to_string().contains("damaged")
            );
        }
    }
}

#[test]
fn a_snapshot_from_another_config_or_map_is_refused() {
    let (resume, map) = (Resume { snapshot: snapshot_of_a_stop(), ..Default::default() }, varied(0).map);
    let refusal = |config, map| monitor_of(&config, map).resume(&resume).map_err(|error| error.to_string());
    assert!(refusal(config(json!({"rss": {"min_duration": 0.6}})), None).unwrap_err().contains("another config"));
    assert!(refusal(config(json!({})), map.as_ref()).unwrap_err().contains("another map"));
    assert_eq!(refusal(config(json!({"rss": {"min_duration": 0.5}})), None), Ok(()));
}

/// Users keep snapshots, so these bytes must resume in every later release.
#[test]
fn a_snapshot_of_version_1_resumes() {
    use base64::Engine;
    let encoded = "AQoI8KyZL4JVBiEZAAAAAAAA8D8hAAAAAAAA8D8pAAAAAAAA8D86A2NhckIwCgNjYXISIMZLN4lBAEpAAAAAAAAAAAAAAAAAAADwPwAAAAAA\
                   AAAAGQAAAAAAAPA/clv2v0B9pGw=";
    let snapshot = base64::prelude::BASE64_STANDARD.decode(encoded).unwrap();
    let mut monitor = monitor_of(&config(json!({})), None);
    monitor.resume(&Resume { snapshot, ..Default::default() }).unwrap();
    assert_near(sole(step(&mut monitor, &frame(1.4, vec![]))).distance, 52.0);
    assert!(step(&mut monitor, &frame(1.5, vec![])).safe);
}
