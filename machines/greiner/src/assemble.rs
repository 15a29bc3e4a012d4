//! A program's lines to an image. Every encoding comes from the definitions.

use std::collections::BTreeMap;

use hack_source::files::Files;
use hack_source::{Diagnostic, Failed, Report, Source, nearest, quote};

use crate::classes::{Class, Definitions, Method, Type};
use crate::image::{Image, MOST_BYTES, too_large};
use crate::imports;
use crate::overloads::{Operand, choose};
use crate::syntax::FileSpan;
use crate::syntax::assembly::Rule;

type Node = crate::syntax::Node<Rule>;

/// What the thesis only plans.
const PLANNED: [(&[&str], &str); 3] = [
    (&["gc", "collector"], "a garbage collector"),
    (&["closure", "block"], "closures"),
    (&["char", "float"], "this class, and gives it no instructions"),
];

/// Where things are in the source.
#[derive(Clone, Debug, Default)]
pub(crate) struct Map {
    /// Each instruction, by its offset in the code.
    pub(crate) places: BTreeMap<usize, FileSpan>,
    pub(crate) symbols: BTreeMap<String, Symbol>,
}

#[derive(Clone, Debug)]
pub(crate) enum Symbol {
    /// With its offset in the data, and in the code.
    Variable(usize, Type),
    Label(usize),
}

pub(crate) fn assemble(source: &Source, files: &dyn Files, report: &mut Report) -> Result<(Image, Map), Failed> {
    report.gather(|report| {
        let (definitions, lines) = imports::read(source, files, report);
        let mut assembler = Assembler {
            definitions: &definitions,
            image: Image::default(),
            map: Map::default(),
            uses: Vec::new(),
        };
        let [data, text] = sections(&lines, report);
        for node in data.into_iter().chain(text) {
            assembler.line(node).unwrap_or_else(|error| report.add(error));
            if assembler.image.data.len() + assembler.image.code.len() > MOST_BYTES {
                report.add(node.place.label(too_large(), ""));
                break;
            }
        }
        assembler.link(report);
        (assembler.image, assembler.map)
    })
}

/// The lines of all `.data` sections, and of all `.text` sections.
fn sections<'a>(lines: &'a [Node], report: &mut Report) -> [Vec<&'a Node>; 2] {
    let [mut data, mut text] = [Vec::new(), Vec::new()];
    let mut open: Option<&Node> = None;
    for node in lines {
        match (open.map(Node::text), node.rule, node.text()) {
            (None, Rule::section, ".data" | ".text") => open = Some(node),
            (Some(_), Rule::section, ".end") => open = None,
            (_, Rule::section, _) => {
                report.add(node.error("a section is `.data` or `.text`, and ends with `.end` before the next"))
            }
            (Some(".data"), Rule::variable, _) => data.push(node),
            (Some(".text"), Rule::label | Rule::instruction, _) => text.push(node),
            (_, Rule::variable, _) => report.add(node.error("a variable stands between `.data` and `.end`")),
            (_, Rule::rubbish, _) => report.add(
                node.error("this line cannot be read")
                    .help("lines are like `count is integer` and `again: c.add 1, $r2`"),
            ),
            _ => report.add(node.error("code stands between `.text` and `.end`")),
        }
    }
    open.into_iter()
        .for_each(|node| report.add(node.error("this section has no `.end`")));
    [data, text]
}

struct Assembler<'a> {
    definitions: &'a Definitions,
    image: Image,
    map: Map,
    /// The offsets in the code that get the address of a name.
    uses: Vec<(usize, FileSpan)>,
}

impl<'a> Assembler<'a> {
    fn line(&mut self, node: &Node) -> Result<(), Diagnostic> {
        match (node.rule, &node.parts[..]) {
            (Rule::label, [name]) => self.define(name, Symbol::Label(self.image.code.len())),
            (Rule::variable, [name, kind, rest @ ..]) => self.variable(name, kind, rest),
            _ => self.instruction(node),
        }
    }

    fn define(&mut self, name: &Node, symbol: Symbol) -> Result<(), Diagnostic> {
        self.map
            .symbols
            .insert(name.text().to_owned(), symbol)
            .map_or(Ok(()), |_| Err(name.place.defined_twice()))
    }

