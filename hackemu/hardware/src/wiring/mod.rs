//! Joins a declaration to the chips of its parts, by the rules of its edition.

mod class;
mod end;
mod order;
mod rewrite;
mod sources;
mod web;

use std::sync::Arc;

use hack_source::{Code, Diagnostic, Failed, Report, Severity, Span, count, nearest, quote};
use rustc_hash::FxHashMap;

use self::end::{End, range};
use self::sources::Feed;
pub(crate) use self::sources::some_bits;
use crate::chip::{CLOCK, Chip, FALSE, FIRST_INPUT, Net, Part, Pin, PinIndex, Size, TRUE, bits, lay_out};
use crate::hdl::{Connection, Declaration, Slice, Use};
use crate::{Edition, Refused, codes};

/// `parts` has the chip of each part.
pub(crate) fn wire(declaration: &Declaration, parts: Vec<Arc<Chip>>, report: &mut Report) -> Result<Chip, Refused> {
    let mut refused = Refused::ByTheRules;
    let wired = report.gather(|report| {
        let mut wiring = Wiring::new(declaration, report);
        let chip = wiring.all(parts);
        refused = wiring.refused;
        chip
    });
    let mut chip = wired.map_err(|Failed| refused)?;
    if let Some(class) = &declaration.class {
        return Ok(class::bind(chip, class, declaration).map_err(|error| report.fail(error))?);
    }
    order::sort(&mut chip, &declaration.source).map_err(|error| report.fail(error))?;
    warn_of_undriven(&chip, declaration, report);
    Ok(chip.measured())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Input,
    Output,
    Internal,
}

struct Wire<'a> {
    role: Role,
    pin: Pin,
    /// The connection that drives each bit.
    drivers: Vec<Option<&'a Connection>>,
}

/// Those of a part's connections that name a pin of it.
type Ends<'a> = Vec<(&'a Connection, End)>;

struct Wiring<'a> {
    declaration: &'a Declaration,
    report: &'a mut Report,
    /// What it comes to, if there is an error.
    refused: Refused,
    wires: Vec<Wire<'a>>,
    numbers: FxHashMap<&'a str, usize>,
    next: Net,
}

impl<'a> Wiring<'a> {
    fn new(declaration: &'a Declaration, report: &'a mut Report) -> Self {
        let mut wiring = Self {
            declaration,
            report,
            refused: Refused::ByTheRules,
            wires: Vec::new(),
            numbers: FxHashMap::default(),
            next: FIRST_INPUT,
        };
        for (role, pins) in [(Role::Input, &declaration.inputs), (Role::Output, &declaration.outputs)] {
            for (name, width) in pins {
                if wiring.numbers.contains_key(name.text.as_str()) {
                    let error = codes::DUPLICATE_PIN.error(format!("{} is declared twice", quote(&name.text)));
                    wiring.report.add(error.at(&declaration.source, name.span));
                    wiring.refused = Refused::ByUs;
                }
                wiring.declare(role, &name.text, name.span, *width);
            }
        }
        wiring
    }

    fn declare(&mut self, role: Role, name: &'a str, span: Span, width: usize) -> usize {
        let pin = match role {
            Role::Input => lay_out(&mut self.next, name, span, width),
            _ => Pin {
                name: name.to_owned(),
                span,
                nets: vec![FALSE; width],
                is_clocked: false,
            },
        };
        self.numbers.insert(name, self.wires.len());
        self.wires.push(Wire {
            role,
            pin,
            drivers: vec![None; width],
        });
        self.wires.len() - 1
    }

    /// Outputs go first, since a part may read what a later one drives.
    fn all(&mut self, chips: Vec<Arc<Chip>>) -> Chip {
        let uses = self.declaration.parts.iter().zip(chips);
        let driving: Vec<_> = uses.map(|(written, chip)| self.drive(written, chip)).collect();
        let parts = driving.into_iter().map(|(part, ends)| self.feed(part, ends)).collect();
        let pins = |role| {
            self.wires
                .iter()
                .filter(|wire| wire.role == role)
                .map(|wire| wire.pin.clone())
                .collect::<Vec<_>>()
        };
        let [inputs, outputs, internals] = [Role::Input, Role::Output, Role::Internal].map(pins);
        Chip {
            name: self.declaration.name.text.clone(),
            source: Some(self.declaration.source.clone()),
            index: PinIndex::of(&[&inputs, &outputs, &internals]),
            inputs,
            outputs,
            internals,
            nets: self.next as usize,
            model: None,
            parts,
            order: Vec::new(),
            is_twin: false,
            size: Size::default(),
        }
    }

