//! Config files: YAML or JSON in the shape of `Config`, and Autoware's parameter files.

mod autoware;
mod describe;

use std::path::Path;

pub(crate) use describe::describe_config;

use super::{
    document::{self, Node},
    error::{ReadError, Result, Warnings, printable},
    source::Source,
    text,
};
use crate::{InputError, Limits, Monitor, proto};

/// What a row of config files sets.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct LoadedConfig {
    /// Only the keys that the files set.
    pub config: proto::Config,
    /// What had no effect. Each names its file.
    pub warnings: Vec<String>,
}

/// Reads config files and merges them key by key; later files win. A bad value is an error that names its file.
pub fn read_configs(paths: &[impl AsRef<Path>]) -> Result<LoadedConfig, ReadError> {
    let mut loaded = LoadedConfig::default();
    let mut files = Vec::new();
    for path in paths {
        let source = Source::open(path.as_ref())?;
        let mut warnings = Warnings::default();
        let (tree, config) = read_config(&source, &mut warnings).map_err(|error| error.in_file(&source.name))?;
        loaded.config = loaded.config.overridden_by(&config);
        let name = printable(&source.name);
        loaded.warnings.extend(warnings.into_list().iter().map(|warning| format!("{name}: {warning}")));
        files.push((name, tree));
    }
    match Monitor::new(&loaded.config, None, &Limits::default()) {
        Ok(_) => Ok(loaded),
        Err(error) => Err(blame(&error, &files)),
    }
}

fn read_config(source: &Source, warnings: &mut Warnings) -> Result<(Node, proto::Config)> {
    let mut tree = document::parse(&text::decode(&source.bytes, warnings)?)?;
    if let Some(translated) = autoware::translate(&tree, warnings)? {
        tree = translated;
    }
    let config = document::to_message(&tree)?;
    Ok((tree, config))
}

/// Puts `error` on the line that set its field last.
fn blame(error: &InputError, files: &[(String, Node)]) -> ReadError {
    let setter = files.iter().rev().find_map(|(name, tree)| Some((name, line_of(tree, error.field())?)));
    match setter {
        Some((name, line)) => ReadError::at(line, error).in_file(name),
        None => ReadError::new(error).in_file(files.iter().map(|(name, _)| &**name).collect::<Vec<_>>().join(", ")),
    }
}

/// The line of a field such as `rss.profiles["parked"].extended_polygon_policy`, in either spelling.
fn line_of(tree: &Node, field: &str) -> Option<usize> {
    let plain = |name: &str| name.replace('_', "").to_lowercase();
    let keys = field.trim_start_matches("config.").split(['.', '[', ']', '"']).filter(|key| !key.is_empty());
    let mut node = tree;
    for key in keys {
        node = &node.entries().iter().find(|(name, _)| plain(name) == plain(key))?.1;
    }
    Some(node.line)
}
