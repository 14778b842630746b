use glam::DVec3;
use proptest::{prelude::*, test_runner::RngSeed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{descent::Descent, quick::QuickDescent, springs::SpringSet, *};
use crate::{
    generate::test_country,
    geometry::{LatLon, Map, Point},
    progress::Progress,
    search::{Heuristic, Router},
    study::{self, Truth},
    timetable::{Rules, StationId, Timetable, Walk, testing},
};

fn lay_out(timetable: &Timetable, model: Model, pins: &Pins) -> Map {
    LayoutRun::new(timetable, model, pins, 1).finish(&Progress::default()).unwrap()
}

fn pins(places: &[(u32, f64, f64)]) -> Pins {
    Pins::new(places.iter().map(|&(station, lat, lon)| (StationId(station), LatLon::new(lat, lon).unwrap())))
}

/// A random timetable's springs, with its stations scattered in space.
fn scattered(seed: u64) -> (Vec<Spring>, Vec<DVec3>) {
    let (network, mut rng) = (Network::new(&testing::random(seed), &Pins::default()), ChaCha8Rng::seed_from_u64(seed));
    let mut springs = SpringSet::new(&network);
    springs.add_short_range();
    let points = (0..network.station_count())
        .map(|_| DVec3::from([(); 3].map(|()| rng.random_range(-2.0..2.0) * network.scale)))
        .collect();
    (springs.finish(), points)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_gradient_matches_finite_differences(seed: u64, penalty in 0.0..3.0) {
        let (springs, points) = scattered(seed);
        let descent = Descent::new(&springs, &vec![false; points.len()], StepRule::WolfePowell);
        let whole = |points: &[DVec3]| descent::potential(&springs, points) + penalty * points.iter().map(|point| point.z * point.z).sum::<f64>();
        for station in 0..points.len().min(12) {
            let (gradient, h) = (descent.sample(station, points[station], &points, penalty).gradient, 1e-5 * points[station].length());
            for axis in DVec3::AXES {
                let [ahead, behind] = [h, -h].map(|h| {
                    let mut moved = points.clone();
                    moved[station] += axis * h;
                    whole(&moved)
                });
                let slope = (ahead - behind) / (2.0 * h);
                prop_assert!((slope - gradient.dot(axis)).abs() <= 1e-4 * gradient.length() + 1e-13 * ahead / h, "{slope} against {gradient}");
            }
        }
    }

    #[test]
    fn accepted_steps_meet_both_wolfe_powell_conditions(seed: u64, penalty in prop::sample::select(&[0.0, 0.01, 50.0][..])) {
        let (springs, mut points) = scattered(seed);
        let descent = Descent::new(&springs, &vec![false; points.len()], StepRule::WolfePowell);
        for (spring, guess) in springs.iter().zip([1e-3, 1.0, 1e3].into_iter().cycle()).take(30) {
            let station = spring.a as usize;
            let before = descent.sample(station, points[station], &points, penalty);
            let stiffness: f64 = springs.iter().filter(|other| [other.a, other.b].contains(&spring.a)).map(Spring::stiffness).sum();
            let movement = descent.relocate((spring.a, stiffness * guess), &mut points, penalty);
            let after = descent.sample(station, points[station], &points, penalty);
            let promised = -before.gradient.dot(movement);
            prop_assert!(promised > 0.0 || before.gradient.length() * spring.length < 1e-5, "no step was found");
            prop_assert!(before.potential - after.potential >= wolfe::DECREASE * promised * 0.999);
            prop_assert!(-after.gradient.dot(movement) <= wolfe::CURVATURE * promised * 1.001);
        }
    }

    /// A station whose neighbours are all fixed shows its step alone.
    #[test]
    fn the_quick_descent_takes_wolfe_powell_steps_too(seed: u64, penalty in prop::sample::select(&[0.0, 0.01, 50.0][..])) {
        let (springs, before) = scattered(seed);
        let mut fixed = vec![false; before.len()];
        for spring in &springs {
            fixed[spring.b as usize] |= !fixed[spring.a as usize];
        }
        let (plain, mut after) = (Descent::new(&springs, &fixed, StepRule::WolfePowell), before.clone());
        QuickDescent::new(&springs, &fixed, &before, StepRule::WolfePowell).sweep(&mut after, penalty, 0.0);
        for station in springs.iter().flat_map(Spring::stations).map(StationId::index) {
            let [from, to] = [&before, &after].map(|points| plain.sample(station, points[station], &before, penalty));
            let movement = after[station] - before[station];
            prop_assert_eq!(movement == DVec3::ZERO, fixed[station]);
            let promised = -from.gradient.dot(movement);
            prop_assert!(promised >= 0.999 * from.gradient.length() * movement.length());
            prop_assert!(from.potential - to.potential >= wolfe::DECREASE * promised * 0.99);
            prop_assert!(-to.gradient.dot(movement) <= wolfe::CURVATURE * promised * 1.01);
        }
    }

    #[test]
    fn pins_hold_and_hidden_coordinates_stay_hidden(seed: u64, model in 0..4_usize, count in 0..6_usize, kind in 0..3_usize) {
        let (full, model) = (testing::random(seed), Model::EACH[model]);
        let choice = [PinChoice::Important, PinChoice::Random, PinChoice::Spread][kind](count);
        let (pins, mut bare) = (choice.pins(&full, seed), full.clone());
        full.station_ids().filter(|&station| pins.get(station).is_none()).for_each(|station| bare.stations[station.index()].lat_lon = None);
        let mut run = LayoutRun::new(&full, model, &pins, 1);
        while run.step().is_some() {
            let map = run.map();
            prop_assert!(!model.is_geography() || pins.by_station.iter().all(|(station, pin)| map.points()[station.index()] == pin.point));
        }
        prop_assert!(run.map().points().iter().all(|point| point.is_finite()));
        prop_assert_eq!(run.map(), lay_out(&bare, model, &choice.pins(&bare, seed)));
    }
}

#[test]
fn regions_add_up_to_one_sweep_on_any_number_of_threads() {
    let feed = test_country(5000);
    let (network, pins) =
        (Network::new(feed.timetable(), &Pins::default()), PinChoice::Known.pins(feed.timetable(), 1));
    let mut set = SpringSet::new(&network);
    set.add_short_range();
    let springs = set.finish();
    let start: Vec<DVec3> = pins.points(5000).into_iter().map(|point| point.unwrap().extend(0.0)).collect();
    let fixed: Vec<bool> = (0..5000).map(|station| station % 9 == 0).collect();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (mut points, mut quick) =
            (start.clone(), QuickDescent::new(&springs, &fixed, &start, StepRule::WolfePowell));
        for _ in 0..20 {
            let told = pool.install(|| quick.sweep(&mut points, 0.0, 0.0)).potential;
            assert!((told / descent::potential(&springs, &points) - 1.0).abs() < 1e-4);
        }
        points
    };
    let (quick, mut plain) = (on(1), start.clone());
    assert!(quick == on(3));
    let descent = Descent::new(&springs, &fixed, StepRule::WolfePowell);
    for _ in 0..20 {
        descent.sweep(&mut plain, 0.0);
    }
    assert!(descent::potential(&springs, &quick) < descent::potential(&springs, &plain));
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let feed = test_country(700);
    for model in Model::EACH {
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| lay_out(feed.timetable(), model, &PinChoice::Spread(5).pins(feed.timetable(), 1)))
        };
        assert_eq!(on(1), on(5), "{model}");
    }
}

