//! Cycles as text.

use hack_batch::{Emulator, Stop, Tracer};

use super::Mic1;
use crate::micro::changes;

impl Tracer for Mic1 {
    fn heading(&self) -> String {
        format!(
            "{:>8}  {:<16}  {:<44}  registers that change\n",
            "cycle", "address", "microinstruction"
        )
    }

    fn traced_step(&mut self) -> Result<String, Stop> {
        let mpc = self.core.state.mpc;
        let registers = self.core.state.registers;
        let instructions = self.core.instructions;
        self.run(1)?;
        let changes = changes(&registers, &self.core.state.registers);
        let line = format!(
            "{:>8}  {:<16}  {:<44}  {changes}",
            self.core.cycles,
            self.microprogram.name(mpc),
            self.microprogram.text(mpc)
        );
        let begun = self.instruction().filter(|_| self.core.instructions != instructions);
        Ok(begun.map(|text| format!("{text}\n")).unwrap_or_default() + line.trim_end() + "\n")
    }
}

impl Mic1 {
    /// The IJVM instruction in hand.
    fn instruction(&self) -> Option<String> {
        let listing = self.program.as_ref().filter(|_| self.core.instructions > 0)?.listing();
        let at = self.core.at;
        Some(format!("{}: {}", listing.frame(at), listing.text(at).unwrap_or("?")))
    }
}
