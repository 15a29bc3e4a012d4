//! The intermediate form as text, for `--print-after`.

use std::fmt::{self, Display, Formatter};

use assembler::Jump;

use super::{Action, Exit, Expr, Id, Module, Operator, Test, Var};

impl Display for Module {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for function in self.functions.iter() {
            writeln!(
                f,
                "function {}({})",
                function.name,
                list(function.params.iter().map(|param| param.var))
            )?;
            for (id, block) in function.blocks.with_ids() {
                writeln!(f, "  b{}:", id.index())?;
                for step in &block.steps {
                    let target = step.action.target().map(|var| format!("{var} = ")).unwrap_or_default();
                    match &step.action {
                        Action::Assign(_, value) => writeln!(f, "    {target}{value}"),
                        Action::Store { address, value } => writeln!(f, "    [{address}] = {value}"),
                        Action::Read(_) => writeln!(f, "    {target}read"),
                        Action::Call(call) if !call.table.is_empty() => {
                            let name = &self.functions[call.callee].name;
                            writeln!(f, "    {name}({}) over {}", list(&call.arguments), list(&call.table))
                        }
                        Action::Call(call) => {
                            writeln!(
                                f,
                                "    {target}{}({})",
                                self.functions[call.callee].name,
                                list(&call.arguments)
                            )
                        }
                    }?;
                }
                match &block.exit {
                    Exit::Jump(target) => writeln!(f, "    goto b{}", target.index()),
                    Exit::Branch(test, [then, otherwise]) => {
                        writeln!(f, "    if {test} goto b{} else b{}", then.index(), otherwise.index())
                    }
                    Exit::Return(Some(value)) => writeln!(f, "    return {value}"),
                    Exit::Return(None) => writeln!(f, "    return"),
                    Exit::Never => Ok(()),
                }?;
            }
        }
        Ok(())
    }
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

impl Display for Var {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.index() {
            Some(index) => write!(f, "v{index}"),
            None => write!(f, "@{}", self.address().unwrap_or_default()),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Const(value) => write!(f, "{value}"),
            Self::Var(var) => write!(f, "{var}"),
            Self::Load(address) => write!(f, "[{address}]"),
            Self::Unary(operator, operand) => write!(f, "{} {operand}", operator.keyword()),
            Self::Binary(operator, operands) => {
                let sign = match operator {
                    Operator::Add => '+',
                    Operator::Sub => '-',
                    Operator::And => '&',
                    Operator::Or => '|',
                };
                write!(f, "({} {sign} {})", operands[0], operands[1])
            }
            Self::Times(operand, factor) => write!(f, "({operand} * {factor})"),
            Self::Truth(test) => write!(f, "({test})"),
        }
    }
}

impl Display for Test {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = match self.jump {
            Jump::LT => "<",
            Jump::LE => "<=",
            Jump::GT => ">",
            Jump::GE => ">=",
            Jump::EQ => "==",
            _ => "!=",
        };
        write!(f, "{} {sign} {}", self.operands[0], self.operands[1])
    }
}
