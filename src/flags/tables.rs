//! The flags for the rules and the limits, made from the model's tables of options.

use crate::error::{Error, Result};
use crate::work::WalkLimits;
use clap::{Arg, ArgAction, ArgMatches, Command};
use linemeet_core::{Case, DelayRange, Limits, MAX_ROUNDS, OptionOf, Rules};

/// A value that has a table of options.
pub trait OptionTable: Default + 'static {
    /// Where help lists them.
    const HEADING: &str;

    /// The options that are flags.
    fn options() -> impl Iterator<Item = &'static OptionOf<Self>>;
}

impl OptionTable for Rules {
    const HEADING: &str = "Rules of the game";

    fn options() -> impl Iterator<Item = &'static OptionOf<Self>> {
        Self::OPTIONS.iter()
    }
}

impl OptionTable for Limits {
    const HEADING: &str = "Limits";

    fn options() -> impl Iterator<Item = &'static OptionOf<Self>> {
        // Memory is limited for the whole process, in every command.
        Self::OPTIONS.iter().filter(|option| option.name != "max-memory")
    }
}

/// The options of one table that have a value on the command line. A flag's id is its name.
pub struct Flags<T: OptionTable>(Vec<(&'static OptionOf<T>, String)>);

/// How far each walk is followed.
pub type LimitArgs = Flags<Limits>;
/// The rules of the game.
pub type RuleArgs = Flags<Rules>;

impl<T: OptionTable> Flags<T> {
    /// `value` with these flags applied.
    pub fn over(&self, mut value: T) -> Result<T> {
        self.0.iter().try_for_each(|(option, text)| option.parse(&mut value, text))?;
        Ok(value)
    }
}

impl LimitArgs {
    /// The limits that were given.
    pub fn limits(&self) -> Result<WalkLimits> {
        let limits = self.over(Limits::default())?;
        let is_given = |name: &str| self.0.iter().any(|(option, _)| option.name == name);
        Ok(WalkLimits {
            horizon: is_given("horizon").then_some(limits.horizon),
            max_moves: is_given("max-moves").then_some(limits.moves),
        })
    }
}

impl RuleArgs {
    /// The paper's rules, as these flags change them.
    pub fn rules(&self) -> Result<Rules> {
        self.over(Rules::default())
    }

    /// Changes a case's rules and its delay, as far as flags are given.
    pub fn apply(&self, case: &mut Case) -> Result<()> {
        let rules =
            self.over(case.rules().with_delays(DelayRange::new(case.delay, case.delay)?))?;
        if rules.delays.first() != rules.delays.last() {
            return Err(Error::input(
                "one execution has one delay; give --delay a number, or the range to `search` or `attack`",
            ));
        }
        case.delay = rules.delays.first();
        case.set_rules(rules);
        Ok(())
    }
}

fn flag<T: OptionTable>(option: &'static OptionOf<T>) -> Arg {
    let flag = Arg::new(option.name).long(option.name).help_heading(T::HEADING);
    let Some(value_name) = option.value_name else {
        return flag
            .help(option.help)
            .action(ArgAction::Set)
            .num_args(0)
            .default_missing_value("true");
    };
    // Clap gets no default, since a flag that is left out must not override the rules of a case.
    let default = option.show(&T::default()).replace(&MAX_ROUNDS.to_string(), "10^18");
    flag.help(format!("{} [default: {default}]", option.help))
        .value_name(value_name)
        .allow_hyphen_values(true)
        .value_parser(|text: &str| option.parse(&mut T::default(), text).map(|()| text.to_owned()))
}

impl<T: OptionTable> clap::Args for Flags<T> {
    fn augment_args(command: Command) -> Command {
        command.args(T::options().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: OptionTable> clap::FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |option: &'static OptionOf<T>| {
            matches.get_one::<String>(option.name).map(|text| (option, text.clone()))
        };
        Ok(Self(T::options().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|more| self.0.extend(more.0))
    }
}
