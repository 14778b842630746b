//! The bundled font, and the width of text in it.

use std::sync::LazyLock;

use skrifa::{
    FontRef, MetadataProvider,
    charmap::Charmap,
    instance::{LocationRef, Size},
    metrics::GlyphMetrics,
};
use unicode_width::UnicodeWidthChar;

use super::shape::Shape;

pub const FONT: &[u8] = include_bytes!("../../../assets/Inter-Regular.ttf");
pub const FONT_STRONG: &[u8] = include_bytes!("../../../assets/Inter-SemiBold.ttf");

/// In em, for each terminal column of a character that some font of the system has to supply. Two
/// columns then make the square of Chinese and Japanese, with a little to spare.
const FALLBACK_COLUMN: f32 = 0.55;

struct Face {
    glyphs: Charmap<'static>,
    metrics: GlyphMetrics<'static>,
}

impl Face {
    fn new(bytes: &'static [u8]) -> Self {
        let font = FontRef::new(bytes).expect("the bundled font is valid");
        Self {
            glyphs: font.charmap(),
            metrics: font.glyph_metrics(Size::new(Shape::TEXT_SIZE), LocationRef::default()),
        }
    }

    fn advance(&self, character: char) -> f32 {
        let own = self.glyphs.map(character).and_then(|glyph| self.metrics.advance_width(glyph));
        own.unwrap_or_else(|| character.width().unwrap_or(1) as f32 * FALLBACK_COLUMN * Shape::TEXT_SIZE)
    }
}

/// In points, at the size of a map's text and without kerning.
pub fn text_width(text: &str, strong: bool) -> f32 {
    static FACES: LazyLock<[Face; 2]> = LazyLock::new(|| [FONT, FONT_STRONG].map(Face::new));
    let face = &FACES[usize::from(strong)];
    text.chars().map(|character| face.advance(character)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::rasterise;

    #[test]
    fn widths_are_those_of_the_drawn_text() {
        for (text, strong) in [("Illinois Hill", false), ("Mühlheim 1111", true), ("Шишкино Жилищное", false)]
        {
            let weight = if strong { 600 } else { 400 };
            let svg = format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="200" height="20"><text y="15" font-family="Inter" font-weight="{weight}" font-size="{}">{text}</text></svg>"#,
                Shape::TEXT_SIZE
            );
            let picture = rasterise(&svg, 4.0).unwrap();
            let inked = (0..).zip(picture.pixels()).filter(|(_, pixel)| pixel.alpha() > 0);
            let drawn = inked.map(|(index, _)| index % picture.width()).max().unwrap() as f32 / 4.0;
            assert!((text_width(text, strong) - drawn).abs() < 2.0, "{text}: {drawn}");
        }
    }
}
