//! Questions and messages that take over the window.

use std::path::PathBuf;

use eframe::egui::{self, Align, Grid, Key, Layout, Modal, RichText, ScrollArea, TextEdit, Ui};

use super::{
    command::Command,
    files::Purpose,
    look::{self, palette},
};

pub enum Dialog {
    Message {
        title: String,
        text: String,
    },
    /// The first answer is the expected one. "Cancel" is added.
    Question {
        title: String,
        text: String,
        answers: Vec<(&'static str, Command)>,
    },
    Path {
        purpose: Purpose,
        text: String,
        lacks_dialog: bool,
    },
    Shortcuts,
}

const MOUSE: [(&str, &str); 7] = [
    ("Pin a station", "Drag it"),
    ("Release a pin", "Double-click it"),
    ("Select a station", "Click"),
    ("Select many", "Shift+drag"),
    ("More for a station", "Right-click"),
    ("Pan", "Drag the ground"),
    ("Zoom", "Scroll or pinch"),
];

fn body(ui: &mut Ui, text: &str) {
    ScrollArea::vertical().max_height(320.0).show(ui, |ui| ui.add(egui::Label::new(text).selectable(true).wrap()));
}

fn buttons<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(10.0);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), contents).inner).inner
}

/// As a shell would take it: without quotes, and with `~` for the home folder.
fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or_else(|| text.into())
}

fn shortcuts(ui: &mut Ui) {
    let keys = Command::with_shortcuts()
        .filter_map(|command| Some((command.wording().0, ui.ctx().format_shortcut(&command.shortcut()?))));
    let all: Vec<(&str, String)> = MOUSE.into_iter().map(|(what, how)| (what, how.to_owned())).chain(keys).collect();
    let (left, right) = all.split_at(all.len().div_ceil(2));
    Grid::new("shortcuts").spacing([24.0, 4.0]).min_row_height(18.0).show(ui, |ui| {
        for (row, first) in left.iter().enumerate() {
            for (what, how) in [first].into_iter().chain(right.get(row)) {
                ui.label(what.trim_end_matches('…'));
                ui.weak(how);
            }
            ui.end_row();
        }
    });
}

impl Dialog {
    pub fn about() -> Self {
        let text = format!(
            "Version {}. Draws a railway map from a timetable alone, and shows how that map speeds up journey search.\n\n\
             After \"Travel Planning With Self-Made Maps\" by Brandes, Schulz, Wagner and Willhalm.\n\n\
             Licence: MIT or Apache-2.0.\nFont: Inter, by the Inter Project Authors, SIL Open Font License 1.1.\n\
             The sample's stations: Deutsche Bahn AG, CC BY 4.0. Its trains are invented.",
            env!("CARGO_PKG_VERSION")
        );
        Self::Message { title: "selfmap".into(), text }
    }

    fn title(&self) -> &str {
        match self {
            Self::Message { title, .. } | Self::Question { title, .. } => title,
            Self::Path { purpose, .. } => purpose.wording().0.trim_end_matches('…'),
            Self::Shortcuts => Command::Shortcuts.wording().0,
        }
    }

    /// Says whether the dialog is done.
    fn contents(&mut self, ui: &mut Ui, out: &mut Vec<Command>) -> bool {
        match self {
            Self::Message { text, .. } => body(ui, text),
            Self::Shortcuts => shortcuts(ui),
            Self::Question { text, answers, .. } => {
                body(ui, text);
                return buttons(ui, |ui| {
                    let clicks: Vec<bool> = (0..)
                        .zip(&*answers)
                        .map(|(i, (label, _))| {
                            if i == 0 { look::primary(ui, label) } else { ui.button(*label) }.clicked()
                        })
                        .collect();
                    let chosen = clicks.into_iter().position(|clicked| clicked);
                    out.extend(chosen.map(|index| answers.remove(index).1));
                    ui.button("Cancel").clicked() || chosen.is_some()
                });
            }
            Self::Path { purpose, text, lacks_dialog } => {
                ui.label(if *lacks_dialog {
                    "No file dialog is available on this system. Type the path instead."
                } else {
                    "Type the path."
                });
                let field = ui
                    .add(TextEdit::singleline(text).desired_width(f32::INFINITY).margin(look::FIELD_MARGIN))
                    .accessible_name("Path");
                let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
                if ui.memory(|memory| memory.focused().is_none()) && !entered {
                    field.request_focus();
                }
                let (path, is_blank) = (purpose.completed(&typed_path(text)), text.trim().is_empty());
                let replaces = !is_blank && purpose.writes() && path.exists();
                if replaces {
                    ui.colored_label(look::colour(palette(ui).warning), "This file exists, and will be replaced.");
                }
                let verb = if replaces {
                    "Replace"
                } else if purpose.writes() {
                    "Write"
                } else {
                    "Open"
                };
                return buttons(ui, |ui| {
                    let is_given = (ui.add_enabled_ui(!is_blank, |ui| look::primary(ui, verb)).inner.clicked()
                        || entered)
                        && !is_blank;
                    out.extend(is_given.then(|| Command::Use(purpose.clone(), path)));
                    ui.button("Cancel").clicked() || is_given
                });
            }
        }
        buttons(ui, |ui| look::primary(ui, "Close").clicked())
    }

    /// Says whether the dialog is done.
    pub fn show(&mut self, ctx: &egui::Context, out: &mut Vec<Command>) -> bool {
        let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(20);
        let modal = Modal::new(egui::Id::unique(("dialog", self.title()))).frame(frame).show(ctx, |ui| {
            ui.set_width(if matches!(self, Self::Shortcuts) { 620.0 } else { 460.0 });
            ui.label(RichText::new(self.title()).heading().strong());
            ui.add_space(6.0);
            self.contents(ui, out)
        });
        modal.inner || modal.should_close()
    }
}
