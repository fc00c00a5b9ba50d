//! The walks of all roles that a search has needed so far.
//!
//! A *role* says which agent walks, which way it faces, and perhaps its level. For each role the script is *read*, that
//! is, executed symbolically, which gives a `Walk` with the legs of all cases. A *model* is an assignment from the SAT
//! solver: it proposes labels, ports, colours and a delay.
//!
//! A search begins with the cheapest reading that may do: no level is fixed, and a phase is read for a few thousand
//! moves. Where a model shows that this was too little, the walk is read again. Clauses from the earlier reading stay
//! true, because the later one makes the same legs and only goes further.

use super::agent::Role;
use super::walk::{Script, Walk};
use crate::error::Result;
use crate::symbolic::logic::Model;
use crate::symbolic::unknowns::UnknownLine;
use itertools::Itertools;
use linemeet_core::{Level, Threshold};
use rustc_hash::FxHashMap;

/// A phase is first read for so many moves, or for the second number where a test forces sizes small.
const FIRST_MOVES: u64 = 1 << 13;
const SMALL_FIRST_MOVES: u64 = 2;
/// Each time that this is too few, it is read for so many times as many.
const GROWTH: u64 = 4;
/// The most moves in a phase, and legs in an unrolled walk.
pub const MAX_LEGS: u64 = 1 << 21;

/// A script, and what has been read of it.
pub struct Walks {
    pub script: Script,
    by_role: FxHashMap<Role, Walk>,
    /// Whether the script has asked for the level, so that roles fix it.
    needs_level: bool,
    /// For the roles that were read again, the most phases that an earlier reading had.
    earlier_phases: FxHashMap<Role, usize>,
}

impl Walks {
    pub fn new(script: Script) -> Self {
        Self {
            script,
            by_role: FxHashMap::default(),
            needs_level: false,
            earlier_phases: FxHashMap::default(),
        }
    }

    /// The role of the early or the late agent in a model.
    pub fn role_in(&self, line: &mut UnknownLine<'_>, agent: usize, model: &mut Model) -> Role {
        let is_flipped = line.is_flipped(line.starts()[agent]);
        let direction = if line.formula.holds(is_flipped, model) { -1 } else { 1 };
        if !self.needs_level {
            return Role { agent, direction, level: None };
        }
        let level = (1..).map_while(|level| Level::new(level).ok()).find(|&level| {
            let has_level = line.has_level(agent, level);
            line.formula.holds(has_level, model)
        });
        Role { agent, direction, level }
    }

    /// The roles that have a walk, in a fixed order.
    pub fn roles(&self) -> Vec<Role> {
        self.by_role.keys().copied().sorted().collect()
    }

    /// The walk of a role that has one.
    pub fn of(&self, role: Role) -> &Walk {
        &self.by_role[&role]
    }

    /// Returns the walks of these roles, which must differ, and the script with which to read them further. A role that
    /// has no walk yet gets an empty one.
    pub fn open<const ROLES: usize>(
        &mut self,
        line: &mut UnknownLine<'_>,
        roles: [Role; ROLES],
    ) -> ([&mut Walk; ROLES], &Script) {
        let moves =
            line.space.limits.thresholds.pick(Threshold::Folds, FIRST_MOVES, SMALL_FIRST_MOVES);
        for role in roles {
            self.by_role.entry(role).or_insert_with(|| Walk::new(line, role, moves));
        }
        let walks = self.by_role.get_disjoint_mut(roles.each_ref());
        (walks.map(|walk| walk.expect("each role was just given a walk")), &self.script)
    }

    /// Arranges for a walk that ended too soon to get further. False if nothing more can be done.
    pub fn widen(&mut self, line: &mut UnknownLine<'_>, role: Role) -> bool {
        let walk = self.of(role);
        if walk.lacks_level {
            let is_news = !self.needs_level;
            self.needs_level = true;
            return is_news;
        }
        let moves = GROWTH * walk.max_moves;
        if moves > MAX_LEGS {
            return false;
        }
        self.restart(line, role, moves);
        true
    }

    /// Drops what was read for a role. From now on its phases are read for so many moves.
    pub fn restart(&mut self, line: &mut UnknownLine<'_>, role: Role, moves: u64) {
        if let Some(old) = self.by_role.insert(role, Walk::new(line, role, moves)) {
            let most = self.earlier_phases.entry(role).or_default();
            *most = old.phases.len().max(*most);
        }
    }

    /// Reads as many phases for a role as any earlier reading had, since clauses may rest on those.
    pub fn catch_up(&mut self, line: &mut UnknownLine<'_>, role: Role) -> Result<()> {
        let phases = self.earlier_phases.get(&role).copied().unwrap_or(0);
        let ([walk], script) = self.open(line, [role]);
        while walk.phases.len() < phases {
            walk.extend(line, script)?;
        }
        Ok(())
    }
}
