//! Files that a command writes because a flag names them.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, ensure};
use tempfile::NamedTempFile;

/// Fails before the work is done, and before an input is overwritten.
pub(super) fn ensure_usable<'a>(
    flag: &str,
    path: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> anyhow::Result<()> {
    let folder = folder_of(path);
    ensure!(folder.is_dir(), "{flag}: there is no folder {}", folder.display());
    ensure!(!path.is_dir(), "{flag}: {} is a folder", path.display());
    let is_it = |input| fs::canonicalize(input).is_ok_and(|input| fs::canonicalize(path).is_ok_and(|it| it == input));
    ensure!(!inputs.into_iter().any(is_it), "{flag}: {} is an input, and would be overwritten", path.display());
    if let Some(target) = replaceable(path) {
        draft_for(&target).with_context(|| format!("{flag}: cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Writes beside `path` and renames, so that a write that fails or is interrupted leaves the previous file whole.
pub(super) fn save(path: &Path, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> anyhow::Result<()> {
    let fill = |file: File| {
        let mut file = BufWriter::new(file);
        write(&mut file)?;
        file.flush()
    };
    let saved = match replaceable(path) {
        None => File::create(path).and_then(fill),
        Some(target) => draft_for(&target).and_then(|draft| {
            fill(draft.as_file().try_clone()?)?;
            draft.as_file().sync_all()?;
            draft.persist(target).map(drop).map_err(|failure| failure.error)
        }),
    };
    saved.with_context(|| format!("cannot write {}", path.display()))
}

/// The file that `path` leads to, through any links. None for a device or a pipe, which is written to directly.
fn replaceable(path: &Path) -> Option<PathBuf> {
    const MOST_LINKS: usize = 40;
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) || path.starts_with("/dev/fd") || path == "/dev/stdout" {
        return None;
    }
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).last()
}

/// An empty, hidden file beside `target`, with the permissions that `target` has or would get.
fn draft_for(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::create_new(path);
    let draft = tempfile::Builder::new().prefix(".haltline-").make_in(folder_of(target), create)?;
    if target.exists() {
        // A rename would replace a file that is protected from writing.
        let previous = File::options().append(true).open(target)?;
        // Some file systems have no permissions to set.
        let _ = draft.as_file().set_permissions(previous.metadata()?.permissions());
    }
    Ok(draft)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
