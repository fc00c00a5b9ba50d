//! The functions that are written in Rust, and their names in Lua.

use crate::domain::Operation;

/// A function that is not written in Lua.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    Primitive(Primitive),
    Agent(Method),
    /// `math.floor`, `math.ceil`, or a method of numbers such as `bit`.
    Operation(Operation),
}

/// What `prelude.lua` builds the library from. Those without a comment are Lua's functions of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Primitive {
    /// `clamp(index, text)`: for an unknown index, the known indices that select the same part of the text.
    Clamp,
    /// `define(table, key, value)`: `rawset`, even on a sealed table.
    Define,
    Error,
    /// `integer(value)`: the value as a position in a list.
    Integer,
    /// `is_float(number)`.
    IsFloat,
    /// `is_known(value)`: false for an unknown number.
    IsKnown,
    /// `keys(table)`: a list of the keys that hold something on some path.
    Keys,
    /// `metamethods(value)`: its table of metamethods, or nil.
    Metamethods,
    /// `native(function, ...)`: a call of a function of `native.lua`, in the real sandbox.
    Native,
    /// `new_sealed(metamethods)`: a table that stands for one of the sandbox's own, such as `_G`.
    NewSealed,
    RawEqual,
    RawGet,
    RawLength,
    RawSet,
    /// `refuse(what)`: ends the present paths, as not modelled.
    Refuse,
    Select,
    /// `set_metamethods(table, metamethods)`.
    SetMetamethods,
    Type,
    /// `unpack(list, first, last)`, with all three given.
    Unpack,
}

impl Primitive {
    pub(crate) const NAMED: [(&str, Self); 19] = [
        ("clamp", Self::Clamp),
        ("define", Self::Define),
        ("error", Self::Error),
        ("integer", Self::Integer),
        ("is_float", Self::IsFloat),
        ("is_known", Self::IsKnown),
        ("keys", Self::Keys),
        ("metamethods", Self::Metamethods),
        ("native", Self::Native),
        ("new_sealed", Self::NewSealed),
        ("rawequal", Self::RawEqual),
        ("rawget", Self::RawGet),
        ("rawlen", Self::RawLength),
        ("rawset", Self::RawSet),
        ("refuse", Self::Refuse),
        ("select", Self::Select),
        ("set_metamethods", Self::SetMetamethods),
        ("type", Self::Type),
        ("unpack", Self::Unpack),
    ];

    /// How many of its first arguments it looks into. It is run once for each value that those can have. The
    /// others it only hands on, so they may stay choices.
    pub(crate) fn inspected_arguments(self) -> usize {
        match self {
            Self::NewSealed => 0,
            Self::Clamp | Self::RawEqual => 2,
            Self::Unpack => 3,
            _ => 1,
        }
    }
}

/// A method of the agent. Its name is part of it, since `agent.colour` and `agent.color` are two functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Method(u8);

/// What a method of the agent does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Walk,
    Wait,
    Sweep,
    Loop,
    Level,
    Kappa,
    Distance,
    Offset,
    Cycle,
    Colour,
    QuickColour,
    Label,
    Port,
    PositionBit,
    PathEnd,
}

const METHODS: [(&str, Purpose); 17] = [
    ("walk", Purpose::Walk),
    ("wait", Purpose::Wait),
    ("sweep", Purpose::Sweep),
    ("loop", Purpose::Loop),
    ("level", Purpose::Level),
    ("kappa", Purpose::Kappa),
    ("distance", Purpose::Distance),
    ("offset", Purpose::Offset),
    ("cycle", Purpose::Cycle),
    ("colour", Purpose::Colour),
    ("color", Purpose::Colour),
    ("quick_colour", Purpose::QuickColour),
    ("quick_color", Purpose::QuickColour),
    ("label", Purpose::Label),
    ("port", Purpose::Port),
    ("position_bit", Purpose::PositionBit),
    ("path_end", Purpose::PathEnd),
];

impl Method {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..METHODS.len() as u8).map(Self)
    }

    pub(crate) fn name(self) -> &'static str {
        METHODS[usize::from(self.0)].0
    }

    pub(crate) fn purpose(self) -> Purpose {
        METHODS[usize::from(self.0)].1
    }
}
