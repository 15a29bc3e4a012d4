//! `hackemu chip`.

use std::path::PathBuf;
use std::sync::Arc;

use hack_hardware::{Chip, Edition, Finding, Library, USUAL_DEPTH, statistics, truth_table, verilog, wrong_part};
use hack_source::files::{self, Disk};
use hack_source::{Diagnostic, Failed, Report, terminal};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The chip. Its parts are the files beside it, and else the built-in chips
    #[arg(value_name = "FILE.hdl")]
    file: PathBuf,

    /// Show that it equals the course's chip of its name for every input, or find an input where it does not
    #[arg(long)]
    prove: bool,

    /// The cycles to search, for a clocked chip that cannot be proved
    #[arg(long, value_name = "N", default_value_t = USUAL_DEPTH as u16, requires = "prove")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1000))]
    depth: u16,

    /// Print its truth table
    #[arg(long)]
    table: bool,

    /// Count its Nand gates and flip-flops, and find its longest path
    #[arg(long)]
    stats: bool,

    /// Write it as Verilog; - is standard output
    #[arg(long, value_name = "FILE")]
    verilog: Option<PathBuf>,

    /// A further folder to take parts from, such as that of an earlier project
    #[arg(long, value_name = "DIR")]
    chips: Vec<PathBuf>,

    /// The official tools that the course uses; the web IDE takes built-in parts before the files beside the chip
    #[arg(long, value_enum, default_value_t)]
    edition: Edition,
}

pub(crate) fn main(arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let chip = Library::open(&Disk, &arguments.file, &arguments.chips, arguments.edition, report)?;
    describe(&chip, arguments).map_err(|error| report.fail(error))?;
    if arguments.prove {
        return prove(&chip, arguments.depth.into(), report);
    }
    if !arguments.table && !arguments.stats && arguments.verilog.is_none() {
        let name = chip.name();
        terminal::tell(&format!(
            "{name} loads. `--prove`, `--table`, `--stats` and `--verilog` say more.\n"
        ));
    }
    Ok(())
}

fn describe(chip: &Chip, arguments: &Arguments) -> Result<(), Diagnostic> {
    if arguments.table {
        terminal::print(&truth_table(chip)?)?;
    }
    if arguments.stats {
        terminal::print(&statistics(chip))?;
    }
    if let Some(path) = &arguments.verilog {
        files::write_made_from(&[&arguments.file], path, verilog(chip)?)?;
    }
    Ok(())
}

fn prove(chip: &Arc<Chip>, depth: usize, report: &mut Report) -> Result<(), Failed> {
    let proof = hack_hardware::prove(chip, depth).map_err(|error| report.fail(error));
    if let Ok(proof) = &proof {
        terminal::print(&proof.to_string()).map_err(|error| report.fail(error))?;
        if !matches!(proof.finding, Finding::Differs(_)) {
            return Ok(());
        }
    }
    if let Some(part) = wrong_part(chip) {
        let text = format!("\nMend its part {} first.\n{part}", part.chip);
        terminal::print(&text).map_err(|error| report.fail(error))?;
    }
    Err(Failed)
}
