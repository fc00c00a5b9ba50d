//! Pictures, read back as a reader would: through their axes.

mod common;

use common::{Folder, commas, reference};
use std::path::Path;

type Point = (f64, f64);

const EARLY: &str = "#0072B2";
const LATE: &str = "#D55E00";

/// The parts of a well-formed SVG file.
struct Picture {
    bytes: usize,
    /// Where each text stands, and its `text-anchor`.
    texts: Vec<(String, Point, String)>,
    /// The colour and the lines of each solid stroke.
    strokes: Vec<(String, Vec<Vec<Point>>)>,
    /// The centre, fill and stroke of each.
    circles: Vec<(Point, String, String)>,
    /// The centres of the ten-cornered polygons; the last is the legend's.
    stars: Vec<Point>,
}

impl Picture {
    fn read(folder: &Folder, name: &str) -> Self {
        let svg = folder.read(name);
        let document = roxmltree::Document::parse(&svg).unwrap();
        let mut picture = Self {
            bytes: svg.len(),
            texts: vec![],
            strokes: vec![],
            circles: vec![],
            stars: vec![],
        };
        let size = |name| document.root_element().attribute(name).unwrap().parse::<f64>().unwrap();
        let on_page = |(x, y): Point| {
            assert!(
                (0.0..=size("width")).contains(&x) && (0.0..=size("height")).contains(&y),
                "{x}, {y}"
            );
            (x, y)
        };
        for node in document.descendants().filter(|node| node.is_element()) {
            let get = |name| node.attribute(name).unwrap_or_default().to_string();
            let at = |x, y| on_page((get(x).parse().unwrap(), get(y).parse().unwrap()));
            let point = |pair: &str| {
                let (x, y) = pair.trim_end_matches('Z').split_once(',').unwrap();
                on_page((x.parse().unwrap(), y.parse().unwrap()))
            };
            let lines: Vec<Vec<_>> = get("d")
                .split('M')
                .skip(1)
                .map(|line| line.split(' ').map(point).collect())
                .collect();
            match node.tag_name().name() {
                "text" => {
                    let words =
                        node.descendants().filter(|it| it.is_text()).flat_map(|it| it.text());
                    let words = words.collect::<String>().replace('\u{202f}', "").replace('−', "-");
                    picture.texts.push((words, at("x", "y"), get("text-anchor")));
                }
                "circle" => picture.circles.push((at("cx", "cy"), get("fill"), get("stroke"))),
                "path" if get("fill") == "#1A1A1A" && lines[0].len() == 10 => {
                    picture.stars.push((lines[0][0].0, lines[0][0].1 + 7.5));
                }
                "path" if get("fill") == "none" && get("stroke-dasharray").is_empty() => {
                    picture.strokes.push((get("stroke"), lines));
                }
                name => {
                    assert!(["svg", "title", "rect", "path", "tspan"].contains(&name), "{name}")
                }
            }
        }
        picture
    }

    fn says(&self, words: &str) -> bool {
        self.texts.iter().map(|text| &*text.0).collect::<Vec<_>>().join(" ").contains(words)
    }

    /// The values at a point of the first panel, to the nearest half, by its two outer ticks on each axis.
    fn values(&self, (x, y): Point) -> Point {
        let axes = self.texts.iter().position(|text| text.0.ends_with("(rounds)")).unwrap();
        let ticks = self.texts[..axes].iter().rev();
        let ticks: Vec<_> = ticks
            .map_while(|(words, at, anchor)| Some((words.parse::<f64>().ok()?, at, anchor)))
            .collect();
        let read = |anchor: &str, pixel: fn(&Point) -> f64, at: f64| {
            let ticks: Vec<_> = ticks.iter().filter(|tick| tick.2 == anchor).collect();
            let (a, b) = (ticks[0], ticks[ticks.len() - 1]);
            (2.0 * (a.0 + (b.0 - a.0) * (at - pixel(a.1)) / (pixel(b.1) - pixel(a.1)))).round()
                / 2.0
        };
        (read("middle", |at| at.0, x), read("end", |at| at.1 - 3.8, y))
    }

    fn walk(&self, colour: &str) -> Vec<Vec<Point>> {
        let lines = &self.strokes.iter().find(|stroke| stroke.0 == colour).unwrap().1;
        lines.iter().map(|line| line.iter().map(|&at| self.values(at)).collect()).collect()
    }
}

/// A folder with a script in which every phase goes three steps forward and back.
fn with_script(name: &str) -> Folder {
    let folder = Folder::new();
    let script = "repeats_from = 0\nfunction phase(i, agent) agent:walk(3) agent:walk(-3) end";
    folder.write(name, script);
    folder
}

#[track_caller]
fn drawn(folder: &Folder, arguments: &str, status: i32) -> Picture {
    let output = folder.run(&format!("{arguments} out.svg"));
    assert_eq!(output.status, status, "{arguments}: {}", output.stderr);
    Picture::read(folder, "out.svg")
}