#[test]
fn the_barycentric_model_divides_a_line_by_travel_time() {
    let timetable = testing::with_trips(4, &[&[(0, 0), (1, 10), (2, 40), (3, 60)]]);
    let map = lay_out(&timetable, Model::Barycentric, &pins(&[(0, 50.0, 8.0), (3, 50.5, 8.0)]));
    let share =
        |station: usize| map.points()[0].distance(map.points()[station]) / map.points()[0].distance(map.points()[3]);
    assert!((share(1) - 1.0 / 6.0).abs() < 0.005 && (share(2) - 4.0 / 6.0).abs() < 0.005);
}

#[test]
fn springs_span_up_to_three_hops_and_are_averaged() {
    let timetable = testing::with_trips(5, &[&[(0, 0), (1, 6), (2, 12), (3, 18), (4, 24)], &[(0, 0), (2, 6)]]);
    let network = Network::new(&timetable, &Pins::default());
    let mut set = SpringSet::new(&network);
    set.add_short_range();
    let springs = set.finish();
    let km = |a, b| {
        springs
            .iter()
            .find(|spring| (spring.a, spring.b) == (a, b))
            .map(|spring| (spring.length * 100.0).round() / 100.0)
    };
    // At the default of 70 km/h, six minutes are 7 km.
    assert_eq!([km(0, 1), km(0, 2), km(0, 3), km(0, 4)], [Some(7.0), Some(10.5), Some(21.0), None]);
}

