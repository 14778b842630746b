//! The ways to search.

use std::fmt;

use crate::timetable::Rules;

/// How a search uses the map. Every one gives the same arrival time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Heuristic {
    /// Plain Dijkstra.
    None,
    /// Goal-directed search: distance over top speed bounds the time still needed.
    Goal,
    /// Angle restriction: a train is skipped if the destination lies outside its sector.
    Angles,
    /// `Goal` and `Angles`.
    #[default]
    Both,
    /// A train is skipped if the destination lies outside the bounding boxes of those that need it.
    Boxes,
    /// `Goal`, `Angles` and `Boxes`.
    All,
    /// A connection scan, which needs no map. It counts connections in place of vertices.
    Scan,
    /// The goal bound and boxes on the graph of stations. It counts stations in place of vertices.
    /// Under feed rules, `All` runs in its place.
    Fast,
}

impl Heuristic {
    pub(crate) const EACH: [Self; 8] =
        [Self::None, Self::Goal, Self::Angles, Self::Both, Self::Boxes, Self::All, Self::Scan, Self::Fast];
    /// Those whose work depends on the map.
    pub(crate) const ON_A_MAP: [Self; 6] = [Self::Goal, Self::Angles, Self::Both, Self::Boxes, Self::All, Self::Fast];
    pub(crate) const FALLBACK_NOTE: &str = "fast serves paper rules only, so all runs in its place";

    pub(crate) fn name(self) -> &'static str {
        ["none", "goal", "angles", "both", "boxes", "all", "scan", "fast"][self as usize]
    }

    /// For a legend or a table, where "none" would read as a count.
    pub(crate) fn title(self) -> &'static str {
        ["Plain", "Goal", "Angles", "Both", "Boxes", "All", "Scan", "Fast"][self as usize]
    }

    /// Plain Dijkstra, the heuristics that it combines, and itself.
    pub(crate) fn with_its_parts(self) -> impl Iterator<Item = Self> {
        let parts: &[Self] = match self {
            Self::None => &[],
            Self::Both => &[Self::None, Self::Goal, Self::Angles],
            Self::All => &[Self::None, Self::Goal, Self::Boxes],
            Self::Fast => &[Self::None, Self::All],
            _ => &[Self::None],
        };
        parts.iter().copied().chain([self])
    }

    /// The one that really runs.
    pub(crate) fn under(self, rules: Rules) -> Self {
        if self == Self::Fast && rules != Rules::Paper { Self::All } else { self }
    }

    /// What it counts, in the plural.
    pub(crate) fn counts(self) -> &'static str {
        match self {
            Self::Scan => "connections",
            Self::Fast => "stations",
            _ => "vertices",
        }
    }

    /// For a legend, beside its count.
    pub(crate) fn legend(self) -> String {
        match self {
            Self::Scan | Self::Fast => format!("{} ({})", self.title(), self.counts()),
            _ => self.title().into(),
        }
    }

    pub(crate) fn uses_map(self) -> bool {
        Self::ON_A_MAP.contains(&self)
    }

    pub(crate) fn uses_goal(self) -> bool {
        matches!(self, Self::Goal | Self::Both | Self::All | Self::Fast)
    }

    pub(crate) fn uses_sectors(self) -> bool {
        matches!(self, Self::Angles | Self::Both | Self::All)
    }

    pub(crate) fn uses_boxes(self) -> bool {
        matches!(self, Self::Boxes | Self::All)
    }

    pub(crate) fn prunes_hops(self) -> bool {
        self.uses_sectors() || self.uses_boxes()
    }

    /// Whether it needs the preprocessing.
    pub(crate) fn prunes(self) -> bool {
        self.prunes_hops() || self == Self::Fast
    }
}

impl fmt::Display for Heuristic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