    fn variable(&mut self, name: &Node, kind_name: &Node, rest: &[Node]) -> Result<(), Diagnostic> {
        let kind = match Type::named(kind_name.text()) {
            Type::Object(_) if !rest.is_empty() => return Err(rest[0].error("an object gets its value from `new`")),
            Type::Object(_) => Type::Object(self.class(kind_name)?.name.clone()),
            kind @ (Type::Oct(_) | Type::Address) => kind,
            _ => return Err(kind_name.error("this is a kind of operand, and no variable's type")),
        };
        let size = kind.bytes();
        self.define(name, Symbol::Variable(self.image.data.len(), kind))?;
        let (lengths, values) = rest.split_at(usize::from(
            rest.first().is_some_and(|first| first.rule == Rule::length),
        ));
        let mut bytes = Vec::new();
        for value in values {
            let numbers = match value.rule {
                Rule::text => value.bytes()?.into_iter().chain([0]).map(i128::from).collect(),
                _ => vec![literal(value, size)?],
            };
            if numbers
                .iter()
                .any(|number| !(-1 << (8 * size - 1)..1 << (8 * size)).contains(number))
            {
                return Err(value.error(format!("this does not fit in an `{}`", kind_name.text())));
            }
            bytes.extend(
                numbers
                    .iter()
                    .flat_map(|number| number.to_le_bytes().into_iter().take(size)),
            );
        }
        let needed = (bytes.len() / size).max(1) as i128;
        let length = lengths.first().map_or(Ok(needed), |length| {
            length.parts[0].integer_in(needed..=MOST_BYTES as i128)
        })?;
        bytes.resize(length as usize * size, 0);
        self.image.data.extend(bytes);
        Ok(())
    }

