//! Single shapes on the screen, in points, with y downwards.

use glam::Vec2;

use super::colour::Colour;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Disc,
    Ring,
    Square,
    Triangle,
    Diamond,
    /// A triangle on its tip.
    Wedge,
    Cross,
}

impl Marker {
    pub const EACH: [Self; 7] =
        [Self::Disc, Self::Ring, Self::Square, Self::Triangle, Self::Diamond, Self::Wedge, Self::Cross];
    /// No marker reaches further from its centre than this many radii.
    pub const REACH: f32 = 1.5;

    /// SVG path data for radius 1. The solid ones cover about the same area.
    pub fn path(self) -> &'static str {
        match self {
            Self::Disc => "M1 0A1 1 0 0 1-1 0A1 1 0 0 1 1 0Z",
            Self::Ring => "M1 0A1 1 0 0 1-1 0A1 1 0 0 1 1 0ZM.72 0A.72 .72 0 0 0-.72 0A.72 .72 0 0 0 .72 0Z",
            Self::Square => "M-.87-.87H.87V.87H-.87Z",
            Self::Triangle => "M0-1.35L1.25 .9H-1.25Z",
            Self::Diamond => "M0-1.22L1.22 0L0 1.22L-1.22 0Z",
            Self::Wedge => "M0 1.35L1.25-.9H-1.25Z",
            Self::Cross => "M-.42-1.1H.42V-.42H1.1V.42H.42V1.1H-.42V.42H-1.1V-.42H-.42Z",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    Plain,
    Strong,
    Small,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Line {
        from: Vec2,
        to: Vec2,
        width: f32,
        colour: Colour,
    },
    Mark {
        at: Vec2,
        radius: f32,
        marker: Marker,
        colour: Colour,
    },
    /// A polygon of which every point can be seen from the first.
    Fan {
        points: Box<[Vec2]>,
        colour: Colour,
    },
    /// A rectangle with rounded corners.
    Plate {
        min: Vec2,
        max: Vec2,
        colour: Colour,
    },
    /// `at` is the middle of its left edge.
    Text {
        at: Vec2,
        text: Box<str>,
        face: Face,
        colour: Colour,
    },
}

impl Shape {
    pub const TEXT_SIZE: f32 = 12.0;
    pub const SMALL_TEXT: f32 = 9.5;
    pub const PLATE_RADIUS: f32 = 4.0;
}
