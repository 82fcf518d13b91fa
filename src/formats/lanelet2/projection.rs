//! Latitude and longitude on WGS 84 to a map's flat frame.

use std::fmt::{self, Display};

use geo::Coord;
use proj4rs::{Proj, adaptors::transform_xy};

use crate::formats::{
    error::{ReadError, Result, quoted},
    lines::within_reach,
};

pub const UTM_SCALE: f64 = 0.9996;
const UTM_FALSE_EASTING: f64 = 500_000.0;
const MGRS_SQUARE: f64 = 100_000.0;

/// In degrees.
#[derive(Clone, Copy)]
pub struct Geographic {
    latitude: f64,
    longitude: f64,
}

impl Geographic {
    /// Whether the two are degrees apart, as a place is from itself with latitude and longitude swapped.
    pub fn is_far_from(self, other: Self) -> bool {
        (self.latitude - other.latitude).abs() > 2.0 || (self.longitude - other.longitude).to_radians().cos() < 0.999
    }

    /// Whether it lies within some kilometres of (0, 0), in the open sea.
    pub fn is_made_up(self) -> bool {
        self.latitude.abs() < 0.1 && self.longitude.abs() < 0.1
    }

    pub fn new(latitude: f64, longitude: f64) -> Result<Self> {
        let place = Self { latitude, longitude };
        if latitude.abs() <= 90.0 && longitude.abs() <= 180.0 {
            return Ok(place);
        }
        Err(ReadError::new(format_args!(
            "({latitude:?}, {longitude:?}) is not a latitude and a longitude, in that order"
        )))
    }

    /// With the wider zones of Norway and Svalbard.
    fn utm_zone(self) -> u8 {
        match (self.latitude, self.longitude) {
            (56.0..64.0, 3.0..12.0) => 32,
            (72.0.., 0.0..42.0) => 31 + 2 * ((self.longitude + 3.0) / 12.0) as u8,
            _ => ((self.longitude + 180.0) / 6.0) as u8 % 60 + 1,
        }
    }
}

impl Display for Geographic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, {}", self.latitude, self.longitude)
    }
}

pub struct Projection {
    /// The frame that it gives, in words.
    pub description: String,
    plane: Plane,
    /// The point of the plane that becomes (0, 0).
    zero: Coord,
}

enum Plane {
    /// From the first projection to the second.
    Projected(Box<[Proj; 2]>),
    /// The plane that touches the Earth at a place.
    Tangent(Geographic),
}

impl Projection {
    /// UTM in the origin's zone, less the origin's own coordinates.
    pub fn local_utm(origin: Geographic) -> Result<Self> {
        let zone = origin.utm_zone();
        Self::about(origin, Plane::utm(zone)?, format!("UTM zone {zone}"))
    }

    pub fn transverse_mercator(origin: Geographic, scale: f64) -> Result<Self> {
        Self::about(origin, Plane::mercator(origin.longitude, scale)?, format!("transverse Mercator at scale {scale}"))
    }

    pub fn east_north(origin: Geographic) -> Result<Self> {
        Self::about(origin, Plane::Tangent(origin), "east and north on the tangent plane".to_owned())
    }

    fn about(origin: Geographic, plane: Plane, name: String) -> Result<Self> {
        Ok(Self { description: format!("{name}, in metres from {origin}"), zero: plane.project(origin)?, plane })
    }

    /// UTM, moved so that `place` lands on `position`.
    pub fn utm_through(place: Geographic, position: Coord) -> Result<Self> {
        let utm = Self::local_utm(place)?;
        let description = format!("UTM zone {}, moved to fit them", place.utm_zone());
        Ok(Self { description, zero: utm.zero - position, ..utm })
    }

    /// The projection that a PROJ string names, or the EPSG code of a UTM zone.
    pub fn named(reference: &str) -> Result<Self> {
        let code = reference.to_ascii_lowercase().trim_start_matches("+init=").strip_prefix("epsg:").map(str::parse);
        let definition = match code {
            Some(Ok(code @ (32601..=32660 | 25828..=25838))) => format!("+proj=utm +zone={} +ellps=WGS84", code % 100),
            Some(Ok(code @ 32701..=32760)) => format!("+proj=utm +zone={} +south +ellps=WGS84", code % 100),
            _ => {
                // Heights are dropped, and no grid file is ever opened.
                let is_flat = |word: &&str| !word.contains("grids=") && !word.starts_with("+vunits");
                reference.split_whitespace().filter(is_flat).collect::<Vec<_>>().join(" ")
            }
        };
        let plane = Plane::of(&definition)?;
        Ok(Self { description: format!("the file's geoReference, {}", quoted(reference)), plane, zero: Coord::zero() })
    }