    fn class(&self, name: &Node) -> Result<&'a Class, Diagnostic> {
        let text = name.text();
        match self.definitions.class(text) {
            Some(class) if class.is_public => Ok(class),
            Some(_) => Err(name.error(format!("the class {} is not public", quote(text)))),
            None if let Some((_, what)) = PLANNED.iter().find(|(names, _)| names.contains(&text)) => {
                Err(name.error(format!("there is no `{text}`: the thesis only plans {what}")))
            }
            None => {
                let known = self
                    .definitions
                    .classes
                    .keys()
                    .chain(self.map.symbols.keys())
                    .map(String::as_str);
                let error = name.error(format!("{} is no class and no object", quote(text)));
                Err(error
                    .help("a program that imports one standard file must import all that it needs")
                    .suggest(nearest(text, known)))
            }
        }
    }

    fn class_of(&self, name: &str) -> Option<&'a Class> {
        let Symbol::Variable(_, Type::Object(class)) = self.map.symbols.get(name)? else {
            return None;
        };
        self.definitions.class(class)
    }

    fn instruction(&mut self, node: &Node) -> Result<(), Diagnostic> {
        let [receiver, name] = &node.parts[0].parts[..] else {
            unreachable!("a member has two names")
        };
        let mut operands: Vec<_> = node.parts[1..]
            .iter()
            .map(|operand| self.operand(operand))
            .collect::<Result<_, _>>()?;
        // A variable may be called `b` or `c`, as those units are.
        let has_method = |class: &Class| class.methods.iter().any(|method| method.name == name.text());
        let is_unit = self.definitions.class(receiver.text()).is_some();
        let object = self
            .class_of(receiver.text())
            .filter(|class| has_method(class) || !is_unit);
        let class = object.map_or_else(|| self.class(receiver), Ok)?;
        let method = match choose(class, &name.place, &operands) {
            Err(_) if is_unit && object.is_some() => choose(self.class(receiver)?, &name.place, &operands),
            chosen => chosen,
        }?;
        if !method.is_static {
            let needs_object = || {
                receiver.error(format!(
                    "`{}` is not static, so it needs a variable of this class",
                    method.signature()
                ))
            };
            operands.insert(
                0,
                Operand::Symbol(
                    receiver.place.clone(),
                    Some(object.ok_or_else(needs_object)?.name.clone()),
                ),
            );
        }
        self.map.places.insert(self.image.code.len(), node.place.clone());
        self.encode(method, operands);
        Ok(())
    }

    fn encode(&mut self, method: &Method, operands: Vec<Operand>) {
        let start = self.image.code.len();
        self.image.code.extend(method.opcode.to_le_bytes());
        self.image.code.resize(start + method.length, 0);
        for (operand, (kind, offset)) in operands.into_iter().zip(&method.operands) {
            let value = match operand {
                Operand::Register(register) => register.into(),
                Operand::Number(value, _) => value,
                Operand::Based(register, offset) => i128::from(offset.unwrap_or(0)) << 8 | i128::from(register),
                Operand::Symbol(name, _) => {
                    self.uses.push((start + offset, name));
                    0
                }
            };
            self.image.code[start + offset..][..kind.bytes()].copy_from_slice(&value.to_le_bytes()[..kind.bytes()]);
        }
    }

    fn operand(&self, node: &Node) -> Result<Operand, Diagnostic> {
        let text = node.text();
        let register = self.definitions.registers.get(text.trim_start_matches('$'));
        Ok(match (node.rule, &node.parts[..]) {
            (Rule::register, _) => {
                Operand::Register(*register.ok_or_else(|| node.error(format!("there is no register {}", quote(text))))?)
            }
            (Rule::name, _) => match register.filter(|_| !self.map.symbols.contains_key(text)) {
                Some(&register) => Operand::Register(register),
                None => Operand::Symbol(node.place.clone(), self.class_of(text).map(|class| class.name.clone())),
            },
            (Rule::based, [base, offset @ ..]) => {
                let Operand::Register(register) = self.operand(base)? else {
                    return Err(base.error("this must be a register"));
                };
                let offset = offset
                    .first()
                    .map(|offset| offset.integer_in(i32::MIN.into()..=i32::MAX.into()))
                    .transpose()?;
                Operand::Based(register, offset.map(|offset| offset as i32))
            }
            (Rule::sized, [kind, value]) => {
                let Type::Oct(bytes) = Type::named(kind.text()) else {
                    return Err(kind.error("a size is oct1, oct2, oct4 or oct8"));
                };
                Operand::Number(literal(value, bytes)?, Some(bytes))
            }
            (Rule::member, [class, name]) => match self.class(class)?.fields.get(name.text()) {
                Some(field) if !field.is_public || !field.is_static => {
                    return Err(name.error("only a public static field can be an operand"));
                }
                Some(field) if field.is_register => Operand::Register(field.value as u8),
                Some(field) => Operand::Number(field.value, None),
                None => return Err(name.error(format!("there is no field {}", quote(text)))),
            },
            _ => Operand::Number(literal(node, 4)?, node.integer().is_none().then_some(4)),
        })
    }

    fn link(&mut self, report: &mut Report) {
        self.uses.sort_by_key(|(offset, _)| *offset);
        for (offset, name) in &self.uses {
            let address = match self.map.symbols.get(name.text()) {
                Some(Symbol::Variable(offset, _)) => *offset,
                Some(Symbol::Label(offset)) => self.image.data.len() + offset,
                None => {
                    let error = || name.error(format!("there is no label or variable {}", quote(name.text())));
                    report.add_with(hack_source::Severity::Error, || {
                        error().suggest(nearest(name.text(), self.map.symbols.keys().map(String::as_str)))
                    });
                    continue;
                }
            };
            self.image.code[*offset..][..4].copy_from_slice(&(address as u32).to_le_bytes());
            self.image.relocations.push(*offset as u32);
        }
    }
}

/// A number with a fraction or an exponent gives the bits of a float of so many bytes.
fn literal(node: &Node, bytes: usize) -> Result<i128, Diagnostic> {
    let float = node
        .text()
        .parse::<f64>()
        .ok()
        .filter(|_| node.text().contains(['.', 'e', 'E']));
    match (node.integer(), float, bytes) {
        (Some(value), ..) => Ok(value),
        (None, Some(float), 4) => Ok((float as f32).to_bits().into()),
        (None, Some(float), 8) => Ok(float.to_bits().into()),
        (None, Some(_), _) => Err(node.error("a float takes an `oct4` or an `oct8`")),
        (None, None, _) => Err(node.error("this is no number such as 12, -0x1F, 017, 'a' or 1.5")),
    }
}
