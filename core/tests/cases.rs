//! Graphs and case files.

mod support;

use linemeet_core::{Case, Graph, Topology};
use proptest::prelude::*;
use support::{any_case, any_topology, label, seeded};

#[test]
fn unplaced_nodes_follow_the_largest_placed_label() {
    let canonical: Vec<_> = (-4..=3).map(|p| Graph::default().label(p).to_string()).collect();
    assert_eq!(canonical, ["8", "6", "4", "2", "1", "3", "5", "7"]);
    let line = Graph::new(Topology::Line, ["tower(7)", "3"].map(label)).unwrap();
    assert_eq!([-1, 1, 2].map(|p| line.label(p)), ["tower(7)+2", "3", "tower(7)+5"].map(label));
}

#[test]
fn labels_from_2_to_the_53_are_strings() {
    let graph =
        Graph::new(Topology::Path, ["9007199254740991", "2^53", "2^70+5"].map(label)).unwrap();
    let json = serde_json::to_value(Case::new("explore", graph, [0, 2])).unwrap();
    assert_eq!(json["labels"].to_string(), r#"[9007199254740991,"9007199254740992","2^70+5"]"#);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_case_reads_back_from_toml_and_json(mut case in any_case(any_topology()), far in 0..20i64, time in proptest::option::of(1..9999i64)) {
        for k in (1..far).filter(|_| case.graph.nodes().is_none()).collect::<Vec<_>>() {
            case.graph.place(-1000 * k, label(&format!("2^900+{k}"))).unwrap();
        }
        (case.time, case.delay, case.algorithm) = (time, far, "odd \"name\"\\.lua".into());
        prop_assert_eq!(&case.to_string().parse::<Case>().unwrap(), &case);
        prop_assert_eq!(&serde_json::to_string(&case).unwrap().parse::<Case>().unwrap(), &case);
    }
}
