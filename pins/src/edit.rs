//! Writing answers into a pin file, with as few changes to its text as will do.
//!
//! Rows are matched by their distance, and pairs by their key. A value that differs is replaced where it stands.
//! What is new goes behind its neighbour, in the notation of that. What is gone is taken out from between its comments.

use crate::answer::{KEYS, Line, differs, place, text};
use crate::draft::{Draft, INDENTATION, ListItem};
use crate::error::{Error, Result};
use crate::layout::{Entry, File, Notation, Pair, Pin, Row, Span};
use crate::read::{FORMAT, parse, read};
use crate::source::Source;
use std::collections::{BTreeMap, BTreeSet};
use toml_edit::{Key, Value};

const HEADER: &str = "# Pinned answers. `linemeet check FILE` asks each question again.\n";

/// The pins of a file, in any encoding that linemeet reads. If this accepts a file, [`with_answers`] can edit it.
pub fn read_bytes(file: &[u8]) -> Result<Vec<Entry>> {
    read(&Source::new(file)?.text)
}

/// The file with each answer in every pin that has its question. A question that no pin has becomes a new pin
/// at the end. Of two answers to one question, the later counts.
///
/// The encoding, the line ends, the comments and all other bytes that need not change stay as they are. A key that
/// a user has added to a row is no part of the answer, and becomes a comment. The time taken is about linear.
pub fn with_answers(old: &[u8], answers: &[(&str, &[Line])]) -> Result<Vec<u8>> {
    let source = Source::new(old)?;
    let file = parse(&source.text)?;
    let by_question = BTreeMap::from_iter(answers.iter().map(|&(it, lines)| (it.trim(), lines)));
    let mut pinned = BTreeSet::from_iter(file.pins.iter().map(|pin| pin.entry.question.as_str()));
    let mut new_pins = Vec::new();
    for &(question, _) in answers {
        if pinned.insert(question.trim()) {
            new_pins.push((question, by_question[question.trim()]));
        }
    }
    edited(&source, &file, |question| by_question.get(question).copied(), &new_pins)
}

/// The text with `answer` in every pin whose question `is_it`. With none, `question` becomes a new pin at the end.
pub fn with_answer(
    text: &str,
    question: &str,
    is_it: impl Fn(&str) -> bool,
    answer: &[Line],
) -> Result<String> {
    let is_new = !read(text)?.iter().any(|entry| is_it(&entry.question));
    let new_pins = Vec::from_iter(is_new.then_some((question, answer)));
    let source = Source::new(text.as_bytes())?;
    let bytes =
        edited(&source, &parse(&source.text)?, |it| is_it(it).then_some(answer), &new_pins)?;
    // Nothing is lost: the old bytes are UTF-8, and so the new ones are.
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn edited<'a>(
    source: &Source<'_>,
    file: &File,
    answer_to: impl Fn(&str) -> Option<&'a [Line]>,
    new_pins: &[(&str, &[Line])],
) -> Result<Vec<u8>> {
    let mut draft = Draft::new(&source.text);
    let are_pins_inline = matches!(file.notation, Notation::Inline(_));
    for pin in &file.pins {
        if let Some(answer) = answer_to(&pin.entry.question) {
            set_answer(&mut draft, pin, are_pins_inline, answer);
        }
    }
    add_pins(&mut draft, &source.text, file, new_pins);
    let bytes = source.edited(&draft.finish());
    // A caller's answer may be one that no file can hold, such as two rows for one distance.
    match read_bytes(&bytes) {
        Ok(_) => Ok(bytes),
        Err(Error { line, cause }) => {
            Err(Error { line, cause: format!("the new answer cannot be pinned: {cause}") })
        }
    }
}

