//! OpenDRIVE against SUMO's `netconvert`, as a second reader and as a second producer.

use std::{fs, path::Path, process::Command};

use haltline::{
    formats::{MapOptions, read_map},
    proto,
};

use crate::support::*;

/// Runs one of SUMO's programs in `folder`, if it is installed.
fn run(folder: &Path, command: &str) -> Option<()> {
    let mut words = command.split_whitespace();
    let program = words.next().unwrap();
    let options = ["--precision", "4", "--offset.disable-normalization", "--xml-validation", "never"];
    let Ok(output) = Command::new(program).args(words).args(options).current_dir(folder).output() else {
        skip(&format!("{program} is not on the path: pip install eclipse-sumo"));
        return None;
    };
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(())
}

/// The centre line and the width of each lane outside the junctions.
fn lanes(net: &Path) -> Vec<(Vec<Xy>, f64)> {
    let text = fs::read_to_string(net).unwrap();
    let lanes = text.lines().filter(|line| line.contains("<lane id=") && !line.contains("id=\":"));
    let lane = |line: &str| {
        let attribute = |name: &str| line.split_once(&format!(" {name}=\""))?.1.split('"').next();
        let point = |text: &str| {
            let numbers: Vec<f64> = text.split(',').map(|number| number.parse().unwrap()).collect();
            (numbers[0], numbers[1])
        };
        (
            attribute("shape").unwrap().split(' ').map(point).collect(),
            attribute("width").unwrap_or("3.2").parse().unwrap(),
        )
    };
    lanes.map(lane).collect()
}

/// Each of SUMO's lanes must run down the middle of a lanelet, in its direction. Returns how many there are.
fn assert_agrees(map: &proto::Map, net: &Path) -> usize {
    let bounds: Vec<_> = map.lanelets.iter().map(|lanelet| [points(&lanelet.left), points(&lanelet.right)]).collect();
    let lanes = lanes(net);
    let mut worst: f64 = 0.0;
    for (centre, width) in &lanes {
        for &[from, to] in centre.array_windows().filter(|[from, to]| gap(*from, *to) > 0.1) {
            let scale = width / 2.0 / gap(from, to);
            let beside = |side: f64| {
                (
                    from.0.midpoint(to.0) - side * scale * (to.1 - from.1),
                    from.1.midpoint(to.1) + side * scale * (to.0 - from.0),
                )
            };
            let miss =
                |[left, right]: &[Vec<Xy>; 2]| farthest(&[beside(1.0)], left).max(farthest(&[beside(-1.0)], right));
            worst = worst.max(bounds.iter().map(miss).fold(f64::MAX, f64::min));
        }
    }
    println!("{} lanes agree to {worst:.4} m", lanes.len());
    assert!(worst < 0.02);
    lanes.len()
}

#[test]
fn town01_lies_where_netconvert_reads_it() {
    let (Some(data), folder) = (real_data(), tempfile::tempdir().unwrap()) else { return };
    let town = folder.path().join("town.xodr");
    fs::copy(data.join("opendrive/Town01.xodr"), &town).unwrap();
    if run(folder.path(), "netconvert --opendrive town.xodr --opendrive.curve-resolution 0.5 -o net.xml").is_some() {
        assert_eq!(
            assert_agrees(&read_map(town, &MapOptions::default()).unwrap().map, &folder.path().join("net.xml")),
            52
        );
    }
}

#[test]
fn what_netconvert_writes_is_read_as_it_was_meant() {
    let variants = [("", ""), ("--lefthand", ""), ("--lefthand", "--opendrive-output.lefthand-left")];
    for (side, style) in variants {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        let generate =
            format!("netgenerate --spider --spider.arm-number 5 --spider.circle-number 1 -L 2 {side} -o net.xml");
        let Some(()) = run(folder, &generate) else { return };
        run(folder, &format!("netconvert -s net.xml {side} {style} --opendrive-output out.xodr")).unwrap();

        let map = read_map(folder.join("out.xodr"), &MapOptions::default()).unwrap().map;
        assert_eq!(assert_agrees(&map, &folder.join("net.xml")), 5 * 2 * 2 * 2);
        assert!(map.lanelets.iter().all(|lanelet| !lanelet.successors.is_empty()), "{side} {style}");
    }
}
