//! `ijvm test`.

use std::path::PathBuf;

use hack_batch::{Emulator, Loader, Request};
use hack_script::Language;
use hack_source::{Failed, Report, files};

use crate::flags::{LanguageFlags, MICROPROGRAMS, MachineFlags};

pub(crate) struct Tester {
    pub(crate) language: LanguageFlags,
    pub(crate) machine: MachineFlags,
}

impl Loader for Tester {
    const NAME: &str = "ijvm";
    const PROGRAMS: &[&str] = &["jas", "ijvm"];
    const PARTS: &[&str] = MICROPROGRAMS;
    const LANGUAGE: &Language = &Language {
        steps: &["step", "tick"],
        example_program: "Sum.jas",
        example_variable: "local[0]",
        ..hack_batch::LANGUAGE
    };

    /// A script's own words choose its level, and the flags choose for the rest.
    fn load(&self, request: Request, report: &mut Report) -> Result<Box<dyn Emulator>, Failed> {
        let own = request.parts.last().map(PathBuf::as_path);
        let is_mic1 = own.is_some()
            || request
                .step_command
                .map_or(self.machine.wants_mic1(), |command| command == "tick");
        request.tested.extend(request.program.map(files::name));
        match request
            .program
            .map(|path| self.language.program(path, report))
            .transpose()?
        {
            Some(program) if !is_mic1 => Ok(Box::new(self.machine.machine(program, request.console, report))),
            program => {
                let microprogram = own.or(self.machine.microprogram.as_deref());
                request
                    .tested
                    .push(microprogram.map_or("on the Mic-1".into(), |path| format!("on {}", files::name(path))));
                Ok(Box::new(self.machine.mic1(
                    own,
                    program,
                    self.language.dialect(),
                    request.console,
                    report,
                )?))
            }
        }
    }
}
