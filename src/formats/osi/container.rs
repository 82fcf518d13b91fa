//! The two files that hold OSI messages: a row of messages, each after its length; and MCAP.

use std::{collections::HashSet, fs::File, io::Read, path::Path};

use mcap::records::{Record, op};

use crate::formats::{
    error::{ReadError, Result, quoted},
    limits::{Budget, MAX_UNZIPPED_BYTES},
    protobuf::Message,
    source::unpack,
};

const SCHEMAS: [&str; 2] = ["osi3.GroundTruth", "osi3.SensorView"];
/// Of all chunks together. They are unpacked one at a time.
const MAX_UNPACKED_BYTES: usize = 1 << 33;

type Sink<'s> = &'s mut dyn FnMut(&[u8]) -> Result<()>;

pub fn is_trace(bytes: &[u8]) -> bool {
    let mut rest = bytes;
    // Text never has a zero as its fourth byte, except in UTF-16, where the second is one too.
    let is_stamped = |first: Message| first.find(&[2]).or(first.find(&[1])).is_some_and(|it| it.size() <= 24);
    bytes.starts_with(mcap::MAGIC)
        || (bytes.get(3) == Some(&0)
            && prefixed(&mut rest).and_then(|first| Message::new(first).ok()).is_some_and(is_stamped))
}

/// Whether `path` is an MCAP file that something other than a Haltline server wrote.
pub(crate) fn is_foreign_mcap(path: &Path) -> bool {
    /// The header's opcode and length, and the length of its profile.
    const BEFORE_PROFILE: usize = 13;
    const OWN: &[u8] = b"haltline";
    let mut head = [0; mcap::MAGIC.len() + BEFORE_PROFILE + OWN.len()];
    let is_read = path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok();
    is_read && head.starts_with(mcap::MAGIC) && !head.ends_with(OWN)
}

/// Gives each whole message to `sink`, and says whether the file is cut short.
pub fn for_each_message(bytes: &[u8], sink: Sink) -> Result<bool> {
    let Some(records) = bytes.strip_prefix(mcap::MAGIC) else {
        let mut rest = bytes;
        while !rest.is_empty() {
            let Some(message) = prefixed(&mut rest) else { return Ok(true) };
            sink(message)?;
        }
        return Ok(false);
    };
    let size = Budget::new(MAX_UNPACKED_BYTES, "unzipped bytes");
    let mut reader = Mcap { schemas: HashSet::new(), channels: HashSet::new(), chosen: None, has_ended: false, size };
    reader.read(records, false, sink)?;
    if reader.chosen.is_none() {
        return Err(ReadError::new(
            "it is an MCAP file, but not one from `haltline serve --record`, and it holds no OSI GroundTruth or SensorView",
        ));
    }
    Ok(!reader.has_ended)
}

fn prefixed<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?);
    rest.split_off(..length as usize)
}

struct Mcap {
    /// The schemas and channels that are OSI's.
    schemas: HashSet<u16>,
    channels: HashSet<u16>,
    /// The first of those channels to have a message. Others show the same traffic again.
    chosen: Option<u16>,
    has_ended: bool,
    size: Budget,
}

impl Mcap {
    fn reads(&mut self, channel: u16) -> bool {
        self.channels.contains(&channel) && *self.chosen.get_or_insert(channel) == channel
    }

    fn read(&mut self, mut rest: &[u8], is_in_chunk: bool, sink: Sink) -> Result<()> {
        while let Some((opcode, body)) = record(&mut rest).filter(|_| !self.has_ended) {
            self.has_ended = opcode == op::DATA_END;
            if !matches!(opcode, op::SCHEMA | op::CHANNEL | op::MESSAGE | op::CHUNK) {
                continue;
            }
            let damaged = |error| ReadError::new(format_args!("the MCAP file is damaged: {error}"));
            match mcap::parse_record(opcode, body).map_err(damaged)? {
                Record::Schema { header, .. } if SCHEMAS.contains(&&*header.name) => self.schemas.extend([header.id]),
                Record::Channel(channel) if self.schemas.contains(&channel.schema_id) => {
                    self.channels.extend([channel.id])
                }
                Record::Message { header, data } if self.reads(header.channel_id) => sink(&data)?,
                Record::Chunk { header, data } if !is_in_chunk => {
                    let records = unpacked(&header.compression, &data)?;
                    self.size.spend(records.len())?;
                    let mut checksum = flate2::Crc::new();
                    checksum.update(&records);
                    if ![0, checksum.sum()].contains(&header.uncompressed_crc) {
                        return Err(ReadError::new("the MCAP file is damaged: a chunk does not match its checksum"));
                    }
                    self.read(&records, true, sink)?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn record<'a>(rest: &mut &'a [u8]) -> Option<(u8, &'a [u8])> {
    let opcode = *rest.split_off_first()?;
    let length = u64::from_le_bytes(rest.split_off(..8)?.try_into().ok()?);
    Some((opcode, rest.split_off(..usize::try_from(length).ok()?)?))
}

fn unpacked(method: &str, data: &[u8]) -> Result<Vec<u8>> {
    match method {
        "" => Ok(data.to_vec()),
        "lz4" => unpack(lz4_flex::frame::FrameDecoder::new(data), method, MAX_UNZIPPED_BYTES),
        "zstd" => {
            let decoder = ruzstd::decoding::StreamingDecoder::new(data);
            let decoder = decoder.map_err(|error| ReadError::new(format_args!("the zstd data is damaged: {error}")))?;
            unpack(decoder, method, MAX_UNZIPPED_BYTES)
        }
        other => Err(ReadError::new(format_args!("its chunks are packed with {}, not zstd or lz4", quoted(other)))),
    }
}
