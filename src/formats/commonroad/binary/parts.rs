//! Small messages that the network and the traffic have alike.

use crate::formats::{
    error::{ReadError, Result},
    protobuf::Message,
    xml::Element,
};

pub type Built = Element<'static>;

/// An element takes some hundred times the memory of its message. A map may be sent to a server, and traffic is not.
const MAX_NETWORK_BYTES: usize = 1 << 20;
pub const MAX_OBSTACLE_BYTES: usize = 8 << 20;

pub fn bounded(message: Message) -> Result<Message> {
    within(MAX_NETWORK_BYTES, message)
}

pub fn within(limit: usize, message: Message) -> Result<Message> {
    if message.size() > limit { Err(ReadError::past_limit(limit, "bytes in one element")) } else { Ok(message) }
}

/// An element with the id that is the message's first field.
pub fn identified(name: &'static str, message: Message, children: Vec<Built>) -> Built {
    Element::new(name, children).with_attribute("id", message.integer(1).unwrap_or_default())
}

pub fn number(name: &'static str, message: Message, field: u64) -> Built {
    Element::with_text(name, format!("{:?}", message.double(field).unwrap_or_default()))
}

pub fn point(name: &'static str, point: Message) -> Built {
    Element::new(name, [number("x", point, 1), number("y", point, 2)])
}

pub fn points(message: Message, field: u64) -> Result<Vec<Built>> {
    bounded(message)?.all(field).map(|it| Ok(point("point", it?))).collect()
}

pub fn references(name: &'static str, message: Message, field: u64) -> impl Iterator<Item = Built> {
    message.integers(field).map(move |id| Element::new(name, []).with_attribute("ref", id))
}

/// The values of an enum, by the names that XML has for them. `names` lists those from 0 on.
pub fn words(name: &'static str, message: Message, field: u64, names: &'static str) -> impl Iterator<Item = Built> {
    message
        .integers(field)
        .map(move |value| Element::with_text(name, names.split(' ').nth(value as usize).unwrap_or("unknown")))
}
