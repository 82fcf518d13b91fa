//! A config as YAML that explains itself, with the comments of `config.proto`.

use prost_reflect::{DynamicMessage, FieldDescriptor, ReflectMessage, Value};

use crate::{formats::document::to_dynamic, proto};

/// YAML that reads back as `config`, with the meaning, unit and default of each key. `defaults` is the config of a
/// monitor that was given none.
pub(crate) fn describe_config(config: &proto::Config, defaults: &proto::Config) -> String {
    let [config, defaults] = [config, defaults].map(to_dynamic);
    let mut yaml = Yaml { text: String::new() };
    yaml.message(&config, &defaults, 0, true);
    yaml.text.trim_start().to_owned()
}

struct Yaml {
    text: String,
}

impl Yaml {
    fn line(&mut self, depth: usize, line: &str) {
        self.text += &format!("{}{line}\n", "  ".repeat(depth));
    }

    fn message(&mut self, message: &DynamicMessage, defaults: &DynamicMessage, depth: usize, explain: bool) {
        for field in message.descriptor().fields().filter(|field| message.has_field(field)) {
            let comment = comment(&field);
            let (meaning, facts) = comment.split_at(comment.len().saturating_sub(usize::from(has_facts(&comment))));
            if depth == 0 {
                self.line(0, "");
            }
            for line in meaning.iter().filter(|_| explain) {
                self.line(depth, &format!("# {line}"));
            }
            match (&*message.get_field(&field), &*defaults.get_field(&field)) {
                (Value::Message(inner), Value::Message(defaults)) => {
                    self.line(depth, &format!("{}:", field.name()));
                    self.message(inner, defaults, depth + 1, explain);
                }
                (profiles @ Value::Map(_), built_in) => {
                    self.line(depth, &format!("{}:", field.name()));
                    self.profiles(profiles, built_in, depth + 1);
                }
                (value, default) => {
                    let unit = facts.first().and_then(|facts| facts.strip_prefix("Unit: ")?.split_once(". "));
                    let unit = unit.map(|(unit, _)| format!("{unit}, ")).unwrap_or_default();
                    let changed = if value == default { "" } else { " (changed)" };
                    let (value, default) = (scalar(value), scalar(default));
                    self.line(depth, &format!("{}: {value}  # {unit}default {default}{changed}", field.name()));
                }
            }
        }
    }

    /// `default` comes first and alone explains the keys. An added profile has its defaults.
    fn profiles(&mut self, profiles: &Value, built_in: &Value, depth: usize) {
        let (profiles, built_in) = (by_name(profiles), by_name(built_in));
        for (index, (name, profile)) in profiles.iter().enumerate() {
            let defaults = built_in.iter().find(|(known, _)| known == name).or(built_in.first());
            self.line(depth, &format!("{}:", word(name)));
            self.message(profile, defaults.map_or(profile, |(_, defaults)| defaults), depth + 1, index == 0);
        }
    }
}

fn by_name(map: &Value) -> Vec<(&str, &DynamicMessage)> {
    let entries = map.as_map().into_iter().flatten();
    let mut named: Vec<_> = entries.filter_map(|(name, value)| Some((name.as_str()?, value.as_message()?))).collect();
    named.sort_by_key(|(name, _)| (*name != "default", *name));
    named
}

fn comment(field: &FieldDescriptor) -> Vec<String> {
    let file = field.parent_file();
    let mut locations = file.file_descriptor_proto().source_code_info.iter().flat_map(|info| &info.location);
    let comment = locations.find(|location| location.path == field.path()).map(|location| location.leading_comments());
    comment.unwrap_or_default().lines().map(|line| line.trim().to_owned()).collect()
}

/// Whether the last line is the one with the unit and the default.
fn has_facts(comment: &[String]) -> bool {
    comment.last().is_some_and(|line| line.contains("Default: "))
}

fn scalar(value: &Value) -> String {
    match value {
        Value::F64(number) => format!("{number:?}"),
        Value::String(text) => word(text),
        other => other.to_string(),
    }
}

/// `text` as a YAML scalar, in quotes unless it plainly needs none.
fn word(text: &str) -> String {
    let plain = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.chars().all(|character| character.is_ascii_alphanumeric() || matches!(character, '_' | '-'));
    if plain {
        return text.to_owned();
    }
    let escape = |character| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => format!("\\U{:08x}", u32::from(character)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
