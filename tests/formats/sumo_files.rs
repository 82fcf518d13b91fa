//! SUMO's networks and floating car data: a small one against arithmetic, and real ones against SUMO's own tools.

use std::{f64::consts::FRAC_PI_2, fs, process::Command};

use haltline::{
    formats::{MapOptions, RunOptions, read_map, read_runs},
    proto::ObjectKind,
};
use serde_json::Value;

use crate::support::*;

#[test]
fn a_lane_is_as_wide_as_it_says_about_its_shape() {
    let map = load(sample("junction.net.xml")).map;
    assert_eq!(ids(&map), [":J_0_0", ":J_1_0", ":J_2_0", "west_1", "south_0", "east_0"]);
    let west = lanelet(&map, "west_1");
    assert_eq!([points(&west.left), points(&west.right)], [[(0.0, 2.0), (50.0, 2.0)], [(0.0, -2.0), (50.0, -2.0)]]);
    assert_eq!(west.speed_limit, Some(13.89));
    assert_near(&points(&lanelet(&map, "east_0").left), &[(60.0, 1.6), (98.4, 1.6), (98.4, 40.0)], 1e-9);
    assert_eq!(points(&map.areas[0].outline).len(), 6);
}

#[test]
fn links_lead_through_internal_lanes_and_each_has_its_light_and_its_rank() {
    let map = load(sample("junction.net.xml")).map;
    for [from, to] in ["south_0", ":J_1_0", ":J_2_0", "east_0"].array_windows() {
        assert_eq!(lanelet(&map, from).successors, [*to]);
    }
    let line = &map.stop_lines[1];
    assert_eq!((&*line.signal_id, &*line.lanelets[0], &*line.toward[0]), ("J:1", "south_0", ":J_1_0"));
    assert_eq!(points(&line.line), [(53.0, -5.0), (57.0, -5.0)]);
    let yielding: Vec<_> = map.lanelets.iter().filter(|it| it.yields_to == [":J_0_0"]).map(|it| &*it.id).collect();
    assert_eq!(yielding, [":J_1_0", ":J_2_0"]);
    assert!(lanelet(&map, ":J_0_0").yields_to.is_empty());
}

