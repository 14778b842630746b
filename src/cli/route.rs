//! `selfmap route`.

use std::{
    path::{Path, PathBuf},
    time::Instant,
};

use anyhow::Result;
use serde_json::json;

use super::{
    args::{FeedArgs, RulesArgs, one_of, picture_file},
    terminal,
};
use crate::{
    export::{Picture, Search, write_sheet},
    files::{csv_text, protect},
    gtfs::Feed,
    inputs::{read_positions, read_queries},
    layout::{Model, PinChoice, Pins},
    numbers::{counted, grouped},
    search::{Heuristic, Leg, Query, Route, Router},
    study::{has_real_map, real_map},
    timetable::{Rules, StationId, Time, Timetable},
};

const EXAMPLES: &str = "\
Examples:
  selfmap route feed.zip --from \"Kiel Hbf\" --to \"Ulm Hbf\" --at 08:00 --rules feed
  selfmap route feed.zip --queries queries.csv --heuristic all --positions positions.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    feed: FeedArgs,
    /// A station's id or name
    #[arg(long, value_name = "A", required_unless_present = "queries", allow_negative_numbers = true)]
    from: Option<String>,
    /// A station's id or name
    #[arg(long, value_name = "B", required_unless_present = "queries", allow_negative_numbers = true)]
    to: Option<String>,
    /// The earliest departure
    #[arg(long, value_name = "HH:MM", required_unless_present = "queries")]
    at: Option<Time>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// A CSV file with the columns from,to,at; prints from,to,at,arrival,touched,micros
    #[arg(long, value_name = "FILE.csv", conflicts_with_all = ["from", "to", "at", "json"])]
    queries: Option<PathBuf>,
    /// How the search uses the map; all give the same arrival
    #[arg(long, default_value = "both", value_parser = one_of(Heuristic::EACH, Heuristic::name))]
    heuristic: Heuristic,
    /// A map from `selfmap layout` [default: the feed's coordinates]
    #[arg(long, value_name = "FILE.csv")]
    positions: Option<PathBuf>,
    /// Draw the journey and the footprints of plain Dijkstra and the heuristic's parts
    #[arg(long, value_name = "MAP.svg|png", conflicts_with = "queries", value_parser = picture_file)]
    out: Option<PathBuf>,
    #[command(flatten)]
    rules: RulesArgs,
}

fn as_json(timetable: &Timetable, query: Query, heuristic: Heuristic, route: &Route) -> String {
    let (id, name) = (|s: StationId| &timetable[s].id, |s: StationId| &timetable[s].name);
    let leg = |leg: &Leg| {
        json!({
            "kind": if leg.train.is_some() { "ride" } else { "walk" },
            "train": leg.train,
            "from": id(leg.from), "from_name": name(leg.from),
            "to": id(leg.to), "to_name": name(leg.to),
            "departure": leg.departure.to_string(),
            "arrival": leg.arrival.to_string(),
            "via": leg.via.iter().copied().map(id).collect::<Vec<_>>(),
        })
    };
    let answer = json!({
        "from": id(query.from), "to": id(query.to), "at": query.at.to_string(),
        "arrival": route.arrival.map(|time| time.to_string()),
        "heuristic": heuristic.name(),
        "touched": route.touched.len(),
        "legs": route.legs.iter().map(leg).collect::<Vec<_>>(),
    });
    format!("{answer:#}\n")
}

fn as_text(timetable: &Timetable, query: Query, heuristic: Heuristic, route: &Route) -> String {
    let name = |station: StationId| timetable[station].name.clone();
    let effort = format!("Vertices touched with heuristic {heuristic}: {}", grouped(route.touched.len()));
    let Some(arrival) = route.arrival else {
        return format!("No journey from {} to {}.\n{effort}\n", name(query.from), name(query.to));
    };
    let row = |leg: &Leg| {
        vec![
            leg.departure.to_string(),
            name(leg.from),
            leg.arrival.to_string(),
            name(leg.to),
            leg.train.clone().unwrap_or("walk".into()),
        ]
    };
    let legs = terminal::aligned(&route.legs.iter().map(row).collect::<Vec<_>>(), 5);
    format!(
        "{legs}Arrival {arrival}, after {} and {}.\n{effort}\n",
        arrival - query.at,
        counted(Leg::changes(&route.legs), "change")
    )
}

