//! Decodes requests as prost does, but takes each column of a frame in one copy.
//!
//! prost reads a packed column number by number into a growing vector, which costs more than all else that the server
//! does to receive a frame. Only the way down to the columns is written here; every other field is left to prost.

use prost::{
    DecodeError, Message, Name,
    encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field},
};

use crate::proto::{self, check_stream_request};

/// Takes the next field off `bytes`: its number, and its content if it is length-delimited. None at damage.
pub(crate) fn next_field<'a>(bytes: &mut &'a [u8]) -> Option<(u32, Option<&'a [u8]>)> {
    let (number, wire_type) = decode_key(bytes).ok()?;
    if wire_type != WireType::LengthDelimited {
        skip_field(wire_type, number, bytes, DecodeContext::default()).ok()?;
        return Some((number, None));
    }
    let length = usize::try_from(decode_varint(bytes).ok()?).ok()?;
    Some((number, Some(bytes.split_off(..length)?)))
}

pub(crate) trait Decode: Message + Name + Default + 'static {
    fn from_bytes(bytes: &[u8]) -> Result<Self, DecodeError> {
        let mut message = Self::default();
        // Damage is read again by prost, which says where it is.
        message.absorb(bytes).map_or_else(|| Self::decode(bytes), |()| Ok(message))
    }

    /// The objects, paths, signals and candidates that it holds.
    fn frame_items(&self) -> usize {
        0
    }

    /// Where the field `number` goes, if it is a column or holds some.
    fn part(&mut self, _number: u32) -> Option<&mut dyn Part> {
        None
    }
}

pub(crate) trait Part {
    /// Merges `bytes` in. None at damage.
    fn absorb(&mut self, bytes: &[u8]) -> Option<()>;
}

impl<M: Decode> Part for M {
    fn absorb(&mut self, mut bytes: &[u8]) -> Option<()> {
        while !bytes.is_empty() {
            let from_here = bytes;
            let (number, content) = next_field(&mut bytes)?;
            match content.and_then(|content| Some(self.part(number)?.absorb(content))) {
                Some(absorbed) => absorbed?,
                None => self.merge(&from_here[..from_here.len() - bytes.len()]).ok()?,
            }
        }
        Some(())
    }
}

impl Part for Vec<f64> {
    fn absorb(&mut self, bytes: &[u8]) -> Option<()> {
        let (numbers, []) = bytes.as_chunks() else { return None };
        self.extend(numbers.iter().copied().map(f64::from_le_bytes));
        Some(())
    }
}

impl Part for Vec<u8> {
    fn absorb(&mut self, bytes: &[u8]) -> Option<()> {
        bytes.clone_into(self);
        Some(())
    }
}

fn appended<M: Decode>(list: &mut Vec<M>) -> Option<&mut dyn Part> {
    Some(list.push_mut(M::default()))
}

impl Decode for proto::CheckStreamRequest {
    fn frame_items(&self) -> usize {
        match &self.message {
            Some(check_stream_request::Message::Frame(frame)) => frame.frame_items(),
            _ => 0,
        }
    }

    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        use check_stream_request::Message::Frame;
        if number == 2 && !matches!(self.message, Some(Frame(_))) {
            self.message = Some(Frame(proto::Frame::default()));
        }
        match (number, &mut self.message) {
            (2, Some(Frame(frame))) => Some(frame),
            _ => None,
        }
    }
}

impl Decode for proto::CheckRequest {
    fn frame_items(&self) -> usize {
        self.frame.as_ref().map_or(0, Decode::frame_items)
    }

    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        (number == 1).then(|| self.frame.get_or_insert_default() as _)
    }
}

impl Decode for proto::CheckCandidatesRequest {
    fn frame_items(&self) -> usize {
        self.frame.as_ref().map_or(0, Decode::frame_items) + self.candidates.len()
    }

    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        match number {
            1 => Some(self.frame.get_or_insert_default()),
            2 => appended(&mut self.candidates),
            _ => None,
        }
    }
}

impl Decode for proto::RankRequest {
    fn frame_items(&self) -> usize {
        self.frame.as_ref().map_or(0, Decode::frame_items)
    }

    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        match number {
            1 => Some(self.frame.get_or_insert_default()),
            2 => Some(self.candidates.get_or_insert_default()),
            _ => None,
        }
    }
}

impl Decode for proto::Candidates {
    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        let Self { points, yaw, velocity, time_from_start, .. } = self;
        Some([points, yaw, velocity, time_from_start].into_iter().nth(number.checked_sub(3)? as usize)?)
    }
}

impl Decode for proto::CheckFleetRequest {
    fn frame_items(&self) -> usize {
        self.frame.as_ref().map_or(0, Decode::frame_items) + self.members.len()
    }

    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        match number {
            1 => Some(self.frame.get_or_insert_default()),
            2 => appended(&mut self.members),
            _ => None,
        }
    }
}

impl Decode for proto::FleetMember {
    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        (number == 2).then(|| self.trajectory.get_or_insert_default() as _)
    }
}

