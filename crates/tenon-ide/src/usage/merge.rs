//! What the calls of a function have in common.

use tenon_infer::{Axis, Call, Dim, FunctionUse, Given};

use super::comments::is_name;

/// Empty if there are no calls.
pub(super) fn common<'a>(calls: impl Iterator<Item = &'a Call>) -> FunctionUse {
    let (calls, mut groups) = (Vec::from_iter(calls), Groups::default());
    let Some(first) = calls.first() else { return Vec::new() };
    let parameter = |(name, _): &(_, _)| {
        let passed = calls.iter().enumerate().filter_map(|(number, call)| {
            Some((number, &call.arguments.iter().find(|(it, _)| it == name)?.1))
        });
        (*name, groups.merge(&passed.collect::<Vec<_>>()))
    };
    first.arguments.iter().map(parameter).collect()
}

/// The axes so far: the sizes that each has from call to call, and where it is in its array.
#[derive(Default)]
struct Groups(Vec<(Column, Position)>);

/// The size of an axis, by the number of each call that passes its array.
type Column = Vec<(usize, Dim)>;

#[derive(Clone, Copy, PartialEq)]
struct Position {
    index: usize,
    is_last: bool,
    /// How many axes came before its array.
    array: usize,
}

impl Groups {
    fn merge(&mut self, passed: &[(usize, &Given<Dim>)]) -> Given<Axis> {
        let all: Vec<_> = passed.iter().map(|(_, given)| *given).collect();
        let has_unknown = all.contains(&&Given::Unknown);
        let is_array = |given: &&Given<Dim>| matches!(given, Given::Array { .. });
        let known: Vec<_> = match all.iter().any(is_array) {
            // An unknown argument is taken to be like the others, and `None` has a branch of its
            // own.
            true => all
                .iter()
                .copied()
                .filter(|it| !matches!(it, Given::Unknown | Given::None))
                .collect(),
            // Another run gives the branches that such a call may take.
            false if all.iter().any(|it| matches!(it, Given::Bool(_) | Given::Str(_))) => {
                all.iter().copied().filter(|it| **it != Given::Unknown).collect()
            }
            false => all.to_vec(),
        };
        let outline = |given: &Given<Dim>| match given.map(&mut |_| ()) {
            Given::Array { library, sizes, .. } => Given::Array { library, dtype: None, sizes },
            Given::Tuple(items) | Given::List(items) => {
                Given::Tuple(vec![Given::Unknown; items.len()])
            }
            other => other,
        };
        let Some(&first) =
            known.first().filter(|it| known.iter().all(|other| outline(other) == outline(it)))
        else {
            return Given::Unknown;
        };
        let numbered = || passed.iter().filter(|(_, given)| known.contains(given));
        let mut item = |index: usize| {
            self.merge(&Vec::from_iter(numbered().map(|(call, it)| (*call, &items(it)[index]))))
        };
        match first {
            Given::Tuple(own) => Given::Tuple((0..own.len()).map(&mut item).collect()),
            Given::List(own) => Given::List((0..own.len()).map(&mut item).collect()),
            Given::Int(size) => {
                let number = number(size).filter(|_| known.iter().all(|it| *it == first));
                Given::Int(Axis { number, ..Axis::default() })
            }
            Given::Array { library, dtype, sizes: own } => {
                let array = self.0.len();
                let axis = |index: usize| {
                    let column =
                        numbered().map(|(call, it)| (*call, sizes(it)[index].clone())).collect();
                    let axis = self
                        .axis(column, Position { index, is_last: index + 1 == own.len(), array });
                    Axis { number: axis.number.filter(|_| !has_unknown), ..axis }
                };
                let is_shared = |it: &&Given<Dim>| matches!(it, Given::Array { dtype: other, .. } if other == dtype);
                let dtype = dtype.filter(|_| known.iter().all(is_shared));
                Given::Array { library: *library, dtype, sizes: (0..own.len()).map(axis).collect() }
            }
            option => option.map(&mut |_| Axis::default()),
        }
    }

    /// Two numbers may be equal by chance, so those count only in like places of different arrays.
    ///
    /// An array that only some calls pass shares an axis with an earlier one if it does in those.
    fn axis(&mut self, column: Column, here: Position) -> Axis {
        let told = || column.iter().filter(|(_, size)| *size != Dim::Unknown);
        let is_same = |(other, there): &(Column, Position)| {
            let is_alike = there.array != here.array
                && (there.index == here.index || there.is_last && here.is_last);
            column.iter().all(|size| other.contains(size))
                && told().next().is_some()
                && (is_alike || told().all(|(_, size)| number(size).is_none()))
        };
        let sizes = || column.iter().map(|(_, size)| size);
        let agreed = sizes().next().filter(|first| sizes().all(|it| it == *first));
        let mut names = sizes().map(Dim::to_string).filter(|it| is_name(it));
        let name = names.next().filter(|first| names.all(|it| it == *first));
        let (number, group) = (agreed.and_then(number), self.0.iter().position(is_same));
        let group = group.unwrap_or(self.0.len());
        self.0.push((column.clone(), here));
        Axis { group: Some(group), number, name }
    }
}

fn number(size: &Dim) -> Option<i64> {
    if let Dim::Fixed(number) = size { Some(*number) } else { None }
}

fn items(given: &Given<Dim>) -> &[Given<Dim>] {
    if let Given::Tuple(items) | Given::List(items) = given { items } else { &[] }
}

fn sizes(given: &Given<Dim>) -> &[Dim] {
    if let Given::Array { sizes, .. } = given { sizes } else { &[] }
}

/// `first`, with the arguments that it does not know, and the names, of `second`.
pub(super) fn completed(mut first: FunctionUse, mut second: FunctionUse) -> FunctionUse {
    let mut groups = 0;
    for (_, given) in &first {
        given.map(&mut |axis| groups = groups.max(axis.group.map_or(0, |it| it + 1)));
    }
    for (_, given) in &mut second {
        *given =
            given.map(&mut |it| Axis { group: it.group.map(|group| group + groups), ..it.clone() });
    }
    for (name, other) in second {
        match (first.iter_mut().find(|(it, _)| *it == name).map(|(_, it)| it), other) {
            (None, other) => first.push((name, other)),
            (Some(own @ Given::Unknown), other @ Given::Array { .. }) => *own = other,
            (Some(Given::Array { sizes, .. }), Given::Array { sizes: others, .. })
                if sizes.len() == others.len() =>
            {
                for (axis, other) in sizes.iter_mut().zip(others) {
                    axis.group = other.group.filter(|_| other.name.is_some()).or(axis.group);
                    axis.name = other.name.or(axis.name.take());
                }
            }
            _ => {}
        }
    }
    first
}
