//! `microjava test`.

use std::path::Path;
use std::time::Duration;

use hack_batch::{Emulator, Loader, Request, TestFlags};
use hack_process::CommandLine;
use hack_script::Language;
use hack_source::arguments::up_to;
use hack_source::files::{self, Disk, Files, has_extension};
use hack_source::{Diagnostic, Failed, Report};
use microjava::{Dialect, Machine, Options, Program};

use crate::compiler::compile;
use crate::load_to_run;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    flags: TestFlags,

    /// Test what this command makes of a copy of each .mj file. Its path replaces {} or comes last, and that of the
    /// object file replaces {out}
    #[arg(long, value_name = "COMMAND")]
    compiler: Option<CommandLine>,

    /// The seconds that the compiler may take for one program
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = up_to::<{ u32::MAX }>, requires = "compiler")]
    timeout: u32,

    #[command(flatten)]
    options: Options,
}

pub(crate) fn main(arguments: &Arguments, dialect: Option<Dialect>, report: &mut Report) -> Result<(), Failed> {
    arguments.flags.run(&Tester { arguments, dialect }, report)
}

struct Tester<'a> {
    arguments: &'a Arguments,
    dialect: Option<Dialect>,
}

impl Loader for Tester<'_> {
    const NAME: &'static str = "microjava";
    const PROGRAMS: &'static [&'static str] = &["mja", "obj", "mj"];
    const LANGUAGE: &'static Language = &Language {
        example_program: "Sum.obj",
        example_variable: "data[0]",
        ..hack_batch::LANGUAGE
    };

    fn load(&self, request: Request, report: &mut Report) -> Result<Box<dyn Emulator>, Failed> {
        let path = request.program.expect("this machine has no parts");
        let (program, description) = self.program(path, report)?;
        request.tested.push(description);
        Ok(Box::new(Machine::new(program, self.arguments.options, request.console)))
    }
}

impl Tester<'_> {
    /// Also says where it came from.
    fn program(&self, path: &Path, report: &mut Report) -> Result<(Program, String), Failed> {
        let source = Disk.find(&path.with_extension("mj"));
        let Some((compiler, source)) = self.arguments.compiler.as_ref().zip(source.as_ref()) else {
            if source.is_some_and(|source| has_extension(path, "obj") && Disk.is_newer(&source, path)) {
                let warning = Diagnostic::warning(format!("{} is older than its source", path.display()));
                report.add(warning.help("compile it again, or test with `--compiler`"));
            }
            return Ok((load_to_run(path, self.dialect, report)?, files::name(path)));
        };
        let time_limit = Duration::from_secs(self.arguments.timeout.into());
        let program = compile(compiler, source, time_limit, self.dialect).map_err(|error| report.fail(error))?;
        microjava::verify(&program)
            .into_iter()
            .for_each(|finding| report.add(finding));
        Ok((program, format!("your compilation of {}", files::name(source))))
    }
}
