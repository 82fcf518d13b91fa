//! What has got worse since an earlier summary.

use std::{fs, path::Path};

use anyhow::{Context, ensure};

use super::row::{FIGURES, Row, shown};

pub(super) struct Baseline(Vec<Row>);

impl Baseline {
    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let bytes = fs::read(path).with_context(|| format!("--baseline: {} cannot be read", path.display()))?;
        let is_none = || format!("--baseline: {} is no summary from --summary FILE.json", path.display());
        let rows: Vec<Row> = serde_json::from_str(&encoding_rs::UTF_8.decode(&bytes).0).with_context(is_none)?;
        ensure!(!rows.is_empty() && rows.iter().all(|row| !row.file.is_empty()), is_none());
        Ok(Self(rows))
    }

    /// Lines for people.
    pub(super) fn compare(&self, rows: &[Row]) -> Vec<String> {
        let (mut lines, mut is_matched) = (Vec::new(), vec![false; self.0.len()]);
        let (mut compared, mut worse) = (0, 0);
        for row in rows.iter().filter(|row| row.frames > 0) {
            let Some(index) = self.index_of(row) else {
                lines.push(format!("NEW {}", row.title()));
                continue;
            };
            is_matched[index] = true;
            compared += 1;
            let losses = losses(&self.0[index], row);
            if !losses.is_empty() {
                worse += 1;
                lines.push(format!("WORSE {}: {}", row.title(), losses.join(", ")));
            }
        }
        let missing = self.0.iter().zip(is_matched).filter(|(old, is_matched)| old.frames > 0 && !is_matched);
        lines.extend(missing.map(|(old, _)| format!("MISSING {}", old.title())));
        lines.push(format!("{worse} of {compared} runs are worse than in the baseline."));
        lines
    }

    /// By the file's path, or else by its name alone if only one run has that: today's files may lie in another folder.
    fn index_of(&self, row: &Row) -> Option<usize> {
        let same_run = (0..self.0.len()).filter(|&index| self.0[index].run == row.run && self.0[index].frames > 0);
        let has_its_name =
            |index: &usize| Path::new(&self.0[*index].file).file_name() == Path::new(&row.file).file_name();
        let mut by_name = same_run.clone().filter(has_its_name);
        let only_by_name = by_name.next().filter(|_| by_name.next().is_none());
        same_run.clone().find(|&index| self.0[index].file == row.file).or(only_by_name)
    }
}

fn losses(old: &Row, new: &Row) -> Vec<String> {
    let loss = |figure: &super::row::Figure| {
        let (was, is) = ((figure.value)(old)?, (figure.value)(new)?);
        ((is - was) * figure.worse > figure.slack).then(|| format!("{} {} -> {}", figure.name, shown(was), shown(is)))
    };
    FIGURES.iter().filter_map(loss).collect()
}
