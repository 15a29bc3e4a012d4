//! Where a microprogram and an `ijvm.conf` disagree.

use hack_source::{Diagnostic, Severity, quote};

use crate::micro::Microprogram;
use crate::table::{Entry, Table};

/// Why an instruction cannot be tried at all.
pub(super) fn disagreement(microprogram: &Microprogram, table: &Table, entry: &Entry) -> Option<Diagnostic> {
    let Entry { name, opcode, .. } = entry;
    let error = |message: String| Diagnostic::error(message).at(&table.source, entry.span);
    if let Some(clash) = table.tell_clash(*opcode, Severity::Error) {
        return Some(clash);
    }
    microprogram.source.as_ref()?;
    let own = anchors(microprogram).find(|&address| is_named_after(&microprogram.name(address), name));
    match own {
        Some(address) if address != u16::from(*opcode) => {
            let error = error(format!(
                "`{name}` has the opcode 0x{opcode:02X} here, but 0x{address:02X} in the microprogram"
            ));
            Some(microprogram.label(error, address, "its routine"))
        }
        _ if anchors(microprogram).any(|address| address == u16::from(*opcode)) => None,
        _ => Some(
            error(format!("the microprogram has no routine for `{name}`")).help(format!(
                "`.label {}1 0x{opcode:02X}` puts one there",
                name.to_lowercase()
            )),
        ),
    }
}

/// Routines that no opcode of the table leads to.
pub(super) fn unlisted(microprogram: &Microprogram, table: &Table) -> Vec<Diagnostic> {
    let is_led_to = |address: u16| {
        (0..)
            .zip(&microprogram.store)
            .any(|(from, micro)| micro.next == address && from != address)
    };
    let is_unlisted = |&address: &u16| {
        let is_misplaced = table
            .entries
            .iter()
            .any(|entry| is_named_after(&microprogram.name(address), &entry.name));
        table.numbered(address as u8).is_none() && !is_led_to(address) && !is_misplaced
    };
    let warning = |address: u16| {
        let message = format!(
            "{} is at 0x{address:02X}, which {} does not list",
            quote(&microprogram.name(address)),
            table.source.file_name()
        );
        microprogram.label(Diagnostic::warning(message), address, "")
    };
    anchors(microprogram).filter(is_unlisted).map(warning).collect()
}

/// Those that an opcode can reach.
fn anchors(microprogram: &Microprogram) -> impl Iterator<Item = u16> {
    (0..256).filter(|&address| microprogram.lines[usize::from(address)].is_some_and(|line| line.is_anchored))
}

fn is_named_after(label: &str, mnemonic: &str) -> bool {
    label
        .strip_suffix('1')
        .is_some_and(|stem| stem.eq_ignore_ascii_case(mnemonic))
}
