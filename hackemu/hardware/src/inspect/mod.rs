//! What can be said of a chip without a script.

mod path;
mod stats;
mod table;
mod verilog;

pub use self::stats::{nand_gates, statistics};
pub use self::table::truth_table;
pub use self::verilog::verilog;

/// A name with each character that is not plain as its number, as in `a_2e_b`. HDL has no `_`, so names stay apart.
pub(crate) fn spelt_out(name: &str, is_plain: fn(char) -> bool) -> String {
    let spelt = |character: char| match character {
        _ if is_plain(character) => character.to_string(),
        _ => format!("_{:x}_", u32::from(character)),
    };
    name.chars().map(spelt).collect()
}

/// Rows as lines. The first and the last column are flush left, and the others flush right.
pub(crate) fn aligned<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let mut text = String::new();
    for row in rows {
        let cells = row
            .iter()
            .zip(widths)
            .enumerate()
            .map(|(column, (cell, width))| match column {
                _ if column == 0 || column == N - 1 => format!("{cell:width$}"),
                _ => format!("{cell:>width$}"),
            });
        text += Vec::from_iter(cells).join("  ").trim_end();
        text += "\n";
    }
    text
}
