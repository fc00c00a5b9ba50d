//! The points of a script's `space`.

use linemeet_core::lua::{Domain, Script};
use linemeet_core::{Algorithm, Error, Param, Params, Result};
use num_bigint::BigUint;
use rand::Rng;
use rand::seq::IndexedRandom;
use std::collections::HashSet;
use std::ops::RangeInclusive;

/// The chance that a change is followed by another.
const ONE_MORE: f64 = 0.4;
/// The chance that a change moves letters alike in all words, which keeps their columns together.
const ALL_WORDS: f64 = 0.2;

pub(super) struct Candidates {
    domains: Vec<(String, Domain)>,
    /// The values of all lists of choices, which may be long, by the index of their parameter.
    choices: HashSet<(usize, String)>,
}

impl Candidates {
    /// The parameters that the user has given a value are left out.
    pub(super) fn of(script: &Script) -> Result<Self> {
        let fixed = script.params();
        let mut domains = script.space()?;
        domains.retain(|(name, _)| !fixed.contains_key(name));
        if domains.is_empty() {
            let problem = "every parameter of the space is given a value; leave one free";
            return Err(Error::Algorithm(format!("{}: {problem}", script.name())));
        }
        let mut choices = HashSet::new();
        for (index, (_, domain)) in domains.iter().enumerate() {
            if let Domain::Choices(listed) = domain {
                choices.extend(listed.iter().map(|choice| choice_key(index, choice)));
            }
        }
        Ok(Self { domains, choices })
    }

    pub(super) fn count(&self) -> BigUint {
        self.domains.iter().map(|(_, domain)| count(domain)).product()
    }

    /// Each `index` below the count gives another candidate.
    pub(super) fn nth(&self, mut index: u64) -> Params {
        self.each(|domain| {
            let count = u64::try_from(count(domain)).unwrap_or(u64::MAX);
            let own = index % count;
            index /= count;
            nth(domain, own)
        })
    }

    pub(super) fn draw(&self, random: &mut impl Rng) -> Params {
        self.each(|domain| draw(domain, random))
    }

    fn each(&self, mut value: impl FnMut(&Domain) -> Param) -> Params {
        self.domains.iter().map(|(name, domain)| (name.clone(), value(domain))).collect()
    }

    /// The part of `params` that is tuned, if it is a candidate.
    pub(super) fn find(&self, params: &Params) -> Option<Params> {
        let own = |(index, (name, _)): (usize, &(String, Domain))| {
            let value = params.get(name).filter(|value| self.allows(index, value))?;
            Some((name.clone(), value.clone()))
        };
        self.domains.iter().enumerate().map(own).collect()
    }

    /// Whether the parameter with this index may have the value.
    fn allows(&self, index: usize, value: &Param) -> bool {
        match (&self.domains[index].1, value) {
            (Domain::Integers(range), Param::Integer(number)) => range.contains(number),
            (Domain::Choices(_), _) => self.choices.contains(&choice_key(index, value)),
            (Domain::Words { letters, length }, Param::Text(word)) => {
                length.contains(&word.chars().count())
                    && word.chars().all(|letter| letters.contains(&letter))
            }
            _ => false,
        }
    }

    /// A candidate near `from`, and mostly another one.
    pub(super) fn near(&self, from: &Params, random: &mut impl Rng) -> Params {
        let mut near = from.clone();
        for _ in 0..16 {
            self.change(&mut near, random);
            if near != *from && !random.random_bool(ONE_MORE) {
                break;
            }
        }
        near
    }

    fn change(&self, params: &mut Params, random: &mut impl Rng) {
        if random.random_bool(ALL_WORDS) {
            let shuffle = Shuffle::draw(random);
            for (name, domain) in &self.domains {
                if let (Domain::Words { .. }, Some(Param::Text(word))) =
                    (domain, params.get_mut(name))
                {
                    *word = shuffle.apply(word);
                }
            }
        } else if let Ok((name, domain)) =
            self.domains.choose_weighted(random, |(_, it)| weight(it))
            && let Some(value) = params.get_mut(name)
        {
            *value = changed(domain, value, random);
        }
    }
}

