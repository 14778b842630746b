use std::sync::Arc;

use super::Point;

/// A position in the plane for every station, in km, in the order of
/// [`Timetable::stations`](crate::Timetable::stations). Cheap to clone.
///
/// This is all that passes from a layout to a search.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Map(Arc<[Point]>);

impl Map {
    /// A map from `[x, y]` pairs. Any map gives exact answers; a good one gives them sooner.
    pub fn new(positions: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::of(positions.into_iter().map(Point::from))
    }

    /// The `[x, y]` pairs.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = [f64; 2]> {
        self.0.iter().map(Point::to_array)
    }

    pub(crate) fn of(points: impl IntoIterator<Item = Point>) -> Self {
        Self(points.into_iter().collect())
    }

    pub(crate) fn points(&self) -> &[Point] {
        &self.0
    }

    /// Whether both are clones of one map, which is quicker to tell than equality.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
