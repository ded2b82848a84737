//! Element types and their promotion.

use crate::value::{Library, Promotion};
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DTypeKind {
    Bool,
    Unsigned,
    Signed,
    Float,
    Complex,
}

impl DTypeKind {
    /// Orders kinds as promotion does, with the two integer kinds level.
    pub fn category(self) -> u8 {
        match self {
            DTypeKind::Bool => 0,
            DTypeKind::Unsigned | DTypeKind::Signed => 1,
            DTypeKind::Float => 2,
            DTypeKind::Complex => 3,
        }
    }

    pub fn name(self) -> &'static str {
        ["bool", "int", "float", "complex"][usize::from(self.category())]
    }
}

/// An index into [`TABLE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DType(u8);

/// Name, kind and bits; for a complex type, the bits of one part. With no bits, only the kind is
/// known.
const TABLE: [(&str, DTypeKind, u8); 20] = [
    ("an unsigned dtype", DTypeKind::Unsigned, 0),
    ("an integer dtype", DTypeKind::Signed, 0),
    ("a floating dtype", DTypeKind::Float, 0),
    ("a complex dtype", DTypeKind::Complex, 0),
    ("bool", DTypeKind::Bool, 8),
    ("uint8", DTypeKind::Unsigned, 8),
    ("uint16", DTypeKind::Unsigned, 16),
    ("uint32", DTypeKind::Unsigned, 32),
    ("uint64", DTypeKind::Unsigned, 64),
    ("int8", DTypeKind::Signed, 8),
    ("int16", DTypeKind::Signed, 16),
    ("int32", DTypeKind::Signed, 32),
    ("int64", DTypeKind::Signed, 64),
    ("float16", DTypeKind::Float, 16),
    ("bfloat16", DTypeKind::Float, 16),
    ("float32", DTypeKind::Float, 32),
    ("float64", DTypeKind::Float, 64),
    ("complex32", DTypeKind::Complex, 16),
    ("complex64", DTypeKind::Complex, 32),
    ("complex128", DTypeKind::Complex, 64),
];

impl DType {
    pub fn named(name: &str) -> Option<DType> {
        TABLE.iter().position(|row| row.0 == name).map(|index| DType(index as u8))
    }

    fn of(kind: DTypeKind, bits: u8) -> Option<DType> {
        TABLE.iter().position(|row| (row.1, row.2) == (kind, bits)).map(|index| DType(index as u8))
    }

    pub fn any_of(kind: DTypeKind) -> Option<DType> {
        DType::of(kind, if kind == DTypeKind::Bool { 8 } else { 0 })
    }

    pub fn is_exact(self) -> bool {
        self.bits() > 0
    }

    pub fn exact_name(self) -> Option<&'static str> {
        self.is_exact().then(|| self.name())
    }

    /// `None` where that depends on what is not known of them.
    pub fn equals(self, other: DType) -> Option<bool> {
        let exact = self.is_exact() && other.is_exact();
        (exact || self.kind().category() != other.kind().category()).then_some(self == other)
    }

    /// What either of the two is.
    pub fn join(self, other: DType) -> Option<DType> {
        if self == other {
            Some(self)
        } else {
            DType::any_of(self.kind()).filter(|_| self.kind() == other.kind())
        }
    }

    /// What a library makes of a Python number of this kind.
    pub fn default_for(kind: DTypeKind, library: Library) -> Option<DType> {
        match kind.category() {
            0 => DType::of(kind, 8),
            category => library.number_dtypes[usize::from(category) - 1],
        }
    }

    pub fn name(self) -> &'static str {
        TABLE[usize::from(self.0)].0
    }

    pub fn kind(self) -> DTypeKind {
        TABLE[usize::from(self.0)].1
    }

    fn bits(self) -> u8 {
        TABLE[usize::from(self.0)].2
    }

    pub fn promote(self, other: DType, library: Library) -> Option<DType> {
        use DTypeKind::*;
        let (low, high) = if self.kind() <= other.kind() { (self, other) } else { (other, self) };
        let widest = low.bits().max(high.bits());
        match (low.kind(), high.kind()) {
            _ if low == high => Some(high),
            (Bool, _) => Some(high),
            (Unsigned | Signed, Float | Complex) if library.promotion == Promotion::Categories => {
                Some(high)
            }
            (Unsigned, Signed) if library.promotion == Promotion::Lossless && !low.is_exact() => {
                None
            }
            (_, kind) if !low.is_exact() || !high.is_exact() => DType::any_of(kind),
            (Unsigned, Signed) => {
                DType::of(Signed, high.bits().max(2 * low.bits())).or(DType::of(Float, 64))
            }
            (Unsigned | Signed, Float | Complex) => {
                DType::of(high.kind(), high.bits().max(2 * low.bits()).min(64))
            }
            (Float, Float) if low.bits() == high.bits() => DType::of(Float, 32),
            (_, kind) => DType::of(kind, widest),
        }
    }

    /// Promotes with an operand that counts only if it is of a higher category, as a Python number
    /// does.
    pub fn promote_weakly(self, weak: DType, library: Library) -> Option<DType> {
        match (self.kind(), weak.kind()) {
            (strong, weak) if weak.category() <= strong.category() => Some(self),
            (DTypeKind::Float, _)
                if self.is_exact() && library.promotion == Promotion::Lossless
                    || self.name() == "bfloat16" =>
            {
                DType::of(DTypeKind::Complex, self.bits().max(32))
            }
            (DTypeKind::Float, _) => DType::of(DTypeKind::Complex, self.bits()),
            _ => Some(weak),
        }
    }
}