fn count(domain: &Domain) -> BigUint {
    match domain {
        Domain::Integers(range) => BigUint::from(range.end().abs_diff(*range.start())) + 1_u8,
        Domain::Choices(choices) => choices.len().into(),
        Domain::Words { letters, length } => {
            length.clone().map(|length| BigUint::from(letters.len()).pow(length as u32)).sum()
        }
    }
}

/// About the bits that a value holds.
fn weight(domain: &Domain) -> u64 {
    match domain {
        Domain::Words { letters, length } => {
            u64::from(letters.len().ilog2()) * *length.end() as u64 + 1
        }
        _ => count(domain).bits() - 1,
    }
}

/// A value's text is that of TOML, so it tells the types apart too.
fn choice_key(parameter: usize, choice: &Param) -> (usize, String) {
    (parameter, choice.to_string())
}

fn nth(domain: &Domain, mut index: u64) -> Param {
    match domain {
        Domain::Integers(range) => Param::Integer(range.start().wrapping_add_unsigned(index)),
        Domain::Choices(choices) => choices[index as usize].clone(),
        Domain::Words { letters, length } => {
            let base = letters.len() as u64;
            let mut length = *length.start() as u32;
            while let Some(rest) =
                base.checked_pow(length).and_then(|words| index.checked_sub(words))
            {
                index = rest;
                length += 1;
            }
            let letter = |_| {
                let digit = index % base;
                index /= base;
                letters[digit as usize]
            };
            Param::Text((0..length).map(letter).collect())
        }
    }
}

fn draw(domain: &Domain, random: &mut impl Rng) -> Param {
    match domain {
        Domain::Integers(range) => Param::Integer(random.random_range(range.clone())),
        Domain::Choices(choices) => choices[random.random_range(..choices.len())].clone(),
        Domain::Words { letters, length } => {
            let length = random.random_range(length.clone());
            Param::Text((0..length).flat_map(|_| letters.choose(random)).collect())
        }
    }
}

fn changed(domain: &Domain, value: &Param, random: &mut impl Rng) -> Param {
    match (domain, value) {
        (Domain::Integers(range), &Param::Integer(number)) => {
            // Steps of every order of size, the small ones most often.
            let bits = range.end().abs_diff(*range.start()).max(1).ilog2().min(61);
            let order = random.random_range(0..=bits).min(random.random_range(0..=bits + 1));
            let step =
                random.random_range(1..=1_i64 << order) * if random.random() { 1 } else { -1 };
            Param::Integer(number.saturating_add(step).clamp(*range.start(), *range.end()))
        }
        (Domain::Words { letters, length }, Param::Text(word)) => {
            Param::Text(changed_word(word, letters, length, random))
        }
        _ => draw(domain, random),
    }
}

fn changed_word(
    word: &str,
    letters: &[char],
    length: &RangeInclusive<usize>,
    random: &mut impl Rng,
) -> String {
    let mut spelled = Vec::from_iter(word.chars());
    let letter = letters[random.random_range(..letters.len())];
    let place = random.random_range(..spelled.len().max(1));
    match random.random_range(0..8) {
        0 if spelled.len() < *length.end() => {
            spelled.insert(random.random_range(..=spelled.len()), letter)
        }
        1 if spelled.len() > *length.start() => _ = spelled.remove(place),
        2 | 3 => return Shuffle::draw(random).apply(word),
        _ => spelled.get_mut(place).into_iter().for_each(|old| *old = letter),
    }
    spelled.into_iter().collect()
}

/// A way to move letters within a word of any length.
struct Shuffle {
    kind: u8,
    /// The two ends of the part that changes, as parts of the length.
    ends: [f64; 2],
}

impl Shuffle {
    fn draw(random: &mut impl Rng) -> Self {
        Self { kind: random.random_range(0..4), ends: random.random() }
    }

    fn apply(&self, word: &str) -> String {
        let mut spelled = Vec::from_iter(word.chars());
        let [a, b] = self.ends.map(|end| (end * spelled.len() as f64) as usize);
        if let Some(part) = spelled.get_mut(a.min(b)..=a.max(b)) {
            match self.kind {
                0 => part.swap(0, part.len() - 1),
                1 => part.rotate_left(1),
                2 => part.rotate_right(1),
                _ => part.reverse(),
            }
        }
        spelled.into_iter().collect()
    }
}
