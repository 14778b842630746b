//! Maps as lists of parts. The window paints the same [`Scene`] that is exported.

mod basemap;
mod batch;
mod canvas;
mod colour;
mod font;
mod footprint;
mod labels;
mod lettering;
mod network;
mod overlays;
mod palette;
mod picture;
mod scatter;
mod scene;
mod shape;

pub use basemap::{BaseMap, CREDIT, Land};
pub use batch::{Batch, Form, Item, Items, Points};
pub use canvas::{Canvas, StationMark};
pub use colour::Colour;
pub use font::{FONT, FONT_STRONG};
pub use footprint::{FootprintStyle, Imprint, trodden, weighted};
pub use labels::{Labels, Names};
pub use lettering::{Key, Swatch};
pub use network::{NetworkItems, SpringItems, dots, stems, strained};
pub use palette::{Palette, heuristic_colour};
pub use picture::{png, rasterise, svg};
pub use scatter::{NOWHERE, Scatter, Traffic};
pub use scene::{Part, Scene};
pub use shape::{Face, Marker, Shape};
