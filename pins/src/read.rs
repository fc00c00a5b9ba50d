//! Reading the text of a pin file: its entries, and where their parts stand.

use crate::answer::{Line, place};
use crate::error::{Error, Result};
use crate::layout::{Entry, File, Notation, Pair, Pin, Row, Span};
use std::collections::BTreeSet;
use toml_edit::{Document, Item, Table, TableLike, Value};

/// The version of the layout.
pub(crate) const FORMAT: i64 = 1;

/// The pins of a text, in order.
pub fn read(text: &str) -> Result<Vec<Entry>> {
    Ok(parse(text)?.pins.into_iter().map(|pin| pin.entry).collect())
}

pub(crate) fn parse(text: &str) -> Result<File> {
    let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let reader = Reader { text, line_ends };
    reader.file(reader.document()?.as_table())
}

fn is_named(key: &str, name: &str) -> bool {
    key.trim().eq_ignore_ascii_case(name)
}

/// The parser gives a span to all that is written in the text.
fn span_of(item: &Item) -> Span {
    item.span().unwrap_or_default()
}

/// A key of a table, with its value.
#[derive(Clone, Copy)]
struct Field<'t> {
    key_start: usize,
    item: &'t Item,
}

impl<'t> Field<'t> {
    fn all(table: &'t dyn TableLike) -> impl Iterator<Item = (&'t str, Self)> {
        table.iter().map(|(key, item)| {
            let key_span = table.key(key).and_then(|key| key.span()).unwrap_or_default();
            (key, Self { key_start: key_span.start, item })
        })
    }

    fn span(self) -> Span {
        self.key_start..span_of(self.item).end
    }
}

/// A list of tables, each with its span.
type Tables<'t> = Vec<(Span, &'t dyn TableLike)>;

struct Reader<'a> {
    text: &'a str,
    /// The offset of each `\n`. Counting them anew for each pin would take quadratic time.
    line_ends: Vec<usize>,
}

impl<'a> Reader<'a> {
    fn line(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset) + 1
    }

    fn mistake(&self, offset: usize, cause: impl Into<String>) -> Error {
        Error { line: self.line(offset), cause: cause.into() }
    }

    fn document(&self) -> Result<Document<&'a str>> {
        Document::parse(self.text).map_err(|error| {
            let offset = error.span().unwrap_or_default().start;
            let line = self.text.lines().nth(self.line(offset) - 1).unwrap_or_default();
            let fix = match line.contains(['\u{a0}', '\u{200b}', '“', '”']) {
                true => "retype the line, which has a special space or quote",
                false => "a pin file is TOML",
            };
            self.mistake(offset, format!("{}; {fix}", error.message().trim()))
        })
    }

    fn file(&self, document: &Table) -> Result<File> {
        // A later format may have other keys, so this comes first.
        if let Some((_, format)) = document.iter().find(|(key, _)| is_named(key, "format")) {
            let written = self.text.get(span_of(format)).unwrap_or_default();
            if written.trim_matches(['"', '\'']).parse() != Ok(FORMAT as f64) {
                let cause = format!(
                    "it has format {written}, and this linemeet reads {FORMAT}; use a newer one"
                );
                return Err(self.mistake(span_of(format).start, cause));
            }
        }
        let [_, pins] = self.fields(document, ["format", "pin"])?;
        let (notation, tables) = self.tables(pins)?;
        let pins = tables.into_iter().map(|(span, table)| self.pin(span, table));
        Ok(File { has_keys: !document.is_empty(), notation, pins: pins.collect::<Result<_>>()? })
    }

    /// The keys `names`, which are the only ones allowed.
    fn fields<'t, const N: usize>(
        &self,
        table: &'t dyn TableLike,
        names: [&str; N],
    ) -> Result<[Option<Field<'t>>; N]> {
        let mut fields = [None; N];
        for (key, field) in Field::all(table) {
            let Some(index) = names.iter().position(|name| is_named(key, name)) else {
                let allowed = names.join("` and `");
                let cause = format!("unknown key `{key}`; a pin file has `{allowed}` here");
                return Err(self.mistake(field.key_start, cause));
            };
            if fields[index].replace(field).is_some() {
                return Err(self.mistake(field.key_start, format!("`{key}` is repeated")));
            }
        }
        Ok(fields)
    }

    fn tables<'t>(&self, field: Option<Field<'t>>) -> Result<(Notation, Tables<'t>)> {
        let Some(Field { item, .. }) = field else { return Ok((Notation::Absent, Vec::new())) };
        let mut tables = Tables::new();
        if let Some(sections) = item.as_array_of_tables() {
            for section in sections {
                tables.push((section.span().unwrap_or_default(), section));
            }
            return Ok((Notation::Sections, tables));
        }
        let is_no_list = || {
            let cause = "begin each pin with [[pin]], and write its answer as [{ .. }, ..]";
            self.mistake(span_of(item).start, cause)
        };
        for value in item.as_array().ok_or_else(is_no_list)? {
            let table = value.as_inline_table().ok_or_else(is_no_list)?;
            tables.push((value.span().unwrap_or_default(), table));
        }
        Ok((Notation::Inline(span_of(item)), tables))
    }

    fn pin(&self, span: Span, table: &dyn TableLike) -> Result<Pin> {
        let [question, answer] = self.fields(table, ["question", "answer"])?;
        let offset = question.map_or(span.start, |question| span_of(question.item).start);
        let text = question.and_then(|question| question.item.as_str());
        let (Some(question), Some(text)) = (question, text) else {
            let cause =
                r#"a pin needs a question, as in question = "search canonical --distance 1""#;
            return Err(self.mistake(offset, cause));
        };

        let (notation, tables) = self.tables(answer)?;
        let mut places = BTreeSet::new();
        let mut lines = Vec::new();
        let mut rows = Vec::new();
        for (span, table) in tables {
            let Some((line, pairs)) = row(table) else {
                return Err(self.mistake(span.start, "give each key one number or word"));
            };
            if !places.insert(place(&line)) {
                return Err(self.mistake(span.start, "the answer has this row twice"));
            }
            lines.push(line);
            rows.push(Row { span, pairs });
        }
        let entry = Entry { line: self.line(offset), question: text.trim().into(), answer: lines };
        Ok(Pin { entry, span, question: question.span(), notation, rows })
    }
}

/// `None` if a key is repeated, or has more than a number, a switch or a word.
fn row(table: &dyn TableLike) -> Option<(Line, Vec<Pair>)> {
    let mut line = Line::new();
    let mut pairs = Vec::new();
    for (key, field) in Field::all(table) {
        let key = key.trim().to_ascii_lowercase();
        let value = match field.item.as_value()? {
            Value::Integer(number) => (*number.value()).into(),
            Value::Float(number) => (*number.value()).into(),
            Value::Boolean(truth) => (*truth.value()).into(),
            other => other.as_str()?.into(),
        };
        if line.insert(key.clone(), value).is_some() {
            return None;
        }
        pairs.push(Pair { key, span: field.span(), value: span_of(field.item) });
    }
    Some((line, pairs))
}
