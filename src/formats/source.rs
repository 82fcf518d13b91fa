//! Where a file's bytes come from, and those of the files that belong to it.

use std::{
    borrow::Cow,
    collections::BTreeMap,
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

use flate2::read::MultiGzDecoder;

use super::{
    error::{ReadError, Result},
    limits::{MAX_FILE_BYTES, MAX_PARTS, MAX_UNZIPPED_BYTES},
};
use crate::proto;

pub(super) const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

pub(super) struct Source<'a> {
    pub name: String,
    pub bytes: Cow<'a, [u8]>,
    /// Another file named this one.
    pub is_companion: bool,
    /// It has no bytes of its own, and stands for the files in it.
    pub is_folder: bool,
    companions: Companions<'a>,
}

#[derive(Clone)]
enum Companions<'a> {
    InFolder(PathBuf),
    /// A caller's names are only ever keys here, never paths.
    Sent(&'a BTreeMap<String, Vec<u8>>),
}

impl<'a> Source<'a> {
    pub fn open(path: &Path) -> Result<Self> {
        let mut source = Self::unread(path);
        if !source.is_folder {
            source.bytes = read_file(path).map_err(|error| error.in_file(path.display()))?.into();
        }
        Ok(source)
    }

    /// With its name and its companions, but no bytes.
    pub fn unread(path: &Path) -> Self {
        let is_folder = path.is_dir();
        let folder = if is_folder { path } else { path.parent().unwrap_or(Path::new("")) }.to_owned();
        Self {
            name: path.display().to_string(),
            bytes: Cow::default(),
            is_companion: false,
            is_folder,
            companions: Companions::InFolder(folder),
        }
    }

    pub fn sent(file: &'a proto::MapFile) -> Result<Self> {
        check_size(file.content.len() as u64).map_err(|error| error.in_file(&file.name))?;
        Ok(Self {
            name: file.name.clone(),
            bytes: (&file.content).into(),
            is_companion: false,
            is_folder: file.content.is_empty() && file.companions.keys().any(|name| is_tile(name)),
            companions: Companions::Sent(&file.companions),
        })
    }

    /// With the bytes that were packed, if the file is in gzip.
    pub fn unpacked(self) -> Result<Self> {
        if !self.bytes.starts_with(GZIP_MAGIC) {
            return Ok(self);
        }
        // A server bounds what is sent to it by its size, which says little of a packed file.
        let limit = if matches!(self.companions, Companions::Sent(_)) { MAX_UNZIPPED_BYTES } else { MAX_FILE_BYTES };
        let bytes =
            unpack(MultiGzDecoder::new(&*self.bytes), "gzip", limit).map_err(|error| error.in_file(&self.name))?;
        Ok(Self { bytes: bytes.into(), ..self })
    }

    /// The names of a folder's `.osm` files, in order. Autoware keeps them in a folder of their own, one level down.
    pub fn tiles(&self) -> Result<Vec<String>> {
        let mut names: Vec<String> = match &self.companions {
            Companions::Sent(files) => files.keys().filter(|name| is_tile(name)).cloned().collect(),
            Companions::InFolder(folder) => {
                let mut found =
                    ["", "lanelet2_map/", "lanelet2_map.osm/"].into_iter().map(|inner| tiles_in(folder, inner));
                found.find(|names| !names.is_empty()).unwrap_or_default()
            }
        };
        if names.len() > MAX_PARTS {
            return Err(ReadError::past_limit(MAX_PARTS, "files in a map"));
        }
        names.sort();
        Ok(names)
    }

    /// The file that this one calls `name`, if it is there.
    pub fn companion(&self, name: &str) -> Result<Option<Self>> {
        // Files made on Windows, and ROS maps that were moved after saving an absolute path.
        let with_slashes = name.replace('\\', "/");
        let bare = with_slashes.rsplit('/').next().unwrap_or(name);
        let mut names = [name, &with_slashes, bare].into_iter();
        match &self.companions {
            Companions::InFolder(folder) => {
                let path = names.map(|name| folder.join(name)).find(|path| path.is_file() || path.is_dir());
                path.map(|path| Ok(Self { is_companion: true, ..Self::open(&path)? })).transpose()
            }
            Companions::Sent(files) => Ok(names.find_map(|name| files.get(name)).map(|bytes| Self {
                name: name.to_owned(),
                bytes: bytes.into(),
                is_companion: true,
                is_folder: false,
                companions: self.companions.clone(),
            })),
        }
    }

    pub fn required_companion(&self, name: &str) -> Result<Self> {
        self.companion(name)?.ok_or_else(|| match &self.companions {
            Companions::InFolder(folder) => {
                ReadError::new(format_args!("there is no file {}", folder.join(name).display()))
            }
            Companions::Sent(_) => ReadError::new(format_args!("{name} was not sent: add it to the file's companions")),
        })
    }

    /// In lower case, without the dot.
    pub fn extension(&self) -> String {
        Path::new(&self.name).extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
    }

    pub fn stem(&self) -> String {
        super::printable(&Path::new(&self.name).file_stem().unwrap_or_default().to_string_lossy())
    }
}

fn is_tile(name: &str) -> bool {
    let bare = name.rsplit('/').next().unwrap_or(name).to_ascii_lowercase();
    !bare.starts_with('.') && bare.trim_end_matches(".gz").ends_with(".osm")
}

fn tiles_in(folder: &Path, inner: &str) -> Vec<String> {
    let files = fs::read_dir(folder.join(inner)).into_iter().flatten().flatten().filter(|entry| entry.path().is_file());
    let names = files.map(|entry| format!("{inner}{}", entry.file_name().to_string_lossy()));
    names.filter(|name| is_tile(name)).take(MAX_PARTS + 1).collect()
}

/// All that `decoder` gives, if that is no more than `limit`.
pub(super) fn unpack(decoder: impl Read, method: &str, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = decoder.take(limit + 1).read_to_end(&mut bytes);
    read.map_err(|error| ReadError::new(format_args!("the {method} data is damaged or cut short: {error}")))?;
    if bytes.len() as u64 > limit { Err(ReadError::past_limit(limit, "unzipped bytes")) } else { Ok(bytes) }
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error| ReadError::new(format_args!("cannot be read: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    check_size(size)?;
    // A pipe has no size to check beforehand.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(bytes.len() as u64)?;
    Ok(bytes)
}

fn check_size(size: u64) -> Result<()> {
    if size > MAX_FILE_BYTES { Err(ReadError::past_limit(MAX_FILE_BYTES, "bytes in a file")) } else { Ok(()) }
}
