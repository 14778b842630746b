//! Opening the window, and what it remembers between runs.

use eframe::egui::{Context, Ui, ViewportBuilder};

use super::{
    command::Command,
    files::{Opening, Picker},
    look,
    state::App,
};
use crate::{gtfs::Source, project::Sample, timetable::Date};

const ID: &str = "selfmap";
const RECENT_FILES: &str = "recent-files";

impl eframe::App for App {
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        self.logic(ctx);
    }

    fn on_exit(&mut self) {
        self.exit_unasked();
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        let storable: Vec<&str> = self.recent.iter().filter_map(|path| path.to_str()).collect();
        eframe::set_value(storage, RECENT_FILES, &storable);
    }
}

/// Returns when the window has closed, or with the reason why it cannot open.
pub fn run(source: Option<Source>, date: Option<Date>) -> Result<(), String> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
    {
        return Err("there is no display to open the window on".into());
    }
    let viewport = ViewportBuilder::default()
        .with_app_id(ID)
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([980.0, 560.0])
        .with_icon(look::icon());
    let create = |creation: &eframe::CreationContext<'_>| {
        let first = Opening::Source(source.unwrap_or_else(|| Sample::Germany.source()), date);
        let mut app = App::new(&creation.egui_ctx);
        app.picker = Picker::of_system(creation.winit_window().cloned());
        if let Some(folder) = eframe::storage_dir(ID) {
            app.recover_from(&folder.join("recovery"));
        }
        app.run(&creation.egui_ctx, Command::Open(first));
        app.recent = creation.storage.and_then(|storage| eframe::get_value(storage, RECENT_FILES)).unwrap_or_default();
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    eframe::run_native(ID, eframe::NativeOptions { viewport, ..Default::default() }, Box::new(create))
        .map_err(|error| format!("the window cannot open on this display: {error}"))
}
