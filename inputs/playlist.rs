//! A music player's library. `impadt analyze inputs/playlist.rs` shows what each function can cost.

use std::collections::HashSet;

pub struct Track {
    pub id: u32,
    pub seconds: u32,
}

pub struct Playlist {
    tracks: Vec<Track>,
}

impl Playlist {
    /// impadt: ensures cost <= O(len(self.tracks))
    pub fn seconds(&self) -> u32 {
        self.tracks.iter().map(|track| track.seconds).sum()
    }

    /// The tracks are sorted by id.
    pub fn find(&self, id: u32) -> Option<&Track> {
        let position = self.tracks.binary_search_by_key(&id, |track| track.id).ok()?;
        self.tracks.get(position)
    }

    /// Looks linear, and is not: each `remove` moves all that follows.
    pub fn drop_short(&mut self, least: u32) {
        let mut at = 0;
        while at < self.tracks.len() {
            if self.tracks[at].seconds < least {
                self.tracks.remove(at);
            } else {
                at += 1;
            }
        }
    }

    pub fn unplayed(&self, played: &[u32]) -> usize {
        self.tracks.iter().filter(|track| !played.contains(&track.id)).count()
    }

    /// The same, with a set.
    pub fn unplayed_quickly(&self, played: &[u32]) -> usize {
        let played: HashSet<u32> = played.iter().copied().collect();
        self.tracks.iter().filter(|track| !played.contains(&track.id)).count()
    }
}
