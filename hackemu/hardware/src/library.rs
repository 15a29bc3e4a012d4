//! Finds chips by name, among the user's files and the built-in ones.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hack_script::resolve;
use hack_source::files::{self, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source, Span, grouped, nearest, quote};
use rustc_hash::FxHashMap;

use crate::chip::Chip;
use crate::course::{COMPUTER, MODELS, Model, computer, lesson_in};
use crate::hdl::{Declaration, Word};
use crate::refusal::try_edition;
use crate::wiring::wire;
use crate::{Edition, Refused, codes};

/// Twice a RAM16K that is made of Nand gates and flip-flops.
const MOST_GATES: u64 = 20_000_000;
/// Bounds the time for a chip that is mostly wires.
const NETS_PER_GATE: u64 = 20;
const DEEPEST_NESTING: usize = 100;
const MOST_FILES: usize = 2000;

pub struct Library<'a> {
    files: &'a dyn Files,
    /// The first that has a file wins.
    folders: Vec<PathBuf>,
    /// Those of `--chips`, which come next. They were asked for, so they beat the built-in parts in either edition.
    pub(crate) further_folders: Vec<PathBuf>,
    edition: Edition,
    pub most_gates: u64,
    /// Whether `Memory`, `CPU` and `Computer` count as built in, as they always do in the web IDE.
    pub has_whole_course: bool,
    known: FxHashMap<Request, Loaded>,
    /// The chips that are being read, the outermost first.
    open: Vec<Request>,
    /// How many names have had no chip.
    missing: usize,
}

type Loaded = Result<Arc<Chip>, Refused>;

/// In the web IDE, one name may mean a file as the chip under test and a built-in chip as a part.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Request {
    name: String,
    prefers_built_in: bool,
}

/// Where a chip is named as a part.
type Mention<'a> = Option<(&'a Source, Span)>;

impl<'a> Library<'a> {
    pub fn new(files: &'a dyn Files, folders: Vec<PathBuf>, edition: Edition) -> Self {
        Self {
            files,
            folders,
            further_folders: Vec::new(),
            edition,
            most_gates: MOST_GATES,
            has_whole_course: false,
            known: FxHashMap::default(),
            open: Vec::new(),
            missing: 0,
        }
    }

    /// The chip in a file, with its parts from beside that or else from further folders.
    pub fn open(
        files: &dyn Files,
        path: &Path,
        further_folders: &[PathBuf],
        edition: Edition,
        report: &mut Report,
    ) -> Result<Arc<Chip>, Failed> {
        let path = &resolve(path, files, report);
        let source = files.load(path).map_err(|error| report.fail(error))?;
        if !has_extension(path, "hdl") {
            return Err(report.fail(codes::BAD_PATH.error(format!("{} is not a .hdl file", path.display()))));
        }
        check_folders(files, further_folders, report)?;
        let mut library = Library::new(files, vec![folder_of(path).to_owned()], edition);
        library.further_folders = further_folders.to_vec();
        library.with_advice(report, |library, report| library.chip_in(&source, report))
    }

    pub fn chip(&mut self, name: &str, report: &mut Report) -> Result<Arc<Chip>, Refused> {
        self.find(name, None, report)
    }

    /// Loads a chip. If only the other edition can, that is said.
    pub(crate) fn with_advice(
        &mut self,
        report: &mut Report,
        load: impl Fn(&mut Self, &mut Report) -> Loaded,
    ) -> Result<Arc<Chip>, Failed> {
        let loaded = load(self, report);
        if loaded.is_err() {
            let mut other = self.of_other_edition();
            let is_the_users = |chip: Arc<Chip>| chip.family().iter().any(|member| !member.is_built_in());
            if load(&mut other, &mut Report::new()).is_ok_and(is_the_users) {
                report.add(try_edition(other.edition, "loads this chip"));
            }
        }
        Ok(loaded?)
    }

    pub(crate) fn edition(&self) -> Edition {
        self.edition
    }

    pub(crate) fn of_other_edition(&self) -> Self {
        Self {
            further_folders: self.further_folders.clone(),
            most_gates: self.most_gates,
            has_whole_course: self.has_whole_course,
            ..Self::new(self.files, self.folders.clone(), self.edition.other())
        }
    }

