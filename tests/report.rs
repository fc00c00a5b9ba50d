//! The report. A browser opens the whole of it in .ci/steps/browser.

mod common;

use common::{Folder, reference};

/// The page and the JSON of a report.
#[track_caller]
fn report(folder: &Folder, arguments: &str, status: i32) -> (String, serde_json::Value) {
    let output = folder.run(&format!("report {arguments} --out r.html --json"));
    assert_eq!(output.status, status, "{}", output.stderr);
    (folder.read("r.html"), output.json())
}

/// The cells of every table row, with spaces between them.
fn rows(page: &str) -> Vec<String> {
    let cells = |row: &str| {
        let row = row.split("</tr>").next().unwrap();
        let texts = row.split('<').filter_map(|tag| Some(tag.split_once('>')?.1));
        texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
    };
    page.split("<tr>").skip(1).map(cells).collect()
}

#[test]
fn worst_cases_are_the_reference_ones() {
    let folder = Folder::new();
    for search in reference("search") {
        let (name, upper) =
            (search["algorithm"].as_str().unwrap(), search["upper"].as_object().unwrap());
        let distances = upper.keys().cloned().collect::<Vec<_>>().join(",");
        let label = search["max_label"].as_i64().unwrap_or(2);
        let arguments =
            format!("{name} --only worst-cases --distance {distances} --max-label {label}");
        let (page, json) = report(&folder, &arguments, 0);
        for (distance, time) in upper {
            let is_it = |row: &String| {
                row.starts_with(&format!("{distance} {time} {time} "))
                    && row.ends_with("exact holds")
            };
            assert!(rows(&page).iter().any(is_it), "{arguments}: D = {distance}");
        }
        assert_eq!(
            (&json["sections"][0]["title"], &json["stopped"]),
            (&name.into(), &false.into())
        );
        assert!(page.contains("Space-time diagram") && page.contains("against delay"));
        assert_eq!(page.contains("Growth in the level"), name != "canonical");
        for outside in ["<script", "src=", "url(", "@import", "href=\"http"] {
            assert!(!page.contains(outside), "{outside}");
        }
    }
}

#[test]
fn baselines_say_what_is_only_sampled() {
    let (page, _) = report(&Folder::new(), "known-distance --only baselines --distance 1", 0);
    let rows = rows(&page);
    let of = |name: &'static str| rows.iter().filter(move |row| row.starts_with(name));
    assert_eq!(of("explore ").filter(|row| row.ends_with("sampled unknown")).count(), 6);
    assert_eq!(of("own-label ").filter(|row| row.ends_with("exact holds")).count(), 1);
    // At 16 bits the labels go up to 65536, for which the reference has 1447.
    assert_eq!(of("known-distance 16 1447 1447 ").count(), 1);
    assert!(page.contains("hollow"));
}

#[test]
fn a_broken_script_is_shown_as_violated_and_its_name_stays_text() {
    let folder = Folder::new();
    let name = "<img>&'.lua";
    let script =
        "knows = 'distance'\nrepeats_from = 0\nfunction phase(i, a) a:sweep(a:distance()) end";
    folder.write(name, script);
    let (page, json) = report(&folder, &format!("{name} --only worst-cases --distance 2"), 1);
    assert!(page.contains("A violation at D = 2") && page.contains("never meet"));
    assert!(page.contains("<h2>&lt;img&gt;&amp;'.lua</h2>") && !page.contains("<img"));
    assert_eq!(json["sections"][0]["ok"], false);
}

#[test]
fn bad_input_and_an_early_stop_keep_the_old_page() {
    let folder = Folder::new();
    let run = |arguments| folder.run(arguments);
    folder.write("r.html", "old");
    run("report --out no/r.html").assert_bad_input("folder does not exist");
    run("report --out .").assert_bad_input("is a folder");
    run("report --out mine.lua").assert_bad_input("another name");
    run("report nothing --out r.html").assert_bad_input("unknown algorithm");
    run("report --only pictures --out r.html").assert_bad_input("worst-cases");
    run("report --distance 1..5000 --out r.html").assert_bad_input("at most 1000");
    assert_eq!(
        run("report unknown-distance --distance 1..999 --time-limit 0 --out r.html").status,
        3
    );
    assert_eq!(folder.read("r.html"), "old");
}

#[test]
fn each_chart_stands_alone_with_its_numbers() {
    let folder = Folder::new();
    let output = folder
        .run("report canonical --only worst-cases --distance 1..3 --charts c --out r.html --json");
    let names = ["canonical-by-distance", "canonical-diagram", "canonical-delays"];
    assert_eq!((output.status, &output.json()["charts"]), (0, &serde_json::json!(names)));
    let page = folder.read("r.html");
    assert_eq!(page.matches("<svg").count(), names.len());
    for name in names {
        assert!(page.contains(&folder.read(&format!("c/{name}.svg"))));
        assert!(folder.read(&format!("c/{name}.tex")).contains(r"\begin{tikzpicture}"));
    }
    let table = |name: &str| -> Vec<Vec<String>> {
        let csv = folder.read(&format!("c/canonical-{name}.csv"));
        csv.lines().skip(1).map(|row| row.split(',').map(String::from).collect()).collect()
    };
    // The reference's worst cases. The diagram is of the last.
    let worst: Vec<_> = table("by-distance").into_iter().map(|row| row[2].clone()).collect();
    assert_eq!(worst, ["61", "211", "509"]);
    let number = |cell: &String| cell.parse::<i64>().unwrap();
    assert_eq!(table("delays").iter().map(|row| number(&row[3])).max(), Some(509));
    // Both walks end on one node at that time.
    let legs = table("diagram");
    let [early, late] = ["early", "late"].map(|agent| {
        let position_at_the_end = |leg: &Vec<String>| {
            let [time, position, rounds, velocity] =
                [1, 2, 3, 4].map(|column| number(&leg[column]));
            let since = leg[5].parse().map_or(508 - time, |period: i64| (508 - time) % period);
            let lasts = leg[6].is_empty() || leg[6] == "509";
            (lasts && since < rounds).then_some(position + velocity * (since + 1))
        };
        legs.iter().filter(|leg| leg[0] == agent).find_map(position_at_the_end).unwrap()
    });
    assert_eq!(early, late);
}

#[test]
fn a_lower_bound_that_a_limit_cuts_short_is_not_fine() {
    let folder = Folder::new();
    let output = folder.run("report canonical --only lower-bound --horizon 1 --out page.html");
    assert_eq!(output.status, 3, "{}", output.stdout);
}
