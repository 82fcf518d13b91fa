//! Protobuf messages to and from their JSON mapping. An error gives the line and the path of the field.

use std::fmt::{self, Display};

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};
use prost::{Message, Name};
use prost_reflect::{
    DynamicMessage, EnumDescriptor, FieldDescriptor, Kind, MapKey, MessageDescriptor, Value as FieldValue,
};

use super::{Node, Value};
use crate::{
    formats::error::{ReadError, Result, quoted, shortened},
    proto,
};

pub fn descriptor<M: Name>() -> MessageDescriptor {
    proto::DESCRIPTORS.get_message_by_name(&M::full_name()).expect("the message belongs to haltline.v1")
}

/// `message` on one line, in protobuf's canonical JSON mapping.
///
/// # Panics
/// If the message is not one of [`crate::proto`].
pub fn to_json<M: Message + Name>(message: &M) -> String {
    let dynamic = to_dynamic(message);
    // Map fields come out in a new order on every run, unless all keys are sorted.
    let json = if holds_map(&descriptor::<M>()) {
        serde_json::to_value(&dynamic).map(|mut value| {
            value.sort_all_objects();
            value.to_string()
        })
    } else {
        serde_json::to_string(&dynamic)
    };
    json.expect("every field of haltline.v1 has a JSON form")
}

pub fn to_dynamic<M: Message + Name>(message: &M) -> DynamicMessage {
    let mut dynamic = DynamicMessage::new(descriptor::<M>());
    dynamic.transcode_from(message).expect("a message fits its own descriptor");
    dynamic
}

fn holds_map(message: &MessageDescriptor) -> bool {
    message.fields().any(|field| field.is_map() || field.kind().as_message().is_some_and(holds_map))
}

/// Reads a message from JSON, with either spelling of a field's name. An unknown field is an error.
///
/// # Panics
/// If the message is not one of [`crate::proto`].
pub fn from_json<M: Message + Name + Default>(text: &str) -> Result<M, ReadError> {
    to_message(&super::parse_json(text)?)
}

pub fn to_message<M: Message + Name + Default>(node: &Node) -> Result<M> {
    M::decode(&*encoded(node, &descriptor::<M>(), &Path::Root)?).map_err(ReadError::new)
}

/// A scenario's frame in protobuf's wire format.
pub fn encoded_frame(frame: &Node, index: usize) -> Result<Vec<u8>> {
    let path = Path::Index(&Path::Key(&Path::Root, "frames"), index);
    encoded(frame, &descriptor::<proto::Frame>(), &path)
}

/// The way to a value, as a chain on the stack: it is only spelt out for an error.
enum Path<'a> {
    Root,
    Key(&'a Path<'a>, &'a str),
    Index(&'a Path<'a>, usize),
}

impl Display for Path<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Root => out.write_str("the file"),
            Self::Key(Self::Root, key) => out.write_str(&shortened(key)),
            Self::Key(parent, key) => write!(out, "{parent}.{}", shortened(key)),
            Self::Index(parent, index) => write!(out, "{parent}[{index}]"),
        }
    }
}

fn entries<'a>(node: &'a Node, path: &Path) -> Result<&'a [(String, Node)]> {
    match &node.value {
        Value::Map(_) | Value::Null => Ok(node.entries()),
        _ => Err(node.expected("keys and values").about(path)),
    }
}

/// The message in protobuf's wire format. Each nested one is encoded as soon as it is read: a whole tree of dynamic
/// messages would take many times the memory of the file.
fn encoded(node: &Node, descriptor: &MessageDescriptor, path: &Path) -> Result<Vec<u8>> {
    let mut flat_fields = DynamicMessage::new(descriptor.clone());
    let mut bytes = Vec::new();
    for (key, child) in entries(node, path)? {
        let path = Path::Key(path, key);
        let field = descriptor.get_field_by_name(key).or_else(|| descriptor.get_field_by_json_name(key));
        let field = field.ok_or_else(|| ReadError::at(child.line, unknown_field(key, descriptor)).about(&path))?;
        if key != field.name() && node.get(field.name()).is_some() {
            return Err(ReadError::at(child.line, format_args!("is also given as {}", field.name())).about(&path));
        }
        match field.kind() {
            _ if matches!(child.value, Value::Null) => {}
            Kind::Message(inner) if field.is_list() => {
                for (index, item) in child.list().map_err(|error| error.about(&path))?.iter().enumerate() {
                    append_nested(&field, &encoded(item, &inner, &Path::Index(&path, index))?, &mut bytes);
                }
            }
            Kind::Message(inner) if !field.is_map() => {
                append_nested(&field, &encoded(child, &inner, &path)?, &mut bytes)
            }
            _ => {
                let value = field_value(child, &field, &path)?;
                flat_fields
                    .try_set_field(&field, value)
                    .map_err(|error| ReadError::at(child.line, error).about(&path))?;
            }
        }
    }
    flat_fields.encode(&mut bytes).map_err(ReadError::new)?;
    Ok(bytes)
}

