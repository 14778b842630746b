use std::fmt;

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
}

impl Heuristic {
    pub(crate) const EACH: [Self; 6] = [Self::None, Self::Goal, Self::Angles, Self::Both, Self::Boxes, Self::All];

    pub(crate) fn name(self) -> &'static str {
        ["none", "goal", "angles", "both", "boxes", "all"][self as usize]
    }

    /// For a legend or a table, where "none" would read as a count.
    pub(crate) fn title(self) -> &'static str {
        ["Plain", "Goal", "Angles", "Both", "Boxes", "All"][self as usize]
    }

    /// Plain Dijkstra, the heuristics that it combines, and itself.
    pub(crate) fn with_its_parts(self) -> impl Iterator<Item = Self> {
        let parts: &[Self] = match self {
            Self::None => &[],
            Self::Both => &[Self::None, Self::Goal, Self::Angles],
            Self::All => &[Self::None, Self::Goal, Self::Boxes],
            _ => &[Self::None],
        };
        parts.iter().copied().chain([self])
    }

    pub(crate) fn uses_goal(self) -> bool {
        matches!(self, Self::Goal | Self::Both | Self::All)
    }

    pub(crate) fn uses_sectors(self) -> bool {
        matches!(self, Self::Angles | Self::Both | Self::All)
    }

    pub(crate) fn uses_boxes(self) -> bool {
        matches!(self, Self::Boxes | Self::All)
    }

    /// Whether it needs the preprocessing.
    pub(crate) fn prunes(self) -> bool {
        self.uses_sectors() || self.uses_boxes()
    }
}

impl fmt::Display for Heuristic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
