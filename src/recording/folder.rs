//! The folder of recordings, and the cap on its size.

use std::{
    fs::{self, OpenOptions},
    io::{self, Write},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use bytes::Bytes;
use tracing_subscriber::fmt::{
    format::Writer,
    time::{FormatTime, SystemTime},
};

use super::format::{MAPS_FOLDER, map_file_name};
use crate::wire::id_of_encoded;

/// Kept free for each open recording, so that it can always end, and say what is missing.
const ENDING_BYTES: u64 = 512;
/// How often a full folder is measured again, in case recordings were taken away.
const MEASURE_EVERY: Duration = Duration::from_secs(1);

/// Why frames were not recorded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Loss {
    Backlog,
    Cap,
    /// Someone took the file away while it was being written.
    Moved,
    Disk(io::ErrorKind),
}

impl std::fmt::Display for Loss {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Backlog => f.write_str("frames came faster than they could be written"),
            Self::Cap => f.write_str("the folder reached its size limit"),
            Self::Moved => f.write_str("their file was moved or deleted while it was being written"),
            Self::Disk(kind) => write!(f, "writing failed: {kind}"),
        }
    }
}

impl From<io::Error> for Loss {
    fn from(error: io::Error) -> Self {
        Self::Disk(error.kind())
    }
}

impl From<mcap::McapError> for Loss {
    fn from(_: mcap::McapError) -> Self {
        Self::Disk(io::ErrorKind::InvalidData)
    }
}

pub(super) struct Folder {
    path: PathBuf,
    cap: u64,
    used: u64,
    open_files: u64,
    measured: Instant,
    /// The last map that was stored, and its id. The next monitor most likely has the same.
    last_map: Option<(Bytes, String)>,
}

/// A file that is open only while it is written to: a descriptor for each monitor could starve the sockets.
pub(super) struct GrowingFile {
    path: PathBuf,
    length: u64,
}

impl Folder {
    /// Makes the folder if need be, and fails if it cannot be written to.
    pub(super) fn open(path: &Path, cap: u64) -> io::Result<Self> {
        fs::create_dir_all(path)?;
        let probe = path.join(new_name()).with_extension("probe");
        fs::File::create_new(&probe)?;
        fs::remove_file(probe)?;
        Ok(Self {
            path: path.into(),
            cap,
            used: size_of_recordings(path)?,
            open_files: 0,
            measured: Instant::now(),
            last_map: None,
        })
    }

    pub(super) fn ensure_room(&mut self, bytes: usize) -> Result<(), Loss> {
        let fits = |folder: &Self| folder.used + (folder.open_files + 1) * ENDING_BYTES + bytes as u64 <= folder.cap;
        if !fits(self) && self.measured.elapsed() >= MEASURE_EVERY {
            self.measured = Instant::now();
            self.used = size_of_recordings(&self.path)?;
        }
        if fits(self) { Ok(()) } else { Err(Loss::Cap) }
    }

    pub(super) fn create(&mut self, bytes: &[u8]) -> Result<GrowingFile, Loss> {
        self.ensure_room(bytes.len())?;
        let mut file = GrowingFile { path: self.path.join(new_name()), length: 0 };
        fs::File::create_new(&file.path)?;
        if let Err(loss) = self.write(&mut file, bytes) {
            fs::remove_file(&file.path)?;
            return Err(loss);
        }
        self.open_files += 1;
        tracing::info!(file = %file.path.display(), "recording");
        Ok(file)
    }

    /// Writes an encoded map into a file of its own, unless that is there, and returns its id.
    pub(super) fn store_map(&mut self, map: &Bytes) -> Result<String, Loss> {
        let known = self.last_map.take().filter(|(last, _)| std::ptr::eq(&last[..], &map[..]));
        let map_id = known.map_or_else(|| id_of_encoded(map), |(_, map_id)| map_id);
        self.last_map = Some((map.clone(), map_id.clone()));
        let folder = self.path.join(MAPS_FOLDER);
        let path = folder.join(map_file_name(&map_id));
        if !fs::metadata(&path).is_ok_and(|stored| stored.len() == map.len() as u64) {
            self.ensure_room(map.len())?;
            fs::create_dir_all(&folder)?;
            let mut draft = tempfile::Builder::new().make_in(&folder, |path| fs::File::create_new(path))?;
            draft.write_all(map)?;
            draft.persist(path).map_err(|failure| failure.error)?;
            self.used += map.len() as u64;
        }
        Ok(map_id)
    }

    pub(super) fn append(&mut self, file: &mut GrowingFile, bytes: &[u8]) -> Result<(), Loss> {
        self.ensure_room(bytes.len())?;
        self.write(file, bytes)
    }

    pub(super) fn end(&mut self, mut file: GrowingFile, bytes: &[u8]) -> Result<(), Loss> {
        let written = self.write(&mut file, bytes);
        self.forget(file);
        written
    }

    pub(super) fn forget(&mut self, _: GrowingFile) {
        self.open_files -= 1;
    }

    /// Writes all of `bytes` or none.
    fn write(&mut self, file: &mut GrowingFile, bytes: &[u8]) -> Result<(), Loss> {
        let mut handle = match OpenOptions::new().append(true).open(&file.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Err(Loss::Moved),
            opened => opened?,
        };
        if let Err(error) = handle.write_all(bytes) {
            handle.set_len(file.length)?;
            return Err(error.into());
        }
        file.length += bytes.len() as u64;
        self.used += bytes.len() as u64;
        Ok(())
    }
}

fn size_of_recordings(folder: &Path) -> io::Result<u64> {
    Ok(size_of_files(folder, "mcap")? + size_of_files(&folder.join(MAPS_FOLDER), "pb").unwrap_or(0))
}

fn size_of_files(folder: &Path, extension: &str) -> io::Result<u64> {
    let entries = fs::read_dir(folder)?.flatten();
    let files = entries.filter(|entry| entry.path().extension().is_some_and(|found| found == extension));
    Ok(files.filter_map(|entry| entry.metadata().ok()).map(|metadata| metadata.len()).sum())
}

/// The time in UTC, and a random part for servers that share a folder. Never the monitor's id, which is a secret.
fn new_name() -> String {
    let mut time = String::new();
    SystemTime.format_time(&mut Writer::new(&mut time)).unwrap_or_default();
    format!("{}-{:08x}.mcap", time.replace([':', '-'], ""), getrandom::u32().unwrap_or_default())
}
