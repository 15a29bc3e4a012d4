//! The `run` command.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use hack_source::arguments::count;
use hack_source::{Diagnostic, Failed, Report, files, grouped};
use serde_json::json;

use crate::emulator::{Emulator, Stop, run_to_end};

#[derive(clap::Args, Debug)]
pub struct RunFlags {
    /// Write each of the first steps to this file
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// How many steps are traced
    #[arg(long, value_name = "N", value_parser = count, default_value = "1e6", requires = "trace")]
    trace_steps: u64,

    /// Stop with an error after so many steps
    #[arg(long, value_name = "N", value_parser = count, default_value = "1e10")]
    max_steps: u64,

    /// Write how the run ended to this file, as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

/// An emulator that can tell what it does.
pub trait Tracer: Emulator {
    /// The lines above the first step.
    fn heading(&self) -> String;

    /// Takes one step, and tells it in whole lines.
    fn traced_step(&mut self) -> Result<String, Stop>;
}

impl RunFlags {
    pub fn trace(&self) -> Option<&Path> {
        self.trace.as_deref()
    }

    /// Runs a program to its end, with a trace as text if one is asked for.
    pub fn run<E: Tracer>(
        &self,
        inputs: &[&Path],
        loaded: Result<E, Failed>,
        report: &mut Report,
    ) -> Result<(), Failed> {
        self.run_traced_by(inputs, loaded, text_trace, report)
    }

    /// The same with a trace of another form: `trace` takes at most so many steps, and writes them.
    pub fn run_traced_by<E: Emulator>(
        &self,
        inputs: &[&Path],
        loaded: Result<E, Failed>,
        trace: impl FnOnce(&mut E, u64, &mut dyn Write) -> io::Result<Result<(), Stop>>,
        report: &mut Report,
    ) -> Result<(), Failed> {
        for output in self.trace.iter().chain(&self.report) {
            files::refuse_to_replace(output, inputs.iter().copied()).map_err(|error| report.fail(error))?;
        }
        let Ok(mut emulator) = loaded else {
            self.write_report("bad-input", report.first_error(), json!({ "instructions": 0 }))
                .map_err(|error| report.fail(error))?;
            return Err(Failed);
        };
        let mut ending = Ok(());
        let mut traced = Ok(());
        if let Some(path) = &self.trace {
            traced = files::write_with(path, |file| {
                let mut out = BufWriter::new(file);
                ending = trace(&mut emulator, self.trace_steps.min(self.max_steps), &mut out)?;
                out.flush()
            });
        }
        if traced.is_ok() && ending.is_ok() {
            ending = run_to_end(&mut emulator, self.max_steps);
        }
        let flushed = emulator.console_mut().flush();
        emulator.console().end_line();
        traced.map_err(|error| report.fail(error))?;
        let is_cut_off = emulator.console().is_cut_off();
        let ending = if is_cut_off { Ok(()) } else { ending };
        let reported = match &ending {
            Ok(()) if is_cut_off => self.write_report("output", None, emulator.figures()),
            Ok(()) => self.write_report("halted", None, emulator.figures()),
            Err(stop) => self.write_report(stop.kind, Some(&stop.diagnostic), emulator.figures()),
        };
        report.gather(|report| {
            let errors = [ending.map_err(|stop| stop.diagnostic), flushed, reported];
            errors
                .into_iter()
                .filter_map(Result::err)
                .for_each(|error| report.add(error));
        })
    }

    fn write_report(
        &self,
        stop: &str,
        error: Option<&Diagnostic>,
        mut figures: serde_json::Value,
    ) -> Result<(), Diagnostic> {
        let Some(path) = &self.report else { return Ok(()) };
        figures["stop"] = stop.into();
        figures["message"] = error.map(Diagnostic::message).into();
        files::write(path, format!("{figures:#}\n"))
    }
}

fn text_trace(emulator: &mut impl Tracer, steps: u64, out: &mut dyn Write) -> io::Result<Result<(), Stop>> {
    out.write_all(emulator.heading().as_bytes())?;
    while emulator.time() < steps && !emulator.has_halted() {
        match emulator.traced_step() {
            Ok(lines) => out.write_all(lines.as_bytes())?,
            Err(stop) => return writeln!(out, "{}", stop.diagnostic).map(|()| Err(stop)),
        }
    }
    if !emulator.has_halted() {
        writeln!(
            out,
            "The trace ends here, after {} steps; `--trace-steps` asks for more.",
            grouped(steps)
        )?;
    }
    Ok(Ok(()))
}
