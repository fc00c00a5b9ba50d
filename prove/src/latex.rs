//! A theorem and its table of cases, for a paper.

use crate::statement::Statement;
use crate::theorem::Theorem;
use itertools::Itertools;

impl Theorem {
    /// The theorem, its assumptions and its table of cases. It needs a `theorem` environment.
    pub fn latex(&self) -> String {
        let Statement { opening, name, middle, closing } = self.statement();
        let [first, name, second, third] = [opening, name, middle, closing].map(|it| text(&it));
        // A digest is one word of 64 letters. In a smaller font it fits on a line of its own.
        let (first, name) = match self.subject.name() {
            Some(_) => (first, name),
            None => (format!("\\raggedright {first}"), format!("\\footnotesize {name}")),
        };
        let claim = formula(self.claim());
        let assumes = self.assumes().iter().map(|assumption| text(assumption)).join("; ");
        let assumes =
            if assumes.is_empty() { assumes } else { format!("It assumes: {assumes}.\n") };
        let row = |cases: &crate::theorem::Cases| {
            let [condition, phases] = [&cases.condition, &cases.phases].map(|cell| text(cell));
            format!("{condition} & {} & {} & {phases} \\\\\n", cases.count, cases.regions)
        };
        let rows: String = self.table().iter().map(row).collect();
        format!(
            "\\begin{{theorem}}\n{first}\\texttt{{{name}}}{second}${claim}${third}\n{assumes}\\end{{theorem}}\n\n\
             \\noindent\\begin{{tabular}}{{p{{0.3\\linewidth}}rrp{{0.4\\linewidth}}}}\n\\hline\n\
             Condition & Cases & Regions & Phases that meet (early with late) \\\\\n\\hline\n\
             {rows}\\hline\n\\end{{tabular}}\n"
        )
    }
}

/// A claim, in math mode. Its names are D, U, level, kappa and bound.
fn formula(claim: &str) -> String {
    let claim = claim.to_ascii_lowercase();
    let words = claim.chars().chunk_by(|c| c.is_alphabetic());
    let symbol = |word: String| match word.as_str() {
        "d" | "u" => word.to_ascii_uppercase(),
        "kappa" => "\\kappa ".into(),
        "level" | "bound" => format!("\\mathrm{{{word}}}"),
        _ => word.replace('*', " \\cdot "),
    };
    words.into_iter().map(|(_, word)| symbol(word.collect())).collect()
}

fn text(words: &str) -> String {
    let escaped = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' | '~' => format!("\\{c}{{}}"),
        '<' | '>' => format!("${c}$"),
        c if c.is_control() => " ".into(),
        c => c.into(),
    };
    let escaped: String = words.chars().map(escaped).collect();
    escaped.replace("$>$=", "$\\geq$").replace("$<$=", "$\\leq$")
}
