//! Clients that keep a server as busy as one client can.

use std::{
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread,
    time::Instant,
};

use anyhow::{Result, anyhow, ensure};
use haltline::{
    Limits,
    proto::{put_map_request::Source, safety_service_client::SafetyServiceClient, *},
};
use prost::Message;

pub struct Neighbour {
    pub name: String,
    work: Work,
}

enum Work {
    Check(Frame),
    PutMap(Map),
}

fn line(points: usize, x: f64, step: f64, y: f64) -> Line {
    Line { x: (0..points).map(|index| x + step * index as f64).collect(), y: vec![y; points] }
}

/// As many objects, trajectory points and path points as the default limits allow, on ten lanes about the ego's.
pub fn largest_frames() -> Neighbour {
    let Limits { max_points, max_objects, max_total_points, .. } = Limits::default();
    let car = |index: usize| {
        let (x, y) = (30.0 + 8.0 * (index / 10) as f64, 3.5 * (index % 10) as f64 - 17.5);
        let path = line(max_total_points / max_objects, x, 1.0, y);
        let yaw = vec![0.0; path.x.len()];
        let paths = vec![PredictedPath { time_step: 0.1, x: path.x, y: path.y, yaw, confidence: None }];
        Object { id: index.to_string(), x, y, velocity: 10.0, length: 4.5, width: 1.8, paths, ..Default::default() }
    };
    let Line { x, y } = line(max_points, 0.0, 0.25, 0.0);
    let frame = Frame {
        trajectory: Some(Trajectory { x, y, velocity: vec![10.0; max_points], ..Default::default() }),
        objects: Some(Objects { items: (0..max_objects).map(car).collect() }),
        ..Default::default()
    };
    Neighbour { name: format!("the largest frames ({} MB)", frame.encoded_len() / 1_000_000), work: Work::Check(frame) }
}

/// 100,000 lanelets.
pub fn large_maps() -> Neighbour {
    let lanelet = |index: usize| {
        let (x, y) = (45.0 * (index % 250) as f64, 3.5 * (index / 250) as f64);
        let (left, right) = (Some(line(10, x, 5.0, y + 3.5)), Some(line(10, x, 5.0, y)));
        Lanelet { id: index.to_string(), left, right, ..Default::default() }
    };
    let map = Map { lanelets: (0..100_000).map(lanelet).collect(), ..Default::default() };
    Neighbour { name: format!("`PutMap` of {} MB", map.encoded_len() / 1_000_000), work: Work::PutMap(map) }
}

impl Neighbour {
    /// What `measure` gives while this client calls without a pause, and the mean seconds that one of its calls took.
    pub fn beside(&self, address: &str, measure: impl Fn() -> Result<f64>) -> Result<(f64, f64)> {
        let done = AtomicBool::new(false);
        thread::scope(|scope| {
            let calling = scope.spawn(|| self.call_until(address, &done));
            let measured = measure();
            done.store(true, Relaxed);
            Ok((measured?, calling.join().map_err(|_| anyhow!("the neighbour panicked"))??))
        })
    }

    #[tokio::main(flavor = "current_thread")]
    async fn call_until(&self, address: &str, done: &AtomicBool) -> Result<f64> {
        let mut client = SafetyServiceClient::connect(format!("http://{address}")).await?;
        let started = Instant::now();
        let mut calls = 0.0;
        while !done.load(Relaxed) {
            match &self.work {
                Work::Check(frame) => {
                    let reply = client.check(CheckRequest { frame: Some(frame.clone()), ..Default::default() }).await?;
                    ensure!(reply.into_inner().decision.is_some_and(|decision| decision.error.is_empty()));
                }
                Work::PutMap(map) => {
                    let reply = client.put_map(PutMapRequest { source: Some(Source::Map(map.clone())) }).await?;
                    // A map that the server still had would not be indexed again.
                    let map_id = reply.into_inner().info.unwrap_or_default().map_id;
                    client.delete_map(DeleteMapRequest { map_id }).await?;
                }
            }
            calls += 1.0;
        }
        Ok(started.elapsed().as_secs_f64() / calls)
    }
}
