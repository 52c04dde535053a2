//! Things that are slow to build and are then only read.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::mailbox::lock;

type Slot = Arc<OnceLock<Arc<dyn Any + Send + Sync>>>;

/// Each is kept by its type and a number.
#[derive(Debug, Default)]
pub struct Built(Mutex<HashMap<(TypeId, usize), Slot>>);

impl Built {
    /// The first thread to ask builds it. The others wait, and get the same.
    pub fn once<T: Any + Send + Sync>(&self, number: usize, build: impl FnOnce() -> T) -> Arc<T> {
        let slot = lock(&self.0).entry((TypeId::of::<T>(), number)).or_default().clone();
        let built = slot.get_or_init(|| Arc::new(build()));
        built.clone().downcast().expect("the key holds the type")
    }
}
