//! An edit changes the answers, and keeps all else that the user wrote.

use linemeet_pins::{Line, Pinned, changes, read, read_bytes, with_answer, with_answers};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

fn lines(rows: impl IntoIterator<Item = Value>) -> Vec<Line> {
    Pinned::new(rows, [""; 0]).lines
}

/// An answer with these pairs of a distance and a worst time.
fn worst(rows: &[(i64, i64)]) -> Vec<Line> {
    lines(rows.iter().map(|(distance, worst)| json!({ "distance": distance, "worst": worst })))
}

/// The text with a new answer to the question `q`.
fn edited(text: &str, answer: &[Line]) -> String {
    String::from_utf8(with_answers(text.as_bytes(), &[("q", answer)]).unwrap()).unwrap()
}

#[test]
fn a_new_row_takes_no_comment_from_its_neighbours() {
    let old = "[[pin]]
question = 'q'
answer = [ # all of them
  # above two
  { distance = 2, worst = 20 }, # beside two

  # above four
  {distance=4,worst=40} # beside four
  # below all
] # behind all
";
    let new = "[[pin]]
question = 'q'
answer = [ # all of them
  { distance = 1, worst = 10 },
  # above two
  { distance = 2, worst = 20 }, # beside two
  { distance = 3, worst = 30 },

  # above four
  {distance=4,worst=41}, # beside four
  { distance = 5, worst = 50 }
  # below all
] # behind all
";
    assert_eq!(edited(old, &worst(&[(1, 10), (2, 20), (3, 30), (4, 41), (5, 50)])), new);
    assert_eq!(edited(new, &worst(&[(2, 20), (4, 40)])), old);
    let without_two = old.replace("{ distance = 2, worst = 20 }, ", "");
    assert_eq!(edited(old, &worst(&[(4, 40)])), without_two);
}

#[test]
fn an_array_on_one_line_stays_there_with_its_comment() {
    let file = |array: &str| format!("[[pin]]\nanswer = {array} # tight\nquestion = 'q'");
    let one = file("[{ distance = 2, worst = 20 }]");
    let three = file(
        "[{ distance = 1, worst = 10 }, { distance = 2, worst = 20 }, { distance = 3, worst = 30 }]",
    );
    assert_eq!(edited(&one, &worst(&[(1, 10), (2, 20), (3, 30)])), three);
    assert_eq!(edited(&three, &worst(&[(2, 20)])), one);
    assert_eq!(edited(&one, &worst(&[(1, 10)])), file("[{ distance = 1, worst = 10 }]"));
    let opened = file("[\n    { distance = 2, worst = 20 },\n]");
    assert_eq!(edited(&file("[]"), &worst(&[(2, 20)])), opened);
}

#[test]
fn the_order_and_the_spelling_of_rows_keys_and_values_stay() {
    let old = r#"pin = [{ "Question" = " q ", answer = [
    { VERDICT = 'holds', upper = 1_000, 'worst' = "7", distance = 2.0 },
    { distance = 0x1, worst = 9, upper = 9, verdict = "Holds" },
] }]"#;
    let answer = lines([
        json!({ "distance": 1, "worst": 9, "bound": 12, "verdict": "holds" }),
        json!({ "distance": 2, "worst": 8, "upper": 1000, "verdict": "violated" }),
    ]);
    let new = r#"pin = [{ "Question" = " q ", answer = [
    { VERDICT = 'violated', upper = 1_000, 'worst' = "8", distance = 2.0 },
    { distance = 0x1, worst = 9, bound = 12, verdict = "Holds" },
] }]"#;
    assert_eq!(edited(old, &answer), new);
}

#[test]
fn rows_that_are_sections_stay_sections() {
    let old = "[[PIN]]
question = 'q'

# above one
[[PIN.Answer]] # one
distance = 1
worst = 10 # tight
upper = 12 # loose
# below one

[[PIN.Answer]] # three
distance = 3";
    let new = "[[PIN]]
question = 'q'

# above one
[[PIN.Answer]] # one
distance = 1
worst = 11 # tight
 # loose
# below one

[[PIN.Answer]]
distance = 2
worst = 20

[[PIN.Answer]] # three
distance = 3
worst = 30
";
    assert_eq!(edited(old, &worst(&[(1, 11), (2, 20), (3, 30)])), new);
}

