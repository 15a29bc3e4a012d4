//! Carries out a script's commands on a machine.

use std::cmp::Ordering;
use std::path::Path;

use hack_source::files::Files;
use hack_source::{Diagnostic, Failed, Report, Span, count, grouped, quote};

use crate::codes;
use crate::column;
use crate::limits::Bounds;
use crate::machine::{Fault, Machine, Refusal, Value, Wait};
use crate::name::Name;
use crate::outcome::{Outcome, Verdict};
use crate::sheet::{Line, Sheet};
use crate::survey::resolve;
use crate::syntax::{Action, Command, Condition, Script};

/// What a command that touches a file counts as, so that the limit on passes also bounds a loop of those.
const FILE_PASSES: u64 = 10_000;
/// The same for a command of the machine's own, which may touch all of its memory.
const OTHER_PASSES: u64 = 100;

/// Why the script does not go on to its next command.
type Stop = Box<Verdict>;

impl Script {
    /// Leaves the machine as the script did. Nothing is written: the outcome holds the `.out` files.
    pub fn run(&self, machine: &mut impl Machine, files: &dyn Files, bounds: Bounds, report: &mut Report) -> Outcome {
        let mut sheet = Sheet::default();
        sheet.is_web_edition = self.is_web_edition();
        let mut runner = Runner {
            script: self,
            machine,
            files,
            bounds,
            report,
            sheet,
            steps: 0,
            passes: 0,
        };
        let ending = runner.all();
        let Runner {
            machine,
            report,
            sheet,
            steps,
            ..
        } = runner;
        let verdict = match (machine.finish(report), ending) {
            (Err(fault), _) => Verdict::Fault(fault),
            (Ok(()), Err(stop)) => *stop,
            (Ok(()), Ok(())) if sheet.is_compared() => Verdict::Matched,
            (Ok(()), Ok(())) => Verdict::Ended,
        };
        if let Verdict::Fault(fault) | Verdict::Limit(fault) = &verdict {
            report.add(fault.diagnostic.clone());
        }
        Outcome {
            verdict,
            steps,
            words: None,
            rows: sheet.rows(self.language.word_bits),
            outputs: sheet.outputs,
        }
    }
}

/// The fewest steps that some commands ask for, unless they may end the script first.
fn plain_steps(commands: &[Command]) -> Option<u64> {
    let steps = |command: &Command| match &command.action {
        Action::Step(_) => Some(1),
        Action::Repeat(Some(times), body) => Some(times.saturating_mul(plain_steps(body)?)),
        Action::Repeat(None, body) | Action::While(_, body) => plain_steps(body).map(|_| 0),
        Action::Stop => None,
        _ => Some(0),
    };
    commands
        .iter()
        .try_fold(0u64, |sum, command| Some(sum.saturating_add(steps(command)?)))
}

struct Runner<'a, M> {
    script: &'a Script,
    machine: &'a mut M,
    files: &'a dyn Files,
    bounds: Bounds,
    report: &'a mut Report,
    sheet: Sheet,
    steps: u64,
    passes: u64,
}

impl<'a, M: Machine> Runner<'a, M> {
    fn all(&mut self) -> Result<(), Stop> {
        if self.script.lacks_load() {
            self.load(None)?;
        }
        if let Some(path) = self.script.implied_comparison(self.files) {
            self.compare_to(&path, Span::default())?;
        }
        self.block(&self.script.commands)
    }

    fn block(&mut self, commands: &'a [Command]) -> Result<(), Stop> {
        commands.iter().try_for_each(|command| self.command(command))
    }

    fn command(&mut self, &Command { ref action, span, .. }: &'a Command) -> Result<(), Stop> {
        match action {
            Action::Load(name) => {
                self.charge(FILE_PASSES, span)?;
                self.load(name.as_deref())?;
            }
            Action::OutputFile(name) => {
                self.charge(FILE_PASSES, span)?;
                self.sheet.open(self.script.beside(name));
            }
            Action::CompareTo(name) => {
                self.charge(FILE_PASSES, span)?;
                let path = resolve(&self.script.beside(name), self.files, self.report);
                self.compare_to(&path, span)?;
            }
            Action::OutputList(columns) => {
                let sized = columns
                    .iter()
                    .map(|column| column.sized(self.machine.width(&column.name)));
                self.sheet.columns = sized.collect();
                self.write(
                    column::header(&self.sheet.columns, self.sheet.is_web_edition),
                    Line::Header,
                    span,
                )?;
            }
            Action::Output => {
                let columns = self.sheet.columns.clone();
                let values = columns
                    .iter()
                    .map(|column| self.get(&column.name))
                    .collect::<Result<_, _>>()?;
                self.write(
                    column::row(&columns, values, self.sheet.is_web_edition),
                    Line::Row,
                    span,
                )?;
            }
            Action::Set(name, value) => self.set(name, value)?,
            Action::Step(command) if *command == self.machine.stepping().command => self.step(1, span, None)?,
            Action::Step(wrong) => {
                let right = self.machine.stepping().command;
                let error = codes::WRONG_STEP
                    .error(format!("the program that this script loads is stepped with `{right}`"))
                    .fixed_by(&self.script.source, span, right);
                return Err(self.bad_input(format!("Unknown simulator command: {wrong} "), error, span));
            }
            Action::Other(command) => {
                self.machine.obey(command).map_err(|fault| self.fault(fault, span))?;
                self.charge(OTHER_PASSES, span)?;
            }
            Action::Nothing | Action::Broken(_) => {}
            Action::Stop => return Err(Box::new(Verdict::Stopped)),
            Action::Repeat(times, body) => self.repeat(*times, body, span)?,
            Action::While(condition, body) => self.repeat_while(condition, body, span)?,
            Action::Invalid(fault) => {
                self.report.add(fault.diagnostic.clone());
                return Err(Box::new(Verdict::BadInput(Fault::clone(fault))));
            }
        }
        Ok(())
    }

