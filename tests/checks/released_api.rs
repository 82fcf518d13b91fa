//! The library's names and signatures in release 0.1.0. The test is that this compiles. Only add to it.
//!
//! The messages of `proto` are left to `buf breaking`.

#![allow(clippy::type_complexity)]

use std::{error::Error, fmt::Debug, path::PathBuf, sync::Arc};

use haltline::{
    IndexedMap, InputError, Limits, Monitor,
    formats::{self, LoadedConfig, LoadedMap, LoadedRuns, MapOptions, ReadError, Run, RunOptions},
    proto::{self, Config, Decision, Extras, Frame, GeoPoint, Map, MapFile, Resume, Trajectory},
};

type SharedMap = Arc<IndexedMap>;

const _: fn(&Config, Option<SharedMap>, &Limits) -> Result<Monitor, InputError> = Monitor::new;
const _: fn(&Config, Option<SharedMap>, &Limits) -> Result<Monitor, InputError> = Monitor::without_history;
const _: fn(&mut Monitor, &Frame, Extras) -> Result<Decision, InputError> = Monitor::step;
const _: fn(&Monitor, &Frame, &[Trajectory], Extras) -> Result<Vec<Decision>, InputError> = Monitor::check_candidates;
const _: fn(&mut Monitor, &Config) -> Result<(), InputError> = Monitor::update_config;
const _: fn(&mut Monitor, Option<SharedMap>) = Monitor::set_map;
const _: fn(&Monitor) -> Option<&SharedMap> = Monitor::map;
const _: fn(&Monitor) -> Config = Monitor::config;
const _: fn(&mut Monitor, &Resume) -> Result<(), InputError> = Monitor::resume;

const _: fn(&Map, &Limits) -> Result<IndexedMap, InputError> = IndexedMap::new;
const _: fn(&Map) -> String = IndexedMap::id_of;
const _: fn(&IndexedMap) -> &str = IndexedMap::id;
const _: fn(&IndexedMap) -> usize = IndexedMap::memory_bytes;
const _: fn(&InputError) -> &str = InputError::field;

const _: fn(&Limits) -> [usize; 3] = |it| [it.max_points, it.max_total_points, it.max_objects];
const _: fn(&Limits) -> [usize; 3] = |it| [it.max_paths, it.max_candidates, it.max_steps];
const _: fn(&Limits) -> [f64; 2] = |it| [it.max_trajectory_length, it.max_coordinate];

const _: fn(&Config, &Config) -> Config = Config::overridden_by;
const _: fn(f64, String) -> Decision = Decision::refusal;
const _: &[u8] = proto::FILE_DESCRIPTOR_SET;

const _: fn(PathBuf, &MapOptions) -> Result<LoadedMap, ReadError> = formats::read_map;
const _: fn(&MapFile) -> Result<LoadedMap, ReadError> = formats::read_sent_map;
const _: fn(PathBuf, &RunOptions) -> Result<LoadedRuns, ReadError> = formats::read_runs;
const _: fn(&[PathBuf]) -> Result<LoadedConfig, ReadError> = formats::read_configs;
const _: fn(&ReadError) -> Option<usize> = ReadError::line;

const _: fn(MapOptions) -> (Option<GeoPoint>, Option<Arc<dyn Fn(f64) + Send + Sync>>) = |it| (it.origin, it.progress);
const _: fn(RunOptions) -> (Option<String>, bool, MapOptions) = |it| (it.ego, it.skip_map, it.map);
const _: fn(LoadedMap) -> (Map, &'static str, String) = |it| (it.map, it.format, it.coordinate_frame);
const _: fn(LoadedMap) -> [Vec<String>; 2] = |it| [it.warnings, it.left_out];
const _: fn(LoadedRuns) -> (Vec<Run>, Option<LoadedMap>, Vec<String>) = |it| (it.runs, it.map, it.warnings);
const _: fn(LoadedConfig) -> (Config, Vec<String>) = |it| (it.config, it.warnings);
const _: fn(Run) -> (usize, Option<Frame>) = |it| (it.frames().len(), it.frames().next());
const _: fn(Run) -> (String, Config) = |it| (it.name, it.config);

const fn is_sendable<T: Debug + Send>() {}
const fn is_shareable<T: Debug + Send + Sync>() {}
const fn is_data<T: Debug + Clone + Send + Sync>() {}
const fn is_options<T: Default + Clone + Send + Sync>() {}
const fn is_error<T: Error + Clone + Eq + Send + Sync>() {}

const _: () = {
    is_sendable::<Monitor>();
    is_shareable::<IndexedMap>();
    is_data::<(Limits, LoadedMap, LoadedRuns, LoadedConfig, Run)>();
    is_options::<(Limits, MapOptions, RunOptions, LoadedConfig)>();
    is_error::<InputError>();
    is_error::<ReadError>();
};
