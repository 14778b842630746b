//! Maps as lists of shapes. The window paints the same [`Scene`] that is exported.

mod canvas;
mod colour;
mod font;
mod lettering;
mod overlays;
mod palette;
mod picture;
mod scene;

pub use canvas::{Canvas, StationMark};
pub use colour::Colour;
pub use font::{FONT, FONT_STRONG};
pub use lettering::{Key, Swatch};
pub use overlays::FootprintStyle;
pub use palette::{Palette, heuristic_colour};
pub use picture::{png, rasterise, svg};
pub use scene::{Marker, Scene, Shape};
