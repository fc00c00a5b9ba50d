//! A table over the line, filled in around the first place that is set.

pub(super) struct Strip<T> {
    origin: Option<i64>,
    /// The places from the origin on, and those before it.
    sides: [Vec<Option<T>>; 2],
}

impl<T> Default for Strip<T> {
    fn default() -> Self {
        Self { origin: None, sides: [Vec::new(), Vec::new()] }
    }
}

fn side_and_index(from_origin: i64) -> (usize, usize) {
    if from_origin < 0 { (1, !from_origin as usize) } else { (0, from_origin as usize) }
}

impl<T: Clone> Strip<T> {
    #[inline]
    pub fn get(&self, place: i64) -> Option<T> {
        let (side, index) = side_and_index(place - self.origin?);
        self.sides[side].get(index)?.clone()
    }

    /// Stores a value, and hands it back.
    pub fn set(&mut self, place: i64, value: T) -> T {
        let (side, index) = side_and_index(place - *self.origin.get_or_insert(place));
        let side = &mut self.sides[side];
        if side.len() <= index {
            side.resize(index + 1, None);
        }
        side[index] = Some(value.clone());
        value
    }
}
