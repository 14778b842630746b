//! Checks a journey against the timetable, without the search's graph.

use crate::{
    search::{Leg, Query},
    timetable::{Rules, Time, Timetable},
};

fn is_in_timetable(timetable: &Timetable, rules: Rules, leg: &Leg) -> bool {
    let Some(train) = &leg.train else {
        return rules.walks(timetable)[leg.from.index()].contains(&(leg.to, leg.arrival - leg.departure));
    };
    let runs = timetable.trips.iter().zip(timetable.calls.iter()).filter(|(trip, _)| *trip.name == **train);
    runs.flat_map(|(_, calls)| calls.windows(leg.via.len() + 2)).any(|calls| {
        let [on, between @ .., off] = calls else { return false };
        (on.station, on.departure.of_day(), off.station) == (leg.from, leg.departure.of_day(), leg.to)
            && leg.departure + (off.arrival - on.departure) == leg.arrival
            && between.iter().map(|call| call.station).eq(leg.via.iter().copied())
            && rules.may_board(on)
            && rules.may_alight(off)
    })
}

/// When the journey arrives, or what is wrong with it.
pub fn audit(timetable: &Timetable, rules: Rules, query: Query, legs: &[Leg]) -> Result<Time, String> {
    let (mut station, mut arrived, mut ready) = (query.from, query.at, query.at);
    for (number, leg) in (1..).zip(legs) {
        if leg.from != station || leg.departure < if leg.train.is_some() { ready } else { arrived } {
            return Err(format!("leg {number} cannot be caught"));
        }
        if !is_in_timetable(timetable, rules, leg) {
            return Err(format!("leg {number} is not in the timetable"));
        }
        (station, arrived) = (leg.to, leg.arrival);
        ready = if leg.train.is_some() { arrived + rules.change_time(timetable, station) } else { arrived };
    }
    if station == query.to { Ok(arrived) } else { Err("the journey ends elsewhere".into()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        search::legs,
        timetable::{Seconds, StationId, testing},
    };

    #[test]
    fn finds_missed_changes_and_invented_rides() {
        let timetable = testing::with_trips(3, &[&[(0, 0), (1, 10)], &[(1, 11), (2, 20)]]);
        let query = Query { from: StationId(0), to: StationId(2), at: Time(0) };
        let mut legs = legs(&timetable, Rules::Paper, query, Time(1200));
        assert_eq!(audit(&timetable, Rules::Paper, query, &legs), Ok(Time(1200)));
        assert_eq!(
            audit(&timetable, Rules::Feed { change_time: Seconds(120) }, query, &legs).unwrap_err(),
            "leg 2 cannot be caught"
        );
        legs[1].arrival = Time(1100);
        assert_eq!(audit(&timetable, Rules::Paper, query, &legs).unwrap_err(), "leg 2 is not in the timetable");
    }
}