#[test]
fn walks_and_crossings_are_where_they_happen() {
    // They face each other, pass on the edge from 1 to 2 in rounds 2 and 5, and never meet.
    let picture = drawn(&with_script("a.lua"), "run a.lua --flipped 3 --starts 0,3 --svg", 1);
    let zigzag =
        |home, far| vec![vec![(0.0, home), (3.0, far), (6.0, home), (9.0, far), (12.0, home)]];
    assert_eq!((picture.walk(EARLY), picture.walk(LATE)), (zigzag(0.0, 3.0), zigzag(3.0, 0.0)));
    let crossings = picture.circles.iter().filter(|circle| circle.1 == "#FFFFFF");
    let crossings: Vec<_> = crossings.take(4).map(|circle| picture.values(circle.0)).collect();
    assert_eq!(crossings, [1.5, 4.5, 7.5, 10.5].map(|time| (time, 1.5)));
    assert!(picture.says("never meet") && picture.says("phase 1") && picture.stars.is_empty());
}

#[test]
fn the_late_agent_starts_after_its_delay() {
    let picture =
        drawn(&with_script("a.lua"), "run a.lua --flipped 5 --starts 0,5 --delay 1 --svg", 0);
    assert_eq!(picture.walk(LATE), [[(1.0, 5.0), (3.0, 3.0)]]);
    assert_eq!(picture.values(picture.stars[0]), (3.0, 3.0));
    assert!(picture.says("asleep") && !picture.says("crossing"));
}

#[test]
fn a_walk_stops_at_the_end_of_a_path_and_wraps_round_a_cycle() {
    let folder = with_script("a.lua");
    let path =
        drawn(&folder, "run a.lua --graph path --labels 1,2,3,4 --starts 2,0 --delay 4 --svg", 0);
    // The late agent leaves node 0 in round 5, and is at node 2 when the early one comes back to it.
    assert_eq!(path.walk(EARLY), [[(0.0, 2.0), (1.0, 3.0), (5.0, 3.0), (6.0, 2.0)]]);
    let cycle = drawn(
        &folder,
        "run a.lua --graph cycle --labels 1,2,3,4,5 --starts 3,1 --delay 9 --svg",
        0,
    );
    assert_eq!(cycle.walk(EARLY), [[(0.0, 3.0), (1.5, 4.5)], [(1.5, -0.5), (3.0, 1.0)]]);
    assert!(cycle.says("while the late one is asleep"));
}

#[test]
fn both_walks_end_at_the_reference_meeting() {
    let folder = Folder::new();
    for row in reference("run") {
        let list =
            |key| row.get(key).map(|list| format!("--{key} {}", commas(list))).unwrap_or_default();
        let (name, lists) =
            (row["algorithm"].as_str().unwrap(), ["labels", "flipped", "starts"].map(list));
        let run = format!("run {name} {} --delay {}", lists.join(" "), row["delay"]);
        let picture = drawn(&folder, &format!("{run} --delay-svg delays.svg --svg"), 0);
        assert!(picture.says(&format!("time {}, at position {}", row["time"], row["position"])));
        let star = picture.stars[0];
        let is_awake = row["time"].as_i64() > row["delay"].as_i64();
        for colour in [EARLY].into_iter().chain(is_awake.then_some(LATE)) {
            let strokes = picture.strokes.iter().filter(|stroke| stroke.0 == colour);
            let mut ends = strokes.flat_map(|stroke| &stroke.1).flat_map(|line| line.last());
            assert!(ends.any(|end| (end.0 - star.0).hypot(end.1 - star.1) < 0.2), "{run}");
        }
        assert!(Picture::read(&folder, "delays.svg").says("latest meeting"));
    }
}

#[test]
fn long_runs_stay_small_and_show_their_end() {
    let folder = Folder::new();
    for (search, case, words) in [
        ("unknown-distance --distance 8", "unknown-distance-d8", "×300"),
        ("known-distance --distance 10^9", "known-distance-d1000000000", "time (1012 rounds)"),
    ] {
        assert_eq!(folder.run(&format!("search {search} --save .")).status, 0);
        let picture = drawn(&folder, &format!("draw {case}.toml --svg"), 0);
        assert!(picture.bytes < 40_000, "{}", picture.bytes);
        assert!(
            picture.says(words)
                && picture.says("compressed scale")
                && picture.says("rounds, enlarged")
        );
        assert_eq!(picture.stars.len(), 3);
    }
}

