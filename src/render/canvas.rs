//! Draws a network: edges, springs, stations and pins.

use glam::{DVec3, Vec2};

use super::{
    colour::Colour,
    palette::Palette,
    scene::{Marker, Scene, Shape},
};
use crate::{
    geometry::{Bounds, Camera, Km, Point},
    layout::Spring,
    numbers::median,
    timetable::StationId,
};

/// More lines or stems than this cannot be told apart on one screen.
const CROWD: usize = 10_000;

/// How a station stands out from the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StationMark {
    Pin,
    SmallPin,
    /// The start or the end of the query.
    End,
    Selected,
    Hovered,
}

/// A scene in the making. Layers are drawn in the order of the calls.
pub struct Canvas<'a> {
    pub(super) scene: Scene,
    pub(super) camera: Camera,
    pub(super) palette: &'a Palette,
    /// Per station.
    pub(super) screen: Vec<Vec2>,
    /// The length of a typical edge on the screen. Marks are sized by it.
    pub(super) grain: f32,
    /// Rectangles that labels must keep clear of.
    pub(super) taken: Vec<(Vec2, Vec2)>,
    presence: f32,
}

impl<'a> Canvas<'a> {
    pub fn new(size: Vec2, camera: Camera, palette: &'a Palette, points: &[Point], edges: &[Spring]) -> Self {
        let screen: Vec<Vec2> = points.iter().map(|&point| camera.screen_from_map(point, size)).collect();
        let sample = edges.iter().step_by(edges.len() / 500 + 1);
        let edge = median(sample.map(|edge| screen[edge.a as usize].distance(screen[edge.b as usize]).into()))
            .unwrap_or(0.0) as f32;
        // Where most edges are long express runs, the room per station says more.
        let some: Vec<Point> =
            points.iter().copied().step_by(points.len() / 500 + 1).filter(|point| point.max_element() < 1e10).collect();
        let extent = Bounds::around_most(&some).map_or(0.0, |bounds| bounds.size().length() * camera.points_per_km);
        let room = (extent / (points.len() as f64).sqrt()) as f32;
        let grain = edge.max(0.25 * room).min(0.7 * room);
        let scene = Scene { size, ground: palette.ground, shapes: Vec::with_capacity(4 * points.len() + edges.len()) };
        Self { scene, camera, palette, screen, grain, taken: Vec::new(), presence: 1.0 }
    }

    pub fn finish(self) -> Scene {
        self.scene
    }

    pub fn at(&self, station: StationId) -> Vec2 {
        self.screen[station.index()]
    }

    pub fn screen_from_map(&self, point: Point) -> Vec2 {
        self.camera.screen_from_map(point, self.scene.size)
    }

    pub(super) fn shows(&self, min: Vec2, max: Vec2) -> bool {
        max.cmpge(Vec2::ZERO).all() && min.cmple(self.scene.size).all()
    }

    pub fn line(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        if from != to && self.shows(from.min(to), from.max(to)) {
            self.scene.shapes.push(Shape::Line { from, to, width, colour });
        }
    }

    pub(super) fn dashed(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        let pieces = 2 * (from.distance(to) / 8.0).min(400.0) as usize + 1;
        for piece in (0..pieces).step_by(2) {
            let [start, end] = [piece, piece + 1].map(|i| from.lerp(to, i as f32 / pieces as f32));
            self.line(start, end, width, colour);
        }
    }

    pub fn mark(&mut self, at: Vec2, radius: f32, marker: Marker, colour: Colour) {
        if self.shows(at - 2.0 * radius, at + 2.0 * radius) {
            self.scene.shapes.push(Shape::Mark { at, radius, marker, colour });
        }
    }