    fn drive(&mut self, written: &'a Use, chip: Arc<Chip>) -> (Part, Ends<'a>) {
        let first_output = self.next;
        self.next += bits(&chip.outputs) as Net;
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        for connection in &written.connections {
            *uses.entry(&connection.pin.name).or_default() += 1;
        }
        let mut ends = Ends::new();
        for connection in &written.connections {
            let Some(end) = End::of(&connection.pin, &chip, &self.declaration.source, self.report) else {
                self.take_as_driven(&connection.wire);
                continue;
            };
            if !end.is_input && self.is_reserved(&connection.wire.name) {
                self.discard(connection, &end, uses[connection.pin.name.as_str()], &chip);
            } else if !end.is_input {
                let driven = self.connect_output(connection, &end, first_output);
                driven.unwrap_or_else(|error| self.report.add(error));
            }
            ends.push((connection, end));
        }
        let part = Part {
            inputs: vec![FALSE; bits(&chip.inputs)],
            chip,
            written: written.clone(),
            races: Vec::new(),
            first_output,
        };
        (part, ends)
    }

    fn is_web(&self) -> bool {
        self.declaration.edition == Edition::Web
    }

    fn is_reserved(&self, name: &str) -> bool {
        matches!(name, "true" | "false") || name == "clk" && !self.is_web()
    }

    /// Keeps one mistake from being reported again at each reader. A wire without bits fits anything.
    fn take_as_driven(&mut self, wire: &'a Slice) {
        if !self.numbers.contains_key(wire.name.as_str()) {
            self.declare(Role::Internal, &wire.name, wire.span, 0);
        }
    }

    fn connect_output(&mut self, connection: &'a Connection, end: &End, first_output: Net) -> Result<(), Diagnostic> {
        let Connection { wire, .. } = connection;
        let known = self.numbers.get(wire.name.as_str()).copied();
        let known = known.filter(|&number| self.wires[number].pin.width() > 0);
        if wire.bits.is_some() && known.is_none_or(|number| self.wires[number].role == Role::Internal) {
            self.take_as_driven(wire);
            return Err(rewrite::of_driven_slice(connection, &self.declaration.source));
        }
        let number = known.unwrap_or_else(|| self.declare(Role::Internal, &wire.name, wire.span, end.bits.len()));
        if self.wires[number].role == Role::Input {
            let error = self.error(
                codes::WRONG_DIRECTION,
                wire.span,
                format!(
                    "{} is an input of this chip, so no part can drive it",
                    quote(&wire.name)
                ),
            );
            return Err(error.help("give the part's output a new name"));
        }
        let range = range(wire, self.wires[number].pin.width(), &self.declaration.source)?;
        if let Some(&earlier) = self.wires[number].drivers[range.clone()].iter().flatten().next() {
            if self.is_web() {
                self.refused = self.refused.max(web::overlap(&earlier.wire, wire));
            }
            let error = self.error(
                codes::TWO_SOURCES,
                wire.span,
                format!("{} has two sources", self.quoted(wire.span)),
            );
            let error = error.labelled(&self.declaration.source, earlier.span(), "the first");
            return Err(error.help(
                "each wire has one source. Give this one a new name, \
                 and join the two with a part such as `Or` or `Mux`",
            ));
        }
        self.match_widths(connection, end.bits.len(), range.len())?;
        let driven = &mut self.wires[number];
        for (bit, output) in range.zip(end.bits.clone()) {
            driven.pin.nets[bit] = first_output + output as Net;
            driven.drivers[bit] = Some(connection);
        }
        Ok(())
    }

    /// An output that is sent to a constant, and is listed `uses` times in all. The desktop simulator takes it for the
    /// input in the same position, and sets it to that constant for all who read it.
    fn discard(&mut self, connection: &Connection, end: &End, uses: usize, chip: &Chip) {
        let wire = &connection.wire;
        let misleads = wire.name != "false" && uses > 1;
        let is_harmless = end.position < chip.inputs.len() && wire.bits.is_none() && !misleads;
        let (severity, effect) = if self.is_web() {
            (Severity::Error, "is not allowed in the web IDE")
        } else if is_harmless {
            (Severity::Advice, "has no effect")
        } else {
            self.refused = Refused::ByUs;
            (Severity::Error, "breaks the official simulator")
        };
        let message = format!("sending an output to {} {effect}", self.quoted(connection.wire.span));
        let diagnostic = Diagnostic::new(severity, message)
            .coded(codes::WRONG_DIRECTION)
            .at(&self.declaration.source, connection.span());
        self.report
            .add(diagnostic.help("leave out an output that is not needed"));
    }

