//! Where a file's bytes come from, and those of the files that belong to it.

use std::{
    borrow::Cow,
    collections::BTreeMap,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use super::{
    error::{ReadError, Result},
    limits::MAX_FILE_BYTES,
};
use crate::proto;

pub(super) struct Source<'a> {
    pub name: String,
    pub bytes: Cow<'a, [u8]>,
    /// Another file named this one.
    pub is_companion: bool,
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
        let bytes = read_file(path).map_err(|error| error.in_file(path.display()))?;
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        Ok(Self {
            name: path.display().to_string(),
            bytes: bytes.into(),
            is_companion: false,
            companions: Companions::InFolder(folder),
        })
    }

    pub fn sent(file: &'a proto::MapFile) -> Result<Self> {
        check_size(file.content.len() as u64).map_err(|error| error.in_file(&file.name))?;
        Ok(Self {
            name: file.name.clone(),
            bytes: (&file.content).into(),
            is_companion: false,
            companions: Companions::Sent(&file.companions),
        })
    }

    /// The file that this one calls `name`, if it is there.
    pub fn companion(&self, name: &str) -> Result<Option<Self>> {
        // Files made on Windows, and ROS maps that were moved after saving an absolute path.
        let with_slashes = name.replace('\\', "/");
        let bare = with_slashes.rsplit('/').next().unwrap_or(name);
        let mut names = [name, &with_slashes, bare].into_iter();
        match &self.companions {
            Companions::InFolder(folder) => {
                let path = names.map(|name| folder.join(name)).find(|path| path.is_file());
                path.map(|path| Ok(Self { is_companion: true, ..Self::open(&path)? })).transpose()
            }
            Companions::Sent(files) => Ok(names.find_map(|name| files.get(name)).map(|bytes| Self {
                name: name.to_owned(),
                bytes: bytes.into(),
                is_companion: true,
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
