//! Frames that are encoded once, and then cheap to keep and to send again at another time.

use bytes::{BufMut, Bytes};
use prost::{
    Message,
    encoding::{WireType, double, encode_key, encode_varint},
};
use tonic::{
    Status,
    codec::{BufferSettings, Codec, EncodeBuf, Encoder},
};
use tonic_prost::ProstDecoder;

use crate::proto;

/// The numbers of `CheckStreamRequest.frame` and of `Frame.time`.
const FRAME_FIELD: u32 = 2;
const TIME_FIELD: u32 = 1;

#[derive(Clone)]
pub(crate) struct EncodedFrame {
    /// The whole frame. `time` is sent after it and wins, as the last value of a protobuf field does.
    bytes: Bytes,
    time: f64,
    pub(super) has_trajectory: bool,
    pub(super) has_objects: bool,
    pub(super) reset: bool,
}

impl EncodedFrame {
    pub(crate) fn new(frame: &proto::Frame) -> Self {
        Self {
            bytes: frame.encode_to_vec().into(),
            time: frame.time,
            has_trajectory: frame.trajectory.is_some(),
            has_objects: frame.objects.is_some(),
            reset: frame.reset,
        }
    }

    /// The same frame at another time.
    pub(crate) fn at(&self, time: f64) -> Self {
        Self { time, ..self.clone() }
    }

    pub(super) fn decode(&self) -> Option<proto::Frame> {
        proto::Frame::decode(&self.bytes[..]).ok()
    }
}

/// A `CheckStreamRequest`.
pub(super) enum Outgoing {
    Start(Box<proto::StreamStart>),
    Frame(EncodedFrame),
}

pub(super) struct StreamCodec;

impl Codec for StreamCodec {
    type Encode = Outgoing;
    type Decode = proto::CheckStreamResponse;
    type Encoder = Self;
    type Decoder = ProstDecoder<proto::CheckStreamResponse>;

    fn encoder(&mut self) -> Self {
        Self
    }

    fn decoder(&mut self) -> Self::Decoder {
        ProstDecoder::new(BufferSettings::default())
    }
}

impl Encoder for StreamCodec {
    type Item = Outgoing;
    type Error = Status;

    fn encode(&mut self, item: Outgoing, out: &mut EncodeBuf<'_>) -> Result<(), Status> {
        match item {
            Outgoing::Start(start) => proto::check_stream_request::Message::Start(*start).encode(out),
            Outgoing::Frame(EncodedFrame { bytes, time, .. }) => {
                let length = bytes.len() + double::encoded_len(TIME_FIELD, &time);
                encode_key(FRAME_FIELD, WireType::LengthDelimited, out);
                encode_varint(length as u64, out);
                out.reserve(length);
                out.put_slice(&bytes);
                double::encode(TIME_FIELD, &time, out);
            }
        }
        Ok(())
    }
}
