//! What a summary tells of one run.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{cli::check::player::Played, report::word, score::Least};

/// A figure that does not apply is `None`.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::cli::check) struct Row {
    pub file: String,
    pub run: String,
    pub frames: usize,
    pub duration: Option<f64>,
    pub contacts: Option<usize>,
    pub at_fault_contacts: Option<usize>,
    pub clearance: Option<f64>,
    pub clearance_time: Option<f64>,
    pub clearance_object_id: Option<String>,
    pub time_to_contact: Option<f64>,
    pub time_to_contact_time: Option<f64>,
    pub time_to_contact_object_id: Option<String>,
    pub distance: Option<f64>,
    pub off_road_time: Option<f64>,
    pub red_lights_run: Option<usize>,
    pub stopped_share: Option<f64>,
    pub slowed_share: Option<f64>,
    /// Their kinds.
    pub warnings: Vec<String>,
    pub failures: Vec<String>,
    pub error: Option<String>,
}

/// A column that can be required and compared.
pub(super) struct Figure {
    pub name: &'static str,
    /// `None` if it was not measured.
    pub value: fn(&Row) -> Option<f64>,
    /// 1 if more is worse, -1 if less is, and 0 if neither.
    pub worse: f64,
    /// A change within this is none.
    pub slack: f64,
}

const fn figure(name: &'static str, worse: f64, slack: f64, value: fn(&Row) -> Option<f64>) -> Figure {
    Figure { name, value, worse, slack }
}

pub(super) static FIGURES: [Figure; 12] = [
    figure("frames", 0.0, 0.0, |row| Some(row.frames as f64)),
    figure("duration", 0.0, 0.0, |row| row.duration),
    figure("contacts", 1.0, 0.0, |row| row.contacts.map(|count| count as f64)),
    figure("at_fault_contacts", 1.0, 0.0, |row| row.at_fault_contacts.map(|count| count as f64)),
    figure("clearance", -1.0, 0.05, |row| row.clearance.or(Some(f64::INFINITY))),
    figure("time_to_contact", -1.0, 0.05, |row| row.time_to_contact.or(Some(f64::INFINITY))),
    figure("distance", -1.0, 0.5, |row| row.distance),
    figure("off_road_time", 1.0, 0.05, |row| row.off_road_time),
    figure("red_lights_run", 1.0, 0.0, |row| row.red_lights_run.map(|count| count as f64)),
    figure("stopped_share", 1.0, 0.01, |row| row.stopped_share),
    figure("slowed_share", 1.0, 0.01, |row| row.slowed_share),
    figure("warnings", 1.0, 0.0, |row| Some(row.warnings.len() as f64)),
];

/// For people.
pub(super) fn shown(value: f64) -> String {
    if value.is_finite() { value.to_string() } else { "none".into() }
}

impl Row {
    pub fn of_run(file: &Path, run: &str, Played { tally, score }: &Played) -> Self {
        let score = score.clone().unwrap_or_default();
        let (nearest, soonest) = (score.closeness.clearance.as_ref(), score.closeness.time_to_contact.as_ref());
        let id = |least: &Least| least.object_id.to_string();
        let share = |frames: usize| Some(rounded(frames as f64 / tally.frames() as f64));
        let refusal = || format!("{} of {} frames were refused. {}", tally.refused, tally.frames(), tally.first_error);
        Self {
            file: file.display().to_string(),
            run: run.to_owned(),
            frames: tally.frames(),
            duration: Some(rounded(score.duration)),
            contacts: Some(score.contacts),
            at_fault_contacts: Some(score.at_fault_contacts),
            clearance: nearest.map(|it| rounded(it.value)),
            clearance_time: nearest.map(|it| rounded(it.time)),
            clearance_object_id: nearest.map(id),
            time_to_contact: soonest.map(|it| rounded(it.value)),
            time_to_contact_time: soonest.map(|it| rounded(it.time)),
            time_to_contact_object_id: soonest.map(id),
            distance: Some(rounded(score.distance)),
            off_road_time: score.off_road_time.map(rounded),
            red_lights_run: score.red_lights_run,
            stopped_share: share(tally.stop),
            slowed_share: share(tally.slowdown),
            warnings: tally.warnings.iter().map(|it| word(it.kind().as_str_name()).replace(' ', "_")).collect(),
            failures: Vec::new(),
            error: (tally.refused > 0).then(refusal),
        }
    }

    pub fn of_error(file: &Path, error: &anyhow::Error) -> Self {
        Self { file: file.display().to_string(), error: Some(format!("{error:#}")), ..Self::default() }
    }

    pub(super) fn title(&self) -> String {
        let is_the_files_own =
            self.run.is_empty() || Path::new(&self.file).file_stem().is_some_and(|it| *it == *self.run);
        if is_the_files_own { self.file.clone() } else { format!("{}, {}", self.file, self.run) }
    }
}

fn rounded(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}