#[test]
fn the_skeleton_gains_a_crossing_that_holds_two_lines_together() {
    let timetable = testing::with_trips(6, &[&[(0, 0), (5, 5), (1, 10), (2, 20)], &[(3, 0), (1, 10), (4, 20)]]);
    assert_eq!(
        skeleton::select(&Network::new(&timetable, &Pins::default()), &[false; 6]),
        [true, true, true, true, true, false]
    );
}

#[test]
fn speeds_come_from_pins_and_blank_times_are_trusted_less() {
    let mut timetable = testing::line(8);
    let speed = |pins: &Pins| Network::new(&timetable, pins).speeds.iter().next().unwrap().kmh().round() as u32;
    let tenth_of_a_degree_a_hop = pins(&(0..8).map(|i| (i, 50.0 + f64::from(i) / 10.0, 8.0)).collect::<Vec<_>>());
    assert_eq!((speed(&Pins::default()), speed(&tenth_of_a_degree_a_hop)), (70, 67));
    let mut calls = timetable.calls[0].to_vec();
    calls[1].interpolated = true;
    timetable.calls = <_>::default();
    timetable.calls.push(calls);
    let edges = Network::new(&timetable, &Pins::default()).edges;
    assert!(edges[1].trust < edges[2].trust);
}

#[test]
fn few_pins_still_give_a_map_that_spans_the_plane() {
    let feed = test_country(300);
    for (model, count) in Model::EACH.into_iter().flat_map(|model| [0, 1, 2].map(|count| (model, count))) {
        let pins = PinChoice::Important(count).pins(feed.timetable(), 1);
        let error = Truth::beside(feed.timetable(), &lay_out(feed.timetable(), model, &pins), &pins, model)
            .unwrap()
            .median_error()
            .unwrap();
        // A collapsed map of Germany is off by 200 km.
        assert!(error.0 < 90.0, "{model} with {count} pins: {error}");
    }
}

#[test]
fn pins_that_all_but_coincide_give_a_finite_map() {
    let timetable = testing::with_trips(5, &[&[(0, 0), (1, 10), (2, 20)], &[(2, 30), (3, 40), (4, 50)]]);
    let pins = pins(&[(0, 50.0, 8.0), (1, 50.000_000_000_001, 8.0), (4, 51.0, 9.0)]);
    for model in Model::EACH {
        assert!(lay_out(&timetable, model, &pins).points().iter().all(|point| point.is_finite()), "{model}");
    }
}

#[test]
fn components_without_a_pin_stand_aside_unless_a_walk_joins_them() {
    let mut timetable = testing::with_trips(6, &[&[(0, 0), (1, 10), (2, 20), (3, 30)], &[(4, 0), (5, 10)]]);
    let pins = pins(&[(0, 50.0, 8.0), (1, 50.1, 8.0), (2, 50.1, 8.15)]);
    let finished = |timetable: &Timetable| {
        let mut run = LayoutRun::new(timetable, Model::Specific, &pins, 1);
        (
            run.finish(&Progress::default()).unwrap().points().to_vec(),
            run.lat_lons().iter().map(Option::is_some).collect::<Vec<_>>(),
        )
    };
    let (points, located) = finished(&timetable);
    assert_eq!(located, [true, true, true, true, false, false]);
    assert!(points[4..].iter().all(|aside| points[..4].iter().all(|point| point.x < aside.x)));
    timetable.walks.push(Walk { from: StationId(4), to: StationId(1), duration: None });
    let (points, located) = finished(&timetable);
    assert!(located.iter().all(|&is_located| is_located) && points[4].distance(points[1]) < 0.5);
}

