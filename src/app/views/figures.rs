//! The paper's figures, plotted.

use eframe::egui::{Color32, Ui, vec2};
use egui_plot::{GridMark, Legend, Line, LineStyle, Plot, PlotPoints, Points};

use crate::{
    app::{
        command::Command,
        experiments::Grids,
        files::Opening,
        look::{self, colour},
    },
    numbers::{counted, grouped, quantile},
    study::{Claims, EdgeErrors, SpeedFit},
};

const MOST_CLASSES: usize = 6;
const MOST_DOTS: usize = 2500;

/// Equal tiles that fill the view.
fn tiled<T>(ui: &mut Ui, items: &[T], columns: usize, mut tile: impl FnMut(&mut Ui, &T, f32)) {
    let rows = items.len().div_ceil(columns).max(1) as f32;
    let height = (ui.available_height() / rows - 36.0).max(80.0);
    ui.spacing_mut().item_spacing.x = 16.0;
    for row in items.chunks(columns) {
        ui.columns(columns, |cells| cells.iter_mut().zip(row).for_each(|(ui, item)| tile(ui, item, height)));
    }
}

/// Accent, then greys, each with its own dashes.
fn pen(ui: &Ui, index: usize) -> (Color32, LineStyle) {
    let palette = look::palette(ui);
    [
        (colour(palette.accent), LineStyle::Solid),
        (colour(palette.text_strong), LineStyle::dashed_dense()),
        (colour(palette.text_weak), LineStyle::dotted_dense()),
    ][index]
}

/// Lines of logarithms, with ticks at 1, 2 and 5 of each decade.
fn log_plot(ui: &mut Ui, axes: [&str; 2], curves: [(&str, Vec<[f64; 2]>); 3], tick: fn(f64) -> String) {
    let lines = curves.into_iter().enumerate().map(|(index, (name, points))| {
        let points: PlotPoints<'_> =
            points.into_iter().filter(|point| point[1] > 0.0).map(|[x, y]| [x, y.log10()]).collect();
        Line::new(name, points).color(pen(ui, index).0).style(pen(ui, index).1).width(2.0)
    });
    let lines: Vec<Line<'_>> = lines.collect();
    let ticks = |input: egui_plot::GridInput| {
        let (low, high) = (input.bounds.0.floor() as i32, input.bounds.1.ceil() as i32);
        let steps: &[f64] = if high - low > 4 {
            &[1.0]
        } else if high - low > 2 {
            &[1.0, 2.0, 5.0]
        } else {
            &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0]
        };
        (low..=high)
            .flat_map(|decade| {
                steps.iter().map(move |step| GridMark { value: f64::from(decade) + step.log10(), step_size: 1.0 })
            })
            .collect()
    };
    let label = move |hover: &egui_plot::HoverPosition<'_>| match hover {
        egui_plot::HoverPosition::NearDataPoint { plot_name, position, .. } => {
            Some(format!("{plot_name} at {}: {}", position.x, tick(10_f64.powf(position.y))))
        }
        egui_plot::HoverPosition::Elsewhere { .. } => None,
    };
    let plot = look::still(Plot::new(axes[1]))
        .legend(Legend::default())
        .x_axis_label(axes[0])
        .y_axis_label(axes[1])
        .y_axis_min_width(64.0)
        .label_formatter(label);
    let shown = plot
        .y_grid_spacer(ticks)
        .y_axis_formatter(move |mark, _| tick(10_f64.powf(mark.value)))
        .show(ui, |plot| lines.into_iter().for_each(|line| plot.line(line)));
    shown.response.accessible_name(format!("Plot of {}", axes[1].to_lowercase()));
}

/// Three significant digits.
fn short(value: f64) -> String {
    if value >= 999.5 {
        grouped(value.round() as usize)
    } else {
        format!("{value:.2e}").parse::<f64>().unwrap_or(value).to_string()
    }
}

