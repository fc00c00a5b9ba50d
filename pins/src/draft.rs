//! Editing TOML token by token. A comment is never dropped, and stays on its line.
//!
//! A [`Draft`] is the tokens of the old text, with a note of which are dropped and what is inserted between
//! them. Nothing moves until [`Draft::finish`], so the spans from reading stay valid through all edits.

use crate::layout::Span;
use crate::source::Piece;
use std::collections::BTreeMap;
use std::ops::Range;
use toml_parser::lexer::{Token, TokenKind};

/// That of the items of a list, unless the list shows another.
pub(crate) const INDENTATION: &str = "    ";

/// What becomes of one item of an array or an inline table.
pub(crate) enum ListItem {
    Kept(Span),
    Removed(Span),
    Added(String),
}

/// The places in front of a token where text can go, in their order. The first two are for whole lines, and
/// so only in front of a line's first token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    BelowPreviousLine,
    AboveLine,
    Inline,
}

pub(crate) struct Draft<'a> {
    text: &'a str,
    /// The last is the empty token that ends the text.
    tokens: Vec<Token>,
    /// The first token of each line, and then the number of tokens. A line end within a string begins no line.
    line_starts: Vec<usize>,
    is_dropped: Vec<bool>,
    inserted: BTreeMap<(usize, Slot), Vec<Piece>>,
}

impl<'a> Draft<'a> {
    /// `text` must be valid TOML.
    pub(crate) fn new(text: &'a str) -> Self {
        let tokens = Vec::from_iter(toml_parser::Source::new(text).lex());
        let line_ends = (0..tokens.len()).filter(|&it| tokens[it].kind() == TokenKind::Newline);
        let line_starts = [0].into_iter().chain(line_ends.map(|end| end + 1)).chain([tokens.len()]);
        Self {
            text,
            line_starts: line_starts.collect(),
            is_dropped: vec![false; tokens.len()],
            inserted: BTreeMap::new(),
            tokens,
        }
    }

