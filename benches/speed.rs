//! Layout and preprocessing against their plain forms, as ratios within one run.
//!
//! `cargo bench --bench speed -- [FEED[@DATE]]…` takes the generated network of the paper's size
//! if no feed is given.

#[expect(dead_code, reason = "this benchmark measures no memory")]
mod common;

use std::time::Instant;

use selfmap::{Error, Feed, LayoutRun, Model, PinChoice, Pins, Timetable, unstable};

/// The best of three, in seconds, and the last result.
fn timed<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let mut once = || {
        let start = Instant::now();
        let result = work();
        (start.elapsed().as_secs_f64(), result)
    };
    let best = once().0.min(once().0);
    let (last, result) = once();
    (best.min(last), result)
}

fn final_potential(mut run: LayoutRun) -> f64 {
    std::iter::from_fn(|| run.step()).last().map_or(0.0, |step| step.potential)
}

fn layouts(timetable: &Timetable) {
    let pins = PinChoice::Important(22).pins(timetable, 1);
    let (plain, plain_potential) = timed(|| final_potential(unstable::unaccelerated_run(timetable, &pins, 1)));
    let (fast, potential) = timed(|| final_potential(LayoutRun::new(timetable, Model::Specific, &pins, 1)));
    println!(
        "  specific model: {fast:.2} s, {:.1} times as fast as the plain descent; potential {:.2} of its",
        plain / fast,
        potential / plain_potential
    );
    for model in [Model::Stress, Model::Search] {
        println!(
            "  {model} model: {:.2} s",
            timed(|| final_potential(LayoutRun::new(timetable, model, &Pins::default(), 1))).0
        );
    }
}

fn preprocessing(timetable: &Timetable) -> Result<(), Error> {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can be started");
        let runs = (0..3).map(|_| pool.install(|| unstable::time_sets(timetable))).collect::<Result<Vec<_>, _>>()?;
        Ok::<_, Error>(runs.into_iter().min().map(|(time, bytes)| (time.as_secs_f64(), bytes)).unwrap_or_default())
    };
    let ((one, _), (two, bytes)) = (on(1)?, on(2)?);
    let Some(bytes) = bytes else {
        println!("  preprocessing: past the memory budget");
        return Ok(());
    };
    let dijkstra = unstable::time_backward_dijkstra(timetable, 40)?.as_secs_f64() * timetable.stations().len() as f64;
    println!(
        "  preprocessing: {one:.2} s on one thread, {:.0} times as fast as a backward Dijkstra per station (from 40 of them)",
        dijkstra / one
    );
    println!(
        "  preprocessing: {two:.2} s on two threads, {:.2} times as fast as on one; the sets take {} MB",
        one / two,
        bytes >> 20
    );
    Ok(())
}

fn main() -> Result<(), Error> {
    let mut feeds = common::arguments();
    if feeds.is_empty() {
        feeds.push(common::country(common::PAPER_SIZE).display().to_string());
    }
    for argument in feeds {
        let (path, date) =
            argument.rsplit_once('@').map_or((argument.as_str(), None), |(path, date)| (path, Some(date)));
        let feed = Feed::open(path, date.map(str::parse).transpose()?)?;
        println!("{path}");
        layouts(feed.timetable());
        preprocessing(feed.timetable())?;
    }
    Ok(())
}