#[test]
fn a_key_that_the_user_added_becomes_a_comment() {
    let file = |rows: &[u8]| [b"[[pin]]\nquestion = 'q'\nanswer = [\n", rows, b"]\n"].concat();
    let old = file(b"  { distance = 1, note = 'M\xfcller', worst = 9 },\n");
    let new = file(b"  # note = 'M\xfcller'\n  { distance = 1, worst = 9 },\n");
    assert_eq!(with_answers(&old, &[("q", &worst(&[(1, 9)]))]).unwrap(), new);
    assert_eq!(with_answers(&old, &[("q", &[])]).unwrap(), file(b"  # note = 'M\xfcller'\n"));
}

#[test]
fn a_new_pin_goes_below_all_that_is_there() {
    let pin = "[[pin]]\nquestion = \"q\"\nanswer = [\n    { distance = 1, worst = 9 },\n]\n";
    let header = "# Pinned answers. `linemeet check FILE` asks each question again.\n";
    for (old, between) in [
        ("", &*format!("{header}format = 1\n\n")),
        ("# Ours.", "\nformat = 1\n\n"),
        ("format = 1\n\n", ""),
        ("[[pin]]\nquestion = 'other'\n\n\n# The end.  \n", "\n"),
    ] {
        assert_eq!(edited(old, &worst(&[(1, 9)])), format!("{old}{between}{pin}"));
    }
    assert_eq!(
        edited("pin = [{ question = 'other' }] # few", &worst(&[(1, 9)])),
        r#"pin = [{ question = 'other' }, { question = "q", answer = [{ distance = 1, worst = 9 }] }] # few"#
    );
}

#[test]
fn the_encoding_its_marks_and_the_line_ends_stay() {
    let old = "# Größe 𝄞\n[[pin]]\nquestion = 'q'\nanswer = [\n  { distance = 1, worst = 9 },\n]\n";
    let new = old.replace("9 },", "10 },\n  { distance = 2, worst = 20 },");
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        |text| text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        // Latin-1, without what it cannot hold.
        |text| text.chars().filter_map(|it| u8::try_from(it).ok()).collect(),
    ];
    let answer = worst(&[(1, 10), (2, 20)]);
    for encode in encodings {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            for (first, last) in [("", ""), ("\u{feff}", ""), ("", "\u{1a}")] {
                let file =
                    |text: &str| encode(&format!("{first}{}{last}", text.replace('\n', line_end)));
                assert_eq!(with_answers(&file(old), &[("q", &answer)]).unwrap(), file(&new));
            }
        }
    }
    let mixed = |text: &str| text.replace("'q'\n", "'q'\r\n");
    assert_eq!(edited(&mixed(old), &answer), mixed(&new));
}

#[test]
fn what_cannot_be_edited_is_refused_by_reading_too() {
    for file in [&b"\xff\xfe#"[..], b"# a\0b", b"pins = []", b"[[pin]]\nquestion = 1"] {
        assert_eq!(with_answers(file, &[]).unwrap_err(), read_bytes(file).unwrap_err());
    }
    let refusal = with_answers(b"", &[("q", &worst(&[(1, 9), (1, 10)]))]).unwrap_err();
    assert!(refusal.to_string().contains("row twice"), "{refusal}");
}

#[test]
fn many_pins_are_edited_at_once() {
    let questions = Vec::from_iter((0..20_000).map(|index| format!("question {index}")));
    let file_with = |old: &[u8], answer: &[Line]| {
        with_answers(old, &Vec::from_iter(questions.iter().map(|it| (&**it, answer)))).unwrap()
    };
    let answer = worst(&[(1, 10)]);
    let updated = file_with(&file_with(b"", &worst(&[(1, 9)])), &answer);
    let entries = read_bytes(&updated).unwrap();
    assert_eq!(entries.len(), questions.len());
    for (index, entry) in entries.iter().enumerate() {
        // The header takes two lines, and each pin six.
        assert_eq!(entry.line, 5 + 6 * index);
        assert_eq!((&entry.question, &entry.answer), (&questions[index], &answer));
    }
}

/// Writes pin files in random layouts, with a numbered comment wherever TOML allows one.
struct Author {
    random: Pcg64,
    comments: usize,
}

impl Author {
    fn answer(&mut self) -> Vec<Line> {
        let mut rows = Vec::new();
        for distance in 1..=4 {
            let mut row = json!({ "distance": distance });
            for key in ["worst", "upper", "verdict"] {
                let values = [json!(null), json!(7), json!(true), json!("it's \"# , ]\n}")];
                row[key] = values.choose(&mut self.random).unwrap().clone();
            }
            rows.extend(self.random.random_bool(0.6).then_some(row));
        }
        lines(rows)
    }

