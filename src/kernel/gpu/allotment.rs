//! Which GPUs a scheduler has given to this process. It says so in variables that Vulkan does not read.

use super::cards::{Listing, first_listings};
use crate::error::{Error, Result, abridge};
use crate::message::{Setting, message};

/// PCI vendor numbers, each with the variable that lists the visible cards of that vendor.
const VENDORS: [(u32, &str); 3] =
    [(0x10de, "CUDA_VISIBLE_DEVICES"), (0x1002, "ROCR_VISIBLE_DEVICES"), (0x8086, "ZE_AFFINITY_MASK")];

/// Slurm's own lists, for a cluster that sets no vendor's variable.
const SLURM_LISTS: [&str; 2] = ["SLURM_STEP_GPUS", "SLURM_JOB_GPUS"];

/// How schedulers say that a job has no GPU.
const NONE: [&str; 3] = ["", "-1", "NoDevFiles"];

/// The variable that lists this process's cards of a vendor, and its value. `None` if all may be used.
fn list_for(vendor: u32, variable: &impl Fn(&str) -> Option<String>) -> Option<(&'static str, String)> {
    let read = |name: &'static str| Some((name, variable(name)?));
    let own = VENDORS.iter().find(|(number, _)| *number == vendor).and_then(|(_, name)| read(name));
    if own.is_some() || variable("SLURM_JOB_ID").is_none() {
        return own;
    }
    // Slurm unsets all these variables for a job that has no GPU.
    let has_other_vendor = VENDORS.iter().any(|(_, name)| variable(name).is_some());
    let of_slurm = if has_other_vendor { None } else { SLURM_LISTS.into_iter().find_map(read) };
    Some(of_slurm.unwrap_or((SLURM_LISTS[0], String::new())))
}

/// Those of a vendor's cards that a variable lists.
fn listed_cards(cards: Vec<usize>, name: &str, value: &str) -> Result<Vec<usize>> {
    let items: Vec<&str> = value.split(',').map(str::trim).take_while(|item| !NONE.contains(item)).collect();
    // A job that is confined to its cards sees no others, whatever their numbers on the node.
    if cards.len() <= items.len() {
        return Ok(cards);
    }
    let find = |item: &&str| cards.get(item.parse::<usize>().ok()?).copied();
    items.iter().map(find).collect::<Option<_>>().ok_or_else(|| {
        let value = abridge(value);
        Error::input(message![
            format!("cannot tell which adapter {name}={value} means: choose one with "),
            Setting::Device
        ])
    })
}

/// The places of the listings that may be used.
pub fn visible(listings: &[Listing], variable: impl Fn(&str) -> Option<String>) -> Result<Vec<usize>> {
    let firsts = first_listings(listings);
    let mut visible = Vec::new();
    for (place, listing) in listings.iter().enumerate() {
        if listing.is_hardware
            && let Some((name, value)) = list_for(listing.vendor, &variable)
        {
            let is_card_of_vendor = |&i: &usize| firsts[i] == i && listings[i].vendor == listing.vendor;
            let mut cards: Vec<usize> = (0..listings.len()).filter(is_card_of_vendor).collect();
            // Slurm numbers them by their addresses. Without those, the driver's order is all there is.
            cards.sort_by_key(|&i| &listings[i].bus);
            if !listed_cards(cards, name, &value)?.contains(&firsts[place]) {
                continue;
            }
        }
        visible.push(place);
    }
    Ok(visible)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn node() -> Vec<Listing> {
        let cards = ["0000:41:00.0", "0000:01:00.0", "0000:81:00.0"].map(|bus| Listing::example(0x10de, bus, "nvidia"));
        [&cards[..], &[Listing::example(0x10005, "", "lavapipe")]].concat()
    }

    /// The environment is written as in a shell.
    fn visible_in(listings: &[Listing], environment: &str) -> Option<Vec<usize>> {
        let settings = || environment.split(' ').filter_map(|setting| setting.split_once('='));
        visible(listings, |wanted| settings().find(|(name, _)| *name == wanted).map(|(_, value)| value.into())).ok()
    }

    #[test]
    fn each_task_gets_its_own_card() {
        let node = node();
        let with = |listings: &[Listing], value: &str| visible_in(listings, &format!("CUDA_VISIBLE_DEVICES={value}"));
        assert_eq!(visible_in(&node, "").unwrap(), [0, 1, 2, 3]);
        for (value, expected) in
            [("0", &[1, 3][..]), ("1", &[0, 3]), ("2,0", &[1, 2, 3]), ("", &[3]), ("NoDevFiles", &[3])]
        {
            assert_eq!(with(&node, value).unwrap(), expected, "{value}");
        }
        assert_eq!(with(&node[2..], "2").unwrap(), [0, 1]);
        assert_eq!(with(&node[2..], "GPU-8932f937").unwrap(), [0, 1]);
        assert_eq!(with(&node, "GPU-8932f937"), None);
    }

    #[test]
    fn a_slurm_job_has_only_the_cards_that_it_was_given() {
        let others = [Listing::example(0x1002, "0000:c1:00.0", "radv"), Listing::example(0x13b5, "", "mali")];
        let mixed = [&node()[..], &others].concat();
        let in_job =
            |listings: &[Listing], more: &str| visible_in(listings, &format!("SLURM_JOB_ID=7 {more}")).unwrap();
        assert_eq!(in_job(&mixed, ""), [3]);
        assert_eq!(in_job(&mixed, "CUDA_VISIBLE_DEVICES=1 SLURM_JOB_GPUS=1"), [0, 3]);
        assert_eq!(in_job(&mixed, "ROCR_VISIBLE_DEVICES=0 SLURM_JOB_GPUS=3"), [3, 4]);
        assert_eq!(in_job(&node(), "SLURM_JOB_GPUS=0,2"), [1, 2, 3]);
        assert_eq!(in_job(&node(), "SLURM_JOB_GPUS=0,2 SLURM_STEP_GPUS=2"), [2, 3]);
    }

    #[test]
    fn a_second_driver_does_not_shift_the_numbers() {
        let listings = [("02", "radv"), ("01", "radv"), ("", "amdvlk"), ("", "amdvlk")];
        let listings = listings.map(|(bus, driver)| Listing::example(0x1002, bus, driver));
        assert_eq!(visible_in(&listings, "ROCR_VISIBLE_DEVICES=1").unwrap(), [0, 2]);
    }
}
