//! The names of a class's variables, for a debugger.

use super::{Analysis, ClassId};
use crate::syntax::{Kind, Variable};

/// Each list is in the order of its segment.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub statics: Vec<String>,
    pub subroutines: Vec<SubroutineNames>,
}

#[derive(Clone, Debug, Default)]
pub struct SubroutineNames {
    /// With its class, as in `Main.main`.
    pub name: String,
    pub arguments: Vec<String>,
    pub locals: Vec<String>,
    /// Empty in a function, which has no object.
    pub fields: Vec<String>,
}

impl Analysis {
    pub fn names(&self, id: ClassId) -> Names {
        let class = &self[id];
        let names = |variables: &[Variable]| variables.iter().map(|it| class.text(it.name).to_owned()).collect();
        let subroutines = class.subroutines.iter().map(|subroutine| {
            let this = (subroutine.kind == Kind::Method).then(|| "this".to_owned());
            SubroutineNames {
                name: format!("{}.{}", class.text(class.name), class.text(subroutine.name)),
                arguments: [Vec::from_iter(this), names(&subroutine.parameters)].concat(),
                locals: names(&subroutine.locals),
                fields: if subroutine.kind == Kind::Function {
                    Vec::new()
                } else {
                    names(&class.fields)
                },
            }
        });
        Names {
            statics: names(&class.statics),
            subroutines: subroutines.collect(),
        }
    }
}