fn draw(args: &Args, feed: &Feed, router: &mut Router<'_>, query: Query, out: &Path) -> Result<()> {
    let timetable = feed.timetable();
    let found: Vec<_> =
        args.heuristic.with_its_parts().map(|heuristic| (heuristic, router.route(query, heuristic))).collect();
    let known = PinChoice::Known.pins(timetable, 0);
    let title = if args.positions.is_none() && has_real_map(timetable) { "Real map" } else { "Self-made map" };
    let picture = Picture {
        feed,
        title: format!("{title}, leaving at {}", query.at.clock()),
        network: &known.network(timetable),
        map: router.map(),
        pins: &Pins::default(),
        projection: known.place_on_globe(Model::Stress).filter(|_| args.positions.is_none()),
        shows_base_map: true,
        search: Some(Search { query, routes: &found }),
    };
    Ok(write_sheet(&[(glam::Vec2::ZERO, picture.scene())], out)?)
}

pub fn run(args: &Args) -> Result<()> {
    args.feed.keep_safe_from(args.out.as_deref(), false)?;
    let (feed, rules) = (args.feed.read()?, args.rules.rules());
    let timetable = feed.timetable();
    let queries = match (&args.queries, &args.from, &args.to, args.at) {
        (Some(path), ..) => read_queries(path, &feed)?,
        (None, Some(from), Some(to), Some(at)) => {
            vec![(Query { from: timetable.find(from)?, to: timetable.find(to)?, at }, Default::default())]
        }
        _ => anyhow::bail!("give --from, --to and --at, or --queries"),
    };
    let mut router = terminal::with_progress(|progress| -> Result<_> {
        let map = args
            .positions
            .as_ref()
            .map_or_else(|| real_map(timetable, progress), |path| read_positions(path, &feed))?;
        let mut router = Router::new(timetable, rules, map)?;
        router.prepare_for(args.heuristic, progress)?;
        Ok(router)
    })?;
    if let Some(bottleneck) = router.bottleneck().filter(|_| args.heuristic.uses_goal()) {
        terminal::tell(format_args!("note: the goal bound is limited by {}", bottleneck.describe(timetable)));
    }

    let mut unreachable = 0;
    let text = if args.queries.is_some() {
        let answer = |(query, [from, to, at]): &(Query, [String; 3])| {
            let start = Instant::now();
            let outcome = router.search(*query, args.heuristic);
            let micros = start.elapsed().as_micros().to_string();
            unreachable += usize::from(outcome.arrival.is_none());
            let arrival = outcome.arrival.map(|time| time.to_string()).unwrap_or_default();
            [protect(from).into(), protect(to).into(), at.clone(), arrival, outcome.touched.to_string(), micros]
        };
        csv_text(["from", "to", "at", "arrival", "touched", "micros"], queries.iter().map(answer))
    } else {
        let (query, route) = (queries[0].0, router.route(queries[0].0, args.heuristic));
        unreachable += usize::from(route.arrival.is_none());
        (if args.json { as_json } else { as_text })(timetable, query, args.heuristic, &route)
    };
    terminal::print(&text)?;
    if let Some(out) = &args.out {
        draw(args, &feed, &mut router, queries[0].0, out)?;
    }
    if unreachable > 0 && rules == Rules::Paper && !timetable.walks.is_empty() {
        terminal::tell(
            "note: paper rules allow no walks, and this feed has some. Where there is no journey, --rules feed may find one.",
        );
    }
    Ok(())
}