    /// Long links fade, or a few express trains would hide the lines beneath them.
    fn links<'s>(&mut self, springs: impl Iterator<Item = &'s Spring>, colour: impl Fn(&Spring) -> Colour) {
        for spring in springs {
            let [from, to] = spring.stations().map(|station| self.at(station));
            let opacity = (3.0 * self.grain / from.distance(to)).clamp(0.16, 1.0);
            self.line(from, to, 1.0, colour(spring).faded(opacity));
        }
    }

    /// The network that is drawn from now on is a mere backdrop for something else.
    pub fn recede(&mut self) {
        self.presence = 0.5;
    }

    pub fn edges(&mut self, edges: &[Spring]) {
        let colour = self.palette.text_weak.faded(0.5 * self.presence.sqrt());
        self.links(edges.iter(), |_| colour);
    }

    pub fn springs(&mut self, springs: &[Spring], edges: &[Spring]) {
        let colour = self.palette.accent.towards(self.palette.text, 0.25).faded(0.4);
        if springs.len() <= CROWD || edges.is_empty() || self.grain > 12.0 {
            return self.links(springs.iter(), |_| colour);
        }
        // From far away, the short springs of a large network lie on its edges, which can stand in.
        let shortest = 6.0 * f64::from(self.grain) / self.camera.points_per_km;
        self.links(edges.iter(), |_| colour.faded(2.0));
        self.links(springs.iter().filter(|spring| spring.length > shortest), |_| colour);
    }

    /// For a spring that is `strain` longer than it wants to be, as a share of that length.
    pub fn strain_colour(palette: &Palette, strain: f64) -> Colour {
        let extreme = if strain > 0.0 { palette.danger } else { palette.accent };
        palette.text_weak.faded(0.35).towards(extreme, (strain.abs() / 0.4) as f32)
    }

    pub fn strained_springs(&mut self, springs: &[Spring], points: &[DVec3]) {
        let palette = self.palette;
        self.links(springs.iter(), |spring| {
            Self::strain_colour(
                palette,
                points[spring.a as usize].distance(points[spring.b as usize]) / spring.length - 1.0,
            )
        });
    }

    /// The third coordinate, as a stem from each station that shrinks as the map flattens.
    pub fn heights(&mut self, points: &[DVec3]) {
        let colour = self.palette.warning;
        for (station, point) in points.iter().enumerate().step_by(8 * points.len() / CROWD + 1) {
            let (foot, height) = (self.screen[station], (point.z * self.camera.points_per_km) as f32);
            if height.abs() > 1.5 {
                let top = foot + Vec2::new(0.35, -0.94) * height;
                self.line(foot, top, 1.0, colour.faded(0.3));
                self.mark(top, 1.2, Marker::Disc, colour.faded(0.8));
            }
        }
    }

    pub fn station_radius(&self) -> f32 {
        (self.grain * 0.14).clamp(0.9, 3.5)
    }

    /// Those that `is_faint` picks are drawn as rings: they have no place on the globe.
    pub fn stations(&mut self, is_faint: impl Fn(usize) -> bool) {
        let (radius, colour) = (self.station_radius(), self.palette.text.faded(0.75 * self.presence * self.presence));
        // Thousands of faint specks under a footprint add nothing to their lines but time.
        let has_dots = self.presence >= 1.0 || radius > 1.5 || 2 * self.screen.len() < CROWD;
        for station in (0..self.screen.len()).filter(|&station| has_dots || is_faint(station)) {
            let (radius, marker) =
                if is_faint(station) { (radius + 1.5, Marker::Ring) } else { (radius, Marker::Disc) };
            self.mark(self.screen[station], radius, marker, colour);
        }
    }

    pub fn highlight(&mut self, stations: impl ExactSizeIterator<Item = StationId>, mark: StationMark) {
        // Thousands of pins at full size would bury the map.
        let is_crowd = stations.len() > 150;
        let Palette { accent, ground, text_strong, .. } = *self.palette;
        let small = self.station_radius() + 0.6;
        let layers: &[(f32, Marker, Colour)] = match mark {
            StationMark::SmallPin if !is_crowd => &[(3.8, Marker::Disc, text_strong), (2.8, Marker::Disc, accent)],
            StationMark::Pin | StationMark::SmallPin if is_crowd => &[(small, Marker::Disc, accent)],
            StationMark::Pin | StationMark::SmallPin => {
                &[(7.0, Marker::Disc, ground.faded(0.8)), (5.5, Marker::Disc, text_strong), (4.0, Marker::Disc, accent)]
            }
            StationMark::End => {
                &[(9.0, Marker::Disc, ground), (7.5, Marker::Ring, text_strong), (3.5, Marker::Disc, text_strong)]
            }
            StationMark::Selected if is_crowd => &[(small + 1.5, Marker::Ring, text_strong)],
            StationMark::Selected => &[(10.0, Marker::Ring, text_strong)],
            StationMark::Hovered => &[(8.0, Marker::Ring, text_strong.faded(0.7))],
        };
        for at in stations.map(|station| self.screen[station.index()]).collect::<Vec<_>>() {
            for &(radius, marker, colour) in layers {
                self.mark(at, radius, marker, colour);
            }
            if !is_crowd && mark != StationMark::Hovered && mark != StationMark::Selected {
                self.taken.push((at - 5.0, at + 5.0));
            }
        }
    }

    pub fn circle(&mut self, centre: Point, radius: Km, colour: Colour) {
        let rim = (0..=64).map(|step| {
            self.screen_from_map(centre + Point::from_angle(f64::from(step) / 64.0 * std::f64::consts::TAU) * radius.0)
        });
        let points: Box<[Vec2]> = rim.collect();
        points.windows(2).for_each(|ends| self.line(ends[0], ends[1], 1.2, colour));
        self.scene.shapes.push(Shape::Fan { points, colour: colour.faded(0.1) });
    }

    /// From self-made positions to true ones.
    pub fn error_lines(&mut self, ends: impl Iterator<Item = (Point, Point)>) {
        let colour = self.palette.danger.faded(0.45);
        for (from, to) in ends {
            self.line(self.screen_from_map(from), self.screen_from_map(to), 1.0, colour);
        }
    }
}
