//! Draws the words on a map: labels, the caption, the legend and the scale bar.

use glam::{Vec2, vec2};

use super::{
    canvas::Canvas,
    colour::Colour,
    font::text_width,
    palette::Palette,
    scene::{Marker, Shape},
};
use crate::{
    geometry::Km,
    numbers::grouped,
    timetable::{StationId, Timetable},
};

const MARGIN: f32 = 12.0;
const LINE: f32 = 18.0;

#[derive(Clone, Copy, Debug)]
pub enum Swatch {
    Mark(Marker, Colour),
    Line(Colour),
}

/// One line of the legend.
#[derive(Clone, Debug)]
pub struct Key {
    pub swatch: Swatch,
    pub text: String,
    /// Set flush right.
    pub figure: String,
}

impl Key {
    pub fn new(swatch: Swatch, text: impl Into<String>) -> Self {
        Self { swatch, text: text.into(), figure: String::new() }
    }

    pub fn counting(swatch: Swatch, text: impl Into<String>, count: usize) -> Self {
        Self { figure: grouped(count), ..Self::new(swatch, text) }
    }

    /// For pinned stations and for those that no pin locates, where there are any.
    pub fn for_pins(palette: &Palette, pins: usize, adrift: &[bool]) -> impl Iterator<Item = Self> {
        let adrift = adrift.iter().filter(|&&is_adrift| is_adrift).count();
        let pinned = (pins > 0).then(|| Self::counting(Swatch::Mark(Marker::Disc, palette.accent), "Pinned", pins));
        let adrift =
            (adrift > 0).then(|| Self::counting(Swatch::Mark(Marker::Ring, palette.text), "Not located", adrift));
        pinned.into_iter().chain(adrift)
    }
}

