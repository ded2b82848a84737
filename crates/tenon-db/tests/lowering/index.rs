//! Which statements matter for which names.

use tenon_db::hir::{Name, ScopeIndex};

use crate::{body, lower};

fn with_index<T>(text: &str, key: &str, read: impl Fn(&ScopeIndex) -> T) -> T {
    read(body(&lower(text), key).index.as_ref().unwrap())
}

fn sorted(words: impl Iterator<Item = String>) -> String {
    let mut words: Vec<_> = words.collect();
    words.sort();
    words.join(" ")
}

fn positions<'a>(map: impl IntoIterator<Item = (&'a Name, &'a Vec<u32>)>) -> String {
    sorted(map.into_iter().map(|(name, positions)| format!("{name}{positions:?}")))
}

#[test]
fn binders() {
    let text = "
'doc'
import a.b, c.d as e
bare: int
f, [g, *h] = f = [(i := local) for local in x], lambda: (hidden := 1)
try:
    from m import *
    for f in x: del a
except E as j:
    with x as k: l += 1
match x:
    case [m, *n] | {1: m, **o} | P(q=_) as p: pass
class Q:
    inner = 1
";
    let expected = "Q[5] a[0, 3] e[0] f[2, 3] g[2] h[2] i[2] j[3] k[3] l[3] m[4] n[4] o[4] p[4]";
    assert_eq!(with_index(text, "", |index| positions(&index.binders)), expected);
    assert_eq!(with_index(text, "", |index| index.stars.clone()), [3]);
    assert_eq!(with_index(text, "Q", |index| positions(&index.binders)), "inner[0]");
}

#[test]
fn mutators() {
    let text = "
a.x[0] = b[0] = 1
del a.y
c.group().add(d)
setattr(e, name, 1)
@f.register('x')
@g.register
@plain(1)
def h(): a.z = 1
print(i.pop())
make().run()
";
    assert_eq!(
        with_index(text, "", |index| positions(&index.mutators)),
        "a[0, 1] b[0] c[2] e[3] f[4] g[4]"
    );
}

#[test]
fn what_functions_do_to_the_module() {
    let text = "
def f(param):
    global assigned, read, emptied
    assigned = read
    local = []
    param.append(local.pop(), table[0].pop(), fixed.get(1), emptied.clear())
    def g():
        local.append(1)
        config.depth = 2
class A:
    shadowed = []
    def m(self): shadowed.append(1)
";
    let names = |set: &rustc_hash::FxHashSet<Name>| sorted(set.iter().map(Name::to_string));
    assert_eq!(with_index(text, "", |index| names(&index.rebound_by_functions)), "assigned");
    assert_eq!(
        with_index(text, "", |index| names(&index.mutated_by_functions)),
        "config emptied shadowed table"
    );
}

#[test]
fn changed_fields() {
    let text = "
class A:
    def __init__(self): self.built = 1
    def f(me, other):
        me.a = me.a = me.b[0][1] = other.c = me.layer.weight = 1
        del me.d
        me.e[0].append(me.layer.items.pop(), me.read.get(1))
        setattr(me, 'g', 1)
        def inner(): me.h += 1
        def unrelated(me): me.i = 1
    @staticmethod
    def s(x): x.j = 1
";
    let fields = |index: &ScopeIndex| {
        sorted(index.changed_fields.iter().map(|(method, field)| format!("{method}.{field}")))
    };
    assert_eq!(with_index(text, "A", fields), "f.a f.b f.d f.e f.g f.h");
}
