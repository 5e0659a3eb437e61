//! The functions of one variable that every kind of number evaluates.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Function {
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Atan,
    Abs,
    Sign,
}

impl Function {
    pub const ALL: [Self; 8] =
        [Self::Exp, Self::Log, Self::Sin, Self::Cos, Self::Tan, Self::Atan, Self::Abs, Self::Sign];

    pub fn name(self) -> &'static str {
        ["exp", "log", "sin", "cos", "tan", "atan", "abs", "sign"][self as usize]
    }
}
