//! What the web IDE refuses in the connections of one part, and the desktop simulator takes.

use hack_source::{Report, Source, quote};
use rustc_hash::FxHashMap;

use super::end::End;
use crate::Refused;
use crate::codes;
use crate::hdl::{Connection, Slice};

pub(super) fn check(ends: &[(&Connection, End)], source: &Source, report: &mut Report) -> Result<(), Refused> {
    let outputs = ends.iter().filter(|(_, end)| !end.is_input);
    let driven: FxHashMap<_, _> = outputs.map(|(it, _)| (&it.wire.name, it.span())).collect();
    let mut fed: FxHashMap<usize, &Connection> = FxHashMap::default();
    for (connection, end) in ends.iter().filter(|(_, end)| end.is_input) {
        if let Some(&driver) = driven.get(&connection.wire.name) {
            let wire = quote(&connection.wire.name);
            let error = codes::LOOP
                .error(format!("{wire} leads from this part straight back to it"))
                .at(source, connection.span())
                .labelled(source, driver, "it comes from here")
                .note("the web IDE refuses that even at a clocked input")
                .help("pass it through another part, such as an `Or` with `false`");
            return Err(report.fail(error).into());
        }
        if let Some(first) = end.bits.clone().find_map(|bit| fed.insert(bit, connection)) {
            let error = codes::TWO_SOURCES
                .error("an input is connected twice")
                .at(source, connection.span())
                .labelled(source, first.span(), "the first")
                .help("give each connection its own bits, as in `b[0]=true, b[1..15]=false`");
            report.add(error);
            return Err(overlap(&first.pin, &connection.pin));
        }
    }
    Ok(())
}

/// The web IDE overlooks two sources if the whole pin comes after some of its bits. One then overwrites the other.
pub(super) fn overlap(first: &Slice, second: &Slice) -> Refused {
    if first.bits.is_some() && second.bits.is_none() {
        Refused::ByUs
    } else {
        Refused::ByTheRules
    }
}
