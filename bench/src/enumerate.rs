//! The baseline: every start, orientation, colouring and delay, one round at a time.
//!
//! It is written from the paper, without linemeet's libraries, and made as quick as stepping can be: the
//! walks are tables of offsets computed once, a round is one comparison, and delays end where the early
//! agent finds the other asleep.

const KAPPA: i32 = 60;
/// The late agent's start, as a multiple of D, and the way that it faces.
const FRAMES: [(i32, i32); 4] = [(1, 1), (1, -1), (-1, 1), (-1, -1)];

/// The slowest meeting, and the rounds stepped to find it.
#[derive(Default)]
pub struct Tally {
    pub worst: usize,
    pub rounds: u64,
}

/// The offset after each round.
#[derive(Clone, Default)]
struct Walk(Vec<i32>);

impl Walk {
    fn wait(&mut self, rounds: i32) {
        self.0.extend((0..rounds).map(|_| 0));
    }

    fn block(&mut self, searches: bool, radius: i32) {
        if searches {
            self.0.extend((1..=radius).chain((-radius..radius).rev()).chain(1 - radius..=0));
        } else {
            self.wait(4 * radius);
        }
    }

    /// The late agent's walk in the early agent's terms.
    fn placed(&self, gap: i32, facing: i32) -> Vec<i32> {
        self.0.iter().map(|offset| gap + facing * offset).collect()
    }
}

impl Tally {
    /// The rounds until two stretches of walks first agree.
    fn step<'a>(&mut self, early: &[i32], late: impl Iterator<Item = &'a i32>) -> Option<usize> {
        let mut rounds = 0;
        let met = early.iter().zip(late).any(|(a, b)| {
            rounds += 1;
            a == b
        });
        self.rounds += rounds as u64;
        met.then_some(rounds)
    }

    fn all_delays(&mut self, early: &[i32], late: &[i32], gap: i32) {
        for delay in 0.. {
            if let Some(time) = self.step(&early[..delay], std::iter::repeat(&gap)) {
                self.worst = self.worst.max(time);
                return;
            }
            let awake =
                self.step(&early[delay..], late.iter()).expect("the tables reach the meeting");
            self.worst = self.worst.max(delay + awake);
        }
    }
}

/// The number of phases within which the agents meet on the canonical line, by Theorem 3.4.
pub fn canonical_phases(d: i32) -> u32 {
    (d as u32).next_power_of_two().ilog2() + 2
}

pub fn canonical_searches(start: i32, phase: u32, block: i32) -> bool {
    if start >> phase & 1 == 0 { matches!(block, 1 | 8 | 9) } else { matches!(block, 1 | 10 | 11) }
}

pub fn canonical(d: i32) -> Tally {
    let phases = canonical_phases(d);
    let walk = |start: i32| {
        let mut walk = Walk::default();
        for phase in 0..phases {
            (1..=11)
                .for_each(|block| walk.block(canonical_searches(start, phase, block), 2 << phase));
        }
        walk
    };
    let mut tally = Tally::default();
    for start in 0..1 << phases {
        for gap in [-d, d] {
            tally.all_delays(&walk(start).0, &walk(start + gap).placed(gap, 1), gap);
        }
    }
    tally
}

/// Every pair of levels, pair of different colours, and frame.
fn scenarios(levels: i32) -> impl Iterator<Item = ([i32; 2], [usize; 2], (i32, i32))> {
    let level_pairs = (0..levels * levels).map(move |pair| [1 + pair / levels, 1 + pair % levels]);
    let colour_pairs = (0..9).map(|pair| [pair / 3, pair % 3]).filter(|[a, b]| a != b);
    level_pairs.flat_map(move |levels| {
        colour_pairs.clone().flat_map(move |colours| FRAMES.map(|frame| (levels, colours, frame)))
    })
}

pub fn known_distance(d: i32, levels: i32) -> Tally {
    let walk = |level: i32, colour: usize| {
        let mut walk = Walk::default();
        walk.block(true, d * KAPPA * level);
        for _ in 0..KAPPA * levels + 2 {
            walk.block(colour >= 1, d);
            walk.block(colour == 2, d);
        }
        walk
    };
    let mut tally = Tally::default();
    for (levels, colours, (side, facing)) in scenarios(levels) {
        tally.all_delays(
            &walk(levels[0], colours[0]).0,
            &walk(levels[1], colours[1]).placed(side * d, facing),
            side * d,
        );
    }
    tally
}

/// The walks of one phase: one for each colour that the adversary may choose.
type Phase = Vec<Vec<i32>>;

fn unknown_phase(g: i32, level: i32, colour: usize) -> Walk {
    let (mut walk, radius, strides) = (Walk::default(), 2 << g.ilog2(), KAPPA * level);
    walk.wait(36 * radius * strides);
    walk.block(true, g * strides);
    for _ in 0..strides {
        ["001100111", "001111001", "110000111"][colour]
            .chars()
            .for_each(|bit| walk.block(bit == '1', radius));
    }
    walk
}

pub fn unknown_distance(d: i32, levels: i32) -> Tally {
    let mut tally = Tally::default();
    for (levels, colours, (side, facing)) in scenarios(levels) {
        let phases = |agent: usize, gap, facing| -> Vec<Phase> {
            let choices = |g| (0..3).filter(move |&colour| g != d || colour == colours[agent]);
            (1..=2 * d + 2)
                .map(|g| {
                    choices(g)
                        .map(|colour| unknown_phase(g, levels[agent], colour).placed(gap, facing))
                        .collect()
                })
                .collect()
        };
        let (early, mut late) = (phases(0, 0, 1), phases(1, side * d, facing));
        // The sleep is a phase that grows by a round for each delay.
        late.insert(0, vec![Vec::new()]);
        while tally.branching(&early, &late) > late[0][0].len() {
            late[0][0].push(side * d);
        }
    }
    tally
}

impl Tally {
    /// The latest meeting over all choices of colours. While both phases last, up to nine pairs are stepped.
    fn branching(&mut self, early: &[Phase], late: &[Phase]) -> usize {
        let (mut phase, mut done, mut time, mut latest) = ([0; 2], [0; 2], 0, 0);
        let mut alive = [[true; 3]; 3];
        loop {
            let (ours, theirs) = (&early[phase[0]], &late[phase[1]]);
            let length = (ours[0].len() - done[0]).min(theirs[0].len() - done[1]);
            for (i, j) in (0..9).map(|pair| (pair / 3, pair % 3)) {
                alive[i][j] &= i < ours.len() && j < theirs.len();
                if alive[i][j]
                    && let Some(rounds) =
                        self.step(&ours[i][done[0]..][..length], theirs[j][done[1]..].iter())
                {
                    (alive[i][j], latest) = (false, latest.max(time + rounds));
                }
            }
            if alive == [[false; 3]; 3] {
                self.worst = self.worst.max(latest);
                return latest;
            }
            (time, done) = (time + length, done.map(|done| done + length));
            let ending = usize::from(done[0] < ours[0].len());
            (phase[ending], done[ending]) = (phase[ending] + 1, 0);
            let survives = |i: usize, j: usize| {
                (0..3).any(|k| if ending == 0 { alive[k][j] } else { alive[i][k] })
            };
            alive = std::array::from_fn(|i| std::array::from_fn(|j| survives(i, j)));
        }
    }
}
