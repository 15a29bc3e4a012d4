//! The parts of a machine that a script can name.

use hack_script::Name;

use crate::Machine;

pub(crate) fn named<M: Machine>(name: &Name) -> Option<M::Variable> {
    let index = name.index().map(u16::try_from).transpose().ok()?;
    M::variable(name.stem(), index)
}

/// A number as 16 bits, whether it is written signed or unsigned.
pub(crate) fn word(value: i64) -> Result<u16, String> {
    if (-32768..=65535).contains(&value) {
        Ok(value as u16)
    } else {
        Err("it does not fit in 16 bits".into())
    }
}
