//! Files that a command writes because a flag names them.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, ensure};

/// Fails before the work is done, and before an input is overwritten.
pub(super) fn ensure_usable<'a>(
    flag: &str,
    path: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> anyhow::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "{flag}: there is no folder {}", folder.display());
    ensure!(!path.is_dir(), "{flag}: {} is a folder", path.display());
    let is_it = |input| fs::canonicalize(input).is_ok_and(|input| fs::canonicalize(path).is_ok_and(|it| it == input));
    ensure!(!inputs.into_iter().any(is_it), "{flag}: {} is an input, and would be overwritten", path.display());
    Ok(())
}

pub(super) fn save(path: &Path, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> anyhow::Result<()> {
    let saved =
        File::create(path).map(BufWriter::new).and_then(|mut file| write(&mut file).and_then(|()| file.flush()));
    saved.with_context(|| format!("cannot write {}", path.display()))
}
