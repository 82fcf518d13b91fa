//! OSI traces and CommonRoad's protobuf files. The samples were written with `betterosi`, `mcap` and `commonroad-io`.

use std::{f64::consts::FRAC_PI_2, fs, io::Write, path::Path};

use haltline::{
    IndexedMap, Limits, Monitor,
    formats::{MapOptions, read_map},
    proto::{self, ObjectKind},
};

use crate::support::*;

fn bytes(name: &str) -> Vec<u8> {
    fs::read(sample_path(name)).unwrap()
}

fn all_of(path: &Path) -> (proto::Map, Vec<proto::Frame>) {
    let loaded = runs_at(path, Some("all")).unwrap();
    let map = loaded.map.unwrap().map;
    assert_eq!(read_map(path, &MapOptions::default()).unwrap().map, map);
    (map, loaded.runs.iter().flat_map(|run| run.frames()).collect())
}

#[test]
fn both_layouts_of_commonroad_equal_its_xml() {
    let expected = all_of(&sample_path("traffic.xml"));
    assert_eq!(all_of(&sample_path("traffic.pb")), expected);
    assert_eq!(all_of(&sample_path("ZAM_Street-1_1_T-1.pb")), expected);
    assert_eq!(load(bytes("ZAM_Street-1.pb")).map, expected.0);
    assert_says(&refusal(bytes("ZAM_Street-1_1_T-1.pb")), "its map: ZAM_Street-1.pb was not sent");
    assert_says(&refusal(&bytes("traffic.pb")[..600]), "damaged or cut short");

    let Some(data) = real_data() else { return };
    let twins = [
        ("commonroad-pb/FRA_Anglet-1_1_T-1.pb", "commonroad/FRA_Anglet-1_1_T-1.xml"),
        ("commonroad-pb/BEL_Zwevegem-1_5_T-1.pb", "commonroad-pb/BEL_Zwevegem-1_5_T-1.xml"),
        ("commonroad-pb/BEL_Zwevegem-1_5_T-1-SC.pb", "commonroad-pb/BEL_Zwevegem-1_5_T-1.xml"),
    ];
    for (binary, xml) in twins {
        assert!(all_of(&data.join(binary)) == all_of(&data.join(xml)), "{binary}");
    }
}

#[test]
fn the_host_of_a_trace_is_the_ego() {
    let read = frames(bytes("street.osi"));
    assert_eq!(read.iter().map(|frame| frame.time).collect::<Vec<_>>(), [2.0, 2.5, 3.0]);
    assert_eq!(read[0].trajectory.as_ref().unwrap().x, [5.0, 10.0, 15.0]);
    let [barrier, walker, truck] = objects(&read[2]) else { panic!("the bridge is no obstacle") };
    assert_eq!((&*barrier.id, barrier.y, barrier.length), ("stationary:8", 5.0, 2.0));
    assert_eq!((walker.kind(), walker.y, walker.yaw), (ObjectKind::Pedestrian, -3.0, FRAC_PI_2));
    assert_eq!((truck.kind(), truck.x, truck.velocity), (ObjectKind::Truck, 56.0, -4.0));
    let red: Vec<_> = read.iter().map(|frame| frame.signals.as_ref().unwrap().red.concat()).collect();
    assert_eq!(red, ["", "362", ""]);
    let names: Vec<_> = runs(bytes("street.osi"), Some("all")).unwrap().runs.into_iter().map(|run| run.name).collect();
    assert_eq!(names, ["ego 5", "ego 7"]);
}

fn messages(mut trace: &[u8]) -> Vec<Vec<u8>> {
    let mut messages = Vec::new();
    while let Some(length) = trace.split_off(..4) {
        messages.push(trace.split_off(..u32::from_le_bytes(length.try_into().unwrap()) as usize).unwrap().to_vec());
    }
    messages
}