    /// The file's name need agree with the chip's only as it would on Windows.
    fn chip_in(&mut self, source: &Source, report: &mut Report) -> Loaded {
        let declaration = Declaration::parse(source, self.edition, report)?;
        if declaration.name().to_lowercase() != source.stem().to_lowercase() {
            return Err(report.fail(misnamed(&declaration)).into());
        }
        warn_of_letter_case(&declaration, report);
        self.open.push(Request {
            name: declaration.name().to_owned(),
            prefers_built_in: false,
        });
        self.build(&declaration, report)
    }

    fn find(&mut self, name: &str, mention: Mention, report: &mut Report) -> Loaded {
        let located = |error: Diagnostic| match mention {
            Some((source, span)) => error.at(source, span),
            None => error,
        };
        let request = Request {
            name: name.to_owned(),
            prefers_built_in: self.edition == Edition::Web && mention.is_some() && self.is_built_in(name),
        };
        self.check_recursion(&request)
            .map_err(|error| report.fail(located(error)))?;
        if let Some(known) = self.known.get(&request) {
            return known.clone();
        }
        // Each search lists a folder, and no further error would be shown.
        if self.missing > Report::CAP {
            return Err(Refused::ByTheRules);
        }
        self.check_limits()
            .map_err(|error| over_limit(located(error), report))?;
        self.open.push(request.clone());
        let built = match self.declaration(&request, report) {
            Ok(Some(declaration)) => self.build(&declaration, report),
            Ok(None) if self.is_built_in(name) => self.built_in(name, report).map(Arc::new),
            Ok(None) => {
                self.missing += 1;
                Err(report.fail(located(self.unknown(name, mention))).into())
            }
            Err(refused) => Err(refused),
        };
        self.open.pop();
        self.known.insert(request, built.clone());
        built
    }

    fn check_recursion(&self, request: &Request) -> Result<(), Diagnostic> {
        let name = &request.name;
        // The web IDE refuses even the built-in chip, if it stands right in the chip of its name.
        let innermost = self
            .open
            .len()
            .checked_sub(1)
            .filter(|&last| self.open[last].name == *name);
        let Some(start) = self.open.iter().position(|open| open == request).or(innermost) else {
            return Ok(());
        };
        let path = Vec::from_iter(self.open[start..].iter().map(|open| open.name.as_str())).join(" -> ");
        let error = codes::RECURSION.error(format!("{} is a part of itself: {path} -> {name}", quote(name)));
        Err(error.help(match self.edition {
            Edition::Desktop => {
                "a file hides the built-in chip of its name, also from its own parts. Build it from simpler chips"
            }
            Edition::Web => "build it from simpler chips",
        }))
    }

    fn check_limits(&self) -> Result<(), Diagnostic> {
        if self.open.len() == DEEPEST_NESTING {
            return Err(codes::OVER_LIMIT.error(format!("chips may be nested at most {DEEPEST_NESTING} deep")));
        }
        if self.known.len() > MOST_FILES {
            return Err(codes::OVER_LIMIT.error(format!(
                "a chip may be made of at most {} kinds of part",
                grouped(MOST_FILES)
            )));
        }
        Ok(())
    }

    fn is_built_in(&self, name: &str) -> bool {
        lesson_in(self.edition, name).is_some_and(|lesson| lesson.is_built_in || self.has_whole_course)
    }

    fn built_in(&mut self, name: &str, report: &mut Report) -> Result<Chip, Refused> {
        if name == COMPUTER {
            let chip = Arc::unwrap_or_clone(self.build(&computer(), report)?);
            return Ok(Chip { source: None, ..chip });
        }
        Ok(Chip::built_in(Model::in_the_web_ide(name).expect("that has them all")))
    }

    fn declaration(&self, request: &Request, report: &mut Report) -> Result<Option<Declaration>, Refused> {
        let file_name = format!("{}.hdl", request.name);
        let nearest_folders = self.folders.iter().filter(|_| !request.prefers_built_in);
        let mut folders = nearest_folders.chain(&self.further_folders);
        let Some(path) = folders.find_map(|folder| self.files.find(&folder.join(&file_name))) else {
            return Ok(None);
        };
        let source = self.files.load(&path).map_err(|error| report.fail(error))?;
        let declaration = Declaration::parse(&source, self.edition, report)?;
        if declaration.name() == request.name {
            warn_of_letter_case(&declaration, report);
            Ok(Some(declaration))
        } else if source.file_name() == file_name {
            Err(report.fail(misnamed(&declaration)).into())
        } else {
            Ok(None)
        }
    }