    /// Metres from the south-west corner of `square`, or `None` if none of `places` lies in it. A map that reaches past
    /// the square's edge stays in one piece.
    pub fn mgrs(square: &MgrsSquare, mut places: impl Iterator<Item = Geographic>) -> Result<Option<Self>> {
        let plane = Plane::utm(square.zone)?;
        let corner = places.find_map(|place| {
            let cell = plane.project(place).ok()? / MGRS_SQUARE;
            let (column, row) = (cell.x.floor(), cell.y.floor());
            // Row letters repeat every 2000 km.
            (column == square.column && row.rem_euclid(20.0) == square.row).then_some(Coord { x: column, y: row })
        });
        let description = format!("MGRS, in metres from the south-west corner of {}", square.name);
        Ok(corner.map(|corner| Self { description, plane, zero: corner * MGRS_SQUARE }))
    }

    /// Metres from the south-west corner of the MGRS square that holds `place`.
    pub fn mgrs_around(place: Geographic) -> Result<Self> {
        let Self { plane, zero, .. } = Self::local_utm(place)?;
        let zero = Coord { x: (zero.x / MGRS_SQUARE).floor(), y: (zero.y / MGRS_SQUARE).floor() } * MGRS_SQUARE;
        Ok(Self {
            description: format!("MGRS, in metres from the south-west corner of the square around {place}"),
            plane,
            zero,
        })
    }

    pub fn project(&self, place: Geographic) -> Result<Coord> {
        within_reach(self.plane.project(place)? - self.zero)
    }
}

impl Plane {
    /// Northings are negative south of the equator: every use subtracts a point of the same plane.
    fn utm(zone: u8) -> Result<Self> {
        Self::mercator(f64::from(zone) * 6.0 - 183.0, UTM_SCALE)
    }

    fn mercator(meridian: f64, scale: f64) -> Result<Self> {
        Self::of(&format!("+proj=etmerc +ellps=WGS84 +lon_0={meridian} +k={scale} +x_0={UTM_FALSE_EASTING}"))
    }

    fn of(definition: &str) -> Result<Self> {
        let parse = |text: &str| Proj::from_proj_string(text).map_err(ReadError::new);
        let flat = parse(definition)?;
        if flat.is_latlong() || flat.is_geocent() || flat.to_meter() != 1.0 {
            return Err(ReadError::new("it is no flat frame in metres"));
        }
        Ok(Self::Projected(Box::new([parse("+proj=longlat +ellps=WGS84")?, flat])))
    }

    fn project(&self, place: Geographic) -> Result<Coord> {
        match self {
            Self::Projected(pair) => {
                let projected =
                    transform_xy(&pair[0], &pair[1], place.longitude.to_radians(), place.latitude.to_radians());
                projected
                    .map(Coord::from)
                    .map_err(|_| ReadError::new(format_args!("{place} is too far from the origin")))
            }
            Self::Tangent(origin) => Ok(on_tangent_plane(*origin, place)),
        }
    }
}

fn on_tangent_plane(origin: Geographic, place: Geographic) -> Coord {
    const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
    const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
    let (sin, cos) = place.latitude.to_radians().sin_cos();
    let radius = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
    let (east, outward) = (place.longitude - origin.longitude).to_radians().sin_cos();
    let (tilt_sin, tilt_cos) = origin.latitude.to_radians().sin_cos();
    Coord { x: cos * east, y: (1.0 - ECCENTRICITY_SQUARED) * sin * tilt_cos - cos * outward * tilt_sin } * radius
}

/// A square of 100 km, named like `54SUE`.
pub struct MgrsSquare {
    pub name: String,
    zone: u8,
    /// The easting of its corner, in squares.
    column: f64,
    /// The northing of its corner, in squares, modulo 20.
    row: f64,
}

impl MgrsSquare {
    pub fn parse(text: &str) -> Result<Self> {
        let name = text.replace(' ', "").to_ascii_uppercase();
        let parsed = || {
            let (zone, letters) = name.split_at_checked(name.len().checked_sub(3)?)?;
            let zone = zone.parse().ok().filter(|zone: &u8| (1..=60).contains(zone))?;
            let letter = |at: usize| "ABCDEFGHJKLMNPQRSTUVWXYZ".find(letters.chars().nth(at)?);
            let column = letter(1)?.checked_sub(usize::from(zone - 1) % 3 * 8).filter(|column| *column < 8)? + 1;
            let row = (letter(2).filter(|row| *row < 20)? + if zone % 2 == 0 { 15 } else { 0 }) % 20;
            Some(Self { name: name.clone(), zone, column: column as f64, row: row as f64 })
        };
        parsed().ok_or_else(|| ReadError::new(format_args!("must name a square such as 54SUE, got {}", quoted(text))))
    }
}
