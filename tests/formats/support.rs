use std::{
    env, fs,
    io::Write,
    path::{Path, PathBuf},
};

use geo::{Distance, Euclidean, LineString, Point};
use haltline::{
    formats::{LoadedMap, LoadedRuns, ReadError, RunOptions, read_runs, read_sent_map},
    proto,
};

pub use crate::skip::skip;

pub type Xy = (f64, f64);

pub fn sample_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/samples").join(name)
}

pub fn sample(name: &str) -> String {
    fs::read_to_string(sample_path(name)).unwrap()
}

/// `text` with the first `from` replaced. An edit that misses would test nothing.
#[track_caller]
pub fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from} is not in the sample");
    text.replacen(from, to, 1)
}

/// A file as a client sends it, with the companions that the samples name.
pub fn map_file(content: impl AsRef<[u8]>) -> proto::MapFile {
    let companions = ["room.pgm", "centre_line.csv"].map(|name| (name.to_owned(), sample(name).into_bytes())).into();
    proto::MapFile { name: "upload".into(), content: content.as_ref().to_vec(), companions, ..Default::default() }
}

#[track_caller]
pub fn load(content: impl AsRef<[u8]>) -> LoadedMap {
    read_sent_map(&map_file(content)).unwrap()
}

#[track_caller]
pub fn refusal(content: impl AsRef<[u8]>) -> String {
    read_sent_map(&map_file(content)).unwrap_err().to_string()
}

/// Calls `read` with the path of a file that holds `content`.
pub fn with_file<T>(content: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(sample_path("centre_line.csv"), folder.path().join("centre_line.csv")).unwrap();
    let path = folder.path().join("input");
    fs::write(&path, content).unwrap();
    read(&path)
}

pub fn runs_at(path: &Path, ego: Option<&str>) -> Result<LoadedRuns, ReadError> {
    let mut options = RunOptions::default();
    options.ego = ego.map(str::to_owned);
    read_runs(path, &options)
}

pub fn runs(content: impl AsRef<[u8]>, ego: Option<&str>) -> Result<LoadedRuns, ReadError> {
    with_file(content, |path| runs_at(path, ego))
}

#[track_caller]
pub fn frames(content: impl AsRef<[u8]>) -> Vec<proto::Frame> {
    runs(content, None).unwrap().runs[0].frames().collect()
}

pub fn objects(frame: &proto::Frame) -> &[proto::Object] {
    &frame.objects.as_ref().unwrap().items
}

pub fn points(line: &Option<proto::Line>) -> Vec<Xy> {
    let line = line.as_ref().unwrap();
    line.x.iter().copied().zip(line.y.iter().copied()).collect()
}

pub fn ends(line: &Option<proto::Line>) -> [Xy; 2] {
    let points = points(line);
    [points[0], points[points.len() - 1]]
}

#[track_caller]
pub fn lanelet<'a>(map: &'a proto::Map, id: &str) -> &'a proto::Lanelet {
    map.lanelets.iter().find(|lanelet| lanelet.id == id).expect(id)
}

pub fn ids(map: &proto::Map) -> Vec<&str> {
    map.lanelets.iter().map(|lanelet| lanelet.id.as_str()).collect()
}

pub fn gap(a: Xy, b: Xy) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

/// How far the worst of `points` is from `line`.
pub fn farthest(points: &[Xy], line: &[Xy]) -> f64 {
    let line = LineString::from(line.to_vec());
    points.iter().map(|point| Euclidean.distance(&Point::from(*point), &line)).fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_near(got: &[Xy], expected: &[Xy], tolerance: f64) {
    let is_near = got.len() == expected.len() && got.iter().zip(expected).all(|(a, b)| gap(*a, *b) <= tolerance);
    assert!(is_near, "got {got:?}, expected {expected:?}");
}

#[track_caller]
pub fn assert_says(message: &str, part: &str) {
    assert!(message.contains(part), "{message:?} does not say {part:?}");
}

/// The folder with other people's files, which are not part of the repository.
pub fn real_data() -> Option<PathBuf> {
    let folder = env::var_os("HALTLINE_SHARED").map(|shared| Path::new(&shared).join("data"));
    if folder.is_none() {
        skip("HALTLINE_SHARED is not set");
    }
    folder
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
