//! The text of a pin file. An edit changes only the answer in question, and keeps every comment.

use crate::answer::{Line, place};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use toml_edit::{Array, Document, InlineTable, Item, Table, TableLike, Value};

/// The version of the layout.
const FORMAT: i64 = 1;
const HEADER: &str = "# Pinned answers. `linemeet check FILE` asks each question again.\n";

type Result<T> = std::result::Result<T, Error>;
/// Where something stands in the text.
type Span = Option<Range<usize>>;

/// What is wrong with a pin file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct Error {
    line: usize,
    cause: String,
}

/// One question with its answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Where the question stands.
    pub line: usize,
    /// A command line.
    pub question: String,
    /// It is empty if none has been pinned yet.
    pub answer: Vec<Line>,
}

/// The pins of a file, in order.
pub fn read(text: &str) -> Result<Vec<Entry>> {
    let reader = Reader(text);
    reader.entries(reader.document()?.as_table())
}

fn is_named(key: &str, name: &str) -> bool {
    key.trim().eq_ignore_ascii_case(name)
}

/// The text, for the lines of mistakes.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn line(&self, span: Span) -> usize {
        let before = span.and_then(|span| self.0.get(..span.start));
        before.unwrap_or_default().matches('\n').count() + 1
    }

    fn mistake(&self, span: Span, cause: impl Into<String>) -> Error {
        Error { line: self.line(span), cause: cause.into() }
    }

    fn document(&self) -> Result<Document<&'a str>> {
        Document::parse(self.0).map_err(|error| {
            let line = self.0.lines().nth(self.line(error.span()) - 1).unwrap_or_default();
            let fix = match line.contains(['\u{a0}', '\u{200b}', '“', '”']) {
                true => "retype the line, which has a special space or quote",
                false => "a pin file is TOML",
            };
            self.mistake(error.span(), format!("{}; {fix}", error.message().trim()))
        })
    }

    fn entries(&self, document: &Table) -> Result<Vec<Entry>> {
        // A later format may have other keys, so this comes first.
        if let Some((_, format)) = document.iter().find(|(key, _)| is_named(key, "format")) {
            let written = format.span().and_then(|span| self.0.get(span)).unwrap_or_default();
            if written.trim_matches(['"', '\'']).parse() != Ok(FORMAT as f64) {
                let cause = format!(
                    "it has format {written}, and this linemeet reads {FORMAT}; use a newer one"
                );
                return Err(self.mistake(format.span(), cause));
            }
        }
        let [_, pins] = self.fields(document, ["format", "pin"])?;
        self.tables(pins)?.into_iter().map(|(span, pin)| self.entry(span, pin)).collect()
    }

    /// The values of the keys `names`, which are the only ones allowed.
    fn fields<'t, const N: usize>(
        &self,
        table: &'t dyn TableLike,
        names: [&str; N],
    ) -> Result<[Option<&'t Item>; N]> {
        let mut fields = [None; N];
        for (key, item) in table.iter() {
            let cause = match names.iter().position(|name| is_named(key, name)) {
                Some(index) if fields[index].replace(item).is_none() => continue,
                Some(_) => format!("`{key}` is repeated"),
                None => {
                    format!("unknown key `{key}`; a pin file has `{}` here", names.join("` and `"))
                }
            };
            return Err(self.mistake(table.key(key).and_then(|key| key.span()), cause));
        }
        Ok(fields)
    }

    /// A list of tables, in either way that TOML has for one, each with where it begins.
    fn tables<'t>(&self, item: Option<&'t Item>) -> Result<Vec<(Span, &'t dyn TableLike)>> {
        let tables = match item {
            None => Some(Vec::new()),
            Some(Item::ArrayOfTables(tables)) => {
                Some(tables.iter().map(|it| (it.span(), it as &dyn TableLike)).collect())
            }
            Some(other) => other.as_array().and_then(|values| {
                values.iter().map(|it| Some((it.span(), it.as_inline_table()? as _))).collect()
            }),
        };
        let cause = "begin each pin with [[pin]], and write its answer as [{ .. }, ..]";
        tables.ok_or_else(|| self.mistake(item.and_then(Item::span), cause))
    }

    fn entry(&self, span: Span, pin: &dyn TableLike) -> Result<Entry> {
        let [question, answer] = self.fields(pin, ["question", "answer"])?;
        let at = question.map_or(span, Item::span);
        let Some(question) = question.and_then(Item::as_str) else {
            let cause =
                r#"a pin needs a question, as in question = "search canonical --distance 1""#;
            return Err(self.mistake(at, cause));
        };
        let mut places = BTreeSet::new();
        let mut lines = Vec::new();
        for (span, table) in self.tables(answer)? {
            match line_of(table) {
                Some(line) if places.insert(place(&line)) => lines.push(line),
                Some(_) => return Err(self.mistake(span, "the answer has this row twice")),
                None => return Err(self.mistake(span, "give each key one number or word")),
            }
        }
        Ok(Entry { line: self.line(at), question: question.trim().into(), answer: lines })
    }
}

