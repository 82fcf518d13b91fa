//! How the cost grows with the number of candidates, and with a fleet.

use std::hint::black_box;

use anyhow::Result;
use haltline::{FleetScene, Limits, Monitor, proto};

use crate::{
    motorway::{fan, members, traffic},
    timing::{Target, fastest, print_row},
};

pub fn scaling() -> Result<()> {
    let (monitor, frame) = (Monitor::new(&proto::Config::default(), None, &Limits::default())?, traffic(20, 0.0));
    let frame = proto::Frame { ego: Some(proto::Ego { x: 75.0, velocity: 15.0, ..Default::default() }), ..frame };
    let [many, few] = [fan(1000), fan(100)];
    let rank = |candidates| drop(black_box(monitor.rank(&frame, candidates, None).expect("the scene is valid")));
    let [many, few] = fastest([&mut || rank(&many), &mut || rank(&few)]);
    print_row("10× the candidates, ranked", many, "100 candidates", few, Target::AtMost(12.0));
    let [large, small] = fastest([&mut fleet(2000)?, &mut fleet(200)?]);
    print_row("10× the fleet, on one road", large, "200 vehicles", small, Target::AtMost(12.0));
    Ok(())
}

/// Each call is a step of every vehicle, with time moving on.
fn fleet(count: u32) -> Result<impl FnMut()> {
    let limits = Limits::default();
    let monitors = (0..count).map(|_| Monitor::new(&proto::Config::default(), None, &limits));
    let (mut monitors, mut time) = (monitors.collect::<Result<Vec<_>, _>>()?, 0.0);
    Ok(move || {
        time += 0.1;
        let frame = traffic(count, time);
        let members = members(&frame);
        let scene = FleetScene::new(frame, &limits).expect("the scene is valid");
        for (monitor, member) in monitors.iter_mut().zip(&members) {
            black_box(monitor.step_in_fleet(&scene, member, proto::Extras::default()).expect("the member is valid"));
        }
    })
}
