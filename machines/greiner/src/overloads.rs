//! Chooses the method that an instruction's operands call for.

use hack_source::{Diagnostic, nearest, quote};

use crate::classes::{Class, Method, Type};
use crate::syntax::FileSpan;

#[derive(Clone, Debug)]
pub(crate) enum Operand {
    Register(u8),
    /// With its size in bytes, if that is given.
    Number(i128, Option<usize>),
    Based(u8, Option<i32>),
    /// A label or a variable, with its class if it is an object.
    Symbol(FileSpan, Option<String>),
}

impl Operand {
    /// How well it suits a parameter, where 0 is best.
    fn fit(&self, parameter: &Type, is_signed: bool) -> Option<usize> {
        match (self, parameter) {
            (&Self::Number(value, size), &Type::Oct(bytes)) => {
                let half = 1i128 << (8 * bytes - 1);
                // The machine extends a narrow number by zeros, unless the method is one with signs.
                let range = match (size.is_some() || bytes >= 4, is_signed) {
                    (true, _) => -half..2 * half,
                    (false, true) => -half..half,
                    (false, false) => 0..2 * half,
                };
                (range.contains(&value) && size.is_none_or(|size| size == bytes)).then_some(bytes)
            }
            (Self::Symbol(_, Some(class)), Type::Object(wanted)) if class == wanted => Some(0),
            (Self::Symbol(..), Type::Address) | (Self::Based(_, None), Type::IndexedBase) => Some(1),
            (Self::Register(_), Type::Register)
            | (Self::Based(_, None), Type::Base)
            | (Self::Based(..), Type::IndexedBase) => Some(0),
            _ => None,
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Register(_) => "register".into(),
            Self::Number(value, _) => value.to_string(),
            Self::Based(_, offset) => if offset.is_some() { "basei" } else { "base" }.into(),
            Self::Symbol(_, class) => class.clone().unwrap_or("address".into()),
        }
    }
}

/// `operands` are those that are written, without an object whose method it is.
pub(crate) fn choose<'a>(class: &'a Class, name: &FileSpan, operands: &[Operand]) -> Result<&'a Method, Diagnostic> {
    let candidates: Vec<_> = class
        .methods
        .iter()
        .filter(|method| method.name == name.text())
        .collect();
    if candidates.is_empty() {
        let error = name.error(format!("`{}` has no method {}", class.name, quote(name.text())));
        return Err(error.suggest(nearest(
            name.text(),
            class.methods.iter().map(|method| method.name.as_str()),
        )));
    }
    let fit = |method: &Method| -> Option<usize> {
        let fits = operands
            .iter()
            .zip(method.parameters())
            .map(|(operand, parameter)| operand.fit(parameter, method.is_signed()));
        fits.sum::<Option<usize>>()
            .filter(|_| method.parameters().count() == operands.len())
    };
    match candidates
        .iter()
        .filter_map(|&method| Some((fit(method)?, method)))
        .min_by_key(|(fit, _)| *fit)
    {
        Some((_, method)) if method.is_public => Ok(method),
        Some((_, method)) => Err(name.error(format!("`{}` is not public", method.signature()))),
        None => {
            let given = Vec::from_iter(operands.iter().map(Operand::describe)).join(", ");
            let listed = Vec::from_iter(candidates.iter().map(|method| format!("  {}", method.signature()))).join("\n");
            Err(name
                .error(format!("no `{}.{}` takes ({given})", class.name, name.text()))
                .note(format!("the candidates are:\n{listed}")))
        }
    }
}
