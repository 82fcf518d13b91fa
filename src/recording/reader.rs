//! A recording's events, read as they are needed.

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{BufRead, BufReader, Read},
    mem,
    path::{Path, PathBuf},
    sync::Arc,
};

use mcap::{
    McapError,
    records::{Record, op},
    sans_io::{LinearReadEvent, LinearReader, LinearReaderOptions},
};
use prost::Message;

use super::{
    error::{MessageError, RecordingError},
    format::{Event, Gap, MAPS_FOLDER, PROFILE, Setup, VERSION, map_file_name, topic},
};
use crate::{proto, wire::id_of_encoded};

pub(crate) struct Reader {
    file: BufReader<File>,
    mcap: LinearReader,
    has_ended: bool,
    messages: Messages,
}

/// Puts messages together into events.
#[derive(Default)]
struct Messages {
    /// Where the recording is.
    folder: PathBuf,
    has_header: bool,
    topics: HashMap<u16, String>,
    map: Option<Arc<proto::Map>>,
    resume: Option<proto::Resume>,
    frame: Option<proto::Frame>,
    next_number: u32,
}

impl Reader {
    /// `None` if `path` is not an MCAP file. A pipe is left unread, for other readers to try.
    pub(crate) fn open(path: &Path) -> std::io::Result<Option<Self>> {
        if !path.is_file() {
            return Ok(None);
        }
        let mut file = BufReader::new(File::open(path)?);
        if !file.fill_buf()?.starts_with(mcap::MAGIC) {
            return Ok(None);
        }
        // The limit keeps a damaged length from asking for more memory than the file is long.
        let options = LinearReaderOptions::default()
            .with_prevalidate_chunk_crcs(true)
            .with_record_length_limit(usize::try_from(file.get_ref().metadata()?.len()).unwrap_or(usize::MAX));
        let mcap = LinearReader::new_with_options(options);
        let folder = fs::canonicalize(path)?.parent().map(Path::to_owned).unwrap_or_default();
        Ok(Some(Self { file, mcap, has_ended: false, messages: Messages { folder, ..Messages::default() } }))
    }

    fn next_event(&mut self) -> Result<Option<Event>, RecordingError> {
        while let Some(event) = self.mcap.next_event() {
            match event {
                Ok(LinearReadEvent::ReadRequest(wanted)) => {
                    let read = self.file.read(self.mcap.insert(wanted))?;
                    self.mcap.notify_read(read);
                }
                Ok(LinearReadEvent::Record { opcode: opcode @ (op::HEADER | op::CHANNEL | op::MESSAGE), data }) => {
                    if let Some(event) = self.messages.take(mcap::parse_record(opcode, data)?)? {
                        return Ok(Some(event));
                    }
                }
                Ok(LinearReadEvent::Record { .. }) => {}
                Err(McapError::UnsupportedCompression(name)) => return Err(RecordingError::Compressed(name)),
                Err(McapError::UnexpectedEof | McapError::RecordTooLarge { .. } | McapError::ChunkTooLarge(_)) => {
                    return Ok(Some(Event::CutOff("it was cut off, or is still being written".into())));
                }
                Err(damage) => return Ok(Some(Event::CutOff(format!("it is damaged ({damage})")))),
            }
        }
        Ok(None)
    }
}

impl Iterator for Reader {
    type Item = Result<Event, RecordingError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let event = self.next_event().transpose();
        self.has_ended = matches!(event, None | Some(Err(_) | Ok(Event::CutOff(_))));
        event
    }
}

impl Messages {
    fn take(&mut self, record: Record) -> Result<Option<Event>, RecordingError> {
        match record {
            Record::Header(header) => {
                let version = header.profile.strip_prefix(PROFILE).and_then(|version| version.parse::<u32>().ok());
                let version = version.ok_or(RecordingError::Foreign)?;
                if version > VERSION {
                    return Err(RecordingError::TooNew(version));
                }
                self.has_header = true;
            }
            Record::Channel(channel) => {
                self.topics.insert(channel.id, channel.topic);
            }
            Record::Message { header, data } => {
                if !self.has_header {
                    return Err(RecordingError::NoHeader);
                }
                let topic = self.topics.get(&header.channel_id).cloned().unwrap_or_default();
                let event = self.message(&topic, header.sequence, &data);
                return event.map_err(|source| RecordingError::Message { topic, frame: header.sequence, source });
            }
            _ => {}
        }
        Ok(None)
    }

    fn stored_map(&self, map_id: &str) -> Result<proto::Map, MessageError> {
        if !map_id.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return Err(MessageError::DamagedMapId);
        }
        let path = self.folder.join(MAPS_FOLDER).join(map_file_name(map_id));
        let bytes = fs::read(&path).map_err(|source| MessageError::MissingMap { path: path.clone(), source })?;
        if id_of_encoded(&bytes) != map_id {
            return Err(MessageError::DamagedMap(path));
        }
        Ok(Message::decode(&bytes[..])?)
    }

    fn message(&mut self, topic: &str, number: u32, data: &[u8]) -> Result<Option<Event>, MessageError> {
        match topic {
            topic::MAP => self.map = (!data.is_empty()).then(|| Message::decode(data)).transpose()?.map(Arc::new),
            topic::MAP_FILE => self.map = Some(Arc::new(self.stored_map(&proto::MapInfo::decode(data)?.map_id)?)),
            topic::RESUME => self.resume = Some(Message::decode(data)?),
            topic::FRAME => {
                self.frame = Some(Message::decode(data)?);
                // Damage can make a whole chunk look like a record of another kind, which is skipped.
                let skipped = number.saturating_sub(mem::replace(&mut self.next_number, number.wrapping_add(1)));
                let gap = || Event::Gap(Gap { frames: skipped.into(), cause: "the file was damaged or edited".into() });
                return Ok((skipped > 0).then(gap));
            }
            topic::CONFIG => {
                let setup = Setup { config: Message::decode(data)?, map: self.map.clone(), resume: self.resume.take() };
                return Ok(Some(Event::SetUp(Box::new(setup))));
            }
            topic::DECISION => {
                let frame = self.frame.take().ok_or(MessageError::NoFrame)?;
                return Ok(Some(Event::Frame(Box::new((frame, Some(Message::decode(data)?))))));
            }
            topic::GAP => {
                self.next_number = number;
                return Ok(Some(Event::Gap(serde_json::from_slice(data)?)));
            }
            // Later releases may add topics without a new version.
            _ => {}
        }
        Ok(None)
    }
}
