//! The kinds of file that a map can be written as.

use std::path::Path;

use crate::files::has_extension;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Csv,
    GeoJson,
    Svg,
    Png,
    Project,
}

impl Format {
    pub fn extension(self) -> &'static str {
        ["csv", "geojson", "svg", "png", "ron"][self as usize]
    }

    pub fn of(path: &Path) -> Result<Self, &'static str> {
        let each = [Self::Csv, Self::GeoJson, Self::Svg, Self::Png, Self::Project];
        let known = each.into_iter().find(|format| has_extension(path, format.extension()));
        known.ok_or("the extension must be .csv, .geojson, .svg, .png or .ron")
    }
}
