//! Other people's protobuf messages, read by field number. Nothing is copied, and only what is asked for is decoded.

use super::error::{ReadError, Result};

/// A message whose own fields are sound. Those of the messages in it are checked when they are asked for.
#[derive(Clone, Copy, Default)]
pub(super) struct Message<'a>(&'a [u8]);

#[derive(Clone, Copy)]
enum Value<'a> {
    Integer(u64),
    Double(f64),
    Bytes(&'a [u8]),
    Other,
}

impl<'a> Message<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let mut rest = bytes;
        while !rest.is_empty() {
            field(&mut rest).ok_or_else(|| ReadError::new("the protobuf data is damaged or cut short"))?;
        }
        Ok(Self(bytes))
    }

    /// The message in field 1, if `bytes` start with it. What follows may be anything.
    pub fn first_in(mut bytes: &'a [u8]) -> Option<Self> {
        if let (1, Value::Bytes(first)) = field(&mut bytes)? { Self::new(first).ok() } else { None }
    }

    fn values(self, number: u64) -> impl Iterator<Item = Value<'a>> {
        let mut rest = self.0;
        std::iter::from_fn(move || field(&mut rest)).filter(move |field| field.0 == number).map(|field| field.1)
    }

    fn all_bytes(self, number: u64) -> impl Iterator<Item = &'a [u8]> {
        self.values(number).filter_map(|value| if let Value::Bytes(bytes) = value { Some(bytes) } else { None })
    }

    pub fn all(self, number: u64) -> impl Iterator<Item = Result<Self>> {
        self.all_bytes(number).map(Self::new)
    }

    pub fn optional(self, number: u64) -> Result<Option<Self>> {
        self.all(number).next().transpose()
    }

    /// An absent message is an empty one.
    pub fn child(self, number: u64) -> Result<Self> {
        Ok(self.optional(number)?.unwrap_or_default())
    }

    /// The message at the end of a path of fields, if all are there and sound.
    pub fn find(self, path: &[u64]) -> Option<Self> {
        path.iter().try_fold(self, |message, number| message.optional(*number).ok()?)
    }

    pub fn texts(self, number: u64) -> impl Iterator<Item = &'a str> {
        self.all_bytes(number).filter_map(|bytes| str::from_utf8(bytes).ok())
    }

    pub fn text(self, number: u64) -> Option<&'a str> {
        self.texts(number).next()
    }

    pub fn double(self, number: u64) -> Option<f64> {
        self.values(number).find_map(|value| if let Value::Double(double) = value { Some(double) } else { None })
    }

    pub fn integer(self, number: u64) -> Option<u64> {
        self.values(number).find_map(|value| if let Value::Integer(integer) = value { Some(integer) } else { None })
    }

    /// A repeated field, packed or not.
    pub fn integers(self, number: u64) -> impl Iterator<Item = u64> {
        self.values(number).flat_map(|value| {
            let (single, mut packed) = match value {
                Value::Integer(integer) => (Some(integer), &[][..]),
                Value::Bytes(bytes) => (None, bytes),
                _ => (None, &[][..]),
            };
            single.into_iter().chain(std::iter::from_fn(move || varint(&mut packed)))
        })
    }

    /// Its size in bytes.
    pub fn size(self) -> usize {
        self.0.len()
    }
}

fn varint(rest: &mut &[u8]) -> Option<u64> {
    let length = 1 + rest.iter().take(10).position(|byte| *byte < 0x80)?;
    Some(rest.split_off(..length)?.iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
}

fn field<'a>(rest: &mut &'a [u8]) -> Option<(u64, Value<'a>)> {
    let key = varint(rest).filter(|key| key >> 3 != 0)?;
    let value = match key & 7 {
        0 => Value::Integer(varint(rest)?),
        1 => Value::Double(f64::from_le_bytes(rest.split_off(..8)?.try_into().ok()?)),
        2 => {
            let length = usize::try_from(varint(rest)?).ok()?;
            Value::Bytes(rest.split_off(..length)?)
        }
        5 => rest.split_off(..4).map(|_| Value::Other)?,
        _ => return None,
    };
    Some((key >> 3, value))
}