fn add_pins(draft: &mut Draft<'_>, old_text: &str, file: &File, pins: &[(&str, &[Line])]) {
    if pins.is_empty() {
        return;
    }
    if let Notation::Inline(array) = &file.notation {
        let kept = file.pins.iter().map(|pin| ListItem::Kept(pin.span.clone()));
        let added = pins.iter().map(|&(question, answer)| {
            let (question, answer) = (Value::from(question), array_on_one_line(answer));
            ListItem::Added(format!("{{ question = {question}, answer = {answer} }}"))
        });
        return draft.edit_list(array, kept.chain(added).collect());
    }
    if old_text.trim().is_empty() {
        draft.append(HEADER.into());
    }
    if !file.has_keys {
        draft.append(format!("format = {FORMAT}\n"));
    }
    // To TOML, `[[pin]]` and `[[PIN]]` are two lists.
    let header = file.pins.first().map_or("[[pin]]", |pin| draft.text(&draft.header(&pin.span)));
    let mut follows_blank_line = file.has_keys && old_text.ends_with("\n\n");
    for &(question, answer) in pins {
        let gap = if std::mem::take(&mut follows_blank_line) { "" } else { "\n" };
        let (question, answer) = (Value::from(question), array_of_lines(answer, ""));
        draft.append(format!("{gap}{header}\nquestion = {question}\nanswer = {answer}\n"));
    }
}

fn set_answer(draft: &mut Draft<'_>, pin: &Pin, is_pin_inline: bool, answer: &[Line]) {
    let changes = matched(pin.entry.answer.iter().map(place), answer.iter().map(place));
    let are_rows_inline = matches!(pin.notation, Notation::Inline(_));
    for &change in &changes {
        match change {
            Change::Kept { old, new } => {
                set_row(
                    draft,
                    &pin.rows[old],
                    are_rows_inline,
                    &pin.entry.answer[old],
                    &answer[new],
                );
            }
            Change::Removed { old } => {
                pin.rows[old].pairs.iter().for_each(|pair| save_if_foreign(draft, pair));
            }
            Change::Added { .. } => {}
        }
    }
    match &pin.notation {
        Notation::Inline(array) => {
            let span = |old: usize| pin.rows[old].span.clone();
            draft.edit_list(array, list_items(&changes, span, |new| inline_row(&answer[new])));
        }
        Notation::Sections => edit_sections(draft, pin, &changes, answer),
        Notation::Absent if answer.is_empty() => {}
        Notation::Absent if is_pin_inline => {
            let added = ListItem::Added(format!("answer = {}", array_on_one_line(answer)));
            draft.edit_list(&pin.span, vec![ListItem::Kept(pin.question.clone()), added]);
        }
        Notation::Absent => {
            let indentation = draft.indentation(&pin.question);
            let array = array_of_lines(answer, indentation);
            draft.insert_below(&pin.question, format!("{indentation}answer = {array}\n"));
        }
    }
}

/// Adds and removes the rows of an answer that is written with `[[pin.answer]]`.
fn edit_sections(draft: &mut Draft<'_>, pin: &Pin, changes: &[Change], answer: &[Line]) {
    let Some(model) = pin.rows.first() else { return };
    let header = draft.text(&draft.header(&model.span));
    let indentation = draft.indentation(&model.span);
    let mut anchor = pin.question.clone();
    for &change in changes {
        match change {
            Change::Kept { old, .. } => {
                let row = &pin.rows[old];
                anchor = row.pairs.last().map_or(draft.header(&row.span), |it| it.span.clone());
            }
            Change::Removed { old } => {
                draft.remove(&draft.header(&pin.rows[old].span));
                pin.rows[old].pairs.iter().for_each(|pair| draft.remove(&pair.span));
            }
            Change::Added { new } => {
                let line = |key: &String| format!("{indentation}{}\n", pair(&answer[new], key));
                let pairs = String::from_iter(answer[new].keys().map(line));
                draft.insert_below_paragraph(&anchor, format!("\n{indentation}{header}\n{pairs}"));
            }
        }
    }
}

