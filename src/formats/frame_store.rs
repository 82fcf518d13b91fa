//! A scenario's frames between their reading and their run: in memory while they are few, then in a temporary file.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    ops::Range,
    sync::{Mutex, PoisonError},
};

use prost::Message;

use super::{
    document::{Node, encoded_frame},
    error::{ReadError, Result},
};
use crate::proto;

const MEMORY_BYTES: usize = 8 << 20;

/// The frames' encodings, one after another: the earlier ones in `file`, the rest in `latest`.
#[derive(Default)]
pub(super) struct FrameStore {
    ends: Vec<usize>,
    file: Option<Mutex<File>>,
    bytes_in_file: usize,
    latest: Vec<u8>,
    /// There is no folder for temporary files, or it is full. The rest stays in memory.
    cannot_write: bool,
}

impl FrameStore {
    pub fn push(&mut self, frame: &Node) -> Result<()> {
        self.latest.extend(encoded_frame(frame, self.len())?);
        self.ends.push(self.bytes_in_file + self.latest.len());
        if self.latest.len() > MEMORY_BYTES && !self.cannot_write {
            self.cannot_write = self.move_to_file().is_err();
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> Result<proto::Frame> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.decode(start..self.ends[index]).map_err(|error| {
            ReadError::new(format_args!("frames[{index}] cannot be read back from a temporary file: {error}"))
        })
    }

    fn move_to_file(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile()?)),
        };
        file.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(&self.latest)?;
        self.bytes_in_file += self.latest.len();
        self.latest.clear();
        Ok(())
    }

    fn decode(&self, place: Range<usize>) -> io::Result<proto::Frame> {
        let Some(file) = self.file.as_ref().filter(|_| place.start < self.bytes_in_file) else {
            return Ok(Message::decode(&self.latest[place.start - self.bytes_in_file..][..place.len()])?);
        };
        let mut bytes = vec![0; place.len()];
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(place.start as u64))?;
        file.read_exact(&mut bytes)?;
        Ok(Message::decode(&bytes[..])?)
    }
}
