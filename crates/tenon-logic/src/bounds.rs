//! Interval arithmetic.

use crate::division::floor_div;

/// An inclusive range of integers; `None` is unbounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub low: Option<i64>,
    pub high: Option<i64>,
}

fn both(a: Option<i64>, b: Option<i64>, combine: impl Fn(i64, i64) -> Option<i64>) -> Option<i64> {
    combine(a?, b?)
}

fn either(a: Option<i64>, b: Option<i64>, combine: impl Fn(i64, i64) -> i64) -> Option<i64> {
    both(a, b, |a, b| Some(combine(a, b))).or(a).or(b)
}

impl Bounds {
    pub fn exactly(value: i64) -> Bounds {
        Bounds { low: Some(value), high: Some(value) }
    }

    pub fn at_least(self, value: i64) -> bool {
        self.low.is_some_and(|low| low >= value)
    }

    pub fn at_most(self, value: i64) -> bool {
        self.high.is_some_and(|high| high <= value)
    }

    pub(crate) fn intersect(self, other: Bounds) -> Bounds {
        Bounds {
            low: either(self.low, other.low, i64::max),
            high: either(self.high, other.high, i64::min),
        }
    }

    pub(crate) fn union(self, other: Bounds) -> Bounds {
        Bounds { low: self.min(other).low, high: self.max(other).high }
    }

    pub(crate) fn min(self, other: Bounds) -> Bounds {
        Bounds {
            low: both(self.low, other.low, |a, b| Some(a.min(b))),
            high: either(self.high, other.high, i64::min),
        }
    }

    pub(crate) fn max(self, other: Bounds) -> Bounds {
        Bounds {
            low: either(self.low, other.low, i64::max),
            high: both(self.high, other.high, |a, b| Some(a.max(b))),
        }
    }

    pub(crate) fn add(self, other: Bounds) -> Bounds {
        Bounds {
            low: both(self.low, other.low, i64::checked_add),
            high: both(self.high, other.high, i64::checked_add),
        }
    }

    pub(crate) fn scale(self, by: i64) -> Bounds {
        let [low, high] = [self.low, self.high].map(|end| end?.checked_mul(by));
        if by < 0 { Bounds { low: high, high: low } } else { Bounds { low, high } }
    }

    pub(crate) fn mul(self, other: Bounds) -> Bounds {
        if !(self.at_least(0) && other.at_least(0)) {
            return Bounds::default();
        }
        let low = both(self.low, other.low, i64::checked_mul).or(Some(0));
        Bounds { low, high: both(self.high, other.high, i64::checked_mul) }
    }

    pub(crate) fn div(self, divisor: Bounds) -> Bounds {
        if !divisor.at_least(1) {
            return Bounds::default();
        }
        let by_greatest =
            |end: i64| divisor.high.map_or(Some(-i64::from(end < 0)), |high| floor_div(end, high));
        let by_least = |end: i64| floor_div(end, divisor.low?);
        Bounds {
            low: self.low.and_then(|low| if low >= 0 { by_greatest(low) } else { by_least(low) }),
            high: self
                .high
                .and_then(|high| if high >= 0 { by_least(high) } else { by_greatest(high) }),
        }
    }
}