    fn line_end(&mut self) -> String {
        self.comments += 1;
        let comment = format!("# <{}>", self.comments);
        let ends =
            ["\n".into(), "\n\n  ".into(), format!(" {comment}\n"), format!("\n{comment}\n")];
        ends.choose(&mut self.random).unwrap().clone()
    }

    fn gap(&mut self) -> String {
        match self.random.random_range(0..4) {
            0 => self.line_end(),
            1 => " ".into(),
            _ => String::new(),
        }
    }

    fn list(&mut self, [open, close]: [char; 2], mut items: Vec<String>) -> String {
        items.shuffle(&mut self.random);
        let mut text = format!("{open}{}", self.gap());
        for (index, item) in items.iter().enumerate() {
            let has_comma = index + 1 < items.len() || self.random.random();
            text += &format!("{item}{}", self.gap());
            text.extend(has_comma.then(|| format!(",{}", self.gap())));
        }
        format!("{text}{close}")
    }

    fn section(&mut self, header: &str, pairs: Vec<String>) -> String {
        [format!("[[{header}]]")].into_iter().chain(pairs).map(|it| it + &self.line_end()).collect()
    }

    fn pin(&mut self, question: &str, answer: &[Line], is_inline: bool) -> String {
        // These values are the same in JSON and in TOML.
        let pairs =
            |line: &Line| Vec::from_iter(line.iter().map(|(key, it)| format!("{key} = {it}")));
        let mut own = vec![format!("question = '{question}'")];
        if !is_inline && self.random.random() {
            let rows = answer.iter().map(|line| self.section("pin.answer", pairs(line)));
            let rows = String::from_iter(rows);
            return self.section("pin", own) + &rows;
        }
        if !answer.is_empty() || self.random.random() {
            let rows = answer.iter().map(|line| self.list(['{', '}'], pairs(line))).collect();
            own.push(format!("answer = {}", self.list(['[', ']'], rows)));
        }
        if is_inline { self.list(['{', '}'], own) } else { self.section("pin", own) }
    }

    fn file(&mut self, pins: &[(&str, Vec<Line>)]) -> String {
        let is_inline = self.random.random();
        let pins = pins.iter().map(|(question, answer)| self.pin(question, answer, is_inline));
        let pins = Vec::from_iter(pins);
        let text = match is_inline {
            true => format!("pin = {}", self.list(['[', ']'], pins)),
            false => pins.concat(),
        };
        if self.random.random() { text } else { text.trim_end().into() }
    }
}

fn comments(text: &str) -> Vec<&str> {
    text.split("# <").skip(1).map(|rest| rest.split('>').next().unwrap()).collect()
}

#[test]
fn any_layout_takes_any_answer_and_keeps_its_comments_in_order() {
    let mut author = Author { random: Pcg64::seed_from_u64(1), comments: 0 };
    for _ in 0..2000 {
        let old = ["a", "b"].map(|question| (question, author.answer()));
        let text = author.file(&old);
        let unchanged = old.each_ref().map(|(question, answer)| (*question, &answer[..]));
        assert_eq!(with_answers(text.as_bytes(), &unchanged).unwrap(), text.as_bytes(), "{text}");

        let new = ["a", "b", "c"].map(|question| (question, author.answer()));
        let mut edited = text.clone();
        for (question, answer) in &new {
            let result = with_answer(&edited, question, |it| it == *question, answer);
            edited = result.unwrap_or_else(|error| panic!("{error}: {answer:?} in\n{edited}"));
        }
        let all = new.each_ref().map(|(question, answer)| (*question, &answer[..]));
        let at_once = with_answers(text.as_bytes(), &all);
        let at_once = at_once.unwrap_or_else(|error| panic!("{error}: {all:?} in\n{text}"));
        for edited in [edited, String::from_utf8(at_once).unwrap()] {
            let mut entries = read(&edited).unwrap();
            entries.sort_by(|a, b| a.question.cmp(&b.question));
            assert_eq!(entries.len(), new.len(), "{edited}");
            for (entry, (_, answer)) in entries.iter().zip(&new) {
                assert_eq!(changes(&entry.answer, answer), [""; 0], "{text}\nbecame\n{edited}");
            }
            assert_eq!(comments(&edited), comments(&text), "{text}\nbecame\n{edited}");
        }
    }
}
