//! The palette's tokens as an egui style.

use std::sync::Arc;

use eframe::egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Frame, Margin, Shadow, Stroke,
    Style, TextStyle, Theme, Ui, style::HandleShape, vec2,
};

use crate::render::{Colour, FONT, FONT_STRONG, Palette};

pub const FIELD_MARGIN: Margin = Margin::symmetric(6, 4);

pub fn colour(Colour([r, g, b, a]): Colour) -> Color32 {
    Color32::from_rgba_unmultiplied(r, g, b, a)
}

pub fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode { &Palette::DARK } else { &Palette::LIGHT }
}

pub fn strong_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("strong".into()))
}

pub fn panel_frame(ui: &Ui, x: i8, y: i8) -> Frame {
    Frame::new().fill(colour(palette(ui).panel)).inner_margin(Margin::symmetric(x, y))
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    for (name, bytes, family) in
        [("Inter", FONT, FontFamily::Proportional), ("Inter SemiBold", FONT_STRONG, strong_font(0.0).family)]
    {
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family, [vec![name.to_owned()], fallbacks.clone()].concat());
    }
    fonts
}

fn restyle(style: &mut Style, palette: &Palette) {
    let text = |size| FontId::proportional(size);
    style.text_styles.extend([
        (TextStyle::Small, text(11.0)),
        (TextStyle::Body, text(12.5)),
        (TextStyle::Button, text(12.5)),
        (TextStyle::Heading, strong_font(16.0)),
    ]);
    style.interaction.selectable_labels = false;
    let spacing = &mut style.spacing;
    (spacing.item_spacing, spacing.button_padding, spacing.interact_size) =
        (vec2(6.0, 5.0), vec2(8.0, 3.0), vec2(22.0, 22.0));
    (spacing.slider_rail_height, spacing.tooltip_width, spacing.menu_margin, spacing.indent) =
        (4.0, 320.0, Margin::same(6), 16.0);

    let visuals = &mut style.visuals;
    let rule = Stroke::new(1.0, colour(palette.rule));
    (visuals.panel_fill, visuals.window_fill, visuals.window_stroke) =
        (colour(palette.panel), colour(palette.panel), rule);
    (visuals.extreme_bg_color, visuals.faint_bg_color) = (colour(palette.ground), colour(palette.control.faded(0.35)));
    (visuals.weak_text_color, visuals.text_edit_bg_color) =
        (Some(colour(palette.text_weak)), Some(colour(palette.control)));
    (visuals.warn_fg_color, visuals.error_fg_color, visuals.hyperlink_color) =
        (colour(palette.warning), colour(palette.danger), colour(palette.accent));
    (visuals.selection.bg_fill, visuals.selection.stroke) =
        (colour(palette.accent.faded(0.4)), Stroke::new(1.0, colour(palette.text_strong)));
    visuals.popup_shadow = Shadow {
        offset: [0, 4],
        blur: 16,
        spread: 0,
        color: Color32::from_black_alpha(if palette.is_dark { 110 } else { 30 }),
    };
    (visuals.slider_trailing_fill, visuals.handle_shape, visuals.indent_has_left_vline) =
        (true, HandleShape::Rect { aspect_ratio: 0.45 }, false);
    let widgets = &mut visuals.widgets;
    let states = [
        (&mut widgets.noninteractive, palette.panel, palette.text),
        (&mut widgets.inactive, palette.control, palette.text),
        (&mut widgets.hovered, palette.control_hovered, palette.text_strong),
        (&mut widgets.active, palette.control_hovered, palette.text_strong),
        (&mut widgets.open, palette.control_hovered, palette.text_strong),
    ];
    for (state, fill, ink) in states {
        (state.bg_fill, state.weak_bg_fill, state.bg_stroke) = (colour(fill), colour(fill), Stroke::NONE);
        (state.fg_stroke, state.corner_radius, state.expansion) =
            (Stroke::new(1.2, colour(ink)), CornerRadius::same(4), 0.0);
    }
    widgets.noninteractive.bg_stroke = rule;
}

pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    ctx.style_mut_of(Theme::Dark, |style| restyle(style, &Palette::DARK));
    ctx.style_mut_of(Theme::Light, |style| restyle(style, &Palette::LIGHT));
}
