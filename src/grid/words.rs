//! Telling an axis of names, which may have no order, from other lists.

use super::axis::Axis;

/// A longer list of words is a history, such as of releases, and not a choice among kinds.
const MOST_KINDS: u64 = 50;
/// The shortest abbreviation of a commit's hash that git gives.
const HASH_LENGTH: usize = 7;

impl Axis {
    /// Whether the values are names. Numbers, versions, dates and commits have an order of their own.
    pub(crate) fn is_of_words(&self) -> bool {
        if !self.is_list() || self.is_range_of_labels() || !(2..=MOST_KINDS).contains(&self.len()) {
            return false;
        }
        let values: Vec<_> = (0..self.len()).map(|i| self.text(i)).collect();
        let is_hash = |text: &String| {
            text.len() >= HASH_LENGTH && text.chars().all(|c| c.is_ascii_hexdigit())
        };
        let letters =
            |text: &String| text.chars().filter(|c| c.is_alphabetic()).collect::<String>();
        !values.iter().all(is_hash)
            && !values.iter().all(|text| text.parse::<f64>().is_ok())
            && values.iter().any(|text| letters(text) != letters(&values[0]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_are_words() {
        for (values, are_words) in [
            ("chat,code,rag", true),
            ("gpt2,llama3,t5", true),
            ("1,1e3,inf", false),
            ("v1.9,v1.10,v2.0", false),
            ("2024-01-31,2024-02-01", false),
            ("9fceb02,d670460,abcdefa", false),
        ] {
            let axis = Axis::list("x", values.split(',')).unwrap();
            assert_eq!(axis.is_of_words(), are_words, "{values}");
        }
    }
}
