//! A run as a Value Change Dump. Each `eval`, `tick` and `tock` takes one unit of time.

use std::fmt::Write;

use hack_source::Report;

use crate::chip::Chip;
use crate::codes;
use crate::engine::Simulator;
use crate::inspect::spelt_out;

const MOST_BYTES: usize = 64 << 20;

pub(super) struct Waveform {
    text: String,
    traces: Vec<Trace>,
    time: u64,
}

struct Trace {
    signal: Signal,
    width: usize,
    last: Option<u16>,
}

enum Signal {
    /// 1 from the tick to the tock.
    Clock,
    Pin(usize),
    /// A place in the simulator's memory.
    Register(usize),
}

impl Waveform {
    pub(super) fn new(chip: &Chip, simulator: &Simulator) -> Self {
        let mut waveform = Self {
            text: "$timescale 1 ns $end\n".into(),
            traces: Vec::new(),
            time: 0,
        };
        waveform.text += "$scope module script $end\n";
        waveform.declare("clock", 1, Signal::Clock);
        waveform.text += &format!("$scope module {} $end\n", plain(&chip.name));
        for (number, pin) in chip.pins().enumerate() {
            waveform.declare(&pin.name, pin.width(), Signal::Pin(number));
        }
        waveform.text += "$upscope $end\n";
        for name in ["ARegister", "DRegister", "PC"] {
            let mut stores = simulator.stores.iter();
            if let Some(store) = stores.position(|(store, is_twin)| store.name == name && !is_twin) {
                waveform.declare(name, 16, Signal::Register(simulator.place(store).start));
            }
        }
        waveform.text += "$upscope $end\n$enddefinitions $end\n";
        waveform.record(simulator);
        waveform
    }

    fn declare(&mut self, name: &str, width: usize, signal: Signal) {
        let bits = if width > 1 {
            format!(" [{}:0]", width - 1)
        } else {
            String::new()
        };
        let _ = writeln!(
            self.text,
            "$var wire {width} s{} {}{bits} $end",
            self.traces.len(),
            plain(name)
        );
        self.traces.push(Trace {
            signal,
            width,
            last: None,
        });
    }

    pub(super) fn has_room(&self) -> bool {
        self.text.len() < MOST_BYTES
    }

    pub(super) fn record(&mut self, simulator: &Simulator) {
        if !self.has_room() {
            return;
        }
        let _ = writeln!(self.text, "#{}", self.time);
        self.time += 1;
        for (number, trace) in self.traces.iter_mut().enumerate() {
            let value = match trace.signal {
                Signal::Clock => simulator.is_after_tick().into(),
                Signal::Pin(pin) => simulator.pin(pin),
                Signal::Register(place) => simulator.memory[place],
            };
            let _ = match (trace.last.replace(value) == Some(value), trace.width) {
                (true, _) => Ok(()),
                (false, 1) => writeln!(self.text, "{value}s{number}"),
                (false, _) => writeln!(self.text, "b{value:b} s{number}"),
            };
        }
    }

    pub(super) fn finish(self, report: &mut Report) -> String {
        if !self.has_room() {
            report
                .add(codes::OVER_LIMIT.warning(format!("the waveform ends at its limit of {} MiB", MOST_BYTES >> 20)));
        }
        format!("{}#{}\n", self.text, self.time)
    }
}

/// Viewers take dots and brackets for structure.
fn plain(name: &str) -> String {
    spelt_out(name, char::is_alphanumeric)
}