#[test]
fn the_specific_model_lifts_off_and_ends_flat() {
    let feed = test_country(200);
    let mut run =
        LayoutRun::new(feed.timetable(), Model::Specific, &PinChoice::Important(8).pins(feed.timetable(), 1), 1);
    let mut ends = Vec::new();
    while let Some(step) = run.step() {
        ends.extend(step.ends_phase.then(|| (step.phase, run.moment().points.iter().any(|point| point.z != 0.0))));
    }
    assert_eq!(
        ends,
        [
            (Phase::SkeletonBarycentres, false),
            (Phase::SkeletonSprings, true),
            (Phase::FillIn, true),
            (Phase::Flatten, false)
        ]
    );
}

#[test]
fn a_new_pin_continues_a_finished_run_and_the_neighbours_follow() {
    let feed = test_country(200);
    for model in [Model::Barycentric, Model::Specific, Model::Stress] {
        let mut pins = PinChoice::Important(8).pins(feed.timetable(), 1);
        let mut run = LayoutRun::new(feed.timetable(), model, &pins, 1);
        let before = run.finish(&Progress::default()).unwrap();
        let mut free = run
            .network()
            .edges
            .iter()
            .map(Spring::stations)
            .filter(|ends| ends.iter().all(|&end| pins.get(end).is_none()));
        let [dragged, neighbour] = free.next_back().unwrap();
        pins.pin_on_map(dragged, before.points()[dragged.index()] + Point::X * 120.0);
        run.set_pins(&pins);
        let step = run.step().unwrap();
        assert!(step.iteration > 0 && Some(&step.phase) == model.phases().last());
        let after = run.finish(&Progress::default()).unwrap();
        assert!(after.points()[neighbour.index()].x > before.points()[neighbour.index()].x + 5.0, "{model}");
    }
}

#[test]
fn on_the_search_map_many_hops_run_at_the_top_speed_and_none_above() {
    let feed = test_country(300);
    let (network, map) =
        (Network::new(feed.timetable(), &Pins::default()), lay_out(feed.timetable(), Model::Search, &Pins::default()));
    let kmh = |(edge, seconds): (&Spring, &f64)| {
        map.points()[edge.a as usize].distance(map.points()[edge.b as usize]) / seconds * 3600.0
    };
    let speeds: Vec<f64> = network.edges.iter().zip(&network.fastest).map(kmh).collect();
    assert!(speeds.iter().all(|&speed| speed < 80.5));
    assert!(speeds.iter().filter(|&&speed| speed > 79.0).count() > speeds.len() / 5);
}

#[test]
fn rehearsing_lowers_the_cost_of_other_queries() {
    let feed = test_country(700);
    let (timetable, queries) = (feed.timetable(), study::draw_queries(feed.timetable(), 600, 2));
    let mut run = LayoutRun::new(timetable, Model::Search, &Pins::default(), 1);
    let [before, after] = [Phase::Tighten, Phase::Rehearse].map(|phase| {
        while run.step().is_some_and(|step| step.phase != phase || !step.ends_phase) {}
        let mut router = Router::new(timetable, Rules::Paper, run.map()).unwrap();
        queries.iter().map(|&query| router.search(query, Heuristic::Both).touched).sum::<usize>()
    });
    assert!(after * 100 < before * 99, "{after} against {before}");
}

#[test]
fn straightening_draws_a_bulge_in() {
    let springs = (0..40).map(|a| Spring { a, b: a + 1, length: 1.0, trust: 1.0 }).collect();
    let zigzag: Vec<Point> = (0..41).map(|x| Point::new(x.into(), (x % 2).into())).collect();
    let straight = bending::straightened(&part::Part::new((0..41).collect(), springs), &zigzag);
    assert!((straight[21].y - straight[20].y).abs() < 0.5 && (straight[30].x - straight[10].x - 20.0).abs() < 0.01);
}

#[test]
fn the_next_pin_is_where_it_helps_most() {
    let network = Network::new(&testing::line(31), &Pins::default());
    assert_eq!(next_pin(&network, &Pins::default()), Some(StationId(15)));
    assert_eq!(next_pin(&network, &pins(&[(0, 50.0, 8.0)])).map(|station| station.0 / 2), Some(10));
}
