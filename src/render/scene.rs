//! A picture as a list of parts.

use std::sync::Arc;

use glam::{Vec2, vec2};

use super::{
    basemap::Land,
    parts::{batch::Batch, colour::Colour, shape::Shape},
};
use crate::geometry::Camera;

#[derive(Clone, Debug)]
pub enum Part {
    Shape(Shape),
    /// These two are in map space.
    Batch(Batch),
    Land(Arc<Land>, Colour),
}

#[derive(Clone, Debug)]
pub struct Scene {
    pub size: Vec2,
    pub camera: Camera,
    pub ground: Colour,
    /// Back to front.
    pub parts: Vec<Part>,
}

/// Several scenes on one sheet, each with its top left corner.
pub type Sheet<'a> = &'a [(Vec2, Scene)];

pub fn sheet_size(sheet: Sheet<'_>) -> Vec2 {
    sheet.iter().map(|(corner, scene)| *corner + scene.size).fold(vec2(1.0, 1.0), Vec2::max)
}
