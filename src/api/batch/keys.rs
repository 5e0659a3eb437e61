//! Answers with only some of their keys.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::answer::{Answer, Detail};
use crate::api::json::{BRIEF_KEYS, Json, OTHER_KEYS};
use crate::base::error::{Error, ErrorKind, Result, closest};

/// The keys that were asked for, each once. If there are none, all are meant.
pub(super) struct KeyChoice(Vec<&'static str>);

impl KeyChoice {
    pub fn new(names: &[String]) -> Result<Self> {
        let all = || ["id"].into_iter().chain(BRIEF_KEYS).chain(OTHER_KEYS);
        let mut keys = Vec::new();
        for name in names {
            let key = all().find(|key| *key == name.trim()).ok_or_else(|| {
                let hint = match closest(name, all()) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("the keys are {}", all().collect::<Vec<_>>().join(", ")),
                };
                Error::new(ErrorKind::Name, format!("an answer has no key `{name}`")).with_hint(hint)
            })?;
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
        Ok(Self(keys))
    }

    pub fn detail(&self) -> Detail {
        let are_brief = !self.0.is_empty() && self.0.iter().all(|key| !OTHER_KEYS.contains(key));
        if are_brief { Detail::Brief } else { Detail::Whole }
    }

    /// The entries that follow the id, each after a comma.
    pub fn write(&self, json: &mut Json, answer: &Answer) {
        let keys = self.0.iter().copied().filter(|&key| key != "id");
        match answer {
            Answer::Whole(outcome) if self.0.is_empty() => drop(json.raw(",").outcome(outcome)),
            Answer::Whole(outcome) if self.detail() == Detail::Whole => {
                let whole = outcome.to_json();
                let entries: HashMap<&str, &RawValue> = serde_json::from_str(&whole).unwrap_or_default();
                for (key, value) in keys.filter_map(|key| Some((key, entries.get(key)?))) {
                    json.raw(",").value(&key).raw(":").raw(value.get());
                }
            }
            _ => keys.for_each(|key| json.brief_entry(key, &answer.brief())),
        }
    }
}