#[test]
fn extreme_cases_stay_on_the_page() {
    let folder = with_script("a.lua");
    for (arguments, status) in [
        ("canonical --starts 10^18,999999999999999997 --delay 2", 0),
        ("canonical --starts 0,10^16", 3),
        ("canonical --starts 0,9 --max-moves 1", 3),
        ("canonical --starts 0,9 --horizon 1", 3),
        ("canonical --starts 0,9 --delay 10^18", 0),
        ("explore --starts 0,-1 --max-moves 20000", 3),
        ("explore --graph cycle --labels 5,1,7,3,9,2,8 --starts 0,3", 0),
        ("known-distance --graph cycle --labels 5,1,7 --starts 0,1 --kappa 10^6", 0),
        ("unknown-distance --starts 10^15,10^15+3 --delay 2", 0),
        ("a.lua --starts 0,10^17 --delay 10^17", 1),
    ] {
        let picture =
            drawn(&folder, &format!("run {arguments} --delay-svg delays.svg --svg"), status);
        let delays = Picture::read(&folder, "delays.svg");
        assert!(picture.bytes.max(delays.bytes) < 100_000, "{arguments}");
        assert_eq!(picture.says("No meeting within"), status == 3, "{arguments}");
    }
}

#[test]
fn only_labels_used_before_the_meeting_are_shown() {
    let folder = Folder::new();
    let script = "function phase(i, a) a:walk(-2) a:label(-1) a:walk(9) a:label(2) end";
    folder.write("a.lua", script);
    let run = "run a.lua --labels 701,702,2^70+5,704,705,tower(9)+3 --starts 2,5 --delay 99 --svg";
    let picture = drawn(&folder, run, 0);
    assert!(picture.says("702") && !picture.says("701") && !picture.says("705"));
    assert!(picture.says("270+5") && picture.says("tower(9)+3") && picture.says("level 10"));
}

#[test]
fn the_delay_plot_agrees_with_single_runs() {
    let (folder, run) = (with_script("a.lua"), "run a.lua --starts 0,3 --flipped 3");
    let picture = drawn(&folder, &format!("{run} --delay-svg"), 1);
    let dots = picture.circles.iter().filter(|circle| circle.2.is_empty());
    let dots: Vec<_> = dots.map(|circle| picture.values(circle.0)).collect();
    assert_eq!(dots.len(), 8);
    let lane = picture.texts.iter().find(|text| text.0 == "no meeting").unwrap().1;
    for (delay, time) in dots {
        let expected = folder.run(&format!("{run} --delay {delay} --json")).json();
        assert_eq!(
            time,
            expected["time"].as_f64().unwrap_or(picture.values((0.0, lane.1 - 3.5)).1)
        );
    }
    assert!(picture.says("From delay 3 on"));
}

#[test]
fn a_name_stays_text() {
    let name = "<b>&\\input{x}$%_^~#é中.lua";
    let folder = with_script(name);
    let picture =
        drawn(&folder, &format!("run {name} --starts 0,1 --delay 5 --tikz out.tex --svg"), 0);
    assert!(picture.says(name));
    let tikz = folder.read("out.tex");
    let escaped = r"\textless{}b\textgreater{}\&\textbackslash{}input\{x\}\$\%\_\textasciicircum{}\textasciitilde{}\#é{[U+4E2D]}.lua";
    assert!(tikz.contains(escaped) && !tikz.contains(r"\input{"));
    assert!(
        !drawn(&folder, &format!("run {name} --starts 0,1 --delay 5 --no-title --svg"), 0)
            .says(name)
    );
}

#[test]
fn replay_and_draw_make_the_same_picture_of_one_case() {
    let folder = Folder::new();
    let run = |arguments| folder.run(arguments);
    let read = |name| std::fs::read(folder.path(name)).unwrap();
    run("search canonical --distance 1..2 --save cases");
    assert_eq!(run("replay cases/canonical-d2.toml --svg a.svg --tikz a.tex").status, 0);
    assert_eq!(
        run("draw cases/canonical-d2.toml --svg b.svg --tikz b.tex --json").json()["time"],
        211
    );
    assert_eq!((read("a.svg"), read("a.tex")), (read("b.svg"), read("b.tex")));

    let case = read("cases/canonical-d2.toml");
    run("replay cases --svg c.svg").assert_bad_input("one case");
    run("draw cases/canonical-d2.toml").assert_bad_input("--svg");
    run("draw cases/canonical-d2.toml --svg c --tikz c").assert_bad_input("its own file");
    run("draw cases/canonical-d2.toml --svg no/c.svg").assert_bad_input("cannot write");
    run("draw cases/canonical-d2.toml --svg cases/canonical-d2.toml")
        .assert_bad_input("another name");
    assert_eq!(read("cases/canonical-d2.toml"), case);
}