fn line_of(table: &dyn TableLike) -> Option<Line> {
    let mut line = Line::new();
    for (key, item) in table.iter() {
        let value = match item.as_value()? {
            Value::Integer(number) => (*number.value()).into(),
            Value::Float(number) => (*number.value()).into(),
            Value::Boolean(truth) => (*truth.value()).into(),
            other => other.as_str()?.into(),
        };
        line.insert(key.trim().to_ascii_lowercase(), value).is_none().then_some(())?;
    }
    Some(line)
}

/// The text with `answer` in every pin whose question `is_it`. With none, `question` becomes a new pin at the end.
pub fn with_answer(
    text: &str,
    question: &str,
    is_it: impl Fn(&str) -> bool,
    answer: &[Line],
) -> Result<String> {
    let reader = Reader(text);
    let document = reader.document()?;
    let entries = reader.entries(&document)?;
    let mut document = document.into_mut();
    if document.is_empty() {
        let opening = if text.trim().is_empty() { HEADER } else { text };
        let begun = format!("{}\nformat = {FORMAT}\n", opening.trim_end());
        document = Reader(&begun).document()?.into_mut();
    }
    let closing = document.trailing().as_str().unwrap_or_default().trim_end().to_owned();
    let pins = field(document.as_table_mut(), "pin");
    let mut tables = std::mem::take(pins).into_array_of_tables().unwrap_or_default();
    let mut is_new = true;
    for (pin, entry) in tables.iter_mut().zip(&entries).filter(|(_, it)| is_it(&it.question)) {
        set_answer(field(pin, "answer"), &entry.answer, answer);
        is_new = false;
    }
    if is_new {
        let mut pin = Table::new();
        // A comment at the end of the file belongs to what is above it.
        let gap = if closing.is_empty() { "\n" } else { "\n\n" };
        pin.decor_mut().set_prefix(closing + gap);
        pin["question"] = toml_edit::value(question);
        set_answer(field(&mut pin, "answer"), &[], answer);
        tables.push(pin);
    }
    *pins = tables.into();
    if is_new {
        document.set_trailing("");
    }
    Ok(document.to_string())
}

/// The value of a key in any letter case, which is made if it is not there.
fn field<'t>(table: &'t mut Table, name: &str) -> &'t mut Item {
    let key = table.iter().map(|(key, _)| key).find(|key| is_named(key, name));
    let key = key.unwrap_or(name).to_owned();
    table.entry(&key).or_insert(Item::None)
}

/// Writes one row to a line. What stood around a row stays around the new one at its distance.
fn set_answer(item: &mut Item, old: &[Line], new: &[Line]) {
    let written = std::mem::take(item).into_value().ok();
    let mut rows = written.as_ref().and_then(Value::as_array).cloned().unwrap_or_else(Array::new);
    let decors = rows.iter().map(|row| row.decor().clone());
    let mut decors: BTreeMap<_, _> = old.iter().map(place).zip(decors).collect();
    rows.clear();
    for line in new {
        let mut row = Value::from(InlineTable::from_iter(line.iter().map(pair)));
        match decors.remove(&place(line)) {
            Some(decor) => *row.decor_mut() = decor,
            None => row.decor_mut().set_prefix("\n    "),
        }
        rows.push_formatted(row);
    }
    // The comments of rows that are gone move to the end.
    let around = decors.values().flat_map(|decor| [decor.prefix(), decor.suffix()]);
    let around = around.flatten().filter_map(|text| text.as_str()).filter(|it| it.contains('#'));
    let mut end: String = around.map(str::trim_end).collect();
    if !end.is_empty() || old.len() != new.len() {
        let closing = rows.trailing().as_str().unwrap_or_default().trim();
        end.extend((!closing.is_empty()).then(|| format!("\n    {closing}")));
        rows.set_trailing(end + "\n");
        rows.set_trailing_comma(true);
    }
    *item = rows.into();
}

fn pair((key, value): (&String, &serde_json::Value)) -> (String, Value) {
    let text = || value.as_str().map_or_else(|| value.to_string(), String::from).into();
    let value = value.as_i64().map(Value::from).or(value.as_bool().map(Value::from));
    (key.clone(), value.unwrap_or_else(text))
}
