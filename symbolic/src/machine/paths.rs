//! Paths part at an open condition, and join again.
//!
//! Each branch runs on the one heap. What it wrote is then noted and undone. At the join, a cell that
//! the branches left differently gets a choice, whose guards count from where they parted. So after
//! `if c then x = 1 else x = 2 end`, x is 1 under c and 2 under not c, however the `if` was reached.
//! A branch that jumps away waits at its target, and is joined there.

use super::state::{Exit, Flow, Machine, Mark, Path, Run, Target, Val, Values};
use crate::domain::{Answer, Domain, Number};
use crate::guard::Guard;
use crate::syntax::Tag;
use crate::value::{CellId, Epoch, Value};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

impl<D: Domain> Machine<'_, D> {
    /// Runs each case under its guard, and joins them. The guards exclude each other and cover all.
    pub(super) fn split<T>(
        &mut self,
        mut cases: Vec<(Guard, T)>,
        run: Run<Self, T, Values<D>, D>,
    ) -> Flow<Values<D>, D> {
        let before = self.guard();
        cases.retain(|(guard, _)| self.and(before, *guard) != Guard::FALSE);
        if cases.len() <= 1 {
            return cases.pop().map_or(Err(Exit::Gone), |(_, case)| run(self, case));
        }
        self.doubts += 1;
        self.spend(cases.len())?;
        let (mark, pose, line) = (self.mark(false), self.domain.pose(), self.line);
        let mut paths = Vec::new();
        for (guard, case) in cases {
            self.epoch += 1;
            let first = self.epoch;
            self.assume(guard);
            match run(self, case) {
                Ok(values) => paths.push(self.path_since(mark, first, values)?),
                Err(Exit::Jump(target, values)) => self.wait_at(target, values)?,
                Err(Exit::Gone) => {}
                Err(halt) => return Err(halt),
            }
            self.undo(mark);
            self.line = line;
            self.domain.resume(self.at(), &[(Guard::TRUE, pose)]);
        }
        self.join(mark, paths)
    }

    /// Runs `run` with true where the guard holds, and with false where not.
    pub(super) fn branch(
        &mut self,
        guard: Guard,
        run: Run<Self, bool, Values<D>, D>,
    ) -> Flow<Values<D>, D> {
        if !guard.is_open() {
            return run(self, guard == Guard::TRUE);
        }
        self.split(vec![(guard, true), (!guard, false)], run)
    }

    /// Runs `run` on each value that this one can be.
    pub(super) fn each(
        &mut self,
        value: Val<D>,
        run: Run<Self, Val<D>, Values<D>, D>,
    ) -> Flow<Values<D>, D> {
        match value {
            Value::Choice(cases) => self.split(cases.to_vec(), run),
            one => run(self, one),
        }
    }

    /// As [`Self::each`], for one result.
    pub(super) fn map(
        &mut self,
        value: Val<D>,
        run: Run<Self, Val<D>, Val<D>, D>,
    ) -> Flow<Val<D>, D> {
        let Value::Choice(cases) = value else { return run(self, value) };
        let values = self.split(cases.to_vec(), &mut |this, one| Ok(vec![run(this, one)?]))?;
        Ok(self.first(values))
    }

    /// Runs `run`, and joins the paths that finish it with those that jump to `tag`.
    pub(super) fn scope(
        &mut self,
        tag: Tag,
        keeps_locals: bool,
        run: impl FnOnce(&mut Self) -> Flow<(), D>,
    ) -> Flow<Values<D>, D> {
        let (index, mark) = (self.targets.len(), self.mark(keeps_locals));
        self.targets.push(Target { tag, mark, arrived: Vec::new() });
        let flow = match run(self) {
            Ok(()) => Ok(Vec::new()),
            Err(Exit::Jump(target, values)) if target == index => Ok(values),
            Err(exit) => Err(exit),
        };
        let mut paths = self.targets.pop().map(|target| target.arrived).unwrap_or_default();
        if paths.is_empty() {
            return flow;
        }
        self.waiting -= paths.len();
        match flow {
            Ok(values) => paths.push(self.path_since(mark, mark.epoch, values)?),
            Err(Exit::Jump(target, values)) => self.wait_at(target, values)?,
            Err(Exit::Gone) => {}
            Err(halt) => return Err(halt),
        }
        self.undo(mark);
        self.join(mark, paths)
    }

    fn mark(&self, keeps_locals: bool) -> Mark {
        Mark {
            trail: self.trail.len(),
            assumed: self.assumed.len(),
            cells: self.cells.len(),
            epoch: self.epoch,
            waiting: self.waiting,
            keeps_locals,
        }
    }

    fn assume(&mut self, guard: Guard) {
        let all = self.and(self.guard(), guard);
        self.assumed.push((guard, all));
    }

    fn undo(&mut self, mark: Mark) {
        for (cell, old) in self.trail.drain(mark.trail..).rev() {
            self.cells[cell].value = old;
        }
        self.assumed.truncate(mark.assumed);
    }

    fn wait_at(&mut self, target: usize, values: Values<D>) -> Flow<(), D> {
        let mark = self.targets[target].mark;
        let path = self.path_since(mark, mark.epoch, values)?;
        self.targets[target].arrived.push(path);
        self.waiting += 1;
        Ok(())
    }

    fn path_since(
        &mut self,
        mark: Mark,
        first: Epoch,
        values: Values<D>,
    ) -> Flow<Path<D::Unknown>, D> {
        self.spend((self.trail.len() - mark.trail + self.assumed.len() - mark.assumed) / 8)?;
        let mut guard = Guard::TRUE;
        for place in mark.assumed..self.assumed.len() {
            guard = self.and(guard, self.assumed[place].0);
        }
        let is_live =
            |&cell: &CellId| cell < mark.cells || mark.keeps_locals || !self.cells[cell].is_private;
        let written = self.trail[mark.trail..].iter().map(|&(cell, _)| cell);
        let mut cells: Vec<_> = written.filter(is_live).collect();
        cells.sort_unstable();
        cells.dedup();
        let writes = cells.into_iter().map(|cell| (cell, self.read(cell))).collect();
        Ok(Path { guard, writes, epochs: first..=self.epoch, pose: self.domain.pose(), values })
    }

    /// Goes on with all these paths at once. The heap is as it was at the mark.
    fn join(&mut self, mark: Mark, mut paths: Vec<Path<D::Unknown>>) -> Flow<Values<D>, D> {
        self.epoch += 1;
        if paths.is_empty() {
            return Err(Exit::Gone);
        }
        // Paths that failed need not be kept out, as nothing that is said of them counts.
        if self.waiting > mark.waiting {
            let any = paths.iter().rfold(Guard::FALSE, |any, path| self.or(path.guard, any));
            self.assume(any);
        }
        match &mut paths[..] {
            [only] => only.guard = Guard::TRUE,
            [one, other] => other.guard = !one.guard,
            _ => {}
        }
        let poses: Vec<_> = paths.iter().map(|path| (path.guard, path.pose)).collect();
        self.domain.resume(self.at(), &poses);

        let mut written = BTreeMap::<CellId, Vec<Option<Val<D>>>>::new();
        let count = paths.len();
        for (place, path) in paths.iter_mut().enumerate() {
            for (cell, value) in path.writes.drain(..) {
                written.entry(cell).or_insert_with(|| vec![None; count])[place] = Some(value);
            }
        }
        for (cell, values) in written {
            let (born, old) = (self.cells[cell].born, self.read(cell));
            let cases = paths.iter().zip(values);
            let cases = cases.filter(|(path, _)| born <= mark.epoch || path.epochs.contains(&born));
            let cases = cases.map(|(path, new)| (path.guard, new.unwrap_or_else(|| old.clone())));
            let value = self.merged(cases.collect())?;
            self.write(cell, value);
        }
        let length = paths.iter().map(|path| path.values.len()).max().unwrap_or(0);
        let column = |place: usize| {
            let value = |path: &Path<_>| path.values.get(place).cloned().unwrap_or(Value::Absent);
            paths.iter().map(|path| (path.guard, value(path))).collect()
        };
        (0..length).map(|place| self.merged(column(place))).collect()
    }

    fn merged(&mut self, cases: Vec<(Guard, Val<D>)>) -> Flow<Val<D>, D> {
        let size = |value: &Val<D>| if let Value::Choice(inner) = value { inner.len() } else { 1 };
        self.spend(cases.iter().map(|(_, value)| size(value)).sum())?;
        Ok(self.choice(cases))
    }

    /// One value for several cases.
    pub(super) fn choice(&mut self, cases: Vec<(Guard, Val<D>)>) -> Val<D> {
        if cases.windows(2).all(|two| two[0].1.is(&two[1].1)) {
            return cases.into_iter().next().map_or(Value::Nil, |(_, value)| value);
        }
        let mut distinct = Vec::<(Guard, Val<D>)>::new();
        let mut places = FxHashMap::default();
        // From the last, so that the guards of a loop's exits fold up as they were made.
        for (outer, value) in cases.into_iter().rev() {
            for (inner, value) in value.cases() {
                let guard = self.and(outer, inner);
                if guard == Guard::FALSE {
                    continue;
                }
                let place = match value.key() {
                    Some(key) => *places.entry(key).or_insert(distinct.len()),
                    None => {
                        distinct.iter().position(|(_, v)| *v == value).unwrap_or(distinct.len())
                    }
                };
                match distinct.get_mut(place) {
                    Some((any, _)) => *any = self.or(guard, *any),
                    None => distinct.push((guard, value)),
                }
            }
        }
        distinct.reverse();
        self.merge_numbers(&mut distinct);
        match &mut distinct[..] {
            [] => Value::Nil,
            [(_, only)] => only.clone(),
            [(Guard::TRUE, always), _] => always.clone(),
            [(first, _), (second, _)] => {
                *second = !*first;
                Value::Choice(distinct.into())
            }
            _ => Value::Choice(distinct.into()),
        }
    }

    fn merge_numbers(&mut self, cases: &mut Vec<(Guard, Val<D>)>) {
        let number = |(guard, value): &(Guard, Val<D>)| match value {
            Value::Number(Number::Float(_)) => None,
            Value::Number(number) => Some((*guard, number.clone())),
            _ => None,
        };
        let numbers: Vec<_> = cases.iter().filter_map(number).collect();
        if numbers.len() < 2 {
            return;
        }
        if let Some(merged) = self.domain.merge(&numbers) {
            cases.retain(|case| number(case).is_none());
            let other = cases.iter().fold(Guard::FALSE, |any, (guard, _)| self.or(any, *guard));
            cases.push((!other, Value::Number(Number::Unknown(merged))));
        }
    }

    pub(super) fn answered(&mut self, answer: Answer<D::Unknown>) -> Val<D> {
        match answer {
            Answer::Nil => Value::Nil,
            Answer::Number(number) => Value::Number(number),
            Answer::Cases(cases) => {
                let cases = cases.into_iter().map(|(guard, one)| (guard, self.answered(one)));
                let cases = cases.collect();
                self.choice(cases)
            }
        }
    }

    /// The value with nil for no value.
    pub(super) fn present(&mut self, value: Val<D>) -> Val<D> {
        let fill = |(guard, one): &(Guard, Val<D>)| {
            (*guard, if *one == Value::Absent { Value::Nil } else { one.clone() })
        };
        match value {
            Value::Absent => Value::Nil,
            Value::Choice(cases) if cases.iter().any(|(_, one)| *one == Value::Absent) => {
                self.choice(cases.iter().map(fill).collect())
            }
            value => value,
        }
    }

    pub(super) fn first(&mut self, values: Values<D>) -> Val<D> {
        self.present(values.into_iter().next().unwrap_or(Value::Nil))
    }

    /// When the value is one of which `test` holds.
    pub(super) fn when(&mut self, value: &Val<D>, test: impl Fn(&Val<D>) -> bool) -> Guard {
        let Value::Choice(cases) = value else { return test(value).into() };
        let is_usual = 2 * cases.iter().filter(|(_, one)| test(one)).count() > cases.len();
        let rare = cases.iter().filter(|(_, one)| test(one) != is_usual);
        let any = rare.rfold(Guard::FALSE, |any, (guard, _)| self.or(*guard, any));
        if is_usual { !any } else { any }
    }

    pub(super) fn when_true(&mut self, value: &Val<D>) -> Guard {
        !self.when(value, |one| matches!(one, Value::Nil | Value::Absent | Value::Boolean(false)))
    }

    /// The value without the cases of which `test` fails, on paths that have none of them.
    pub(super) fn narrowed(&mut self, value: &Val<D>, test: impl Fn(&Val<D>) -> bool) -> Val<D> {
        self.choice(value.cases().into_iter().filter(|(_, one)| test(one)).collect())
    }
}
