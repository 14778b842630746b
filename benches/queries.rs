//! One query by each method on the search map, and what must be prepared for it.
//!
//! `SELFMAP_FEEDS=FEED[@DATE],… cargo bench --bench queries` takes the generated network of the
//! paper's size if no feed is given.

#[expect(dead_code, reason = "divan reads the arguments, and no memory is measured")]
mod common;

use std::{
    fmt,
    sync::{LazyLock, OnceLock},
};

use divan::Bencher;
use selfmap::{Feed, Heuristic, Map, Progress, Query, Router, Rules, unstable};

const QUERIES: usize = 300;

struct Case {
    name: String,
    feed: Feed,
    rules: Rules,
    map: OnceLock<Map>,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {} rules", self.name, if self.rules == Rules::Paper { "paper" } else { "feed" })
    }
}

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let feeds =
        std::env::var("SELFMAP_FEEDS").unwrap_or_else(|_| common::country(common::PAPER_SIZE).display().to_string());
    let case = |argument: &str, rules| {
        let name = argument.rsplit(['/', '\\']).next().unwrap_or(argument).to_owned();
        Case { name, feed: common::open(argument).expect("the feed can be read"), rules, map: OnceLock::new() }
    };
    feeds.split(',').flat_map(|feed| [Rules::Paper, unstable::FEED_RULES].map(|rules| case(feed, rules))).collect()
});

impl Case {
    fn search_map(&self) -> Map {
        unstable::search_map(self.feed.timetable(), self.rules).expect("nobody cancels")
    }

    fn router(&self, map: Map, heuristic: Heuristic) -> Router<'_> {
        let mut router = Router::new(self.feed.timetable(), self.rules, map).expect("the graph can be built");
        router.prepare_for(heuristic, &Progress::default()).expect("nobody cancels");
        router
    }

    /// An iteration is the next of the drawn queries that have a journey, and a sample is all of them.
    fn time_queries(&self, bencher: Bencher<'_, '_>, heuristic: Heuristic) {
        let mut router = self.router(self.map.get_or_init(|| self.search_map()).clone(), heuristic);
        let drawn = unstable::draw_queries(self.feed.timetable(), 10 * QUERIES, 1).into_iter();
        let queries: Vec<Query> =
            drawn.filter(|&query| router.search(query, Heuristic::Scan).arrival.is_some()).take(QUERIES).collect();
        let mut queries = queries.iter().cycle();
        bencher.bench_local(|| queries.next().map(|&query| router.search(query, heuristic)));
    }
}

#[divan::bench_group(sample_size = QUERIES as u32, sample_count = 15)]
mod query {
    use super::{Bencher, CASES, Case, Heuristic};

    #[divan::bench(args = CASES.iter())]
    fn scan(bencher: Bencher<'_, '_>, case: &Case) {
        case.time_queries(bencher, Heuristic::Scan);
    }

    #[divan::bench(args = CASES.iter())]
    fn fast(bencher: Bencher<'_, '_>, case: &Case) {
        case.time_queries(bencher, Heuristic::Fast);
    }

    #[divan::bench(args = CASES.iter())]
    fn all(bencher: Bencher<'_, '_>, case: &Case) {
        case.time_queries(bencher, Heuristic::All);
    }
}

/// The search map, the graph and the preprocessing for `fast`.
#[divan::bench(args = CASES.iter(), sample_size = 1, sample_count = 1)]
fn preparation(case: &Case) {
    let map = case.search_map();
    divan::black_box(case.router(map.clone(), Heuristic::Fast));
    case.map.get_or_init(|| map);
}

fn main() {
    divan::main();
}
