//! Gives every symbol its value.

use std::borrow::Cow;

use hack_source::{Failed, Report, Severity, Source, Span, count, grouped, nearest, quote};
use rustc_hash::FxHashMap;

use crate::memory::{MAX_CONSTANT, PREDEFINED, STATIC};
use crate::parse::parse;
use crate::{Instruction, Jump, Options, Program, Statement, accident, codes};

/// Assembles a `.asm` file, reporting all of its faults.
pub fn assemble(source: &Source, options: Options, report: &mut Report) -> Result<Program, Failed> {
    report.gather(|report| {
        let mut program = Program::empty(source);
        let mut labels = Vec::new();
        let mut loads = Loads::default();
        loads.all.reserve(program.words.capacity());
        parse(source, options, report, |(statement, span)| match statement {
            Statement::Label(name) => labels.push(Mention {
                name,
                address: program.words.len(),
                span,
            }),
            Statement::Load(name) => {
                loads.add(Mention {
                    name,
                    address: program.words.len(),
                    span,
                });
                program.push(0, span);
            }
            Statement::Instruction(instruction) => program.push(instruction.encode(), span),
        });
        if program.check_size(report) {
            let mut symbols = Symbols::new(program, options, report);
            labels.iter().for_each(|label| symbols.define_label(label));
            symbols.report_repeats(&labels);
            symbols.resolve(&loads);
            return symbols.program;
        }
        program
    })
}

/// A symbol where it stands in the program.
struct Mention<'a> {
    name: Cow<'a, str>,
    address: usize,
    span: Span,
}

/// Every `@symbol`. A name is kept once, since fresh memory costs a short run more than the parsing does.
#[derive(Default)]
struct Loads<'a> {
    /// The first of each name.
    firsts: Vec<Mention<'a>>,
    indexes: FxHashMap<Cow<'a, str>, u32>,
    /// The address of each, and the index of the first of its name.
    all: Vec<(u32, u32)>,
}

impl<'a> Loads<'a> {
    fn add(&mut self, load: Mention<'a>) {
        let address = load.address as u32;
        let first = *self.indexes.entry(load.name.clone()).or_insert_with(|| {
            self.firsts.push(load);
            self.firsts.len() as u32 - 1
        });
        self.all.push((address, first));
    }
}

struct Symbols<'a> {
    /// Each symbol's value and, unless it is predefined, where it got it.
    table: FxHashMap<&'a str, (usize, Option<Span>)>,
    program: Program,
    options: Options,
    report: &'a mut Report,
}

impl<'a> Symbols<'a> {
    fn new(program: Program, options: Options, report: &'a mut Report) -> Self {
        let table = PREDEFINED
            .iter()
            .map(|&(name, value)| (name, (usize::from(value), None)))
            .collect();
        Self {
            table,
            program,
            options,
            report,
        }
    }

    fn define_label(
        &mut self,
        &Mention {
            ref name,
            address,
            span,
        }: &'a Mention,
    ) {
        let source = &self.program.source;
        match self.table.insert(name, (address, Some(span))) {
            Some((_, Some(_))) => {}
            Some((value, None)) => self.report.add_with(Severity::Advice, || {
                codes::AMBIGUOUS_LABEL
                    .warning(format!("this label replaces the predefined symbol `{name}`"))
                    .at(source, span)
                    .help(format!(
                        "`@{name}` now means ROM address {address} instead of {value}; rename the label"
                    ))
            }),
            None if name.parse::<i16>().is_ok() => self.report.add_with(Severity::Advice, || {
                codes::AMBIGUOUS_LABEL
                    .warning(format!("this label cannot be used, since `@{name}` is a number"))
                    .at(source, span)
            }),
            None => {}
        }
        self.program.labels.push((name.to_string(), address as u16));
    }

    /// A translator that forgets to number its labels repeats them all, so each is told once, and only a few at length.
    fn report_repeats(&mut self, labels: &[Mention]) {
        const TOLD_AT_LENGTH: usize = 3;
        let is_replaced = |label: &&Mention| self.table[&*label.name].1 != Some(label.span);
        let mut replaced: FxHashMap<&str, Vec<Span>> = FxHashMap::default();
        for label in labels.iter().filter(is_replaced) {
            replaced.entry(&label.name).or_default().push(label.span);
        }
        let mut repeats: Vec<_> = replaced.into_iter().collect();
        for (name, places) in &mut repeats {
            places.extend(self.table[name].1);
        }
        repeats.sort_by_key(|(_, places)| places[1].range().start);

        let source = &self.program.source;
        let (told, others) = repeats.split_at(repeats.len().min(TOLD_AT_LENGTH));
        for (name, places) in told {
            accident::report(self.report, self.options, || {
                let error = codes::DUPLICATE_LABEL
                    .error(format!("label {} is defined twice", quote(name)))
                    .at(source, places[1])
                    .labelled(source, places[0], "first defined here")
                    .help("rename one; the official assembler silently sends every jump to the last");
                match places.len() {
                    2 => error,
                    times => error.note(format!("it is defined {} times in all", grouped(times))),
                }
            });
        }
        if let Some((_, places)) = others.first() {
            let names: Vec<_> = others.iter().take(Report::CAP).map(|(name, _)| quote(name)).collect();
            let ellipsis = if others.len() > names.len() { ", …" } else { "" };
            accident::report(self.report, self.options, || {
                let more = count(others.len(), "more label");
                codes::DUPLICATE_LABEL
                    .error(format!("{more} defined twice: {}{ellipsis}", names.join(", ")))
                    .at(source, places[1])
            });
        }
    }

    fn resolve(&mut self, loads: &'a Loads) {
        let mut values = vec![None; loads.firsts.len()];
        for &(address, index) in &loads.all {
            let first = &loads.firsts[index as usize];
            let value = *values[index as usize].get_or_insert_with(|| self.value_of(first));
            if value > usize::from(MAX_CONSTANT) {
                self.report.add_with(Severity::Error, || {
                    let message = format!(
                        "{} is {}, which does not fit an A-instruction",
                        quote(&first.name),
                        grouped(value)
                    );
                    codes::OUT_OF_RANGE
                        .error(message)
                        .at(&self.program.source, self.program.spans[address as usize])
                });
            }
            self.program.words[address as usize] = value as u16;
        }
    }

    fn value_of(&mut self, load: &'a Mention) -> usize {
        match self.table.get(&*load.name) {
            Some(&(value, _)) => value,
            None => self.define_variable(load),
        }
    }

    fn define_variable(
        &mut self,
        &Mention {
            ref name,
            address,
            span,
        }: &'a Mention,
    ) -> usize {
        let Program {
            source,
            words,
            labels,
            variables,
            ..
        } = &mut self.program;
        let next = words.get(address + 1).map(|&word| Instruction::decode(word));
        if let Some(error) = accident::misread_variable(name, |name| self.table.contains_key(name)) {
            accident::report(self.report, self.options, || error.at(source, span));
        } else if matches!(next, Some(Instruction::Compute { jump, comp, .. }) if jump != Jump::NEVER && !comp.reads_m())
        {
            self.report.add_with(Severity::Advice, || {
                codes::UNKNOWN_LABEL
                    .warning(format!(
                        "there is no label {}, so this jump goes to a variable's address",
                        quote(name)
                    ))
                    .at(source, span)
                    .suggest(nearest(name, labels.iter().map(|(label, _)| label.as_str())))
            });
        }
        let value = usize::from(STATIC) + variables.len();
        variables.push((name.to_string(), value as u16));
        self.table.insert(name, (value, Some(span)));
        value
    }
}
