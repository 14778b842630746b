//! Maps as lists of shapes. The window paints the same [`Scene`] that is exported.

mod canvas;
mod colour;
mod lettering;
mod overlays;
mod palette;
mod picture;
mod scene;

pub use canvas::{Canvas, StationMark};
pub use colour::Colour;
pub use lettering::{Key, Swatch};
pub use overlays::FootprintStyle;
pub use palette::{Palette, heuristic_colour};
pub use picture::{FONT, FONT_STRONG, png, rasterise, svg};
pub use scene::{Marker, Scene, Shape};