    fn build(&mut self, declaration: &Declaration, report: &mut Report) -> Loaded {
        let source = &declaration.source;
        if let (Some(class), Edition::Web) = (&declaration.class, self.edition) {
            return self.bare_built_in(class, source, report);
        }
        let mut part = |(name, span)| self.find(name, Some((source, span)), report);
        let parts: Vec<_> = declaration.parts().map(&mut part).collect();
        if let Some(&refused) = parts.iter().filter_map(|part| part.as_ref().err()).max() {
            return Err(refused);
        }
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        let too_large = || {
            let message = format!(
                "{} is over the limit of {} gates",
                quote(&declaration.name.text),
                grouped(self.most_gates)
            );
            codes::OVER_LIMIT
                .error(message)
                .at(source, declaration.name.span)
                .help("a part that has no file here is built in, and costs far less")
        };
        // Wiring itself takes memory for each pin of each part.
        let pins: usize = parts.iter().map(|part| part.nets).sum();
        if pins as u64 > self.most_gates * NETS_PER_GATE / 10 {
            return Err(over_limit(too_large(), report));
        }
        let chip = wire(declaration, parts, report)?;
        if chip.size.gates > self.most_gates || chip.size.nets > self.most_gates * NETS_PER_GATE {
            return Err(over_limit(too_large(), report));
        }
        Ok(Arc::new(chip))
    }

    /// The web IDE's `BUILTIN;`, beside which the file's own pins count for nothing.
    fn bare_built_in(&mut self, class: &Word, source: &Source, report: &mut Report) -> Loaded {
        if !self.is_built_in(&class.text) {
            let error = codes::UNKNOWN_CHIP.error(format!("there is no built-in chip {}", quote(&class.text)));
            return Err(report.fail(error.at(source, class.span)).into());
        }
        Ok(Arc::new(Chip {
            source: Some(source.clone()),
            ..self.built_in(&class.text, report)?
        }))
    }

    fn unknown(&self, name: &str, mention: Mention) -> Diagnostic {
        let error = codes::UNKNOWN_CHIP.error(format!(
            "there is no chip {}: none is built in, and there is no {name}.hdl",
            quote(name)
        ));
        if lesson_in(Edition::Web, name).is_some() {
            return error
                .help("the web IDE has it built in, and the desktop simulator does not. Write it, in this folder");
        }
        let folders = self.folders.iter().chain(&self.further_folders);
        let files = folders.flat_map(|folder| self.files.list_kind(folder, "hdl").unwrap_or_default());
        let own: Vec<_> = files
            .map(|path| files::stem(&path))
            .filter(|own| self.open.iter().all(|open| open.name != *own))
            .collect();
        let built_in = MODELS
            .iter()
            .map(|model| model.name)
            .filter(|name| self.is_built_in(name));
        let near = nearest(name, own.iter().map(String::as_str).chain(built_in));
        match mention {
            Some((source, span)) => error.respell(source, span, near),
            None => error.suggest(near),
        }
    }
}

fn over_limit(error: Diagnostic, report: &mut Report) -> Refused {
    report.add(error);
    Refused::ByUs
}

fn misnamed(declaration: &Declaration) -> Diagnostic {
    let Declaration { source, name, .. } = declaration;
    codes::MISNAMED_CHIP
        .error(format!(
            "the chip in {} is called {}",
            source.file_name(),
            quote(&name.text)
        ))
        .at(source, name.span)
        .help(format!("it must have its file's name: write `CHIP {}`", source.stem()))
        .fixed_by(source, name.span, source.stem())
}

fn warn_of_letter_case(declaration: &Declaration, report: &mut Report) {
    let wanted = format!("{}.hdl", declaration.name());
    let found = declaration.source.file_name();
    if found != wanted {
        let warning = codes::LETTER_CASE.warning(format!("there is no {wanted}, so {found} was used"));
        report.add(warning.help("rename it: on Linux the official simulator does not find it"));
    }
}

/// Built-in parts would stand in for those of a wrong folder, and nobody would notice.
pub(crate) fn check_folders(files: &dyn Files, folders: &[PathBuf], report: &mut Report) -> Result<(), Failed> {
    for folder in folders {
        if files
            .list_kind(folder, "hdl")
            .map_err(|error| report.fail(error))?
            .is_empty()
        {
            let error = codes::BAD_PATH.error(format!("the folder {} has no .hdl file", files::shown(folder)));
            return Err(report.fail(error.help("subfolders are not searched; give each its own `--chips`")));
        }
    }
    Ok(())
}
