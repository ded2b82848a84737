//! Broadcasting two shapes, whose ranks need not be known.

use tenon_domain::cost;
use tenon_domain::state::Label;
use tenon_domain::value::{Value, length};
use tenon_logic::{Int, Op, Pred};

use super::shape::{as_run, term};
use crate::{Eval, Machine, Message, Violation};

fn has_choice(size: &Int) -> bool {
    size.atoms().any(|atom| matches!(atom.op(), Some(Op::Ite(..))))
}

impl Machine<'_> {
    /// The shape that two shapes broadcast to, requiring that they do.
    pub(crate) fn broadcast(&mut self, first: &[Value], second: &[Value]) -> Eval<Vec<Value>> {
        let (mut a, mut b) = (self.settled(first), self.settled(second));
        if let Some(shape) = self.dominant(&a, &b).or_else(|| self.dominant(&b, &a)) {
            return Ok(shape);
        }
        let (mut sizes, mut goals, mut blamed) = (Vec::new(), Vec::new(), Vec::new());
        let front = loop {
            self.spend(cost::SIMPLIFY)?;
            let (Some(x), Some(y)) = (a.last().cloned(), b.last().cloned()) else {
                break if a.is_empty() { b } else { a };
            };
            if let Some(passed) =
                self.pass_ones(&mut a, &mut b).or_else(|| self.pass_ones(&mut b, &mut a))
            {
                sizes.extend(passed.into_iter().rev());
                continue;
            }
            if x.is_many() && y.is_many() {
                if x.same(&y) {
                    sizes.extend(a.pop().and(b.pop()));
                    continue;
                } else if self.shapes_equal(&a, &b).is_true() {
                    break a;
                } else if ![&a, &b]
                    .iter()
                    .all(|shape| self.proves(&Pred::at_least(&length(shape), &Int::ONE)))
                    || sizes.len() > 8
                    || (self.is_approximating()
                        && self.ends_anonymously(&a)
                        && self.ends_anonymously(&b))
                {
                    let len = self.state.facts.simplify(&length(&a).max(&length(&b)));
                    break vec![self.run_of_length(&len)];
                }
            }
            let ((p, p_hidden), (q, q_hidden)) =
                (self.last_or_one(&mut a), self.last_or_one(&mut b));
            let (s, t) = (term(&p), term(&q));
            let [same, s_is_one, t_is_one] = [(&s, &t), (&s, &Int::ONE), (&t, &Int::ONE)]
                .map(|(x, y)| self.simplify(&Pred::equal(x, y)));
            let goal = Pred::any([same.clone(), s_is_one.clone(), t_is_one.clone()]);
            if goal.is_false() && blamed.is_empty() {
                blamed = vec![p.clone(), q.clone()];
            }
            goals.push(goal);
            sizes.push(match () {
                () if same.is_true() || t_is_one.is_true() || s_is_one.is_false() => p,
                () if s_is_one.is_true() || t_is_one.is_false() => q,
                () if self.policy.assumes_no_stretching
                    && !same.is_false()
                    && !has_choice(&s)
                    && !has_choice(&t) =>
                {
                    self.assume(&same);
                    if p_hidden { q } else { p }
                }
                // An operand of unknown rank is not taken to stretch an axis that has a name.
                () if p_hidden != q_hidden
                    && !has_choice(if p_hidden { &t } else { &s })
                    && self.presume() =>
                {
                    let (hidden, named) = if p_hidden { (&s, q) } else { (&t, p) };
                    self.client.size_kept(self, &term(&named), hidden);
                    named
                }
                () if [&s, &t].iter().all(|size| self.proves(&Pred::at_least(size, &Int::ONE))) => {
                    Value::int(self.bounded(self.state.facts.simplify(&s.max(&t))))
                }
                () => Value::int(self.bounded(Int::ite(&s_is_one, &t, &s))),
            });
        };
        let goal = Pred::all(goals);
        if !goal.is_true() {
            let arguments =
                [vec![Value::tuple(first.to_vec()), Value::tuple(second.to_vec())], blamed]
                    .concat();
            let template = if arguments.len() > 2 {
                "cannot broadcast {} with {}: {} against {}"
            } else {
                "cannot broadcast {} with {}"
            };
            self.require(&goal, Violation::ShapeMismatch, Message::new(template, &arguments))?;
        }
        Ok(front.into_iter().chain(sizes.into_iter().rev()).collect())
    }

    /// For hints, a mask or a scale of unknown rank adds no axes to a whole batch.
    fn dominant(&self, ranked: &[Value], other: &[Value]) -> Option<Vec<Value>> {
        let is_whole = ranked.len() >= 3
            && ranked.iter().all(|size| matches!(size, Value::Int(it, _) if *it != Int::ONE));
        let is_open =
            other.iter().any(|size| as_run(size).is_some()) && other.len() <= ranked.len();
        (self.policy.assumes_no_stretching && is_whole && is_open).then(|| ranked.to_vec())
    }

    /// Takes a run of ones off the end of one shape, and gives the sizes of the other that it lines
    /// up with.
    fn pass_ones(&mut self, ones: &mut Vec<Value>, other: &mut Vec<Value>) -> Option<Vec<Value>> {
        let (.., len) = as_run(ones.last()?).filter(|(base, ..)| base.is_ones.get())?;
        let (total, cut) = (length(other), &length(other) - len);
        self.proves(&Pred::non_negative(&cut)).then_some(())?;
        let passed = self.slice_between(other, &cut, &total);
        *other = self.slice_between(other, &Int::ZERO, &cut);
        ones.pop();
        Some(passed)
    }

    /// Whether nothing has been learned of the last size, which is hidden in a run.
    fn ends_anonymously(&mut self, shape: &[Value]) -> bool {
        let last = self.peel(&mut shape.to_vec(), true).and_then(|size| term(&size).as_var());
        last.and_then(|var| self.symbols.get(var))
            .is_some_and(|symbol| matches!(symbol.label, Label::Size(..)))
    }

    /// Removes the last size, which is 1 where there is none. Tells whether it was hidden in a run.
    fn last_or_one(&mut self, shape: &mut Vec<Value>) -> (Value, bool) {
        let hidden = shape.last().is_some_and(|last| as_run(last).is_some());
        if let Some(size) = self.peel(shape, true) {
            return (size, hidden);
        }
        let len = length(shape);
        let any = self.simplify(&Pred::at_least(&len, &Int::ONE));
        let last = self.item_at(shape, &(&len + -1));
        let shorter = self.clamp(&(&len + -1), &len);
        *shape = self.slice_between(shape, &Int::ZERO, &shorter);
        (self.either(&any, &last, &Value::int(1)), hidden)
    }
}
