//! The seeded choices behind an input: its lengths, its integers, its letters and the shape of its trees.
//!
//! Worst cases are regular: sorted, constant, square, all on one side. So an argument draws a style and keeps to it.

const SCALES: [usize; 20] = [0, 0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 9, 13, 16, 17, 33, 70, 300];
const ALPHABETS: [&str; 10] =
    ["a", "ab", "abcxyzABC", "0123456789", " ", "a b,\n", "(()[]", "12+*-() ", "aé€😀ßİ", "a1=;&%/.:\"\\\t<>"];
/// The elements that an argument may hold below its outermost collections.
const ROOM: usize = 1200;

#[derive(Clone, Copy)]
enum Lengths {
    Equal,
    Random,
    Short,
    /// A few long ones among empty ones.
    Skewed,
}

#[derive(Clone, Copy)]
enum Integers {
    /// Below the scale, so valid as indices.
    Indices,
    Ascending,
    Descending,
    Constant(usize),
    Tiny,
    /// Negative too, past a byte, and at the ends of a narrow type.
    Wild,
}

#[derive(Clone, Copy)]
enum Trees {
    LeftSpine,
    RightSpine,
    Balanced,
    Random,
}

#[derive(Clone, Copy)]
struct Style {
    scale: usize,
    inner_scale: usize,
    lengths: Lengths,
    integers: Integers,
    trees: Trees,
    alphabet: &'static str,
}

/// How far the making of one argument has come.
#[derive(Default)]
struct Progress {
    integers: usize,
    inner_elements: usize,
    boxes: usize,
    forks: usize,
    collections_around: usize,
    boxes_around: usize,
}

pub struct Maker {
    random: Random,
    style: Style,
    /// Whether all arguments have one style, as those must whose lengths agree or that index each other.
    is_coherent: bool,
    progress: Progress,
}

impl Style {
    fn new(random: &mut Random) -> Style {
        use Integers::*;
        let (scale, other_scale) = (random.one_of(&SCALES), random.one_of(&SCALES));
        let constant = Constant(random.one_of(&[0, 1, scale.saturating_sub(1), other_scale]));
        Style {
            scale,
            inner_scale: random.one_of(&[scale, other_scale]),
            lengths: random.one_of(&[Lengths::Equal, Lengths::Equal, Lengths::Random, Lengths::Short, Lengths::Skewed]),
            integers: random.one_of(&[Indices, Indices, Ascending, Descending, constant, constant, Tiny, Wild, Wild]),
            trees: random.one_of(&[Trees::LeftSpine, Trees::RightSpine, Trees::Balanced, Trees::Random]),
            alphabet: random.one_of(&ALPHABETS),
        }
    }
}

impl Maker {
    pub fn new(seed: u64) -> Maker {
        let mut random = Random(seed);
        let style = Style::new(&mut random);
        Maker { random, style, is_coherent: seed.is_multiple_of(3), progress: Progress::default() }
    }

    pub fn start_argument(&mut self) {
        self.progress = Progress::default();
        if !self.is_coherent {
            self.style = Style::new(&mut self.random);
        }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.random.below(limit)
    }

    /// Only a narrow type reaches its ends, since a loop without ticks would never finish those of a wide one.
    pub fn integer(&mut self, least: i128, greatest: i128) -> i128 {
        let scale = self.style.scale.max(1);
        let position = self.progress.integers % scale;
        self.progress.integers += 1;
        let integers = self.style.integers;
        let integer = match integers {
            Integers::Indices => self.below(scale) as i128,
            Integers::Ascending => position as i128,
            Integers::Descending => (scale - 1 - position) as i128,
            Integers::Constant(constant) => constant as i128,
            Integers::Tiny => self.below(4) as i128,
            Integers::Wild if greatest <= u16::MAX.into() && self.below(2) == 0 => {
                self.random.one_of(&[least, least + 1, greatest - 1, greatest, greatest])
            }
            Integers::Wild => {
                let small = self.below(2 * scale + 2) as i128;
                let large = self.random.one_of(&[127, 128, 255, 256, 257, 1000, 1024]);
                let sign = if least < 0 { self.random.one_of(&[-1, 1]) } else { 1 };
                sign * self.random.one_of(&[small, small, large])
            }
        };
        integer.clamp(least, greatest)
    }

    pub fn character(&mut self) -> char {
        let alphabet = self.style.alphabet;
        alphabet.chars().nth(self.below(alphabet.chars().count())).unwrap()
    }

    /// Calls `add` once for each element of a new collection.
    pub fn fill(&mut self, add: &mut dyn FnMut(&mut Maker)) {
        let length = self.length();
        self.progress.collections_around += 1;
        (0..length).for_each(|_| add(self));
        self.progress.collections_around -= 1;
    }

    fn length(&mut self) -> usize {
        let Style { scale, inner_scale, lengths, .. } = self.style;
        let level = self.progress.collections_around + self.progress.boxes_around;
        let wanted = match (level, lengths) {
            // Where an argument has several collections, as a struct has, they must also differ.
            (0, Lengths::Random | Lengths::Skewed) if !self.is_coherent => self.random.one_of(&[0, scale, inner_scale]),
            (0, _) => return scale,
            (1, Lengths::Equal) => inner_scale,
            (1, Lengths::Random) => self.below(inner_scale + 1),
            (1, Lengths::Skewed) => self.random.one_of(&[0, 0, 0, inner_scale]),
            _ => self.below(3),
        };
        let length = wanted.min(ROOM - self.progress.inner_elements);
        self.progress.inner_elements += length;
        length
    }

    pub fn boxed<T>(&mut self, make: fn(&mut Maker) -> T) -> Box<T> {
        self.progress.boxes += 1;
        self.progress.boxes_around += 1;
        let content = make(self);
        self.progress.boxes_around -= 1;
        Box::new(content)
    }

    /// Chooses among variants, given which of them lead deeper. Those are avoided once a tree is large enough.
    pub fn variant(&mut self, is_branch: &[bool]) -> usize {
        let wants_branch = is_branch.contains(&true) && (!is_branch.contains(&false) || self.grows());
        let fitting: Vec<usize> = (0..is_branch.len()).filter(|&variant| is_branch[variant] == wants_branch).collect();
        self.random.one_of(&fitting)
    }

    fn grows(&mut self) -> bool {
        self.progress.forks += 1;
        self.progress.boxes < self.style.scale
            && match self.style.trees {
                Trees::LeftSpine => true,
                Trees::RightSpine => self.progress.forks % 2 == self.style.scale % 2,
                Trees::Balanced => self.progress.boxes_around < self.style.scale.ilog2() as usize,
                Trees::Random => self.below(3) > 0,
            }
    }
}

/// SplitMix64, since a driver is compiled without other crates.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % limit as u64) as usize
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}