pub fn speeds(ui: &mut Ui, fits: &[SpeedFit]) {
    if fits.len() > MOST_CLASSES {
        look::remark(ui, format!("The {MOST_CLASSES} classes with the most hops, of {}.", fits.len()));
    }
    let fits = &fits[..fits.len().min(MOST_CLASSES)];
    tiled(ui, fits, if fits.len() == 4 { 2 } else { fits.len().clamp(1, 3) }, |ui, fit, height| {
        look::heading(ui, &format!("{} at {}", fit.class, fit.speed), |ui| {
            drop(ui.weak(counted(fit.hops.len(), "hop")))
        });
        let dots: Vec<[f64; 2]> = fit
            .hops
            .iter()
            .step_by(fit.hops.len() / MOST_DOTS + 1)
            .map(|(time, distance)| [f64::from(time.0) / 60.0, distance.0])
            .collect();
        // A misplaced station would squash all others into a corner.
        let [minutes, km] = [0, 1].map(|axis| {
            1.15 * quantile(&mut dots.iter().map(|dot| dot[axis]).collect::<Vec<_>>(), 0.99).unwrap_or(1.0).max(0.1)
        });
        let (dot, line) = (colour(look::palette(ui).text.faded(0.45)), colour(look::palette(ui).accent));
        let plot = look::still(Plot::new(std::ptr::from_ref(fit)))
            .height(height)
            .x_axis_label("Minutes")
            .y_axis_label("km")
            .y_axis_min_width(30.0);
        let shown = plot.show(ui, |plot| {
            plot.set_plot_bounds(egui_plot::PlotBounds::from_min_max([0.0, 0.0], [minutes, km]));
            plot.points(Points::new("Hops", dots).radius(1.5).color(dot));
            plot.line(
                Line::new("Fitted speed", vec![[0.0, 0.0], [minutes, minutes / 60.0 * fit.speed.kmh()]])
                    .width(2.0)
                    .color(line),
            );
        });
        shown.response.accessible_name(format!("Plot of {} hops", fit.class));
    });
}

pub fn grids(ui: &mut Ui, grids: &Grids, out: &mut Vec<Command>) {
    tiled(ui, &grids.maps, 3, |ui, (preset, pins, map), height| {
        let title = format!("{}, {}", look::capitalised(preset.model.name()), preset.pins_name().replace(':', " "));
        look::heading(ui, &title, |ui| {
            out.extend(
                ui.button("Watch it unfold").clicked().then_some(Command::Open(Opening::Grid(*preset, grids.seed))),
            )
        });
        let (line, pin) = (colour(look::palette(ui).text.faded(0.5)), colour(look::palette(ui).accent));
        let at = |station: crate::StationId| map.points()[station.index()].to_array();
        let plot = look::still(Plot::new(&title))
            .height(height)
            .data_aspect(1.0)
            .show_axes(false)
            .show_grid(false)
            .show_x(false)
            .show_y(false);
        let shown = plot.set_margin_fraction(vec2(0.04, 0.04)).show(ui, |plot| {
            for stations in &grids.lines {
                plot.line(
                    Line::new("", stations.iter().copied().map(at).collect::<Vec<_>>())
                        .width(0.7)
                        .color(line)
                        .allow_hover(false),
                );
            }
            plot.points(
                Points::new("Pins", pins.stations().map(at).collect::<Vec<_>>())
                    .radius(3.0)
                    .color(pin)
                    .allow_hover(false),
            );
        });
        shown.response.accessible_name(format!("Plot of {title}"));
    });
}

pub fn edge_errors(ui: &mut Ui, levels: &[EdgeErrors]) {
    let curve = |value: fn(&EdgeErrors) -> f64| {
        levels
            .iter()
            .map(|level| [level.dropped_percent as f64, 100.0 * value(level)])
            .filter(|point| point[1] > 1e-6)
            .collect()
    };
    look::remark(
        ui,
        "A log scale has no zero: errors below a millionth of a percent, as between two pinned stations, are left out.",
    );
    let curves = [
        ("Mean", curve(|level| level.mean)),
        ("Maximum", curve(|level| level.max)),
        ("Minimum", curve(|level| level.min)),
    ];
    log_plot(ui, ["Coordinates dropped, %", "Relative error"], curves, |percent| format!("{}%", short(percent)));
}

pub fn claims(ui: &mut Ui, claims: &Claims) {
    claims.verdicts().into_iter().for_each(|verdict| drop(ui.label(verdict)));
    ui.add_space(6.0);
    let curves = claims.trials().map(|trial| {
        (
            trial.name,
            (1..).zip(&trial.potentials).map(|(iteration, &potential)| [f64::from(iteration), potential]).collect(),
        )
    });
    log_plot(ui, ["Iteration", "Potential"], curves, short);
}
