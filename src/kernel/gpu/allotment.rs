//! Which GPUs a scheduler has given to this process. It says so in variables that Vulkan does not read.

use crate::error::{Error, Result, abridge};

/// PCI vendor numbers, each with the variable that lists the visible cards of that vendor.
const VENDORS: [(u32, &str); 2] = [(0x10de, "CUDA_VISIBLE_DEVICES"), (0x1002, "ROCR_VISIBLE_DEVICES")];

/// How schedulers say that a job has no GPU.
const NONE: [&str; 3] = ["", "-1", "NoDevFiles"];

/// What identifies the GPU behind an adapter. One GPU has an adapter for each graphics interface.
pub struct Card {
    pub vendor: u32,
    pub bus: String,
}

/// The positions of the cards that may be used. Slurm numbers a vendor's cards in the order of their bus addresses.
pub fn visible(cards: &[Card], variable: impl Fn(&str) -> Option<String>) -> Result<Vec<usize>> {
    let mut visible: Vec<usize> = (0..cards.len()).collect();
    for (vendor, name) in VENDORS {
        let Some(value) = variable(name) else { continue };
        let listed: Vec<&str> = value.split(',').map(str::trim).take_while(|item| !NONE.contains(item)).collect();
        // A driver that hides the address leaves only the order in which it lists its cards.
        let address = |i: usize| (&cards[i].bus, cards[i].bus.is_empty().then_some(i));
        let mut own: Vec<_> = (0..cards.len()).filter(|&i| cards[i].vendor == vendor).map(address).collect();
        own.sort();
        own.dedup();
        // A job that is confined to its cards sees no others, whatever their numbers on the node.
        if own.len() <= listed.len() {
            continue;
        }
        let unknown = || {
            let value = abridge(&value);
            Error::input(format!("cannot tell which adapter {name}={value} means: choose one with --device"))
        };
        let find = |item: &&str| item.parse().ok().and_then(|number: usize| own.get(number)).ok_or_else(unknown);
        let allowed: Vec<_> = listed.iter().map(find).collect::<Result<_>>()?;
        visible.retain(|&i| cards[i].vendor != vendor || allowed.contains(&&address(i)));
    }
    Ok(visible)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_task_gets_its_own_card() {
        let cards = [(0x10de, "0000:41:00.0"), (0x10de, "0000:01:00.0"), (0x10de, "0000:81:00.0"), (0x10005, "")]
            .map(|(vendor, bus)| Card { vendor, bus: bus.into() });
        let with = |cards: &[Card], value: &str| {
            visible(cards, |name| (name == "CUDA_VISIBLE_DEVICES").then(|| value.into())).ok()
        };
        assert_eq!(visible(&cards, |_| None).unwrap(), [0, 1, 2, 3]);
        for (value, expected) in
            [("0", &[1, 3][..]), ("1", &[0, 3]), ("2,0", &[1, 2, 3]), ("", &[3]), ("NoDevFiles", &[3])]
        {
            assert_eq!(with(&cards, value).unwrap(), expected, "{value}");
        }
        assert_eq!(with(&cards[2..], "2").unwrap(), [0, 1]);
        assert_eq!(with(&cards[2..], "GPU-8932f937").unwrap(), [0, 1]);
        assert_eq!(with(&cards, "GPU-8932f937"), None);
    }
}