#[test]
fn the_picture_in_the_docs_is_what_its_command_makes() {
    let (folder, docs) = (Folder::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"));
    let page = std::fs::read_to_string(docs.join("diagrams.md")).unwrap();
    let command = page
        .lines()
        .find_map(|line| line.strip_prefix("linemeet ")?.strip_suffix("docs/images/diagram.svg"));
    drawn(&folder, command.unwrap(), 0);
    let [made, kept] = [folder.path("out.svg"), docs.join("images/diagram.svg")]
        .map(|file| std::fs::read_to_string(file).unwrap().replace("\r\n", "\n"));
    assert!(made == kept, "run the first command of docs/diagrams.md again");
}

#[test]
fn a_window_cuts_the_walks_in_time_and_place() {
    let folder = with_script("a.lua");
    let run = "run a.lua --flipped 3 --starts 0,3";
    let times = drawn(&folder, &format!("{run} --window 20..26 --svg"), 1);
    assert_eq!(times.walk(EARLY), [[(20.0, 2.0), (21.0, 3.0), (24.0, 0.0), (26.0, 2.0)]]);

    // The frame ends a little beyond the last position, and the walk leaves through it.
    let places = drawn(&folder, &format!("{run} --window ..6 --positions ..1 --svg"), 1);
    let ends: Vec<_> = places.walk(EARLY).iter().map(|it| (it[0], it[it.len() - 1])).collect();
    assert_eq!(ends, [((0.0, 0.0), (1.0, 1.0)), ((5.0, 1.0), (6.0, 0.0))]);

    let meets = "run a.lua --flipped 5 --starts 0,5 --delay 1";
    let before = drawn(&folder, &format!("{meets} --window 0..2 --svg"), 0);
    assert!(before.stars.is_empty() && before.says("after the part shown"));
    for (flags, words) in [
        ("--window 3..9 --svg x.svg", "a part of 0..3"),
        ("--window 2..1 --svg x.svg", "is empty"),
        ("--positions 9..20 --svg x.svg", "some of 0..5"),
        ("--time-axis down", "add --svg"),
    ] {
        folder.run(&format!("{meets} {flags}")).assert_bad_input(words);
    }
}

#[test]
fn time_can_run_down_or_up() {
    for (way, is_down) in [("down", true), ("up", false)] {
        let run = format!("run a.lua --flipped 5 --starts 0,5 --delay 1 --time-axis {way} --svg");
        let picture = drawn(&with_script("a.lua"), &run, 0);
        // The position is now across, and the time upright.
        let title = picture.texts.iter().position(|it| it.0 == "position (nodes)").unwrap();
        let mut turned = picture;
        turned.texts[title].0 = "(rounds)".into();
        assert_eq!(turned.walk(LATE), [[(5.0, 1.0), (3.0, 3.0)]]);
        assert_eq!(turned.values(turned.stars[0]), (3.0, 3.0));
        assert_eq!(turned.stars[0].1 > turned.circles[0].0.1, is_down);
    }
}

#[test]
fn the_rules_show() {
    let folder = with_script("a.lua");
    let edge = drawn(&folder, "run a.lua --flipped 3 --starts 0,3 --crossing meet --svg", 0);
    assert_eq!(edge.values(edge.stars[0]), (1.5, 1.5));
    assert!(edge.says("--crossing meet") && edge.says("meeting on an edge"));

    // The early agent passes node 2 at the times 2, 4 and 8, and the late one is there at time 8 only.
    let absent = drawn(&folder, "run a.lua --starts 0,2 --delay 8 --sleeper absent --svg", 0);
    assert_eq!(absent.values(absent.stars[0]), (8.0, 2.0));
    assert!(absent.says("as the late one appears") && !absent.says("asleep"));
}

#[test]
fn a_long_careful_run_opens_its_steps_in_a_window() {
    let folder = Folder::new();
    folder.write("a.lua", "function phase(i, a) a:walk(10^6) end");
    let run = "run careful:a.lua --starts 0,12000 --flipped 12000 --delay 2";
    let whole = drawn(&folder, &format!("{run} --svg"), 0);
    assert!(whole.says("From afar") && whole.says("with every step") && whole.stars.len() == 3);

    // The labels rise with the position. So a step up is p, q, q, q, and a step down is p, q, p, q.
    let close = |positions| {
        drawn(&folder, &format!("{run} --window 4000..4006 --positions {positions} --svg"), 0)
    };
    let points = |list: &[(i32, i32)]| {
        Vec::from_iter(list.iter().map(|&(time, at)| (4000.0 + f64::from(time), f64::from(at))))
    };
    // A second line is the legend's.
    assert_eq!(
        close("998..1003").walk(EARLY)[0],
        points(&[(0, 1000), (1, 1000), (2, 1001), (5, 1001), (6, 1002)])
    );
    assert_eq!(
        close("10998..11003").walk(LATE)[0],
        points(&[
            (0, 11000),
            (1, 11001),
            (2, 11000),
            (3, 11000),
            (4, 10999),
            (5, 11000),
            (6, 10999)
        ])
    );
}
