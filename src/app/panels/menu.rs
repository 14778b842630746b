//! The menus, and the tabs of the four views.

use eframe::egui::{Align, Button, Layout, MenuBar, ThemePreference, Ui};

use crate::{
    app::{
        App,
        command::{Command, Tab},
        files::{Opening, Purpose},
        look,
        session::Session,
    },
    project::{Layer, Sample},
};

fn entry(ui: &mut Ui, label: &str, command: Command, is_enabled: bool, out: &mut Vec<Command>) {
    let keys = command.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
    let (response, tooltip) = (ui.add_enabled(is_enabled, Button::new(label).shortcut_text(keys)), command.wording().1);
    let response = if tooltip.is_empty() { response } else { response.on_hover_text(tooltip) };
    out.extend(response.clicked().then_some(command));
}

pub fn item(ui: &mut Ui, command: Command, is_enabled: bool, out: &mut Vec<Command>) {
    entry(ui, command.wording().0, command, is_enabled, out);
}

fn file(ui: &mut Ui, app: &App, out: &mut Vec<Command>) {
    for command in
        [Command::Choose(Purpose::Open), Command::Choose(Purpose::OpenFolder), Command::TypePath(Purpose::Open)]
    {
        item(ui, command, true, out);
    }
    ui.add_enabled_ui(!app.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in &app.recent {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                out.extend(
                    ui.button(name)
                        .on_hover_text(path.display().to_string())
                        .clicked()
                        .then(|| Command::Open(Opening::path(path.clone()))),
                );
            }
        })
    });
    ui.menu_button("Open a sample", |ui| {
        for sample in Sample::EACH {
            entry(ui, &sample.source().name(), Command::Open(Opening::sample(sample)), true, out);
        }
    });
    let session = app.session.as_ref();
    ui.separator();
    item(ui, Command::Save, session.is_some(), out);
    item(ui, Command::Choose(Purpose::SaveProject), session.is_some(), out);
    ui.separator();
    let (shows_map, has_survey) =
        (session.is_some_and(|s| s.tab != Tab::Results), session.is_some_and(|s| s.survey.value().is_some()));
    let exports = [
        (Purpose::ExportPng, shows_map),
        (Purpose::ExportSvg, shows_map),
        (Purpose::ExportCsv, session.is_some()),
        (Purpose::ExportGeoJson, session.is_some()),
        (Purpose::ExportFeed, has_survey),
    ];
    for (purpose, is_enabled) in exports {
        item(ui, Command::Choose(purpose), is_enabled, out);
    }
    ui.separator();
    item(ui, Command::Quit, true, out);
}

fn edit(ui: &mut Ui, session: &Session, out: &mut Vec<Command>) {
    for (command, name) in [(Command::Undo, session.history.undo_name()), (Command::Redo, session.history.redo_name())]
    {
        entry(
            ui,
            format!("{} {}", command.wording().0, name.unwrap_or_default()).trim_end(),
            command,
            name.is_some(),
            out,
        );
    }
    ui.separator();
    item(ui, Command::SelectAll, true, out);
    for (command, is_enabled) in super::station::actions(session) {
        item(ui, command, is_enabled, out);
    }
    ui.separator();
    item(ui, Command::SuggestPin, true, out);
    item(ui, Command::Choose(Purpose::ImportPins), true, out);
}

fn view(ui: &mut Ui, session: Option<&Session>, out: &mut Vec<Command>) {
    if let Some(session) = session {
        item(ui, Command::Fit, true, out);
        item(ui, Command::ToggleRealMap, session.facts.real_map.is_some(), out);
        ui.separator();
        for layer in
            [Layer::Labels, Layer::Springs, Layer::Strain, Layer::Heights, Layer::ErrorLines, Layer::Bottleneck]
        {
            let (label, tooltip) = Command::Toggle(layer).wording();
            out.extend(
                ui.checkbox(&mut session.view.layers.contains(&layer), label)
                    .on_hover_text(tooltip)
                    .changed()
                    .then_some(Command::Toggle(layer)),
            );
        }
        ui.separator();
    }
    let current = ui.ctx().options(|options| options.theme_preference);
    for (theme, label) in [
        (ThemePreference::System, "Follow the system"),
        (ThemePreference::Light, "Light"),
        (ThemePreference::Dark, "Dark"),
    ] {
        out.extend(ui.radio(theme == current, label).clicked().then_some(Command::SetTheme(theme)));
    }
}

pub fn show(ui: &mut Ui, app: &App, out: &mut Vec<Command>) {
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 8.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        let session = app.session.as_ref();
        ui.menu_button("File", |ui| file(ui, app, out));
        ui.add_enabled_ui(session.is_some(), |ui| {
            ui.menu_button("Edit", |ui| session.map(|session| edit(ui, session, out)))
        });
        ui.menu_button("View", |ui| view(ui, session, out));
        ui.menu_button("Help", |ui| [Command::Shortcuts, Command::About].map(|command| item(ui, command, true, out)));
        if let Some(session) = session {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().button_padding.x = 12.0;
                Tab::EACH.into_iter().rev().for_each(|tab| look::chip(ui, Command::Show(tab), tab == session.tab, out));
            });
        }
    });
}
