//! One use of each library.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use hack_calling::{Effect, InMemory, Invocation};
use hack_check::{CheckOptions, Learning, OneByOne, check_assembler};
use hack_debugger::{Message, PageId, Session, Setup};
use hack_hardware::{Edition, Library, USUAL_DEPTH};
use hack_source::files::{Files, Memory};
use hack_source::{Failed, Report, Source};
use hackemu::run::RunPlan;
use hackemu::suite::{self, Plan};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
pub(crate) struct Request {
    job: Job,
    path: PathBuf,
    files: BTreeMap<PathBuf, String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Job {
    Test,
    Translate,
    Run,
    Prove,
    /// With a page's requests.
    Debug(Vec<Value>),
    /// Of an assembler that takes the first of these texts for the second.
    Check(String, String),
}

pub(crate) fn answer(Request { job, path, files }: Request) -> Value {
    let files = files
        .into_iter()
        .fold(Memory::new(), |files, (path, text)| files.with(path, text));
    let mut report = Report::new();
    let answer = match job {
        Job::Test => Ok(suite::test_in(&files, &path, &Plan::default()).message.into()),
        Job::Translate => translate(&files, &path, &mut report),
        Job::Run => run(&files, &path, &mut report),
        Job::Prove => prove(&files, &path, &mut report),
        Job::Debug(requests) => Ok(debug(&files, &path, &requests)),
        Job::Check(written, meant) => Ok(check(written, meant)),
    };
    answer.unwrap_or_else(|Failed| report.render(false).into())
}

fn translate(files: &dyn Files, path: &Path, report: &mut Report) -> Result<Value, Failed> {
    let vm_code = vmtranslator::project::read(files, path, report)?;
    Ok(vmtranslator::translate(&vm_code, &Default::default(), report)?
        .assembly()
        .into())
}

fn run(files: &dyn Files, path: &Path, report: &mut Report) -> Result<Value, Failed> {
    let run = hackemu::run::run(files, path, &RunPlan::default(), report)?;
    Ok(json!({ "halted_at": run.ending.halted_at(), "ram": run.ram[..] }))
}

fn prove(files: &dyn Files, path: &Path, report: &mut Report) -> Result<Value, Failed> {
    let chip = Library::open(files, path, &[], Edition::default(), report)?;
    let proof = hack_hardware::prove(&chip, USUAL_DEPTH).map_err(|error| report.fail(error))?;
    Ok(proof.to_string().into())
}

/// The JSON that the page is sent, if a tenth of a second passes after each request.
fn debug(files: &dyn Files, path: &Path, requests: &[Value]) -> Value {
    const PAGE: PageId = PageId(0);
    let mut session = Session::new(files, path, Setup::default());
    let mut messages = session.join(PAGE);
    let mut now = Duration::ZERO;
    for request in requests {
        messages.extend(session.request(files, PAGE, &request.to_string()));
        now += Duration::from_millis(100);
        messages.extend(session.tick(files, &|| now).0);
    }
    let parsed = |(_, message)| match message {
        Message::Json(text) => serde_json::from_str::<Value>(&text).ok(),
        Message::Ram(_) => None,
    };
    messages.into_iter().filter_map(parsed).collect()
}

/// The assembler reads its standard input and prints, which has to be found out.
fn check(written: String, meant: String) -> Value {
    let work = move |invocation: &Invocation| {
        let text = String::from_utf8_lossy(&invocation.stdin).replace(&written, &meant);
        let mut effect = Effect::default();
        if let Ok(program) = assembler::assemble(&Source::new("", text), Default::default(), &mut Report::new()) {
            effect.ran.stdout = program.to_binary().into_bytes();
        }
        effect
    };
    let tool = Learning::new(Arc::new(InMemory::new("assemble", work)));
    let mut options = CheckOptions::default();
    options.programs = 3;
    json!(check_assembler(&tool, &options, &OneByOne))
}
