//! The sizes of SUMO's vehicles, which floating car data leaves out.

use std::{collections::HashMap, path::PathBuf};

use crate::{
    formats::{
        error::{ReadError, Result, Warnings, quoted},
        source::Source,
        text,
        traffic::{Body, kind_named},
        xml::{Element, Xml},
    },
    proto::ObjectKind,
};

#[derive(Default)]
pub struct VehicleTypes(HashMap<String, Body>);

impl VehicleTypes {
    pub fn in_files(paths: &[PathBuf], warnings: &mut Warnings) -> Result<Self> {
        let mut types = Self::default();
        paths.iter().try_for_each(|path| types.add_file(Source::open(path)?, warnings))?;
        Ok(types)
    }

    /// Takes the `vType` elements of a route file or an additional file. Of two with one id, the first counts.
    pub fn add_file(&mut self, file: Source, warnings: &mut Warnings) -> Result<()> {
        let file = file.unpacked()?;
        let mut add = || {
            let text = text::decode(&file.bytes, warnings)?;
            let mut xml = Xml::open(&text, None)?;
            while let Some(element) = xml.next_child()? {
                let types = [&element].into_iter().chain(&element.children).filter(|it| it.name == "vType");
                types.into_iter().try_for_each(|it| self.add(it))?;
            }
            Ok(())
        };
        add().map_err(|error: ReadError| error.in_file(&file.name))
    }

    fn add(&mut self, element: &Element) -> Result<()> {
        let usual = of_class(element.attribute("vClass").unwrap_or("passenger"));
        let length = element.optional_number("length")?.unwrap_or(usual.length);
        let width = element.optional_number("width")?.unwrap_or(usual.width);
        self.0.entry(element.required_attribute("id")?.to_owned()).or_insert(Body { length, width, ..usual });
        Ok(())
    }

    pub fn body(&mut self, name: &str, is_person: bool, warnings: &mut Warnings) -> Body {
        // SUMO names a type that was changed for one vehicle `type@vehicle`.
        let name = name.split('@').next().unwrap_or(name);
        if let Some(known) = self.0.get(name) {
            return *known;
        }
        let body = of_class(match kind_named(name) {
            _ if is_person => "pedestrian",
            ObjectKind::Truck => "truck",
            ObjectKind::Bus => "bus",
            ObjectKind::Motorcycle => "motorcycle",
            ObjectKind::Bicycle => "bicycle",
            _ => "passenger",
        });
        if !name.starts_with("DEFAULT_") && !is_person {
            let Body { length, width, .. } = body;
            warnings.add(format_args!(
                "the type {} is taken as {length} m by {width} m: name the file that defines it with --vehicle-types",
                quoted(name)
            ));
            self.0.insert(name.to_owned(), body);
        }
        body
    }
}

/// SUMO's defaults for a vehicle class.
fn of_class(class: &str) -> Body {
    let (kind, length, width) = match class {
        "pedestrian" => (ObjectKind::Pedestrian, 0.215, 0.478),
        "bicycle" => (ObjectKind::Bicycle, 1.6, 0.65),
        "scooter" => (ObjectKind::Bicycle, 1.2, 0.5),
        "moped" => (ObjectKind::Motorcycle, 2.1, 0.78),
        "motorcycle" => (ObjectKind::Motorcycle, 2.2, 0.9),
        "delivery" | "emergency" => (ObjectKind::Car, 6.5, 2.16),
        "truck" => (ObjectKind::Truck, 7.1, 2.4),
        "trailer" => (ObjectKind::Truck, 16.5, 2.55),
        "tram" => (ObjectKind::Truck, 22.0, 2.4),
        "bus" => (ObjectKind::Bus, 12.0, 2.5),
        "coach" => (ObjectKind::Bus, 14.0, 2.6),
        _ => (ObjectKind::Car, 5.0, 1.8),
    };
    Body { kind, length, width }
}