impl Canvas<'_> {
    fn text(&mut self, at: Vec2, text: &str, strong: bool, colour: Colour) {
        self.scene.shapes.push(Shape::Text { at, text: text.into(), strong, colour });
    }

    fn plate(&mut self, min: Vec2, max: Vec2, colour: Colour) {
        self.scene.shapes.push(Shape::Plate { min, max, colour });
        self.taken.push((min, max));
    }

    /// Beside the station, on the first side where it is `clearance` away from everything else.
    fn label(&mut self, at: Vec2, name: &str, strong: bool, clearance: Vec2) -> bool {
        let size = vec2(text_width(name, strong) + 8.0, LINE - 2.0);
        let corners = [
            vec2(9.0, -size.y / 2.0),
            vec2(-9.0 - size.x, -size.y / 2.0),
            vec2(-size.x / 2.0, -9.0 - size.y),
            vec2(-size.x / 2.0, 9.0),
        ];
        let reach = size + clearance + 10.0;
        let nearby: Vec<_> = self
            .taken
            .iter()
            .copied()
            .filter(|&(low, high)| (at + reach).cmpgt(low).all() & (at - reach).cmplt(high).all())
            .collect();
        let is_free = |min: &Vec2| {
            let max = *min + size;
            let hits = |&(low, high): &(Vec2, Vec2)| {
                // Marks only need to stay uncovered; other words also need air around them.
                // A name that is asked for may even cover one.
                let is_mark = high.x - low.x <= 12.0;
                let air = if is_mark { Vec2::ZERO } else { clearance };
                !(is_mark && strong) && (max + air).cmpgt(low).all() && (*min - air).cmplt(high).all()
            };
            min.min_element() >= 2.0 && max.cmple(self.scene.size - 2.0).all() && !nearby.iter().any(hits)
        };
        let Some(min) = corners.into_iter().map(|corner| (at + corner).round()).find(is_free) else { return false };
        self.plate(min, min + size, self.palette.ground.faded(if strong { 0.9 } else { 0.66 }));
        self.text(
            min + vec2(4.0, size.y / 2.0),
            name,
            strong,
            if strong { self.palette.text_strong } else { self.palette.text },
        );
        true
    }

    /// Names the `wanted` stations, and then as many of `by_importance` as the zoom has room for.
    /// Call it last, so that it knows what to keep clear of.
    pub fn labels(&mut self, timetable: &Timetable, wanted: &[StationId], by_importance: &[StationId]) {
        let size = self.scene.size;
        let in_view = |at: Vec2| at.cmpge(Vec2::ZERO).all() && at.cmple(size).all();
        for (i, &station) in wanted.iter().enumerate() {
            if in_view(self.at(station)) && !wanted[..i].contains(&station) {
                self.label(self.at(station), &timetable[station].name, true, Vec2::ZERO);
            }
        }
        let visible: Vec<StationId> = by_importance
            .iter()
            .copied()
            .filter(|&station| in_view(self.at(station)) && !wanted.contains(&station))
            .collect();
        let zoom = (self.screen.len() as f32 / visible.len().max(1) as f32).powf(0.45).min(5.0);
        let mut left = (size.x * size.y / 26_000.0 * zoom) as usize;
        for station in visible.into_iter().take(4 * left) {
            if left > 0 && self.label(self.at(station), &timetable[station].name, false, vec2(26.0, 22.0) / zoom) {
                left -= 1;
            }
        }
    }

    /// At the top left: a title, and a remark below it.
    pub fn caption(&mut self, title: &str, remark: &str) {
        let mut corner = Vec2::splat(MARGIN - 4.0);
        for (text, strong) in [(title, true), (remark, false)].into_iter().filter(|(text, _)| !text.is_empty()) {
            self.plate(corner, corner + vec2(text_width(text, strong) + 8.0, LINE), self.palette.ground.faded(0.8));
            self.text(
                corner + vec2(4.0, LINE / 2.0),
                text,
                strong,
                if strong { self.palette.text_strong } else { self.palette.text_weak },
            );
            corner.y += LINE;
        }
    }

    /// At the bottom left.
    pub fn legend(&mut self, keys: &[Key]) {
        let Some(widest) =
            keys.iter().map(|key| text_width(&key.text, false) + text_width(&key.figure, false)).reduce(f32::max)
        else {
            return;
        };
        let gap = if keys.iter().all(|key| key.figure.is_empty()) { 0.0 } else { 14.0 };
        let size = vec2(widest + gap + 40.0, LINE * keys.len() as f32 + 12.0).round();
        let min = vec2(MARGIN, self.scene.size.y - MARGIN - size.y).round();
        self.plate(min - 1.0, min + size + 1.0, self.palette.rule);
        self.plate(min, min + size, self.palette.panel);
        for (row, key) in keys.iter().enumerate() {
            let middle = min + vec2(16.0, 6.0 + LINE * (row as f32 + 0.5));
            match key.swatch {
                Swatch::Mark(marker, colour) => self.mark(middle, 4.5, marker, colour),
                Swatch::Line(colour) => self.line(middle - Vec2::X * 6.0, middle + Vec2::X * 6.0, 2.0, colour),
            }
            self.text(middle + Vec2::X * 14.0, &key.text, false, self.palette.text);
            if !key.figure.is_empty() {
                self.text(
                    vec2(min.x + size.x - 10.0 - text_width(&key.figure, false), middle.y),
                    &key.figure,
                    false,
                    self.palette.text_weak,
                );
            }
        }
    }

    /// At the bottom right. `is_estimate` where no pins fix the scale.
    pub fn scale_bar(&mut self, is_estimate: bool) {
        let most = 110.0 / self.camera.points_per_km;
        let decade = 10_f64.powf(most.log10().floor());
        let km = [5.0, 2.0].into_iter().map(|step| step * decade).find(|&km| km <= most).unwrap_or(decade);
        let length = if km < 1.0 { format!("{:.0} m", km * 1000.0) } else { Km(km).to_string().replace(".0 ", " ") };
        let text = if is_estimate { format!("about {length}") } else { length };
        let (end, colour) = ((self.scene.size - MARGIN - 4.0).round() + 0.5, self.palette.text_weak);
        let start = end - Vec2::X * (km * self.camera.points_per_km).round() as f32;
        let text_at = end - vec2(text_width(&text, false), 14.0);
        self.plate(start.min(text_at) - vec2(6.0, 9.0), end + 6.0, self.palette.ground.faded(0.8));
        for (from, to) in [(start, end), (start, start - Vec2::Y * 4.0), (end, end - Vec2::Y * 4.0)] {
            self.line(from, to, 1.0, colour);
        }
        self.text(text_at, &text, false, colour);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        geometry::{Camera, Point},
        timetable::testing,
    };

    #[test]
    fn labels_never_overlap_and_grow_in_number_with_the_zoom() {
        let (timetable, size) = (testing::line(900), vec2(800.0, 600.0));
        let points: Vec<Point> =
            (0..900).map(|i| Point::new(f64::from(i * 7 % 30), f64::from(i * 13 % 900 / 30))).collect();
        let count = |zoom: f64| {
            let camera = Camera::fitting(&points, size).zoomed(zoom, size / 2.0, size);
            let mut canvas = Canvas::new(size, camera, &Palette::DARK, &points, &[]);
            canvas.labels(&timetable, &[], &timetable.station_ids().collect::<Vec<_>>());
            for (i, a) in canvas.taken.iter().enumerate() {
                assert!(canvas.taken[..i].iter().all(|b| !(a.1.cmpgt(b.0).all() && a.0.cmplt(b.1).all())));
            }
            canvas.taken.len()
        };
        assert!(count(1.0) > 5 && count(4.0) > count(1.0));
    }
}
