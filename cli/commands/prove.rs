//! `prove`: a theorem for all distances, and the check of its certificate.

use crate::args::{self, Global, KappaArg, LimitArgs, ParamArgs, RuleArgs};
use crate::load::{self, Loaded};
use crate::output::{self, Table, or_dash};
use crate::pins::{PinArg, Pinned};
use crate::progress::Progress;
use crate::save::{self, SaveArg};
use crate::status::{self, Status};
use crate::{files, names, stop};
use anyhow::{Context, Result};
use linemeet_core::lua::Script;
use linemeet_figures::words;
use linemeet_prove::{Answer, Cases, Certificate, Claim, Counterexample, Finding, Theorem, prove};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

pub const ABOUT: &str =
    "Prove a bound for all distances, labelings, ports and delays, or refute it";

/// The size of the largest certificate.
const MAX_BYTES: usize = 256 << 20;

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
Exit status: 0 proved, 1 violated or a rejected certificate, 3 unknown.

Examples:
  linemeet prove known-distance
  linemeet prove canonical --claim '148*U + 2*D - 89' --certificate canonical.json
  linemeet prove --verify canonical.json
  linemeet prove canonical --claim '297*D' --save witnesses")]
pub struct Args {
    #[command(flatten)]
    question: Question,
    /// Check this certificate, with no search. With an ALGORITHM, it must be about that one
    #[arg(long, value_name = "FILE", help_heading = "Files",
        conflicts_with_all = ["claim", "kappa", "param", "certificate", "pin", "save"],
        conflicts_with_all = linemeet_core::Rules::OPTIONS.iter().map(|rule| rule.name))]
    verify: Option<PathBuf>,
    /// Write the proof to this file, for --verify
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    certificate: Option<PathBuf>,
    /// Write the cases as one SMT-LIB script, in which every check-sat must answer unsat
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    smt: Option<PathBuf>,
    /// Write the theorem and its table of cases as LaTeX
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    latex: Option<PathBuf>,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    pin: PinArg,
}

/// The arguments on which the answer depends.
#[derive(clap::Args)]
pub struct Question {
    /// A built-in algorithm, or a script that ends in .lua
    algorithm: Option<String>,
    /// A bound in D, U (the least power of two from D on), level and kappa, with + - * ( )
    /// [default: the algorithm's own, or else the least constant that can be proved]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    claim: Option<Claim>,
    #[command(flatten)]
    kappa: KappaArg,
    #[command(flatten)]
    params: ParamArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Question {
    fn load(&self) -> Result<(Loaded, linemeet_prove::Question)> {
        let name =
            self.algorithm.as_ref().context("give an algorithm, or --verify a certificate")?;
        let mut question = linemeet_prove::Question::default();
        question.claim.clone_from(&self.claim);
        question.kappa = self.kappa.kappa;
        question.rules = self.rules.rules()?;
        question.limits = self.limits.limits()?;
        Ok((load::with_params(name, &self.params)?, question))
    }

    pub fn ask(&self) -> Result<Pinned> {
        let (algorithm, question) = self.load()?;
        Ok(pinned(&prove(algorithm, &question, &Progress::new("prove")?)?))
    }
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        if let Some(path) = &self.verify {
            return self.verify(path, global);
        }
        let (algorithm, question) = self.question.load()?;
        let pin = self.pin.prepare::<Question>(global)?;
        self.reserve()?;
        self.save.prepare()?;
        let answer = status::unless_stopped(prove(algorithm, &question, &Progress::new("prove")?))?;

        let name = algorithm.name();
        let mut json = json!({
            "algorithm": name, "kappa": question.kappa, "rules": question.rules, "params": algorithm.params(),
            "verdict": "unknown", "claim": question.claim.as_ref().map(Claim::to_string), "assumes": [],
        });
        let heading = format!("{name}{}", args::under(question.rules, &algorithm.params()));
        let mut report = match &answer {
            Some(answer) => {
                json["claim"] = json!(answer.claim);
                Report::of(answer, &heading, json)
            }
            None => {
                json["stopped_by"] = json!(stop::cause());
                let open = json!([{ "cases": "all cases", "line": null, "cause": stop::why() }]);
                Report::unknown(format!("{heading}: unknown, {}", stop::why()), json, open)
            }
        };
        if question.claim.is_none() && !algorithm.claimed_under().covers(question.rules) {
            report.notes.push(output::sentence(&words::not_applied(algorithm.claimed_under())));
        }
        let written =
            answer.as_ref().map_or(Ok(()), |answer| self.write(answer, name, &mut report));
        let status = report.print(global)?;
        written?;
        pin.map(|pin| pin.store(answer.as_ref().map(pinned))).transpose()?;
        Ok(status)
    }

