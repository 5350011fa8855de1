//! Methods with `&mut self`, whose effect on sizes must reach their callers.

fn tick(_: usize) {}

#[derive(Default)]
pub struct Queue<T> {
    incoming: Vec<T>,
    outgoing: Vec<T>,
}

impl<T> Queue<T> {
    fn enqueue(&mut self, item: T) {
        tick(1);
        self.incoming.push(item);
    }

    fn dequeue(&mut self) -> Option<T> {
        if self.outgoing.is_empty() {
            while let Some(item) = self.incoming.pop() {
                tick(1);
                self.outgoing.push(item);
            }
        }
        self.outgoing.pop()
    }
}

// growth: O(len(queue.incoming))
pub fn dequeue_one(queue: &mut Queue<u32>) -> Option<u32> {
    queue.dequeue()
}

// bounded
pub fn serve(requests: &[Option<u32>]) -> Vec<u32> {
    let (mut queue, mut served) = (Queue::default(), Vec::new());
    for request in requests {
        match *request {
            Some(customer) => queue.enqueue(customer),
            None => served.extend(queue.dequeue()),
        }
    }
    served
}

pub struct Editor {
    text: String,
    undone: Vec<char>,
}

impl Editor {
    fn type_in(&mut self, letter: char) -> &mut Self {
        self.undone.clear();
        self.text.push(letter);
        self
    }

    fn redo_all(&mut self) {
        for letter in self.undone.drain(..).rev() {
            self.text.push(letter);
        }
    }

    fn render(&self) {
        self.text.chars().for_each(|_| tick(1));
    }
}

// growth: O(len(editor.text) + len(editor.undone))
pub fn redo_and_render(editor: &mut Editor) {
    editor.redo_all();
    editor.render();
}

// growth: O(len(editor.text) * len(keys) + len(keys)^2)
pub fn render_each_key(editor: &mut Editor, keys: &[char]) {
    for &key in keys {
        editor.type_in(key).render();
    }
}

pub struct Cache {
    entries: Vec<(u32, u32)>,
    capacity: usize,
}

impl Cache {
    fn position(&self, key: u32) -> Option<usize> {
        self.entries.iter().position(|entry| {
            tick(1);
            entry.0 == key
        })
    }

    fn put(&mut self, key: u32, value: u32) {
        if let Some(at) = self.position(key) {
            self.entries.remove(at);
        }
        self.entries.insert(0, (key, value));
        self.entries.truncate(self.capacity);
    }
}

// growth: O(len(keys))
pub fn warm_up(keys: &[u32]) -> Cache {
    let mut cache = Cache { entries: Vec::new(), capacity: 8 };
    for &key in keys {
        cache.put(key, 0);
    }
    cache
}
