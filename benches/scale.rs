//! Time and memory at the paper's size and at ten times that. Each size gets its own process, so
//! that its peak memory is its own.
//!
//! `cargo bench --bench scale -- prepare` also prepares the sectors at ten times the size.

mod common;

use std::{path::Path, process::Command, time::Instant};

use selfmap::{Error, Feed, LayoutRun, Model, PinChoice, Progress, Router, Rules};

/// Of each size, in turn. The median counts.
const RUNS: usize = 5;

/// Prints seconds and megabytes after reading and laying out, and again after preparing.
fn child(path: &str, prepares: bool) -> Result<(), Error> {
    let report =
        |start: Instant| println!("{} {}", start.elapsed().as_secs_f64(), common::peak_megabytes().unwrap_or(f64::NAN));
    let (start, progress) = (Instant::now(), Progress::default());
    let feed = Feed::open(path, None)?;
    let pins = PinChoice::Important(22).pins(feed.timetable(), 1);
    let map = LayoutRun::new(feed.timetable(), Model::Specific, &pins, 1).finish(&progress)?;
    report(start);
    if prepares {
        let start = Instant::now();
        Router::new(feed.timetable(), Rules::Paper, map)?.prepare(&progress)?;
        report(start);
    }
    Ok(())
}

/// Seconds and megabytes for reading and layout, and then for the preprocessing.
fn measure(feed: &Path, prepares: bool) -> std::io::Result<Vec<f64>> {
    let output = Command::new(std::env::current_exe()?).arg("child").arg(feed).arg(prepares.to_string()).output()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).split_whitespace().flat_map(str::parse).collect())
}

fn main() -> anyhow::Result<()> {
    let arguments = common::arguments();
    if let [role, path, prepares] = &arguments[..]
        && role == "child"
    {
        return Ok(child(path, prepares == "true")?);
    }
    let sizes = [common::PAPER_SIZE, 10 * common::PAPER_SIZE];
    let (feeds, mut runs) = (sizes.map(common::country), [Vec::new(), Vec::new()]);
    for _ in 0..RUNS {
        for (feed, runs) in feeds.iter().zip(&mut runs) {
            runs.push(measure(feed, false)?);
        }
    }
    let [small, large] = runs.map(|mut runs| {
        runs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        runs.swap_remove(RUNS / 2)
    });
    for (stations, median) in sizes.iter().zip([&small, &large]) {
        println!("{stations} stations, reading and layout: {:.2} s, peak {:.0} MB", median[0], median[1]);
    }
    println!(
        "ten times the size: {:.1} times the time, {:.1} times the memory",
        large[0] / small[0],
        large[1] / small[1]
    );
    for (stations, feed) in sizes.iter().zip(&feeds).take(if arguments == ["prepare"] { 2 } else { 1 }) {
        let figures = measure(feed, true)?;
        println!("{stations} stations, preprocessing: {:.1} s, peak {:.0} MB", figures[2], figures[3]);
    }
    Ok(())
}