    fn compare_to(&mut self, path: &Path, span: Span) -> Result<(), Stop> {
        let summary = format!("Could not open comparison file {}", path.display());
        let source = self
            .files
            .load(path)
            .map_err(|error| self.bad_input(summary, error.coded(codes::UNREADABLE_FILE), span))?;
        self.sheet.compare_to(source);
        Ok(())
    }

    fn repeat(&mut self, times: Option<u64>, body: &'a [Command], span: Span) -> Result<(), Stop> {
        let only_steps = body
            .iter()
            .all(|command| matches!(command.action, Action::Step(step) if step == self.machine.stepping().command));
        match times {
            Some(times) if only_steps => {
                let asked = times.saturating_mul(body.len() as u64);
                self.step(self.bounds.step_budget.unwrap_or(asked), span, Some(span))
            }
            Some(times) => {
                if self.bounds.step_budget.is_none() {
                    self.afford(times.saturating_mul(plain_steps(body).unwrap_or(0)), span)?;
                }
                (0..times).try_for_each(|_| self.pass(body, span))
            }
            None if only_steps => {
                // The program may yet fault, which tells more than the limit does.
                let limits = self.bounds.limits;
                self.step(limits.passes.min(limits.steps - self.steps), span, None)?;
                let error = codes::ENDLESS_LOOP
                    .error("this loop never ends")
                    .help("it is meant to be watched; give `repeat` a count to test with it");
                Err(self.limit(error, span))
            }
            None => loop {
                self.pass(body, span)?;
            },
        }
    }

    fn repeat_while(&mut self, condition: &Condition, body: &'a [Command], span: Span) -> Result<(), Stop> {
        let only_works = body
            .iter()
            .all(|command| matches!(command.action, Action::Step(_) | Action::Other(_)));
        let is_unequal = condition.orders == [Ordering::Less, Ordering::Greater];
        let awaited = condition.right.number.filter(|_| only_works && is_unequal);
        let mut passes = 0;
        while self.holds(condition, span)? {
            if let Some(value) = awaited {
                let wait = Wait::Pass {
                    variable: &condition.left,
                    value,
                    passes,
                };
                self.machine.wait(wait).map_err(|fault| self.fault(fault, span))?;
            }
            self.pass(body, span)?;
            passes += 1;
        }
        self.machine.wait(Wait::Over).map_err(|fault| self.fault(fault, span))
    }

    /// A fault that has no place in a program lies at the script's command.
    fn fault(&self, mut fault: Fault, span: Span) -> Stop {
        if fault.diagnostic.place().is_none() {
            fault.diagnostic = fault.diagnostic.at(&self.script.source, span);
        }
        Box::new(Verdict::Fault(fault))
    }

    fn pass(&mut self, body: &'a [Command], span: Span) -> Result<(), Stop> {
        self.charge(1 + body.len() as u64 / 8, span)?;
        self.block(body)
    }

    fn charge(&mut self, passes: u64, span: Span) -> Result<(), Stop> {
        self.passes += passes;
        if self.passes <= self.bounds.limits.passes {
            return Ok(());
        }
        let error = codes::TOO_MANY_PASSES
            .error(format!(
                "the script's loops have passed the limit of {} passes",
                grouped(self.bounds.limits.passes)
            ))
            .help("if the loop waits for the program, the program has not got there; `--max-passes` raises the limit");
        Err(self.limit(error, span))
    }

    #[inline]
    fn step(&mut self, steps: u64, span: Span, repeat: Option<Span>) -> Result<(), Stop> {
        self.afford(steps, span)?;
        self.steps += steps;
        self.machine
            .step(steps, repeat)
            .map_err(|fault| Box::new(Verdict::Fault(fault)))
    }

    #[inline]
    fn afford(&mut self, steps: u64, span: Span) -> Result<(), Stop> {
        if steps <= self.bounds.limits.steps - self.steps {
            return Ok(());
        }
        let error = codes::TOO_MANY_STEPS.error(format!(
            "the script asks for more than the limit of {}",
            count(self.bounds.limits.steps, self.machine.stepping().noun)
        ));
        let help = format!("`{}` raises the limit", self.script.language.limit_flag);
        Err(self.limit(error.help(help), span))
    }

