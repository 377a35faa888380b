//! A set of one- or two-word keys: a log in order of arrival, and a hash table over it.
//!
//! A bucket is one cache line, compared with a key all at once. Most keys that a search offers are
//! already in their first bucket, so a pass without branches sifts those out before the rest are
//! placed one by one.

use memmap2::MmapMut;

use super::Allowance;
use crate::engine::processor::{prefetch, vectorized};
use crate::error::{Error, Result};
use crate::system::interner::{hash, scale};

const LINE: usize = 64;
/// How many keys are sifted at a time. Their buckets must still be in the cache when they are placed.
const CHUNK: usize = 256;
/// How many keys ahead a bucket is prefetched.
const AHEAD: usize = 48;
/// Below this many buckets the table grows fourfold, since its size does not matter yet.
const SMALL: usize = 1 << 14;

/// `SLOTS` keys of `W` words fill a cache line.
pub(crate) struct Keys<const W: usize, const SLOTS: usize> {
    pub(super) log: Vec<[u64; W]>,
    /// Mapped, so that it can have huge pages and goes back to the system as soon as it is dropped.
    table: Option<MmapMut>,
    /// How many keys the table may hold.
    room: usize,
    /// The buckets of the keys being inserted.
    homes: Vec<usize>,
}

impl<const W: usize, const SLOTS: usize> Keys<W, SLOTS> {
    /// Keys for each hundred slots, when the table grows and just after. With the log, a one-word
    /// key thus takes at most 8 + 8 / 0.56 bytes.
    const FULL: usize = if W == 1 { 86 } else { 76 };
    const GROWN: usize = if W == 1 { 56 } else { 45 };

    pub(super) fn new() -> Self {
        Self { log: Vec::new(), table: None, room: 0, homes: Vec::new() }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.log) + self.table.as_ref().map_or(0, |table| table.len())
    }

    pub(super) fn drop_table(&mut self) {
        (self.table, self.room) = (None, 0);
    }

    pub(super) fn insert(&mut self, keys: &[[u64; W]], allowance: Allowance<'_>) -> Result<()> {
        for keys in keys.chunks(16 * CHUNK) {
            if self.log.len() + keys.len() > self.room {
                self.grow(keys.len(), allowance)?;
            }
            let Self { log, table: Some(table), homes, .. } = self else {
                unreachable!("there is room, so there is a table")
            };
            vectorized(
                #[inline(always)]
                || Table::<W, SLOTS>::over(table).insert(keys, homes, log),
            );
            if self.log.len() as u64 > allowance.states {
                self.log.truncate(allowance.states as usize);
                self.drop_table();
                return Err(allowance.budget.states_reached());
            }
            allowance.check_memory(self.bytes())?;
        }
        Ok(())
    }

    /// Drops the table and refills a larger one from the log, so the two never exist together.
    #[cold]
    fn grow(&mut self, more: usize, allowance: Allowance<'_>) -> Result<()> {
        let needed = self.log.len() + more;
        let buckets_at = |load: usize| (needed.saturating_mul(100) / load).div_ceil(SLOTS);
        let usual = buckets_at(Self::GROWN).max((3 * buckets_at(Self::FULL)).clamp(LINE, SMALL));
        // Near the limit, take what is left, provided that it is worth a refill.
        let affordable = allowance.memory / (LINE + LINE * Self::FULL / 100 + 1);
        let buckets = usual.min(affordable);
        if buckets <= buckets_at(Self::FULL - 6) {
            return Err(allowance.budget.memory_reached());
        }
        self.drop_table();
        let room = buckets * SLOTS * Self::FULL / 100;
        self.log.try_reserve_exact(room - self.log.len())?;
        let mut table = MmapMut::map_anon(buckets * LINE).map_err(|_| Error::out_of_memory())?;
        #[cfg(target_os = "linux")]
        if table.len() >= 1 << 21 {
            // Only advice: without huge pages the search is slower, and no less right.
            let _ = table.advise(memmap2::Advice::HugePage);
        }
        for keys in self.log.chunks(16 * CHUNK) {
            allowance.budget.check_time()?;
            vectorized(
                #[inline(always)]
                || Table::<W, SLOTS>::over(&mut table).refill(keys, &mut self.homes),
            );
        }
        (self.table, self.room) = (Some(table), room);
        Ok(())
    }
}

/// Open addressing by buckets. A bucket fills from its first slot, and overflows into the next.
struct Table<'a, const W: usize, const SLOTS: usize>(&'a mut [[[u64; W]; SLOTS]]);

impl<'a, const W: usize, const SLOTS: usize> Table<'a, W, SLOTS> {
    #[inline(always)]
    fn over(memory: &'a mut [u8]) -> Self {
        Self(bytemuck::cast_slice_mut(memory))
    }

    /// Lists each key's bucket, with padding so that prefetching can run past the end.
    #[inline(always)]
    fn locate(&self, keys: &[[u64; W]], homes: &mut Vec<usize>) {
        let buckets = self.0.len();
        homes.resize(keys.len() + AHEAD, 0);
        for (home, key) in homes.iter_mut().zip(keys) {
            *home = scale(hash(key), buckets);
        }
        homes[keys.len()..].fill(0);
        homes[..AHEAD].iter().for_each(|&home| prefetch(&self.0[home]));
    }

    #[inline(always)]
    fn insert(mut self, keys: &[[u64; W]], homes: &mut Vec<usize>, log: &mut Vec<[u64; W]>) {
        self.locate(keys, homes);
        let mut absent = [0; CHUNK];
        for (start, keys) in (0..).step_by(CHUNK).zip(keys.chunks(CHUNK)) {
            let (homes, mut count) = (&homes[start..], 0);
            for (i, ((key, &home), &ahead)) in
                keys.iter().zip(homes).zip(&homes[AHEAD..]).enumerate()
            {
                prefetch(&self.0[ahead]);
                absent[count % CHUNK] = i;
                count += usize::from(matches(&self.0[home], key) == 0);
            }
            for &i in &absent[..count] {
                if self.place(keys[i], homes[i]) {
                    log.push(keys[i]);
                }
            }
        }
    }

    #[inline(always)]
    fn refill(mut self, keys: &[[u64; W]], homes: &mut Vec<usize>) {
        self.locate(keys, homes);
        for ((&key, &home), &ahead) in keys.iter().zip(&*homes).zip(&homes[AHEAD..]) {
            prefetch(&self.0[ahead]);
            self.place(key, home);
        }
    }

    /// Whether the key is new. The zero key never is, since it matches the first free slot.
    #[inline(always)]
    fn place(&mut self, key: [u64; W], mut at: usize) -> bool {
        loop {
            let bucket = &mut self.0[at];
            if matches(bucket, &key) != 0 {
                return false;
            }
            let free = matches(bucket, &[0; W]).trailing_zeros() as usize / W;
            if let Some(slot) = bucket.get_mut(free) {
                *slot = key;
                return true;
            }
            at = if at + 1 == self.0.len() { 0 } else { at + 1 };
        }
    }
}

/// Sets bit `slot * W` for each slot that holds `key`. Written so that it becomes one vector compare.
#[inline(always)]
fn matches<const W: usize, const SLOTS: usize>(bucket: &[[u64; W]; SLOTS], key: &[u64; W]) -> u8 {
    let (words, mut equal) = (bucket.as_flattened(), 0_u8);
    for i in 0..W * SLOTS {
        equal |= u8::from(words[i] == key[i % W]) << i;
    }
    if W == 2 { equal & (equal >> 1) & 0x55 } else { equal }
}
