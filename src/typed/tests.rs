use super::{clock::Habits, days::Days, *};
use crate::{Feed, files::zip_files};

const LIST: &str = "train,stop,arr,dep\nRB 1,Elm,,7:10\nRB 1,Fir,7:20,7:22\nRB 1,Oak,7:30,\n\
    IC 2,Elm,,23:50\nIC 2,Oak,0:05,\n";
const GRID: &str =
    "Valley line\n\nTrain;;RB 1;IC 2\nElm;dep;7.10;23.50\nFir;arr;7.20;|\n;dep;7.22;|\nOak;;7.30;0.05\nNo bicycles\n";

fn convert_file(name: &str, bytes: impl AsRef<[u8]>) -> Result<(Vec<u8>, Import), String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    convert(&[path], &Agency::default(), None).map_err(|error| error.to_string())
}

fn zip_of(text: &str) -> Vec<u8> {
    convert_file("t.csv", text).unwrap().0
}

/// Each trip on a date, as `name: station arrival-departure …`.
fn trips(text: &str, date: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), text).unwrap();
    let feed = Feed::open(folder.path().join("t.csv"), date.parse().ok()).unwrap();
    let timetable = feed.timetable();
    let halt = |call: &crate::timetable::Call| format!(" {} {}", timetable[call.station].id, call.departure.clock());
    timetable
        .trips
        .iter()
        .zip(timetable.calls.iter())
        .map(|(trip, calls)| format!("{}:{}", trip.name, calls.iter().map(halt).collect::<String>()))
        .collect()
}

#[test]
fn a_list_and_a_grid_give_the_same_feed() {
    assert_eq!(trips(LIST, ""), ["IC 2: Elm 23:50 Oak 00:05 +1", "RB 1: Elm 07:10 Fir 07:22 Oak 07:30"]);
    let sorted_by_station =
        "trip,station,time\nIC 2,Elm,23:50\nRB 1,Elm,7:10\nRB 1,Fir,7:20/7:22\nIC 2,Oak,0:05\nRB 1,Oak,7:30\n";
    let written_once = "Trip\tStation\tArrival\tDeparture\nRB 1\tElm\t\t7h10\n\tFir\t7h20\t7h22\n\tOak\t7h30\nIC 2\tElm\t\t11:50 pm\n\tOak\t12:05 am\n";
    let packed = "km,Station,RB 1,IC 2\n0,Elm,710,2350\n9.5,Fir arr,720,...\n9.5,Fir dep,722,...\n17,Oak,730,5\n";
    let two_tables = ";RB 1\nElm;7.1\nFir a;7.2\nFir d;7.22\nOak;7.3\n\nExpress\n;IC\n;2\nElm;23.50\nOak;0.05\n";
    for text in [GRID, sorted_by_station, written_once, packed, two_tables] {
        assert!(zip_of(text) == zip_of(LIST), "{text}: {:?}", trips(text, ""));
    }
}

#[test]
fn days_lines_and_the_way_back_are_read() {
    let grid = "Train;1;2\nLine;S4;S4\nDays;Mo-Fr;Sat, Sun\nElm;7:10;9:30\nFir;7:20;9:20\nOak;7:30;9:10\n";
    assert_eq!(trips(grid, "2026-03-06"), ["S4 1: Elm 07:10 Fir 07:20 Oak 07:30"]);
    assert_eq!(trips(grid, "2026-03-07"), ["S4 2: Oak 09:10 Fir 09:20 Elm 09:30"]);
    for text in ["weekdays", "Mon – Fri", "1-5", "12345", "1111100", "MTWTF--", "Mo Di Mi Do Fr", "Monday to Friday"]
    {
        assert_eq!(Days::read(text).map(Days::id).as_deref(), Some("MoTuWeThFr"), "{text}");
    }
    assert_eq!(Days::read("school days"), None);
}

#[test]
fn the_usual_spellings_of_a_time_are_read_and_no_others() {
    let read =
        |text| Habits::default().read(text).map(|times| times.iter().map(ToString::to_string).collect::<String>());
    for text in [
        "18:05",
        "18.05",
        "18,05",
        "18h05",
        "18 h 05",
        "18 05",
        "1805",
        "6:05 PM",
        "6.05p.m.",
        "18:05:00",
        "18時05分",
        "１８：０５",
        "x 18.05",
        "1899-12-30 18:05:00",
    ] {
        assert_eq!(read(text).as_deref(), Some("18:05:00"), "{text}");
    }
    assert_eq!(read("0:10+1").as_deref(), Some("24:10:00"));
    for text in ["18:75", "18:5", "six", "6.1O", "###", "?", "13:05 pm"] {
        assert_eq!(read(text), None, "{text}");
    }
}

#[test]
fn an_unreadable_cell_is_named() {
    for (text, cause) in [
        (GRID.replace("7.22", "7.2Z"), "t.csv, line 6: cell C6 is \"7.2Z\", which is not a time"),
        (LIST.replace("7:30", "7:03"), "t.csv, line 4: cell C4 is \"7:03\", which is earlier"),
        (LIST.replace("23:50", "12:50").replace("0:05", "1:05"), "use the 24-hour clock"),
        (LIST.replace("RB 1,Fir", "RB 1,"), "cell B3 is blank, but its row has a time"),
        (LIST.replace("RB 1,Fir", "RB 1,\"Fir"), "line 3: a quote opens here"),
        (LIST.replace("train,", "colour,"), "line 1: the header lacks the column trip"),
        ("Dear diary\n".into(), "not a timetable"),
    ] {
        let error = convert_file("t.csv", text).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn near_identical_names_get_a_warning_and_defaults_are_listed() {
    let (_, import) =
        convert_file("t.csv", LIST.replace("1,Elm", "1,Elmshorn").replace("2,Elm", "2,Elmshron")).unwrap();
    assert_eq!(
        import.warnings,
        ["\"Elmshorn\" and \"Elmshron\" count as two stations; if they are one, spell them alike"]
    );
    assert!(import.defaults.iter().any(|line| line.starts_with("agency_timezone")));
}

#[test]
fn a_workbook_with_time_cells_gives_the_same_feed() {
    let cell = |text: &str| match text.split_once(':') {
        Some((hours, minutes)) => {
            format!(r#"<table:table-cell office:value-type="time" office:time-value="PT{hours}H{minutes}M00S"/>"#)
        }
        None if text.is_empty() => "<table:table-cell/>".into(),
        None => format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#),
    };
    let row =
        |line: &str| format!("<table:table-row>{}</table:table-row>", line.split(',').map(cell).collect::<String>());
    let content = format!(
        r#"<office:document-content><table:table table:name="Line">{}</table:table></office:document-content>"#,
        LIST.lines().map(row).collect::<String>()
    );
    let files = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest/>"),
        ("content.xml", &content),
    ];
    assert!(convert_file("t.ods", zip_files(&files).unwrap()).unwrap().0 == zip_of(LIST));
}