    fn holds(&mut self, Condition { left, right, orders }: &Condition, span: Span) -> Result<bool, Stop> {
        let is_equality = orders.contains(&Ordering::Less) == orders.contains(&Ordering::Greater);
        match (self.operand(left)?, self.operand(right)?) {
            (Value::Number(left), Value::Number(right)) => Ok(orders.contains(&left.cmp(&right))),
            (Value::Text(left), Value::Text(right)) if is_equality => Ok(orders.contains(&left.cmp(&right))),
            _ => {
                let error = codes::BAD_COMPARISON
                    .error(format!(
                        "{} and {} cannot be compared so",
                        quote(&left.text),
                        quote(&right.text)
                    ))
                    .help(format!(
                        "text compares only with text, by `=` and `<>`. The variables are {}",
                        self.machine.variables()
                    ));
                Err(self.bad_input("Cannot compare an integer with a string".into(), error, span))
            }
        }
    }

    /// A word that is neither a number nor a variable stands for itself.
    fn operand(&mut self, name: &Name) -> Result<Value, Stop> {
        if let Some(number) = name.number {
            return Ok(Value::Number(number));
        }
        match self.machine.get(name) {
            Ok(value) => Ok(value),
            Err(Refusal::Unknown) if !name.text.contains('[') => Ok(Value::Text(name.text.clone())),
            Err(refusal) => Err(self.unreadable(name, refusal)),
        }
    }

    fn get(&mut self, name: &Name) -> Result<Value, Stop> {
        self.machine.get(name).map_err(|refusal| self.unreadable(name, refusal))
    }

    fn unreadable(&mut self, name: &Name, refusal: Refusal) -> Stop {
        let Refusal::Because(why) = refusal else {
            return self.unknown(name);
        };
        let error = codes::UNREADABLE_VARIABLE.error(format!("{} cannot be read: {why}", quote(&name.text)));
        self.bad_input(format!("Illegal variable index: {}", name.text), error, name.span)
    }

    fn unknown(&mut self, name: &Name) -> Stop {
        let error = codes::UNKNOWN_VARIABLE
            .error(format!("{} is not a variable", quote(&name.text)))
            .help(format!("the variables are {}", self.machine.variables()));
        self.bad_input(format!("Unknown variable: {}", name.text), error, name.span)
    }

    fn set(&mut self, name: &Name, value: &Name) -> Result<(), Stop> {
        let result = match value.number {
            Some(number) => self.machine.set(name, number),
            None if self.machine.get(name) == Err(Refusal::Unknown) => Err(Refusal::Unknown),
            None => Err(Refusal::Because("it is not a number such as -5, %X1F or %B101".into())),
        };
        let why = match result {
            Ok(()) => return Ok(()),
            Err(Refusal::Unknown) => return Err(self.unknown(name)),
            Err(Refusal::Because(why)) => why,
        };
        let error = codes::BAD_VALUE.error(format!(
            "{} cannot be set to {}: {why}",
            quote(&name.text),
            quote(&value.text)
        ));
        let summary = format!("{} is an illegal value for variable: {}", value.text, name.text);
        Err(self.bad_input(summary, error, value.span))
    }

    fn write(&mut self, line: String, kind: Line, span: Span) -> Result<(), Stop> {
        let most = self.bounds.limits.output_bytes;
        if self.sheet.bytes + line.len() >= most {
            let message = format!("the script's output has reached the limit of {}", count(most, "byte"));
            return Err(self.limit(codes::TOO_MUCH_OUTPUT.error(message), span));
        }
        self.sheet
            .write(line, kind)
            .map_err(|mismatch| Box::new(Verdict::Mismatch(mismatch)))
    }

    fn load(&mut self, name: Option<&str>) -> Result<(), Stop> {
        let Err(Failed) = self.machine.load(name, self.report) else {
            return Ok(());
        };
        let error = match self.report.first_error() {
            Some(error) => error.clone(),
            None => codes::UNREADABLE_FILE.error("the program cannot be loaded"),
        };
        let place = match error.place() {
            Some((source, span)) => format!("{}: in line {}: ", source.file_name(), source.line_number(span)),
            None => String::new(),
        };
        Err(Box::new(Verdict::BadInput(Fault::new(place + error.message(), error))))
    }

    fn bad_input(&mut self, summary: String, error: Diagnostic, span: Span) -> Stop {
        let error = error.at(&self.script.source, span);
        self.report.add(error.clone());
        Box::new(Verdict::BadInput(Fault::new(summary, error)))
    }

    fn limit(&self, error: Diagnostic, span: Span) -> Stop {
        let source = &self.script.source;
        let summary = format!(
            "In script {}, Line {}, {}",
            source.path().display(),
            source.line_number(span),
            error.message()
        );
        Box::new(Verdict::Limit(Fault::new(summary, error.at(source, span))))
    }
}
