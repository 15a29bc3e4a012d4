//! A binary as a `.jas` file that gives the same pool and text again.

use std::collections::{BTreeMap, BTreeSet};

use hack_batch::{Listing, Page};

use crate::binary::{Binary, HEADER_BYTES, Instruction};
use crate::op::Operand;
use crate::sections::{Section, sections};
use crate::table::Table;

/// A listing of more names would be too long to assemble.
const MOST_VARIABLES: i32 = 1 << 20;

pub(crate) fn disassemble(binary: &Binary, table: &Table, file_name: &str) -> Listing {
    let sections = sections(binary, table);
    let mut writer = Writer {
        binary,
        table,
        pool_names: pool_names(binary),
        label_symbols: label_symbols(binary),
        page: Page::default(),
        variables_left: MOST_VARIABLES,
    };
    if binary.symbols.is_some() {
        writer.page.text += ".symbols\n\n";
    }
    let constants = &binary.pool[..binary.first_method()];
    if !constants.is_empty() {
        let lines: String = constants
            .iter()
            .zip(&writer.pool_names)
            .map(|(value, name)| format!("    {name} {value}\n"))
            .collect();
        writer.page.text += &format!(".constant\n{lines}.end-constant\n\n");
    }
    let mut methods = BTreeMap::new();
    for section in &sections {
        let (start, name) = match section.method {
            Some((index, method)) => (method.code - HEADER_BYTES, writer.pool_names[index].clone()),
            None => (0, "main".to_owned()),
        };
        writer.section(section, &name);
        methods.insert(start, name);
    }
    writer.page.into_listing(file_name, methods)
}

fn pool_names(binary: &Binary) -> Vec<String> {
    let first_method = binary.first_method();
    let symbols: BTreeMap<_, _> = binary
        .symbols
        .iter()
        .flat_map(|it| it.methods.iter().skip(1).cloned())
        .collect();
    let mut taken = BTreeSet::new();
    let name = |(index, word): (usize, &i32)| match symbols.get(word) {
        _ if index < first_method => format!("c_{index}"),
        Some(symbol) if is_own_name(symbol) && taken.insert(symbol.to_lowercase()) => symbol.clone(),
        _ => format!("m_{word}"),
    };
    binary.pool.iter().enumerate().map(name).collect()
}

fn label_symbols(binary: &Binary) -> BTreeMap<i32, Vec<&str>> {
    let mut by_address = BTreeMap::<_, Vec<_>>::new();
    for (address, symbol) in binary.symbols.iter().flat_map(|symbols| &symbols.labels) {
        by_address.entry(*address).or_default().push(symbol.as_str());
    }
    by_address
}

/// Whether a symbol is a plain name, and unlike those that are made up here.
fn is_own_name(symbol: &str) -> bool {
    let is_made_up = symbol.split_once('_').is_some_and(|(stem, number)| {
        ["c", "m", "l"].contains(&stem.to_lowercase().as_str()) && number.parse::<i32>().is_ok()
    });
    let is_plain = symbol
        .chars()
        .all(|character| character.is_ascii_alphanumeric() || "_-$".contains(character));
    !symbol.is_empty() && is_plain && !is_made_up
}

struct Writer<'a> {
    binary: &'a Binary,
    table: &'a Table,
    pool_names: Vec<String>,
    label_symbols: BTreeMap<i32, Vec<&'a str>>,
    page: Page,
    variables_left: i32,
}

type Labels = BTreeMap<i32, Vec<String>>;

impl Writer<'_> {
    fn section(&mut self, section: &Section, name: &str) {
        let arguments = section.method.map_or(0, |(_, method)| method.arguments);
        let slots = section.slots();
        let parameters: Vec<_> = (1..arguments).map(|slot| format!("v{slot}")).collect();
        self.page.text += &match section.method {
            Some(_) => format!("\n.method {name}({})\n", parameters.join(", ")),
            None => ".main\n".to_owned(),
        };
        self.variables_left = (self.variables_left - slots).max(0);
        if slots > arguments && self.variables_left > 0 {
            let lines: String = (arguments..slots).map(|slot| format!("    v{slot}\n")).collect();
            self.page.text += &format!(".var\n{lines}.end-var\n");
        }
        let labels = self.labels(section, name);
        let variables = arguments.min(1)..slots;
        let mut at = section.code.start;
        loop {
            self.page
                .text
                .extend(labels.get(&at).into_iter().flatten().map(|label| format!("{label}:\n")));
            if at == section.code.end {
                break;
            }
            let instruction = section.instruction_at(at);
            let next = instruction.map_or(at + 1, |instruction| instruction.next);
            let text = instruction.and_then(|instruction| self.text(instruction, &labels, &variables));
            let text = text.unwrap_or_else(|| self.bytes(at, next));
            let gap = " ".repeat(32usize.saturating_sub(text.len()));
            self.page.line(at, "    ", &text, &format!("{gap} // {at}"));
            at = next;
        }
        self.page.text += if section.method.is_some() {
            ".end-method\n"
        } else {
            ".end-main\n"
        };
    }

    fn labels(&self, section: &Section, method: &str) -> Labels {
        let can_have_label = |address: &i32| *address == section.code.end || section.instruction_at(*address).is_some();
        let mut labels = Labels::new();
        let mut taken = BTreeSet::new();
        let within = self.label_symbols.range(section.code.start..=section.code.end);
        for (address, symbol) in within.flat_map(|(address, symbols)| symbols.iter().map(move |it| (address, it))) {
            if let Some(label) = symbol.strip_prefix(method).and_then(|rest| rest.strip_prefix('#'))
                && can_have_label(address)
                && is_own_name(label)
                && taken.insert(label)
            {
                labels.entry(*address).or_default().push(label.to_owned());
            }
        }
        for target in section.operands(Operand::Label).filter(can_have_label) {
            labels.entry(target).or_insert_with(|| vec![format!("L_{target}")]);
        }
        labels
    }

    /// `None` if the language has no words for it.
    fn text(&self, instruction: &Instruction, labels: &Labels, variables: &std::ops::Range<i32>) -> Option<String> {
        let entry = instruction.entry;
        if self.table.named(&entry.name)?.opcode != entry.opcode {
            return None;
        }
        let mut text = if instruction.is_wide {
            format!("WIDE {}", entry.name)
        } else {
            entry.name.clone()
        };
        for (index, kind) in entry.operands.iter().enumerate() {
            let value = *instruction.operands.get(index)?;
            text.push(' ');
            text += &match kind {
                Operand::Byte => value.to_string(),
                Operand::Variable => variables.contains(&value).then(|| format!("v{value}"))?,
                Operand::Label => labels.get(&value)?[0].clone(),
                Operand::Constant | Operand::Method => self.pool_names.get(value as usize)?.clone(),
            };
        }
        Some(text)
    }

    fn bytes(&self, start: i32, end: i32) -> String {
        let bytes = &self.binary.text[start as usize..end as usize];
        bytes
            .iter()
            .fold(".byte".to_owned(), |text, byte| format!("{text} 0x{byte:02X}"))
    }
}