/// Makes `row`, which reads as `was`, read as `now`.
fn set_row(draft: &mut Draft<'_>, row: &Row, is_inline: bool, was: &Line, now: &Line) {
    let keys = Vec::from_iter(now.keys());
    let changes = matched(row.pairs.iter().map(|pair| &pair.key), keys.iter().copied());
    for &change in &changes {
        match change {
            Change::Kept { old, new } if differs(was, now, keys[new]) => {
                let span = &row.pairs[old].value;
                draft.replace(span, value_like(draft.text(span), now, keys[new]));
            }
            Change::Removed { old } => save_if_foreign(draft, &row.pairs[old]),
            Change::Kept { .. } | Change::Added { .. } => {}
        }
    }
    if is_inline {
        let span = |old: usize| row.pairs[old].span.clone();
        return draft.edit_list(&row.span, list_items(&changes, span, |new| pair(now, keys[new])));
    }
    let mut anchor = draft.header(&row.span);
    for change in changes {
        match change {
            Change::Kept { old, .. } => anchor = row.pairs[old].span.clone(),
            Change::Removed { old } => draft.remove(&row.pairs[old].span),
            Change::Added { new } => {
                let line = format!("{}{}\n", draft.indentation(&anchor), pair(now, keys[new]));
                draft.insert_below(&anchor, line);
            }
        }
    }
}

/// A pair that linemeet did not write is the user's text. Before it is removed, it is copied to a comment.
fn save_if_foreign(draft: &mut Draft<'_>, pair: &Pair) {
    if !KEYS.contains(&pair.key.as_str()) {
        draft.copy_to_comment(&pair.span);
    }
}

/// What becomes of one item of a list, with its index in the old list and in the new.
#[derive(Clone, Copy)]
enum Change {
    Kept { old: usize, new: usize },
    Removed { old: usize },
    Added { new: usize },
}

/// Matches two lists by the names of their items. The old ones keep their order, which may be the user's choice,
/// and each added one follows the item that it follows in the new list.
fn matched<Name: Ord>(
    old_names: impl Iterator<Item = Name>,
    new_names: impl Iterator<Item = Name>,
) -> Vec<Change> {
    let mut unmatched = BTreeMap::from_iter(old_names.zip(0..));
    // Group 0 is what goes in front, and group `old + 1` is that old item with what goes behind it.
    let mut groups = vec![Vec::new()];
    groups.extend((0..unmatched.len()).map(|old| vec![Change::Removed { old }]));
    let mut group = 0;
    for (new, name) in new_names.enumerate() {
        if let Some(old) = unmatched.remove(&name) {
            group = old + 1;
            groups[group][0] = Change::Kept { old, new };
        } else {
            groups[group].push(Change::Added { new });
        }
    }
    groups.concat()
}

fn list_items(
    changes: &[Change],
    span_of_old: impl Fn(usize) -> Span,
    text_of_new: impl Fn(usize) -> String,
) -> Vec<ListItem> {
    let item = |change: &Change| match *change {
        Change::Kept { old, .. } => ListItem::Kept(span_of_old(old)),
        Change::Removed { old } => ListItem::Removed(span_of_old(old)),
        Change::Added { new } => ListItem::Added(text_of_new(new)),
    };
    changes.iter().map(item).collect()
}

fn array_of_lines(answer: &[Line], indentation: &str) -> String {
    let row = |line| format!("{indentation}{INDENTATION}{},\n", inline_row(line));
    format!("[\n{}{indentation}]", String::from_iter(answer.iter().map(row)))
}

fn array_on_one_line(answer: &[Line]) -> String {
    format!("[{}]", Vec::from_iter(answer.iter().map(inline_row)).join(", "))
}

fn inline_row(line: &Line) -> String {
    format!("{{ {} }}", Vec::from_iter(line.keys().map(|key| pair(line, key))).join(", "))
}

fn pair(line: &Line, key: &str) -> String {
    format!("{} = {}", Key::new(key), value(line, key))
}

/// TOML's integers have 64 bits, so other numbers are written as words.
fn value(line: &Line, key: &str) -> Value {
    match &line[key] {
        serde_json::Value::Bool(truth) => (*truth).into(),
        serde_json::Value::String(word) => word.into(),
        other => other.as_i64().map_or_else(|| other.to_string().into(), Value::from),
    }
}

/// The value of `key`, in the quotes that the `old` one had.
fn value_like(old: &str, line: &Line, key: &str) -> String {
    let word = text(line, key);
    let needs_escape = word.contains(|it: char| it == '\'' || it.is_control());
    match old.chars().next() {
        Some('\'') if !needs_escape => format!("'{word}'"),
        Some('"') => Value::from(word).to_string(),
        _ => value(line, key).to_string(),
    }
}
