//! The paper's argument in six stops, each of which drives the real window.

use eframe::egui::Context;

use super::session::{Edit, Replay, Session, Tab};
use crate::{
    app::workers::Order,
    layout::{Model, Pins, Settings},
    numbers::grouped,
    project::{Arrangement, Document, Layer, Subject, View},
    search::Heuristic,
    study::long_query,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Waste,
    Coordinates,
    NoCoordinates,
    MakeAMap,
    Drag,
    Compare,
}

pub struct Tour {
    pub stop: Stop,
    /// The window shows this one.
    pub shown: Option<Stop>,
    /// The user's own work, which comes back at the end.
    pub before: Option<(Document, View)>,
}

impl Stop {
    pub const EACH: [Self; 6] =
        [Self::Waste, Self::Coordinates, Self::NoCoordinates, Self::MakeAMap, Self::Drag, Self::Compare];

    pub fn title(self) -> &'static str {
        match self {
            Self::Waste => "Plain search wastes work",
            Self::Coordinates => "Coordinates help",
            Self::NoCoordinates => "But a timetable has none",
            Self::MakeAMap => "So make a map",
            Self::Drag => "Drag it",
            Self::Compare => "A self-made map is as good",
        }
    }

    /// With the figures that the window has so far.
    pub fn text(self, session: &Session) -> String {
        let findings = session.search().findings.as_deref();
        let touched = |series: Option<&super::workers::Series>| Some(grouped(findings?.of(*series?)?.touched.len()));
        let last = touched(session.series().last()).unwrap_or_else(|| "…".into());
        let scored = session.score().latest.as_ref();
        let [made, real] = [scored.map(|it| &it.score), scored.and_then(|it| it.on_real_map())]
            .map(|score| score.map_or("…".into(), |score| format!("{:.0}%", 100.0 * score.share)));
        match self {
            Self::Waste => format!("Dijkstra's algorithm does not know where the destination lies, so it spreads in all directions. For this one journey it touches {last} arrivals and departures."),
            Self::Coordinates => format!("With a map, the search prefers stations nearer the goal, and skips departures that lead away from it. It finds the same journey after {last}."),
            Self::NoCoordinates => "Now the coordinates are gone. All that is left is which stations follow each other, and how long each hop takes.".into(),
            Self::MakeAMap => "Every ride becomes a spring as long as its travel time, and the springs pull the network into shape. It may come out turned or mirrored. The search does not mind.".into(),
            Self::Drag => format!("Drag any station far off. The journey stays the same, since a bad map only costs time. The score on the right follows your hand: it is {made} now."),
            Self::Compare => format!("Over many queries, the search touches {made} of plain Dijkstra's vertices on the map from travel times, and {real} on the real one."),
        }
    }

    pub fn show(self, ctx: &Context, session: &mut Session) {
        let (seed, last_phase) = (session.document().settings.seed, Model::Specific.phases().len() - 1);
        let is_real = matches!(self, Self::Waste | Self::Coordinates);
        if session.document().query.complete().is_none()
            && let Some(query) = session
                .search()
                .prepared(session.document().rules)
                .and_then(|it| long_query(session.timetable(), &it.graph))
        {
            session.edit(ctx, Edit::Query(query.into()));
        }
        if is_real {
            let pins = crate::PinChoice::Important(crate::PinChoice::PAPER_COUNT).pins(session.timetable(), seed);
            if session.document().pins != pins || session.layout().is_busy() || !session.model().is_geography() {
                session.edit(ctx, Edit::Instance(pins, Settings::of(Model::Specific, seed)));
            }
        } else {
            session.edit(ctx, Edit::Instance(Pins::default(), Settings::of(Model::Specific, seed)));
        }
        let heuristics: &[Heuristic] = match self {
            Self::Waste => &[Heuristic::None],
            Self::NoCoordinates | Self::MakeAMap => &[],
            Self::Coordinates | Self::Drag | Self::Compare => &[Heuristic::None, Heuristic::Both],
        };
        session.set_view(View {
            layers: [Layer::Labels, Layer::BaseMap].into(),
            heuristics: heuristics.iter().copied().collect(),
            morph: f32::from(u8::from(is_real)),
            arrangement: Arrangement::SideBySide,
            subject: Subject::Maps,
            ..View::default()
        });
        session.show(if self == Self::Compare { Tab::Compare } else { Tab::Map });
        session.select([].into());
        session.set_replay(is_real.then_some(Replay { share: 0.0, is_playing: true }));
        match self {
            Self::NoCoordinates => session.order(Order::Scrub(0)),
            Self::MakeAMap => session.restart(),
            _ => session.order(Order::EndOfPhase(last_phase)),
        }
    }
}

impl Tour {
    pub fn end(self, ctx: &Context, session: &mut Session) {
        if let Some((document, view)) = self.before {
            let last_phase = document.settings.model.phases().len() - 1;
            session.edit(ctx, Edit::Restore(document.into()));
            session.order(Order::EndOfPhase(last_phase));
            session.show(if view.is_comparing { Tab::Compare } else { Tab::Map });
            session.set_view(view);
            session.set_replay(None);
        }
    }
}