fn append_nested(field: &FieldDescriptor, message: &[u8], bytes: &mut Vec<u8>) {
    const LENGTH_DELIMITED: usize = 2;
    for varint in [(field.number() as usize) << 3 | LENGTH_DELIMITED, message.len()] {
        prost::encode_length_delimiter(varint, bytes).expect("a vector grows as needed");
    }
    bytes.extend_from_slice(message);
}

fn field_value(node: &Node, field: &FieldDescriptor, path: &Path) -> Result<FieldValue> {
    match field.kind() {
        Kind::Message(entry) if field.is_map() => {
            let kind = entry.map_entry_value_field().kind();
            let pair = |(key, child): &(String, Node)| {
                Ok((MapKey::String(key.clone()), single(child, &kind, &Path::Key(path, key))?))
            };
            entries(node, path)?.iter().map(pair).collect::<Result<_>>().map(FieldValue::Map)
        }
        kind if field.is_list() => {
            let items = node.list().map_err(|error| error.about(path))?.iter().enumerate();
            let items = items.map(|(index, item)| single(item, &kind, &Path::Index(path, index)));
            items.collect::<Result<_>>().map(FieldValue::List)
        }
        kind => single(node, &kind, path),
    }
}

fn single(node: &Node, kind: &Kind, path: &Path) -> Result<FieldValue> {
    match kind {
        Kind::Message(descriptor) => {
            let message = DynamicMessage::decode(descriptor.clone(), &*encoded(node, descriptor, path)?);
            message.map(FieldValue::Message).map_err(ReadError::new)
        }
        Kind::Double => node.number().map(FieldValue::F64),
        Kind::Bool => node.boolean().map(FieldValue::Bool),
        Kind::String => node.text().map(FieldValue::String),
        Kind::Uint32 => whole(node).map(FieldValue::U32),
        Kind::Uint64 => whole(node).map(FieldValue::U64),
        Kind::Int32 => whole(node).map(FieldValue::I32),
        Kind::Bytes => bytes(node).map(|bytes| FieldValue::Bytes(bytes.into())),
        Kind::Enum(descriptor) => enum_number(node, descriptor).map(FieldValue::EnumNumber),
        other => Err(ReadError::at(node.line, format_args!("a field of type {other:?} cannot be read"))),
    }
    .map_err(|error| error.about(path))
}

fn whole<T: TryFrom<i128>>(node: &Node) -> Result<T> {
    let number = Some(node.number()?).filter(|number| number.fract() == 0.0);
    let whole = number.and_then(|number| T::try_from(number as i128).ok());
    whole.ok_or_else(|| node.expected(&format!("a whole number that fits {}", std::any::type_name::<T>())))
}

/// Base64 of either alphabet, or a list of numbers, which is how a person writes a small grid.
fn bytes(node: &Node) -> Result<Vec<u8>> {
    if let Ok(items) = node.list() {
        return items.iter().map(whole).collect();
    }
    let standard = node.text()?.replace('-', "+").replace('_', "/").replace(['=', '\n', '\r', ' '], "");
    STANDARD_NO_PAD.decode(standard).map_err(|_| node.expected("base64, or a list of bytes"))
}

fn enum_number(node: &Node, descriptor: &EnumDescriptor) -> Result<i32> {
    if let Ok(number) = whole(node) {
        return Ok(number);
    }
    let written = node.text()?;
    let zero = descriptor.default_value();
    let prefix = zero.name().trim_end_matches("UNSPECIFIED");
    let name = format!("{prefix}{}", written.to_ascii_uppercase().trim_start_matches(prefix));
    descriptor.get_value_by_name(&name).map(|value| value.number()).ok_or_else(|| {
        let known = descriptor.values().map(|value| value.name().to_owned()).collect();
        ReadError::at(node.line, format_args!("unknown value {}; {}", quoted(&written), suggestion(&name, known)))
    })
}

fn unknown_field(key: &str, descriptor: &MessageDescriptor) -> String {
    if (descriptor.name(), key) == ("VehicleConfig", "length") {
        return "unknown field; give front and rear, the distances from the reference point to the bumpers".to_owned();
    }
    let known: Vec<_> = descriptor.fields().map(|field| field.name().to_owned()).collect();
    // A key at the wrong indent is as common as a misspelt one.
    let deeper = descriptor.fields().find_map(|field| {
        let inner = field.kind().as_message().filter(|_| !field.is_map())?.get_field_by_name(key)?;
        Some(format!("did you mean {}.{}?", field.name(), inner.name()))
    });
    format!("unknown field; {}", deeper.unwrap_or_else(|| suggestion(key, known)))
}

/// Names the nearest of `known`, and all of them if none is near.
fn suggestion(written: &str, known: Vec<String>) -> String {
    let plain = |name: &str| shortened(name).to_lowercase().replace(['_', '-'], "");
    let written = plain(written);
    let likeness = |name: &str| {
        strsim::jaro_winkler(&written, &plain(name)) + strsim::normalized_damerau_levenshtein(&written, &plain(name))
    };
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 1.4 => format!("did you mean {nearest}?"),
        Some(nearest) => format!("did you mean {nearest}? Known here: {}", known.join(", ")),
        None => "none is known here".to_owned(),
    }
}
