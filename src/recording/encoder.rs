//! Recordings' bytes, in pieces. The start, any pieces and the ending make a valid file, so one encoder serves all.

use std::{
    io, mem,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use bytes::Bytes;
use mcap::{McapResult, WriteOptions, records::MessageHeader, write::NoSeek};
use prost::{Message, Name};

use super::format::{Gap, PROFILE, Setup, VERSION, WHOLE_VERSION, topic};
use crate::proto;

/// The MCAP writer remembers every chunk, for an index that is never written.
const RENEW_AFTER_PIECES: usize = 4096;

/// How a setup gives its map.
pub(super) enum MapEntry {
    Unchanged,
    Whole,
    InFile { map_id: String },
}

pub(super) struct Encoder {
    /// The header, schemas and channels.
    pub(super) start: Vec<u8>,
    /// The same for a recording that names files for its maps.
    pub(super) start_with_map_files: Vec<u8>,
    pub(super) ending: Vec<u8>,
    mcap: mcap::Writer<NoSeek<Outbox>>,
    outbox: Outbox,
    pieces: usize,
    channels: Vec<(&'static str, u16)>,
    /// The sequence number and the time of the messages that are added next.
    stamp: (u32, u64),
}

#[derive(Clone, Default)]
struct Outbox(Arc<Mutex<Vec<u8>>>);

impl Outbox {
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self) -> Vec<u8> {
        mem::take(&mut self.bytes())
    }
}

impl io::Write for Outbox {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Encoder {
    pub(super) fn new() -> McapResult<Self> {
        let mut empty = Self::open(VERSION)?;
        empty.mcap.finish()?;
        // The later version has all channels, under the same numbers, so its pieces serve both.
        Ok(Self {
            start: Self::open(WHOLE_VERSION)?.start,
            start_with_map_files: empty.start,
            ending: empty.outbox.take(),
            ..Self::open(VERSION)?
        })
    }

    fn open(version: u32) -> McapResult<Self> {
        let outbox = Outbox::default();
        // Each piece is one chunk, with its own checksum. Nothing refers to an offset or sums over the whole file.
        let mut mcap = WriteOptions::new()
            .profile(format!("{PROFILE}{version}"))
            .library(concat!("haltline ", env!("CARGO_PKG_VERSION")))
            .chunk_size(None)
            .disable_seeking(true)
            .emit_summary_records(false)
            .emit_summary_offsets(false)
            .emit_message_indexes(false)
            .calculate_data_section_crc(false)
            .create(NoSeek::new(outbox.clone()))?;
        let mut channels = vec![(topic::GAP, mcap.add_channel(0, topic::GAP, "json", &Default::default())?)];
        for (topic, (name, schema)) in [
            (topic::CONFIG, schema::<proto::Config>()),
            (topic::MAP, schema::<proto::Map>()),
            (topic::RESUME, schema::<proto::Resume>()),
            (topic::FRAME, schema::<proto::Frame>()),
            (topic::DECISION, schema::<proto::Decision>()),
            (topic::MAP_FILE, schema::<proto::MapInfo>()),
        ] {
            if topic == topic::MAP_FILE && version == WHOLE_VERSION {
                continue;
            }
            let schema = mcap.add_schema(&name, "protobuf", &schema)?;
            channels.push((topic, mcap.add_channel(schema, topic, "protobuf", &Default::default())?));
        }
        mcap.flush()?;
        Ok(Self {
            start: outbox.take(),
            start_with_map_files: Vec::new(),
            ending: Vec::new(),
            mcap,
            outbox,
            pieces: 0,
            channels,
            stamp: (0, 0),
        })
    }

    /// Sets the frame's number and the wall-clock time, in ns, of the messages that follow.
    pub(super) fn stamp(&mut self, number: u64, time: u64) {
        self.stamp = (number as u32, time);
    }

    pub(super) fn add(&mut self, topic: &str, message: &[u8]) -> McapResult<()> {
        let channel_id = self.channels.iter().find(|(name, _)| *name == topic).map_or(0, |(_, id)| *id);
        let (sequence, time) = self.stamp;
        self.mcap.write_to_known_channel(
            &MessageHeader { channel_id, sequence, log_time: time, publish_time: time },
            message,
        )
    }

    pub(super) fn add_gap(&mut self, gap: &Gap) -> McapResult<()> {
        self.add(topic::GAP, &serde_json::to_vec(gap).map_err(io::Error::from)?)
    }

    /// The config comes last, and puts the rest into force.
    pub(super) fn add_setup(&mut self, setup: &Setup<Bytes>, map: MapEntry) -> McapResult<()> {
        match map {
            MapEntry::Unchanged => {}
            MapEntry::Whole => self.add(topic::MAP, &setup.map)?,
            MapEntry::InFile { map_id } => {
                self.add(topic::MAP_FILE, &proto::MapInfo { map_id, ..Default::default() }.encode_to_vec())?
            }
        }
        if let Some(resume) = &setup.resume {
            self.add(topic::RESUME, &resume.encode_to_vec())?;
        }
        self.add(topic::CONFIG, &setup.config.encode_to_vec())
    }

    /// All that was added since the last piece.
    pub(super) fn piece(&mut self) -> McapResult<Vec<u8>> {
        self.mcap.flush()?;
        let piece = self.outbox.take();
        self.pieces += 1;
        if self.pieces == RENEW_AFTER_PIECES {
            *self = Self::new()?;
        }
        Ok(piece)
    }
}

/// A message's name, and its file with all that it imports, without comments: what other MCAP tools decode it by.
fn schema<M: Name>() -> (String, Vec<u8>) {
    use prost_reflect::{DescriptorPool, FileDescriptor, prost_types::FileDescriptorSet};

    fn collect(file: &FileDescriptor, set: &mut FileDescriptorSet) {
        if set.file.iter().all(|known| known.name() != file.name()) {
            file.dependencies().for_each(|import| collect(&import, set));
            let mut descriptor = file.file_descriptor_proto().clone();
            descriptor.source_code_info = None;
            set.file.push(descriptor);
        }
    }

    static POOL: std::sync::LazyLock<DescriptorPool> =
        std::sync::LazyLock::new(|| DescriptorPool::decode(proto::FILE_DESCRIPTOR_SET).unwrap_or_default());
    let mut set = FileDescriptorSet::default();
    if let Some(message) = POOL.get_message_by_name(&M::full_name()) {
        collect(&message.parent_file(), &mut set);
    }
    (M::full_name(), set.encode_to_vec())
}
