//! The names that symbols have of themselves.

use tenon_domain::state::Label;
use tenon_domain::value::Base;
use tenon_logic::{Int, Var};

use crate::Machine;
impl Machine<'_> {
    /// A number, or a variable's own name.
    pub fn plain_name(&self, term: &Int) -> Option<String> {
        let own = || self.label_name(term.as_var()?).filter(|name| name.len() <= 64);
        term.as_constant().map(|value| value.to_string()).or_else(own)
    }

    /// The expression that a variable stands for, such as `x.shape[0]`.
    pub fn label_name(&self, var: Var) -> Option<String> {
        match &self.symbols.get(var)?.label {
            Label::Text(own) if own.contains(' ') && !own.ends_with(')') => {
                Some(format!("({own})"))
            }
            Label::Text(own) => Some(own.to_string()),
            Label::Rank(base) => base
                .owner
                .as_ref()
                .map(|owner| format!("{owner}.ndim"))
                .or_else(|| Some(format!("len({})", base.label.as_ref()?))),
            Label::Size(base, position) => self
                .run_name(base, &Int::ZERO, &base.rank.into())
                .zip(position.as_constant())
                .map(|(shape, at)| format!("{shape}[{at}]")),
            Label::Product(base, start, len) => {
                Some(format!("prod({})", self.run_name(base, start, len)?))
            }
            Label::None | Label::Test(..) => None,
        }
    }

    /// `batch`, or `x.shape[:-1]`.
    pub fn run_name(&self, base: &Base, start: &Int, len: &Int) -> Option<String> {
        let (front, back) =
            (self.constant(start)?, self.constant(&(&(start + len) - &base.rank.into()))?);
        let whole = base
            .label
            .as_ref()
            .map(ToString::to_string)
            .or_else(|| Some(format!("{}.shape", base.owner.as_ref()?)))?;
        let bound = |bound: i64| if bound == 0 { String::new() } else { bound.to_string() };
        Some(if (front, back) == (0, 0) {
            whole
        } else {
            format!("{whole}[{}:{}]", bound(front), bound(back))
        })
    }
}
