//! Past the memory budget, each map needs a scan of its own for its sectors.

use std::sync::Arc;

use eframe::egui::Context;

use super::job::Task;
use crate::{
    geometry::Map,
    search::{Containers, Graph, Heuristic},
};

/// Seconds for which a map must stand still. A scan takes a while to start and to cancel, so
/// stepping through a layout would otherwise pile them up.
const PATIENCE: f64 = 0.5;

#[derive(Default)]
pub struct MapScan {
    map: Map,
    /// On the window's clock.
    still_since: f64,
    /// It will start by itself, if the map stays as it is.
    pub is_due: bool,
    pub task: Task<Arc<Containers>>,
}

impl MapScan {
    /// Called once a frame.
    pub fn follow(&mut self, ctx: &Context, graph: &Arc<Graph>, map: &Map, is_wanted: bool) {
        let now = ctx.input(|input| input.time);
        if !self.map.is(map) && self.map != *map {
            (self.task, self.still_since) = (Task::default(), now);
        }
        self.map = map.clone();
        self.is_due = is_wanted && self.task.is_unstarted();
        if self.is_due && now < self.still_since + PATIENCE {
            ctx.request_repaint_after_secs((self.still_since + PATIENCE - now) as f32);
        } else if self.is_due {
            let (graph, map) = (Arc::clone(graph), map.clone());
            self.task = Task::start(ctx, "Preparing sectors", move |progress| {
                Containers::complete(&graph, None, &map, Heuristic::All, progress).map(Arc::new)
            });
        }
        self.task.poll();
    }
}