    fn feed(&mut self, mut part: Part, ends: Ends) -> Part {
        let source = &self.declaration.source;
        let mut is_sound = ends.len() == part.written.connections.len();
        let mut feeds = Vec::new();
        for (connection, end) in ends.iter().filter(|(_, end)| end.is_input) {
            match self.read(connection, end.bits.len()) {
                Ok(nets) => feeds.push(Feed {
                    bits: end.bits.clone(),
                    nets,
                    span: connection.span(),
                }),
                Err(Failed) => is_sound = false,
            }
        }
        if !is_sound {
            return part;
        }
        let checked = if self.is_web() {
            web::check(&ends, source, self.report)
        } else {
            Ok(())
        };
        if let Err(refused) = checked.and_then(|()| sources::resolve(&mut part, &feeds, source, self.report)) {
            self.refused = self.refused.max(refused);
        }
        part
    }

    /// The nets on the right of a connection to an input.
    fn read(&mut self, connection: &Connection, width: usize) -> Result<Vec<Net>, Failed> {
        let Connection { wire, .. } = connection;
        let declaration = self.declaration;
        let is_clock = wire.name == "clk" && !self.is_web();
        // Advice takes a search through the whole chip, so it is made only for the errors that are shown.
        let mut refuse = |error: &dyn Fn() -> Diagnostic| {
            self.report.add_with(Severity::Error, error);
            Err(Failed)
        };
        let nets = match wire.name.as_str() {
            "true" | "false" if wire.bits.is_some() => {
                let error = self
                    .error(
                        codes::SLICED_WIRE,
                        wire.span,
                        format!("`{}` has no bits to name", wire.name),
                    )
                    .help("without brackets it fills whatever it is connected to")
                    .fixed_by(&declaration.source, wire.span, &wire.name);
                return Err(self.report.fail(error));
            }
            "true" => return Ok(vec![TRUE; width]),
            "false" => return Ok(vec![FALSE; width]),
            _ if is_clock => &[CLOCK][..],
            name => match self.numbers.get(name).map(|&number| &self.wires[number]) {
                None => return refuse(&|| sourceless(wire, &self.wires, declaration)),
                Some(found) if found.role == Role::Output => {
                    return refuse(&|| rewrite::of_read_output(wire, declaration));
                }
                Some(found) if found.pin.nets.is_empty() => return Ok(vec![FALSE; width]),
                Some(found) if found.role == Role::Internal && wire.bits.is_some() => {
                    return refuse(&|| rewrite::of_read_slice(wire, found.drivers[0], &declaration.source));
                }
                Some(found) => &found.pin.nets,
            },
        };
        let range = range(wire, nets.len(), &declaration.source).map_err(|error| self.report.fail(error))?;
        self.match_widths(connection, width, range.len())
            .map_err(|error| self.report.fail(error))?;
        Ok(nets[range].to_vec())
    }

    fn match_widths(&self, connection: &Connection, left: usize, right: usize) -> Result<(), Diagnostic> {
        if left == right {
            return Ok(());
        }
        let Connection { pin, wire } = connection;
        let mut pin_name = self.quoted(pin.span);
        let mut wire_name = self.quoted(wire.span);
        if pin_name == wire_name {
            pin_name = format!("the part's {pin_name}");
            wire_name = format!("this chip's {wire_name}");
        }
        let message = format!("{pin_name} has {}, but {wire_name} has {right}", count(left, "bit"));
        let is_internal = self
            .numbers
            .get(wire.name.as_str())
            .is_some_and(|&number| self.wires[number].role == Role::Internal);
        Err(self
            .error(codes::WIDTH_MISMATCH, connection.span(), message)
            .help(rewrite::of_widths(connection, left, right, is_internal)))
    }

    fn quoted(&self, span: Span) -> String {
        quote(self.declaration.source.slice(span))
    }

    fn error(&self, code: Code, span: Span, message: String) -> Diagnostic {
        code.error(message).at(&self.declaration.source, span)
    }
}

fn sourceless(wire: &Slice, wires: &[Wire], declaration: &Declaration) -> Diagnostic {
    let readable = wires.iter().filter(|wire| wire.role != Role::Output);
    let names = readable.map(|wire| wire.pin.name.as_str()).chain(["true", "false"]);
    codes::UNKNOWN_WIRE
        .error(format!("{} has no source", quote(&wire.name)))
        .at(&declaration.source, wire.span)
        .help("it is no input of this chip, and no part's output is connected to it")
        .respell(&declaration.source, wire.name_span(), nearest(&wire.name, names))
}

fn warn_of_undriven(chip: &Chip, declaration: &Declaration, report: &mut Report) {
    let mut warn = |message: String, span| {
        report.add_with(Severity::Advice, || {
            codes::UNCONNECTED.warning(message).at(&declaration.source, span)
        })
    };
    if chip.parts.is_empty() {
        warn(
            format!("{} has no parts yet, so its outputs are 0", quote(&chip.name)),
            declaration.name.span,
        );
        return;
    }
    for pin in &chip.outputs {
        if let Some(undriven) = some_bits(pin, |bit| pin.nets[bit] == FALSE) {
            warn(format!("nothing drives {undriven}, so it is 0"), pin.span);
        }
    }
}
