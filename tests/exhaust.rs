//! `exhaust` through the command line.

mod common;

use common::{Folder, commas, json, linemeet, reference};

#[test]
fn reference_values() {
    for case in reference("exhaust") {
        for flag in ["", "--no-reduce"] {
            let (algorithm, labels) =
                (case["algorithm"].as_str().unwrap(), commas(&case["labels"]));
            let found = json(&format!("exhaust {algorithm} --labels {labels} {flag}"));
            let (rows, expected) =
                (found["results"].as_array().unwrap(), case["worst"].as_object().unwrap());
            assert_eq!(rows.len(), expected.len());
            for row in rows {
                let worst = &expected[&row["distance"].to_string()];
                assert_eq!([&row["worst"], &row["upper"], &row["witness"]["time"]], [worst; 3]);
                assert_eq!(row["verdict"], "holds");
            }
        }
    }
}

#[test]
fn threads_and_the_order_of_the_labels_change_nothing() {
    let run = |more| {
        linemeet(&format!("exhaust known-distance-finite --graph path --json {more}")).stdout
    };
    let one = run("--nodes 5 --threads 1");
    assert!(one.contains(r#""covered":19200"#), "{one}");
    assert_eq!(one, run("--labels 5,1,4,2,3 --threads 3"));
}

#[test]
fn the_table_has_the_counts_and_the_histogram() {
    // On the path of two nodes, an agent walks to the other end and then to the smaller label.
    let output = linemeet("exhaust explore --graph path --nodes 2");
    assert_eq!((output.status, output.stderr.as_str()), (0, ""));
    assert!(output.stdout.contains("Covered 4 of 4 instances, in 2 classes"), "{}", output.stdout);
    let bars: Vec<_> = output.stdout.lines().filter(|line| line.ends_with('#')).collect();
    assert_eq!(bars.len(), 1);
    assert_eq!(bars[0].split_whitespace().take(2).collect::<Vec<_>>(), ["2", "4"]);
}

#[test]
fn violations_exit_with_one_and_their_witnesses_replay() {
    let folder = Folder::new();
    let run = |arguments| folder.run(arguments);
    let output = run("exhaust known-distance --nodes 4 --kappa 1 --save cases");
    assert!(output.status == 1 && output.stdout.contains("never meets"), "{}", output.stdout);
    assert_eq!(run("replay cases").status, 1);
    assert_eq!(
        run("exhaust explore --graph cycle --labels 1,2^70,tower(6),9 --save fine").status,
        0
    );
    assert_eq!(run("replay fine").status, 0);
}

#[test]
fn counts_beyond_53_bits_are_strings() {
    let found = json("exhaust own-label --graph cycle --nodes 16 --estimate");
    let instances = (1..=16u128).product::<u128>() * (1 << 16) * 16 * 15;
    assert_eq!(found["instances"], instances.to_string());
    assert!(found["seconds"].is_number() && found["results"].is_null());
}

#[test]
fn a_long_run_gives_its_size_first_and_claims_nothing_when_stopped() {
    let output = linemeet("exhaust explore --graph cycle --nodes 13 --time-limit 0 --json");
    assert_eq!(output.status, 3);
    let instances = (1..=13u128).product::<u128>() * (1 << 13) * 13 * 12;
    assert!(output.stderr.starts_with(&format!("{instances} instances")), "{}", output.stderr);
    assert_eq!((&output.json()["stopped"], &output.json()["covered"]), (&true.into(), &0.into()));
}

#[test]
fn bad_input() {
    for (arguments, words) in [
        ("explore", "--nodes"),
        ("explore --nodes 3 --labels 1,2,3", "cannot be used with"),
        ("explore --nodes 1", "from 2 to 24"),
        ("explore --nodes -4", "from 2 to 24"),
        ("explore --nodes 10^18", "from 2 to 24"),
        ("explore --graph cycle --nodes 2", "at least 3"),
        ("explore --labels 1,2,2", "repeated"),
        ("canonical --labels 4,5,6", "give --nodes"),
        ("explore --nodes 3 --shard 4/4", "0/4 to 3/4"),
        ("explore --nodes 3 --shard 0/0", "at least 1"),
        ("explore --nodes 3 --shard -1/2", "like 0/4"),
    ] {
        linemeet(&format!("exhaust {arguments}")).assert_bad_input(words);
    }
}
