//! `prove --verify`: the check of a certificate, with no search.

use super::proof::ProofSummary;
use super::prove::ProofVerdict;
use crate::error::{Error, Result, Status};
use crate::input::files::{MAX_STORED_BYTES, read_text};
use crate::input::{AlgorithmSpec, Loaded, names};
use crate::page::{Format, Page, Presentable};
use crate::work::{WalkLimits, perform};
use linemeet_core::Assumptions;
use linemeet_figures::tables::Table;
use linemeet_prove::{Certificate, Rejection, Theorem};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Does this certificate prove a theorem, and which?
///
/// A certificate holds the text of its script, and a name for it that anybody could have changed. So the theorem
/// names the script only if a script of that name was compared with the text. Otherwise it gives the text's digest.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct VerifyQuestion {
    /// The text of the certificate.
    pub certificate: String,
    /// The file that it came from. Its script is looked for from that file's folder.
    #[serde(default)]
    pub file: Option<PathBuf>,
    /// If given, the certificate must be about this algorithm. The parameters are the certificate's.
    #[serde(default)]
    pub algorithm: Option<AlgorithmSpec>,
    /// How far the walks are followed when the script is compared with the cases.
    #[serde(default)]
    pub limits: WalkLimits,
}

/// The answer to a [`VerifyQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VerifyAnswer {
    format: Format,
    /// The claim that is proved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claim: Option<String>,
    /// Proved or rejected.
    pub verdict: ProofVerdict,
    /// Why the certificate is rejected.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The theorem.
    #[serde(flatten)]
    pub proof: Option<ProofSummary>,
    /// What it rests on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assumes: Option<Assumptions>,
    /// The SHA-256 of the script that it is about, with Unix line ends.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub script_sha256: Option<String>,
    #[serde(skip)]
    file: Option<PathBuf>,
    #[serde(skip)]
    theorem: Option<Arc<Theorem>>,
}

impl VerifyQuestion {
    /// The question about the text of a certificate. No file is read for it.
    pub fn new(certificate: impl Into<String>) -> Self {
        let certificate = certificate.into();
        Self { certificate, file: None, algorithm: None, limits: WalkLimits::default() }
    }

    /// The question about the certificate in a file.
    pub fn of_file(path: impl AsRef<Path>, context: Context<'_>) -> Result<Self> {
        let path = path.as_ref();
        let text = read_text(path, MAX_STORED_BYTES, context);
        let text = text.map_err(|error| error.at(path.display()))?;
        Ok(Self { file: Some(path.into()), ..Self::new(text) })
    }

    /// Reads the script into cases again, and checks every step of each.
    pub fn ask(&self, context: Context<'_>) -> Result<VerifyAnswer> {
        let mut answer = VerifyAnswer {
            format: Format,
            claim: None,
            verdict: ProofVerdict::Rejected,
            reason: None,
            proof: None,
            assumes: None,
            script_sha256: None,
            file: self.file.clone(),
            theorem: None,
        };
        match perform(context, || self.theorem(context))? {
            Ok(theorem) => {
                answer.claim = Some(theorem.claim().into());
                answer.verdict = ProofVerdict::Proved;
                answer.proof = Some(ProofSummary::of(&theorem));
                answer.assumes = Some(theorem.assumptions());
                answer.script_sha256 = theorem.digest();
                answer.theorem = Some(Arc::new(theorem));
            }
            Err(rejection) => answer.reason = Some(rejection.to_string()),
        }
        Ok(answer)
    }

    fn theorem(&self, context: Context<'_>) -> Result<Result<Theorem, Rejection>> {
        let certificate: Certificate = match self.certificate.parse() {
            Ok(certificate) => certificate,
            Err(rejection) => return Ok(Err(rejection)),
        };
        let (subject, is_own_copy) = self.subject(&certificate, context)?;
        let algorithm = load_with_params_of(&certificate, subject, context)?;
        let verified =
            certificate.verify(algorithm.get(), self.limits.within(context)?, &context)?;
        Ok(if is_own_copy { verified.map(Theorem::named_by_digest) } else { verified })
    }

    /// The algorithm to check the certificate against, and whether that is only the certificate's own copy.
    fn subject(
        &self,
        certificate: &Certificate,
        context: Context<'_>,
    ) -> Result<(AlgorithmSpec, bool)> {
        if let Some(given) = &self.algorithm {
            return Ok((given.clone(), false));
        }
        let name = certificate.algorithm();
        let (prefixes, innermost) = names::split(name);
        if !names::is_script(innermost) {
            return Ok((name.into(), false));
        }
        let folder = self.file.as_ref().map(|file| file.parent().unwrap_or(Path::new("")));
        let file = folder.map(|folder| folder.join(innermost));
        if let Some(file) = file.filter(|file| file.exists()) {
            // The theorem names the file that was compared, as the user reaches it.
            let reached = format!("{prefixes}{}", file.display());
            return Ok((AlgorithmSpec::from(reached).read_from(file), false));
        }
        let Some(copy) = certificate.script() else {
            let message =
                format!("{innermost} is not there, and the certificate has no copy of it");
            return Err(Error::input(message));
        };
        if folder.is_some() {
            context.note(format_args!("{innermost} is not there; using the certificate's copy"));
        }
        Ok((AlgorithmSpec::script(name, copy), true))
    }
}

fn load_with_params_of(
    certificate: &Certificate,
    subject: AlgorithmSpec,
    context: Context<'_>,
) -> Result<Loaded> {
    let plain = subject.load(context)?;
    // An algorithm that refuses the parameters is another one, which the verification will say.
    Ok(plain.with_params(certificate.params()).unwrap_or(plain))
}

impl VerifyAnswer {
    /// The theorem, which gives its LaTeX and SMT-LIB. An answer that was read back from JSON has none.
    pub fn theorem(&self) -> Option<&Theorem> {
        self.theorem.as_deref()
    }
}

impl Presentable for VerifyAnswer {
    fn status(&self) -> Status {
        self.verdict.into()
    }

    fn page(&self) -> Page {
        let name = self.file.as_deref().unwrap_or(Path::new("the certificate")).display();
        if let Some(proof) = &self.proof {
            return proof.page(format!("{name}: verified"), self.assumes.unwrap_or_default());
        }
        // Nothing goes to stdout, where it could be taken for a result.
        let mut page = Page::new(format!("{name}: rejected"), Table::new(&[]));
        page.own_layout = Some(String::new());
        let reason = self.reason.as_deref().unwrap_or_default();
        page.remarks.push(format!("{name} is rejected: {reason}"));
        page
    }
}
