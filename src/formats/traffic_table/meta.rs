//! The two tables that lie beside `NN_tracks.csv` in highD, inD and their kin.

use std::collections::HashMap;

use crate::formats::{
    error::{Result, Warnings},
    source::Source,
    table, text,
};

/// From `NN_recordingMeta.csv`, in Hz.
pub fn frame_rate(tracks: &Source) -> Result<Option<f64>> {
    let rows = columns(tracks, "recordingMeta", [&["frameRate"]])?;
    Ok(rows.first().and_then(|[rate]| table::number(rate)))
}

/// The class of each track, from `NN_tracksMeta.csv`.
pub fn classes(tracks: &Source) -> Result<HashMap<String, String>> {
    Ok(columns(tracks, "tracksMeta", [&["trackId", "id"], &["class"]])?
        .into_iter()
        .map(|[id, class]| (id, class))
        .collect())
}

/// Some cells of each row. Each column may have one of several names.
fn columns<const N: usize>(tracks: &Source, part: &str, wanted: [&[&str]; N]) -> Result<Vec<[String; N]>> {
    let stem = tracks.stem();
    let Some(prefix) = stem.trim_end_matches(".csv").strip_suffix("tracks") else { return Ok(Vec::new()) };
    let Some(file) = tracks.companion(&format!("{prefix}{part}.csv"))? else { return Ok(Vec::new()) };
    let text = text::decode(&file.bytes, &mut Warnings::default()).map_err(|error| error.in_file(&file.name))?;
    let delimiter = table::delimiter(&text);
    let mut rows = table::lines(&text).map(|(_, line)| table::row(line, delimiter));
    let indices = rows.find_map(|names| {
        let index = |any: &[&str]| names.iter().position(|name| any.iter().any(|it| it.eq_ignore_ascii_case(name)));
        <[usize; N]>::try_from(wanted.into_iter().filter_map(index).collect::<Vec<_>>()).ok()
    });
    let Some(indices) = indices else { return Ok(Vec::new()) };
    let rows = rows.filter(|cells| cells.iter().any(|cell| !cell.is_empty()));
    Ok(rows.map(|cells| indices.map(|index| cells.get(index).map(ToString::to_string).unwrap_or_default())).collect())
}
