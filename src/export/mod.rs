//! Maps as pictures and as data. The window paints the same [`Scene`] that is exported.

mod canvas;
mod lettering;
mod overlays;
mod palette;
mod picture;
mod positions;
mod scene;

pub use canvas::{Canvas, StationMark};
pub use lettering::{Key, Swatch};
pub use overlays::FootprintStyle;
pub use palette::{Colour, Palette, heuristic_colour};
pub use picture::{FONT, FONT_STRONG, png, rasterise, svg};
pub use positions::{positions_csv, positions_geojson};
pub use scene::{Marker, Scene, Shape};
