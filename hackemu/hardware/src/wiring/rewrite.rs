//! What HDL does not allow but means plainly, each with the way to write it.

use hack_source::{Diagnostic, Source, quote};

use crate::codes;
use crate::hdl::{Connection, Declaration, Slice};

const NO_SLICES: &str = "an internal pin cannot be sliced";

/// `in=sum[0..7]`, where `driver` is the connection that gives `sum`.
pub(super) fn of_read_slice(wire: &Slice, driver: Option<&Connection>, source: &Source) -> Diagnostic {
    let error = codes::SLICED_WIRE.error(format!("{NO_SLICES}, and {} is one", quote(&wire.name)));
    let error = error.at(source, wire.span);
    match driver {
        Some(driver) => tap(error, wire, driver, &piece(wire), source),
        None => error,
    }
}

/// `a=out`, where `out` is the chip's own output.
pub(super) fn of_read_output(wire: &Slice, declaration: &Declaration) -> Diagnostic {
    let error = codes::WRONG_DIRECTION.error(format!(
        "{} is an output of this chip, so no part can read it",
        quote(&wire.name)
    ));
    let error = error.at(&declaration.source, wire.span);
    let drives = |connection: &&Connection| {
        let other = &connection.wire;
        let is_output = !["in", "a", "b", "sel", "x", "y"].contains(&connection.pin.name.as_str());
        other.name == wire.name
            && other.span != wire.span
            && is_output
            && (other.bits.is_none() || other.bits == wire.bits)
    };
    let name = format!("{}Copy", piece(wire));
    match connections(declaration).find(drives) {
        Some(driver) => tap(error, wire, driver, &name, &declaration.source),
        None => error.help(format!(
            "a part's output may be listed twice, as in `out={}, out={name}`; read the second",
            wire.name
        )),
    }
}

/// Advises a second connection beside `driver`, for the bits that `wire` wants.
fn tap(error: Diagnostic, wire: &Slice, driver: &Connection, name: &str, source: &Source) -> Diagnostic {
    let pin = &driver.pin;
    let lowest = pin.bits.map_or(0, |(low, _)| low);
    let tapped = match wire.bits.filter(|_| driver.wire.bits.is_none()) {
        Some((low, high)) => sliced(&pin.name, lowest + low, lowest + high),
        None => source.slice(pin.span).to_owned(),
    };
    error
        .labelled(source, driver.span(), "it comes from here")
        .help(format!(
            "add `{tapped}={name}` there, and write `{name}` in place of {}",
            quote(source.slice(wire.span))
        ))
}

/// `out=sum[0..7]`
pub(super) fn of_driven_slice(connection: &Connection, source: &Source) -> Diagnostic {
    let Connection { pin, wire } = connection;
    let (low, high) = wire.bits.unwrap_or_default();
    let name = piece(wire);
    codes::SLICED_WIRE
        .error(format!("{NO_SLICES}, and {} is one", quote(&wire.name)))
        .at(source, wire.span)
        .help(format!(
            "to gather bits, write `{}={name}` here, and `{}={name}` at the part that reads them. \
             To take some bits of this output, write `{}={name}`",
            source.slice(pin.span),
            sliced("in", low, high),
            sliced(&pin.name, low, high),
        ))
}

pub(super) fn of_widths(connection: &Connection, left: usize, right: usize, is_internal: bool) -> String {
    let Connection { pin, wire } = connection;
    if left > right {
        let part = sliced(&pin.name, 0, right - 1);
        let spread = if right == 1 {
            ". One bit does not spread over a bus; a `Mux16` does that"
        } else {
            ""
        };
        format!("name the bits that are meant, as in `{part}`{spread}")
    } else if is_internal {
        let tapped = sliced("out", 0, left - 1);
        format!(
            "take the bits that are meant where {} comes from, as in `{tapped}=low`",
            quote(&wire.name)
        )
    } else {
        format!(
            "name the bits that are meant, as in `{}`",
            sliced(&wire.name, 0, left - 1)
        )
    }
}

fn connections(declaration: &Declaration) -> impl Iterator<Item = &Connection> {
    declaration.parts.iter().flat_map(|part| &part.connections)
}

fn sliced(name: &str, low: usize, high: usize) -> String {
    if low == high {
        format!("{name}[{low}]")
    } else {
        format!("{name}[{low}..{high}]")
    }
}

/// A name for some bits of a wire.
fn piece(wire: &Slice) -> String {
    match wire.bits {
        None => wire.name.clone(),
        Some((low, high)) if low == high => format!("{}Bit{low}", wire.name),
        Some((low, high)) => format!("{}{low}to{high}", wire.name),
    }
}
