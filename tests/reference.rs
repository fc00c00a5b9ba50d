//! The values of a separate implementation, through the command line.

mod common;

use common::{commas, json, reference, reference_run};

#[test]
fn runs() {
    for case in reference("run") {
        let found = reference_run(case["algorithm"].as_str().unwrap(), &case);
        assert_eq!(
            (found["verdict"].as_str(), found["replayed_by"].as_str()),
            (Some("holds"), Some("referee"))
        );
    }
}

#[test]
fn colourings() {
    for case in reference("colour") {
        let found = json(&format!(
            "colour --graph {} --labels {}",
            case["graph"].as_str().unwrap(),
            commas(&case["labels"])
        ));
        assert_eq!(
            (&found["colours"], &found["rounds"]),
            (&case["colours"], &case["rounds"]),
            "{case}"
        );
    }
}

#[test]
fn searches() {
    for case in reference("search") {
        let max_label = case["max_label"]
            .as_u64()
            .map_or(String::new(), |label| format!("--max-label {label}"));
        for (distance, upper) in case["upper"].as_object().unwrap() {
            let found = json(&format!(
                "search {} --distance {distance} {max_label}",
                case["algorithm"].as_str().unwrap()
            ));
            let row = &found["results"][0];
            assert_eq!(
                (&row["upper"], &row["worst"], &row["witness"]["time"]),
                (upper, upper, upper),
                "{case} at {distance}"
            );
        }
    }
}