#[test]
fn a_vehicle_lies_behind_its_bumper_and_its_angle_counts_from_north() {
    let loaded = runs(sample("junction.fcd.xml"), None).unwrap();
    assert_says(&loaded.warnings[0], r#"the type "city_bus" is taken as 12 m by 2.5 m"#);
    let frames: Vec<_> = loaded.runs[0].frames().collect();
    assert_eq!(frames.iter().map(|frame| frame.time).collect::<Vec<_>>(), [4.0, 4.5, 5.0]);
    assert_eq!(frames[0].trajectory.as_ref().unwrap().x, [7.5, 12.5, 17.5]);
    let [bus, person] = objects(&frames[0]) else { panic!("the rider is no object") };
    assert_near(&[(bus.x, bus.y), (bus.yaw, bus.velocity)], &[(55.0, -26.0), (FRAC_PI_2, 4.0)], 1e-9);
    assert_eq!((bus.kind(), &*person.id, person.kind()), (ObjectKind::Bus, "person:car", ObjectKind::Pedestrian));
}

#[test]
fn sizes_come_from_the_route_file_that_the_header_or_the_caller_names() {
    let folder = tempfile::tempdir().unwrap();
    let [fcd, routes] = ["out.xml", "town.rou.xml"].map(|name| folder.path().join(name));
    fs::write(&routes, r#"<routes><vType id="city_bus" vClass="bus" length="18"/></routes>"#).unwrap();
    let bus_length = |text: String, options: &RunOptions| {
        fs::write(&fcd, text).unwrap();
        objects(&read_runs(&fcd, options).unwrap().runs[0].frames().next().unwrap())[0].length
    };
    let mut options = RunOptions::default();
    let named = edited(&sample("junction.fcd.xml"), "<!--", r#"<!-- <route-files value="none.xml,town.rou.xml"/>"#);
    assert_eq!(bus_length(named, &options), 18.0);
    options.vehicle_types.push(routes);
    assert_eq!(bus_length(sample("junction.fcd.xml"), &options), 18.0);
}

#[test]
fn floating_car_data_may_be_a_table() {
    let table = "timestep_time;vehicle_id;vehicle_x;vehicle_y;vehicle_angle;vehicle_type;vehicle_speed\n3.50;;;;;;\n\
                 4.00;flow.0;10.00;0.00;90.00;DEFAULT_VEHTYPE;10.00\n4.50;flow.0;15.00;0.00;90.00;DEFAULT_VEHTYPE;10.00\n";
    let run = &runs(table, None).unwrap().runs[0];
    assert_eq!((&*run.name, run.frames().next().unwrap().trajectory.unwrap().x), ("ego flow.0", vec![7.5, 12.5]));
}

#[test]
fn longitudes_and_latitudes_are_refused() {
    let step = |time, x| {
        format!(r#"<timestep time="{time}"><vehicle id="a" x="{x}" y="52.5" angle="90" speed="9"/></timestep>"#)
    };
    let text = format!("<fcd-export>{}{}</fcd-export>", step(0, 13.4), step(1, 13.40013));
    assert_says(&runs(text, None).unwrap_err().to_string(), "--fcd-output.geo");
}

const SUMOLIB: &str = "
import json, sys, sumolib
net = sumolib.net.readNet(sys.argv[1], withInternal=True)
def onward(link): return link.getViaLaneID() or link.getToLane().getID()
def entry(link): return next(it for it in link.getFromLane().getOutgoing() if it is link).getViaLaneID()
def first(link):
    node = link.getJunction()
    normal = [it for it in node.getConnections() if not it.getFrom().getFunction()]
    return [entry(it) for it in normal if not link.getFrom().getFunction() and node.forbids(it, link)]
print(json.dumps({lane.getID(): {
    'shape': lane.getShape(), 'width': lane.getWidth(), 'speed': lane.getSpeed(),
    'links': [[onward(it), it.getTLSID() and f'{it.getTLSID()}:{it.getTLLinkIndex()}', first(it)] for it in lane.getOutgoing()],
} for edge in net.getEdges() for lane in edge.getLanes() if lane.allows('passenger') or lane.allows('emergency')}))";

#[test]
fn real_networks_agree_with_sumolib() {
    let Some(data) = real_data() else { return };
    for name in ["Town01", "multi_intersections"] {
        let path = data.join(format!("sumo/{name}.net.xml"));
        let output = Command::new("python3").args(["-c", SUMOLIB]).arg(&path).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        if errors.contains("No module named") {
            return skip("sumolib is not installed");
        }
        let lanes: serde_json::Map<String, Value> = serde_json::from_slice(&output.stdout).expect(&errors);
        let map = read_map(&path, &MapOptions::default()).unwrap().map;
        assert_eq!(map.lanelets.len(), lanes.len());
        for (id, lane) in &lanes {
            let read = lanelet(&map, id);
            assert_eq!(read.speed_limit, lane["speed"].as_f64());
            let shape: Vec<Xy> = serde_json::from_value(lane["shape"].clone()).unwrap();
            let (left, right) = (ends(&read.left), ends(&read.right));
            let middles = [0, 1].map(|end| (left[end].0.midpoint(right[end].0), left[end].1.midpoint(right[end].1)));
            assert_near(&middles, &[shape[0], shape[shape.len() - 1]], 0.11);
            assert!((gap(left[0], right[0]) - lane["width"].as_f64().unwrap()).abs() < 0.03, "{id}");
            let links: Vec<(String, String, Vec<String>)> = serde_json::from_value(lane["links"].clone()).unwrap();
            assert_eq!(read.successors.len(), links.len(), "{id}");
            for (onward, signal, first) in links {
                assert!(read.successors.contains(&onward), "{id}");
                let line = map.stop_lines.iter().find(|line| line.lanelets == [&**id] && line.toward == [&*onward]);
                assert_eq!(line.map_or("", |line| &line.signal_id), signal);
                if !id.starts_with(':') {
                    // Of a link's internal lanes, sumolib names the first.
                    let is_entry = |other: &&String| {
                        map.lanelets.iter().any(|it| !it.id.starts_with(':') && it.successors.contains(other))
                    };
                    let mut yields_to: Vec<_> = lanelet(&map, &onward).yields_to.iter().filter(is_entry).collect();
                    let mut first: Vec<_> = first.iter().collect();
                    yields_to.sort();
                    first.sort();
                    assert_eq!(yields_to, first, "{onward}");
                }
            }
        }
    }
}