    fn verify(&self, path: &Path, global: &Global) -> Result<Status> {
        let text = files::read(path, MAX_BYTES).with_context(|| path.display().to_string())?;
        let verified = match text.parse::<Certificate>() {
            Ok(certificate) => {
                let algorithm = self.subject(&certificate, files::folder_of(path))?;
                self.reserve()?;
                let limits = self.question.limits.limits()?;
                certificate.verify(algorithm, limits, &Progress::new("verify")?)?
            }
            Err(rejection) => Err(rejection),
        };
        let theorem = match verified {
            Ok(theorem) => theorem,
            Err(rejection) => {
                if global.json {
                    output::print_json(
                        json!({ "verdict": "rejected", "reason": rejection.to_string() }),
                    )?;
                }
                output::note(format_args!("{} is rejected: {rejection}", path.display()));
                return Ok(Status::Violated);
            }
        };
        let title = format!("{}: verified", path.display());
        let mut report = Report::proved(&theorem, title, json!({ "claim": theorem.claim() }));
        self.export(&theorem, &mut report)?;
        report.print(global)
    }

    /// The algorithm that was given, or else the one that a certificate in `folder` names.
    fn subject(&self, certificate: &Certificate, folder: &Path) -> Result<Loaded> {
        let given = self.question.algorithm.as_deref();
        let name = given.unwrap_or(certificate.algorithm());
        names::load(name, |name| {
            if !load::is_script(name) {
                return load::algorithm(name);
            }
            let path = if given.is_some() { name.into() } else { folder.join(name) };
            let text = match certificate.script().filter(|_| given.is_none() && !path.exists()) {
                Some(copy) => {
                    output::note(format_args!("{name} is not there; using the certificate's copy"));
                    copy.into()
                }
                None => files::read(&path, Script::MAX_BYTES).with_context(|| name.to_owned())?,
            };
            let script = Script::new(name, &text)?;
            // A script that refuses the parameters is another one, which `verify` will say.
            Ok(names::keep(script.with_params(certificate.params()).unwrap_or(script)))
        })
    }

    fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.certificate, &self.smt, &self.latex].into_iter().flatten()
    }

    fn reserve(&self) -> Result<()> {
        self.outputs().try_for_each(|path| files::reserve(path))
    }

    fn write(&self, answer: &Answer, name: &str, report: &mut Report) -> Result<()> {
        if let Finding::Proved(theorem) = &answer.finding {
            if let Some(path) = &self.certificate {
                let name = load::portable_name(name, files::folder_of(path));
                files::write(path, theorem.certificate(&name).to_string())?;
            }
            return self.export(theorem, report);
        }
        for path in self.outputs() {
            output::note(format_args!("there is no proof, so {} is not written", path.display()));
        }
        if let (Finding::Violated(found), Some(folder)) = (&answer.finding, &self.save.save) {
            let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
            let comment = format!("Beats the claim {}", or_dash(answer.claim.as_ref()));
            let path = save::case(
                folder,
                &format!("{stem}-d{}", found.distance),
                &comment,
                &found.witness,
            )?;
            report.notes.push(format!("Saved {}.", path.display()));
        }
        Ok(())
    }

    fn export(&self, theorem: &Theorem, report: &mut Report) -> Result<()> {
        self.smt.iter().try_for_each(|path| files::write(path, theorem.smt()))?;
        self.latex.iter().try_for_each(|path| files::write(path, theorem.latex()))?;
        report.notes.extend(self.outputs().map(|path| format!("Wrote {}.", path.display())));
        Ok(())
    }
}

fn pinned(answer: &Answer) -> Pinned {
    let claim = &answer.claim;
    let (line, assumes) = match &answer.finding {
        Finding::Proved(theorem) => {
            (json!({ "verdict": "proved", "claim": claim }), theorem.assumes())
        }
        Finding::Violated(found) => {
            let line =
                json!({ "verdict": "violated", "claim": claim, "least_distance": found.distance });
            (line, &found.assumes[..])
        }
        Finding::Unknown(_) => (json!({ "verdict": "unknown", "claim": claim }), &[][..]),
    };
    Pinned::new([line], assumes)
}