impl Decode for proto::Frame {
    fn frame_items(&self) -> usize {
        let objects = self.objects.iter().flat_map(|objects| &objects.items);
        objects.map(|object| 1 + object.paths.len()).sum::<usize>()
            + self.signals.as_ref().map_or(0, |signals| signals.red.len())
    }

    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        match number {
            3 => Some(self.trajectory.get_or_insert_default()),
            4 => Some(self.objects.get_or_insert_default()),
            _ => None,
        }
    }
}

impl Decode for proto::Trajectory {
    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        let Self { x, y, yaw, velocity, time_from_start } = self;
        Some([x, y, yaw, velocity, time_from_start].into_iter().nth(number.checked_sub(1)? as usize)?)
    }
}

impl Decode for proto::Objects {
    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        if number == 1 { appended(&mut self.items) } else { None }
    }
}

impl Decode for proto::Object {
    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        if number == 10 { appended(&mut self.paths) } else { None }
    }
}

impl Decode for proto::PredictedPath {
    fn part(&mut self, number: u32) -> Option<&mut dyn Part> {
        let Self { x, y, yaw, .. } = self;
        Some([x, y, yaw].into_iter().nth(number.checked_sub(3)? as usize)?)
    }
}

impl Decode for proto::CreateMonitorRequest {}
impl Decode for proto::UpdateMonitorRequest {}
impl Decode for proto::GetMonitorRequest {}
impl Decode for proto::DeleteMonitorRequest {}
impl Decode for proto::PutMapRequest {}
impl Decode for proto::GetMapRequest {}
impl Decode for proto::ListMapsRequest {}
impl Decode for proto::DeleteMapRequest {}

#[cfg(test)]
mod tests {
    use super::*;

    fn full_frame() -> proto::Frame {
        let mut frame = crate::synthetic::busy_scene(2, 4).frames.remove(3);
        frame.trajectory.as_mut().unwrap().time_from_start = vec![0.0, 1.5, 2.5, 3.5];
        for object in &mut frame.objects.as_mut().unwrap().items {
            object.outline = Some(proto::Line { x: vec![1.0, 2.0, 3.0], y: vec![4.0, 6.0, 5.0] });
            for path in &mut object.paths {
                (path.x, path.y, path.yaw) = (vec![1.0, 2.0], vec![3.0, 4.0], vec![5.0, 6.0]);
            }
        }
        proto::Frame { reset: true, rss_profile: "lane_change".into(), ..frame }
    }

    /// Compares encodings, since NaN is not equal to itself.
    fn agrees_with_prost<M: Decode>(samples: &[M]) {
        let samples: Vec<Vec<u8>> = samples.iter().map(M::encode_to_vec).collect();
        let mut random = fastrand::Rng::with_seed(7);
        let mut sound = 0;
        for _ in 0..4000 {
            // Messages in a row merge, and a changed byte can move a field or give it another wire type.
            let mut bytes: Vec<u8> =
                (0..random.u8(1..=3)).flat_map(|_| samples[random.usize(..samples.len())].clone()).collect();
            for _ in 0..random.u8(..4) {
                let place = random.usize(..bytes.len());
                bytes[place] = random.u8(..);
            }
            let expected = M::decode(&bytes[..]).ok().map(|message| message.encode_to_vec());
            let mut message = M::default();
            assert_eq!(message.absorb(&bytes).map(|()| message.encode_to_vec()), expected, "{bytes:?}");
            sound += usize::from(expected.is_some());
        }
        assert!((1000..3900).contains(&sound), "{sound}");
    }

    #[test]
    fn sound_merged_and_damaged_requests_decode_as_with_prost() {
        use check_stream_request::Message::{Frame, Start};
        let extras = Some(proto::Extras { snapshot: true, ..Default::default() });
        let start = proto::StreamStart { map_id: "town".into(), ..Default::default() };
        let messages = [Frame(full_frame()), Start(start)];
        agrees_with_prost(&messages.map(|message| proto::CheckStreamRequest { message: Some(message), extras }));

        let frame = Some(full_frame());
        let monitor_id = String::from("a");
        agrees_with_prost(&[proto::CheckRequest { frame: frame.clone(), monitor_id, extras, ..Default::default() }]);
        let member = proto::FleetMember { trajectory: full_frame().trajectory, reset: true, ..Default::default() };
        agrees_with_prost(&[proto::CheckFleetRequest {
            frame: frame.clone(),
            members: vec![member],
            extras,
            call_id: 3,
        }]);
        let packed =
            proto::Candidates { count: 1, poses: 2, points: vec![1; 32], yaw: vec![2; 16], ..Default::default() };
        agrees_with_prost(&[proto::RankRequest {
            frame: frame.clone(),
            candidates: Some(packed),
            ..Default::default()
        }]);
        let candidates = vec![full_frame().trajectory.unwrap(), proto::Trajectory::default()];
        agrees_with_prost(&[proto::CheckCandidatesRequest { frame, candidates, extras, ..Default::default() }]);
    }
}
