//! The command line of each command, and the manual pages and shell completions that are made from it.

use std::ffi::OsString;
use std::path::Path;
use std::{env, fs, io, process};

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Command, Parser};
use clap_complete::Shell;

use crate::{files, grouped, nearest, terminal};

const MANUALS: &str = "write-manuals";

/// As [`Parser::parse`]. But `COMMAND --write-manuals FOLDER` does that and exits, whatever else the command requires.
pub fn parse<A: Parser>() -> A {
    let words: Vec<_> = env::args_os().collect();
    let manuals = Arg::new(MANUALS)
        .long(MANUALS)
        .value_name("FOLDER")
        .exclusive(true)
        .help("Write this command's manual pages and shell completions");
    let mut command = A::command().arg(manuals);
    if let [_, flag, folder] = &words[..]
        && *flag == *format!("--{MANUALS}")
    {
        exit_with_manuals(command, folder.as_ref());
    }
    let matches = command
        .try_get_matches_from_mut(&words)
        .unwrap_or_else(|error| misspelt_subcommand(&mut command, words.get(1)).unwrap_or(error).exit());
    if let Some(folder) = matches.get_one::<String>(MANUALS) {
        exit_with_manuals(command, folder.as_ref());
    }
    A::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit())
}

/// A command that also takes a file in place of a subcommand would blame the word after the misspelt one.
fn misspelt_subcommand(command: &mut Command, first: Option<&OsString>) -> Option<clap::Error> {
    let word = first?.to_str()?;
    if word.starts_with('-') || Path::new(word).exists() || command.find_subcommand(word).is_some() {
        return None;
    }
    let meant = nearest(word, command.get_subcommands().map(Command::get_name))?.to_owned();
    let mut error = clap::Error::new(ErrorKind::InvalidSubcommand).with_cmd(command);
    error.insert(ContextKind::InvalidSubcommand, ContextValue::String(word.into()));
    error.insert(ContextKind::SuggestedSubcommand, ContextValue::String(meant));
    error.insert(ContextKind::Usage, ContextValue::StyledStr(command.render_usage()));
    Some(error)
}

fn exit_with_manuals(command: Command, folder: &Path) -> ! {
    let written = write_manuals(command, folder);
    if let Err(error) = &written {
        terminal::tell(&format!(
            "error: cannot write to {}: {}\n",
            folder.display(),
            files::reason(error)
        ));
    }
    process::exit(written.is_err().into())
}

/// A whole number, which may be written `2_000_000`, `2e6`, `0x1F`, `0o17` or `0b101`.
pub fn count(text: &str) -> Result<u64, String> {
    let digits = text.replace(['_', ','], "").to_ascii_lowercase();
    let number = match digits.split_at_checked(2) {
        Some(("0x", digits)) => u64::from_str_radix(digits, 16).ok(),
        Some(("0o", digits)) => u64::from_str_radix(digits, 8).ok(),
        Some(("0b", digits)) => u64::from_str_radix(digits, 2).ok(),
        _ => decimal(&digits),
    };
    number
        .filter(|&number| number < 1 << 62)
        .ok_or_else(|| "expected a whole number, such as 5000000, 5e6 or 0x10000".into())
}

fn decimal(digits: &str) -> Option<u64> {
    let (mantissa, exponent) = digits.split_once('e').unwrap_or((digits, "0"));
    let scale = 10u64.checked_pow(exponent.parse().ok()?)?;
    mantissa.parse::<u64>().ok()?.checked_mul(scale)
}

/// A [`count`] that is no more than `MOST`.
pub fn up_to<const MOST: u32>(text: &str) -> Result<u32, String> {
    let number = u32::try_from(count(text)?).ok();
    number
        .filter(|&number| number <= MOST)
        .ok_or_else(|| format!("the most is {}", grouped(MOST)))
}

fn write_manuals(mut command: Command, folder: &Path) -> io::Result<()> {
    let pages = folder.join("man/man1");
    let completions = folder.join("completions");
    let name = command.get_name().to_owned();
    fs::create_dir_all(&pages).and_then(|()| fs::create_dir_all(&completions))?;
    clap_mangen::generate_to(command.clone(), pages)?;
    [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell]
        .into_iter()
        .try_for_each(|shell| clap_complete::generate_to(shell, &mut command, &name, &completions).map(drop))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_may_be_written_in_any_usual_way() {
        for text in ["480", "4_80", "48e1", "0x1e0", "0X1E0", "0o740", "0b1_1110_0000"] {
            assert_eq!(up_to::<480>(text), Ok(480), "{text}");
        }
        for text in ["481", "0x", "0x1g", "-1", "1e99", "0x100000000", "é", ""] {
            assert!(up_to::<480>(text).is_err(), "{text}");
        }
    }
}