/// An answer as it is printed.
struct Report {
    status: Status,
    json: Value,
    title: String,
    /// Below the title.
    theorem: Option<String>,
    table: Table,
    notes: Vec<String>,
}

impl Report {
    fn of(answer: &Answer, heading: &str, json: Value) -> Self {
        let claim = answer.claim.as_ref().map(|claim| format!(", {claim}")).unwrap_or_default();
        let mut report = match &answer.finding {
            Finding::Proved(theorem) => {
                Self::proved(theorem, format!("{heading}: proved{claim}"), json)
            }
            Finding::Violated(found) => {
                Self::violated(found, format!("{heading}: violated{claim}"), json)
            }
            Finding::Unknown(open) => {
                Self::unknown(format!("{heading}: unknown{claim}"), json, json!(open))
            }
        };
        if let Some(found) = &answer.next_smaller {
            report.json["next_smaller"] = json!(load::anchored(&found.witness));
            let (d, outcome) = (found.distance, found.outcome);
            report
                .notes
                .insert(0, format!("No smaller whole constant holds: at D = {d}, {outcome}."));
        }
        report
    }

    fn proved(theorem: &Theorem, title: String, mut json: Value) -> Self {
        let rows = theorem.table();
        let mut table =
            Table::new(&["condition", "cases", "regions", "phases that meet, early with late"]);
        for Cases { condition, count, regions, phases, .. } in &rows {
            table.push([condition.clone(), count.to_string(), regions.to_string(), phases.clone()]);
        }
        json["verdict"] = "proved".into();
        json["theorem"] = theorem.to_string().into();
        json["assumes"] = json!(theorem.assumes());
        json["cases"] = json!(rows);
        json["steps"] = theorem.steps().into();
        let checked = format!("The checker verified {} steps, in exact integers.", theorem.steps());
        let notes = vec![checked, words::assumes(theorem.assumes())];
        Self { status: Status::Fine, json, title, theorem: Some(theorem.to_string()), table, notes }
    }

    fn violated(found: &Counterexample, title: String, mut json: Value) -> Self {
        let mut table = Table::new(&["D", "delay", "takes", "claimed"]);
        let cells =
            [Some(found.distance.get()), Some(found.witness.delay), found.measured, found.bound];
        table.push(cells.map(or_dash));
        json["verdict"] = "violated".into();
        json["assumes"] = json!(found.assumes);
        json["distance"] = json!(found.distance);
        json["least"] = found.is_least.into();
        json["worst"] = json!(found.measured);
        json["bound"] = json!(found.bound);
        json["outcome"] = json!(found.outcome);
        json["witness"] = json!(load::anchored(&found.witness));
        let smaller = match found.is_least {
            true => "No smaller distance beats the claim.",
            false => "A smaller distance may beat the claim too.",
        };
        let notes = vec![
            format!("In the witness, {}. {smaller}", found.outcome),
            words::assumes(&found.assumes),
            "--save DIR writes the witness as a case file; --json prints it.".into(),
        ];
        Self { status: Status::Violated, json, title, theorem: None, table, notes }
    }

    fn unknown(title: String, mut json: Value, open: Value) -> Self {
        let mut table = Table::new(&["open", "line", "cause"]);
        for row in open.as_array().into_iter().flatten() {
            let text = |key: &str| or_dash(row[key].as_str());
            table.push([text("cases"), or_dash(row["line"].as_u64()), text("cause")]);
        }
        json["open"] = open;
        let notes = vec![
            "Neither a proof nor a counterexample was found. `search` answers for one D.".into(),
        ];
        Self { status: Status::Stopped, json, title, theorem: None, table, notes }
    }

    fn print(self, global: &Global) -> Result<Status> {
        let Self { status, json, mut title, theorem, table, notes } = self;
        if let Some(theorem) = theorem.filter(|_| !global.json && !global.csv) {
            let theorem = output::wrapped(&format!("Theorem. {theorem}"), "");
            output::print(format_args!("{}\n\n{theorem}\n\n", output::printable(&title)))?;
            title =
                "Proof. In each region of each case, one leg of each agent meets in time.".into();
        }
        output::Answer { json, title, table, notes }.print(global)?;
        Ok(status)
    }
}