/// An MCAP file of one chunk, whose records `pack` compresses.
fn mcap(method: &str, pack: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let text = |text: &str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    let record = |opcode: u8, body: Vec<u8>| [&[opcode][..], &(body.len() as u64).to_le_bytes(), &body].concat();
    let mut records = record(3, [vec![1, 0], text("osi3.GroundTruth"), text("protobuf"), text("")].concat());
    records.extend(record(4, [vec![1, 0, 1, 0], text("truth"), text("protobuf"), text("")].concat()));
    for message in messages(&bytes("street.osi")) {
        records.extend(record(5, [vec![1, 0], vec![0; 20], message].concat()));
    }
    let packed = pack(&records);
    let size = |bytes: &[u8]| (bytes.len() as u64).to_le_bytes().to_vec();
    let chunk = [vec![0; 16], size(&records), vec![0; 4], text(method), size(&packed), packed].concat();
    [b"\x89MCAP0\r\n".to_vec(), record(1, vec![0; 8]), record(6, chunk), record(15, vec![0; 4])].concat()
}

fn lz4(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_trace_is_the_same_in_every_container() {
    let as_view = |truth: Vec<u8>| {
        let mut view = vec![7 << 3 | 2];
        prost::encode_length_delimiter(truth.len(), &mut view).unwrap();
        let view = [b"\x0a\x02\x08\x03".to_vec(), view, truth].concat();
        [(view.len() as u32).to_le_bytes().to_vec(), view].concat()
    };
    let trace = bytes("street.osi");
    let views = messages(&trace).into_iter().flat_map(as_view).collect();
    for file in [bytes("street.mcap"), mcap("", <[u8]>::to_vec), mcap("lz4", lz4), gzipped(&trace), views] {
        assert_eq!(frames(file), frames(&trace));
    }
    let cut = runs(&trace[..trace.len() - 9], None).unwrap();
    assert_eq!((cut.runs[0].frames().len(), &*cut.warnings[0]), (2, "the trace is cut short after message 2"));
}

#[test]
fn what_is_packed_is_bounded_after_unpacking() {
    let megabyte = vec![b' '; 1 << 20];
    assert_says(&refusal(gzipped(&megabyte).repeat(257)), "past the limit of 268435456 unzipped bytes");
    // A zstd frame of blocks that each repeat one byte 128 Ki times.
    let bomb = |_: &[u8]| [b"\x28\xb5\x2f\xfd\x00\x58".to_vec(), b"\x02\x00\x10\x00".repeat(2100)].concat();
    assert_says(&runs(mcap("zstd", bomb), None).unwrap_err().to_string(), "past the limit of 268435456 unzipped bytes");
}

#[test]
fn real_traces_stay_on_their_roads() {
    let Some(data) = real_data() else { return };
    // The counts and the first places are those that betterosi reads.
    let traces = [
        ("alks_cut-in", "straight_500m", 305, (31.4, -1.535)),
        ("pedestrian", "fabriksgatan", 434, (42.6987, -69.8783)),
    ];
    for (trace, map, count, start) in traces {
        let map = read_map(data.join(format!("osi/{map}.xodr")), &MapOptions::default()).unwrap().map;
        let map = std::sync::Arc::new(IndexedMap::new(&map, &Limits::default()).unwrap());
        let runs = runs_at(&data.join(format!("osi/{trace}.osi")), Some("all")).unwrap().runs;
        let ego = runs[0].frames().next().unwrap().ego.unwrap();
        assert_near(&[(ego.x, ego.y)], &[start], 1e-4);
        for run in runs {
            assert_eq!(run.frames().len(), count);
            let mut monitor = Monitor::new(&run.config, Some(map.clone()), &Limits::default()).unwrap();
            for frame in run.frames() {
                let findings = monitor.step(&frame, proto::Extras::default()).unwrap().findings;
                assert!(findings.iter().all(|finding| finding.reason() != proto::Reason::OffRoad), "{findings:?}");
            }
        }
    }
}