    pub(crate) fn text(&self, span: &Span) -> &'a str {
        &self.text[span.clone()]
    }

    /// The spaces that begin the line on which `span` begins.
    pub(crate) fn indentation(&self, span: &Span) -> &'a str {
        let first = self.line_of(self.tokens_of(span).start).start;
        if self.is(first, TokenKind::Whitespace) { self.text(&self.span_of(first)) } else { "" }
    }

    /// The header, such as `[[pin]]`, with which a section begins.
    pub(crate) fn header(&self, section: &Span) -> Span {
        let line = self.line_of(self.tokens_of(section).start);
        let last = line.rev().find(|&token| self.is(token, TokenKind::RightSquareBracket));
        section.start..last.map_or(section.end, |last| self.span_of(last).end)
    }

    pub(crate) fn replace(&mut self, span: &Span, text: String) {
        let tokens = self.tokens_of(span);
        self.insert(tokens.start, Slot::Inline, text);
        self.is_dropped[tokens].fill(true);
    }

    /// Drops all of `span` but its comments and its lines. A line that is left blank goes too.
    pub(crate) fn remove(&mut self, span: &Span) {
        for token in self.tokens_of(span) {
            let stays = match self.tokens[token].kind() {
                TokenKind::Comment | TokenKind::Newline => true,
                TokenKind::Whitespace => self.is(token - 1, TokenKind::Newline),
                _ => false,
            };
            self.is_dropped[token] |= !stays;
        }
    }

    /// Repeats `span` as a comment, above the line on which it begins.
    pub(crate) fn copy_to_comment(&mut self, span: &Span) {
        let opening = format!("{}# ", self.indentation(span));
        let first = self.line_of(self.tokens_of(span).start).start;
        let lines = self.text(span).split('\n');
        let pieces = self.inserted.entry((first, Slot::AboveLine)).or_default();
        let mut start = span.start;
        for line in lines {
            let copy = Piece::Old(start..start + line.len());
            pieces.extend([Piece::New(opening.clone()), copy, Piece::New("\n".into())]);
            start += line.len() + 1;
        }
    }

    /// Inserts whole lines below the one on which `span` ends.
    pub(crate) fn insert_below(&mut self, span: &Span, lines: String) {
        let line = self.line_of(self.tokens_of(span).end - 1);
        self.insert(line.end, Slot::BelowPreviousLine, lines);
    }

    /// The same, but below the comment lines that end the paragraph. Those are about what is above them,
    /// whereas a comment with a key or a header right below it is about that.
    pub(crate) fn insert_below_paragraph(&mut self, span: &Span, lines: String) {
        let below = self.line_of(self.tokens_of(span).end - 1).end;
        let mut next = below;
        while self.is(self.after_spaces(next), TokenKind::Comment) {
            next = self.line_of(next).end;
        }
        let is_paragraph_end = next == self.tokens.len() || self.is_rest_of_line_empty(next);
        self.insert(if is_paragraph_end { next } else { below }, Slot::BelowPreviousLine, lines);
    }

    /// Adds whole lines at the end of the text.
    pub(crate) fn append(&mut self, lines: String) {
        self.insert(self.tokens.len(), Slot::BelowPreviousLine, lines);
    }

    /// Edits the array or inline table `list`. The `items` are its old ones and the new, in order.
    pub(crate) fn edit_list(&mut self, list: &Span, items: Vec<ListItem>) {
        let bracket = self.tokens_of(list).start;
        let old = Vec::from_iter(items.iter().filter_map(|item| match item {
            ListItem::Kept(span) | ListItem::Removed(span) => Some(span),
            ListItem::Added(_) => None,
        }));
        let is_empty_array = old.is_empty() && self.is(bracket, TokenKind::LeftSquareBracket);
        let has_trailing_comma = old.last().map_or(is_empty_array, |it| self.comma(it).is_some());
        let on_own_line = old.iter().find(|it| self.begins_line(self.tokens_of(it).start));
        let indentation = on_own_line.map_or(INDENTATION, |it| self.indentation(it));
        let last = items.iter().rposition(|item| !matches!(item, ListItem::Removed(_)));
        // `[]` is opened up, to have one item on each line.
        let opens_up = is_empty_array && !self.is_rest_of_line_empty(bracket + 1);

        // A new item goes behind this token: the bracket, or the end of the last item that was kept.
        let mut anchor = bracket;
        for (index, item) in items.into_iter().enumerate() {
            let needs_comma = has_trailing_comma || Some(index) != last;
            match item {
                ListItem::Kept(span) => anchor = self.keep_item(&span, needs_comma),
                ListItem::Removed(span) => self.remove_item(&span, anchor == bracket),
                ListItem::Added(item) => {
                    let item = if needs_comma { item + "," } else { item };
                    if opens_up {
                        let end = if Some(index) == last { "\n" } else { "" };
                        self.insert(
                            anchor + 1,
                            Slot::Inline,
                            format!("\n{indentation}{item}{end}"),
                        );
                    } else if self.is_rest_of_line_empty(anchor + 1) {
                        // It goes below the anchor's line, since a comment there is about the old item.
                        let line = format!("{indentation}{item}\n");
                        self.insert(self.line_of(anchor).end, Slot::BelowPreviousLine, line);
                    } else if anchor == bracket {
                        let gap = if Some(index) == last { "" } else { " " };
                        self.insert(self.after_spaces(bracket + 1), Slot::Inline, item + gap);
                    } else {
                        self.insert(anchor + 1, Slot::Inline, format!(" {item}"));
                    }
                }
            }
        }
    }

    /// Adds or drops the item's comma, and returns the last of its old tokens.
    fn keep_item(&mut self, item: &Span, needs_comma: bool) -> usize {
        let end = self.tokens_of(item).end;
        let comma = self.comma(item);
        match comma {
            Some(comma) => self.is_dropped[comma] = !needs_comma,
            None if needs_comma => self.insert(end, Slot::Inline, ",".into()),
            None => {}
        }
        comma.unwrap_or(end - 1)
    }

    /// Drops the item with its comma, and with the spaces on one of its sides.
    fn remove_item(&mut self, item: &Span, is_first: bool) {
        self.remove(item);
        let tokens = self.tokens_of(item);
        let comma = self.comma(item);
        if let Some(comma) = comma {
            self.is_dropped[comma] = true;
        }
        let gap = match is_first || self.begins_line(tokens.start) {
            true => comma.map_or(tokens.end, |comma| comma + 1),
            false => tokens.start - 1,
        };
        self.is_dropped[gap] |= self.is(gap, TokenKind::Whitespace);
    }

    /// The edited text.
    pub(crate) fn finish(mut self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut is_line_open = false;
        for line in std::mem::take(&mut self.line_starts).windows(2) {
            let line = line[0]..line[1];
            let is_gone = self.has_become_blank(line.clone());
            pieces.extend(self.take(line.start, Slot::BelowPreviousLine));
            pieces.extend(self.take(line.start, Slot::AboveLine));
            is_line_open = !is_gone && !self.is(line.start, TokenKind::Eof);
            for token in line.filter(|_| !is_gone) {
                pieces.extend(self.take(token, Slot::Inline));
                if !self.is_dropped[token] {
                    push_old(&mut pieces, self.span_of(token));
                }
            }
        }
        let appended = self.take(self.tokens.len(), Slot::BelowPreviousLine);
        // The last line of the old text may have no line end.
        if is_line_open && !appended.is_empty() {
            pieces.push(Piece::New("\n".into()));
        }
        pieces.extend(appended);
        pieces
    }

    fn has_become_blank(&self, mut line: Range<usize>) -> bool {
        let is_blank = |token: usize| {
            let is_space = matches!(
                self.tokens[token].kind(),
                TokenKind::Whitespace | TokenKind::Newline | TokenKind::Eof
            );
            (is_space || self.is_dropped[token])
                && !self.inserted.contains_key(&(token, Slot::Inline))
        };
        self.is_dropped[line.clone()].contains(&true) && line.all(is_blank)
    }

    fn insert(&mut self, token: usize, slot: Slot, text: String) {
        self.inserted.entry((token, slot)).or_default().push(Piece::New(text));
    }

    fn take(&mut self, token: usize, slot: Slot) -> Vec<Piece> {
        self.inserted.remove(&(token, slot)).unwrap_or_default()
    }

    fn is(&self, token: usize, kind: TokenKind) -> bool {
        self.tokens.get(token).is_some_and(|token| token.kind() == kind)
    }

    fn span_of(&self, token: usize) -> Span {
        let span = self.tokens[token].span();
        span.start()..span.end()
    }

    fn tokens_of(&self, span: &Span) -> Range<usize> {
        let at = |offset| self.tokens.partition_point(|token| token.span().start() < offset);
        at(span.start)..at(span.end)
    }

    /// The tokens of the line that has this token.
    fn line_of(&self, token: usize) -> Range<usize> {
        let next = self.line_starts.partition_point(|&start| start <= token);
        self.line_starts[next - 1]..self.line_starts[next]
    }

    fn after_spaces(&self, token: usize) -> usize {
        token + usize::from(self.is(token, TokenKind::Whitespace))
    }

    fn begins_line(&self, token: usize) -> bool {
        self.after_spaces(self.line_of(token).start) == token
    }

    /// Whether there are at most spaces and a comment from this token to the end of its line.
    fn is_rest_of_line_empty(&self, token: usize) -> bool {
        let kind = self.tokens[self.after_spaces(token)].kind();
        matches!(kind, TokenKind::Comment | TokenKind::Newline | TokenKind::Eof)
    }

    /// The comma behind an item of a list. It may stand on a later line.
    fn comma(&self, item: &Span) -> Option<usize> {
        let is_filler = |token: &usize| {
            let kind = self.tokens[*token].kind();
            matches!(kind, TokenKind::Whitespace | TokenKind::Comment | TokenKind::Newline)
        };
        let next = (self.tokens_of(item).end..self.tokens.len()).find(|token| !is_filler(token));
        next.filter(|&next| self.is(next, TokenKind::Comma))
    }
}

/// Joins the span to the last piece if it follows on from that.
fn push_old(pieces: &mut Vec<Piece>, span: Span) {
    match pieces.last_mut() {
        Some(Piece::Old(last)) if last.end == span.start => last.end = span.end,
        _ => pieces.push(Piece::Old(span)),
    }
}
