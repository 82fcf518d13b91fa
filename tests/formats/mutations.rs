//! Seeded damage to each sample. A reader may refuse it, but must not panic, and what it accepts must be usable.

use std::fs;

use fastrand::Rng;
use haltline::{
    IndexedMap, Limits,
    formats::{read_configs, read_sent_map},
    proto,
};

use crate::{
    saved_differently::{CONFIGS, MAPS, RECORDINGS},
    scenarios::zipped,
    support::*,
};

const NUMBERS: [&str; 12] =
    ["0", "-1", "2", "0.5", "-40", "1e-300", "1e308", "-1e308", "NaN", "", "9223372036854775807", "1e7"];
const MARKS: &[u8] = b"<>/\"'=&;,.:#[]{}-* \n\0\xff\xc3";

fn mutated(sample: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.usize(1..4) {
        let from = rng.usize(..=bytes.len());
        let mut span = from..bytes.len().min(from + rng.usize(..40));
        let until =
            |from: usize, stop: fn(&u8) -> bool| from + bytes[from..].iter().take_while(|byte| !stop(byte)).count();
        let replacement = match rng.u8(..10) {
            0 => Vec::new(),
            1 => bytes[span.clone()].repeat(2),
            2 => {
                span.end = span.start;
                vec![rng.choice(MARKS).copied().unwrap()]
            }
            3 => {
                span.start = until(from, |byte| *byte == b'\n');
                span.end = until(bytes.len().min(span.start + 1), |byte| *byte == b'\n');
                bytes[span.clone()].repeat(2 * rng.usize(..2))
            }
            // Only damage that keeps the length gets past the outermost message of a binary file.
            4 | 5 => {
                span.end = bytes.len().min(from + 1);
                vec![rng.u8(..)]
            }
            _ => {
                span.start = until(from, u8::is_ascii_digit);
                span.end = until(span.start, |byte| !byte.is_ascii_digit() && *byte != b'.');
                rng.choice(NUMBERS).unwrap().into()
            }
        };
        bytes.splice(span, replacement);
    }
    bytes
}

/// `accepts` says whether a file was read. Both outcomes must occur, or the damage tests too little.
fn damage(name: &str, sample: &[u8], accepts: impl Fn(Vec<u8>) -> bool) {
    let rounds = std::env::var("HALTLINE_MUTATIONS").map_or(400, |rounds| rounds.parse().unwrap());
    let accepted = (0..rounds).filter(|&seed| {
        let bytes = mutated(sample, &mut Rng::with_seed(seed));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| accepts(bytes.clone())));
        outcome.unwrap_or_else(|_| panic!("{name}, seed {seed}:\n{}", String::from_utf8_lossy(&bytes)))
    });
    let accepted = accepted.count() as u64;
    assert!(accepted > 0 && accepted < rounds, "{name}: {accepted} of {rounds} were accepted");
}

fn is_usable(file: &proto::MapFile) -> bool {
    read_sent_map(file).is_ok_and(|loaded| {
        IndexedMap::new(&loaded.map, &Limits::default()).unwrap();
        true
    })
}

#[test]
fn maps() {
    for name in MAPS {
        damage(name, sample(name).as_bytes(), |bytes| is_usable(&map_file(bytes)));
    }
    for name in ["traffic.pb", "ZAM_Street-1.pb"] {
        damage(name, &fs::read(sample_path(name)).unwrap(), |bytes| is_usable(&map_file(bytes)));
    }
}

#[test]
fn companions() {
    let projected =
        sample("street.osm").replace("local_", "").replace(r#"lat="" lon="""#, r#"lat="35.68" lon="139.76""#);
    let projector =
        b"projector_type: TransverseMercator\nmgrs_grid: 54SUE\nmap_origin: {latitude: 35.6, longitude: 139.7}";
    let cases = [
        (sample("room.yaml"), "room.pgm", fs::read(sample_path("room.pgm")).unwrap()),
        (projected.clone(), "map_projector_info.yaml", projector.to_vec()),
        (projected, "map_projector_info.yaml", b"projector_type: MGRS\nmgrs_grid: 54SUE".to_vec()),
    ];
    for (map, name, companion) in cases {
        damage(name, &companion, |bytes| {
            let mut file = map_file(&map);
            file.companions.insert(name.to_owned(), bytes);
            is_usable(&file)
        });
    }
}

#[test]
fn recordings() {
    let archive = ("archive", zipped(&[("a.scn", &sample("overtake.scn"))]));
    let binaries = ["traffic.pb", "street.osi", "street.mcap"].map(|name| (name, fs::read(sample_path(name)).unwrap()));
    for (name, sample) in
        RECORDINGS.map(|name| (name, sample(name).into_bytes())).into_iter().chain([archive]).chain(binaries)
    {
        damage(name, &sample, |bytes| {
            runs(bytes, Some("all")).is_ok_and(|loaded| {
                assert!(loaded.runs.iter().all(|run| run.frames().count() > 0));
                true
            })
        });
    }
}

#[test]
fn configs() {
    for name in CONFIGS {
        damage(name, sample(name).as_bytes(), |bytes| with_file(bytes, |path| read_configs(&[path]).is_ok()));
    }
}
