//! Which adapters are the same card. A card has an adapter for each driver and each graphics interface that lists it.

/// What an adapter tells of its card.
#[derive(Clone, Debug)]
pub struct Listing {
    /// The PCI numbers of the maker and the model.
    pub vendor: u32,
    pub model: u32,
    /// Not every driver gives the address.
    pub bus: Option<String>,
    /// The interface and the driver's name.
    pub driver: String,
    pub is_hardware: bool,
}

/// For each listing, the place of the first listing of the same card.
///
/// Where an address is missing, a driver is taken to list each card once, and all drivers to list them in one order.
pub fn first_listings(listings: &[Listing]) -> Vec<usize> {
    let is_same_model = |a: &Listing, b: &Listing| a.vendor == b.vendor && a.model == b.model;
    let rank_in_driver = |place: usize| {
        let own = &listings[place];
        listings[..place].iter().filter(|other| is_same_model(own, other) && own.driver == other.driver).count()
    };
    let is_same_card = |i: usize, j: usize| match (&listings[i].bus, &listings[j].bus) {
        _ if !is_same_model(&listings[i], &listings[j]) => false,
        (Some(first), Some(second)) => first == second,
        _ => rank_in_driver(i) == rank_in_driver(j),
    };
    let mut firsts: Vec<usize> = Vec::new();
    for place in 0..listings.len() {
        let earlier = (0..place).find(|&earlier| is_same_card(earlier, place));
        firsts.push(earlier.map_or(place, |earlier| firsts[earlier]));
    }
    firsts
}

#[cfg(test)]
impl Listing {
    pub fn example(vendor: u32, bus: &str, driver: &str) -> Self {
        let bus = Some(bus.to_string()).filter(|bus| !bus.is_empty());
        Self { vendor, model: 1, bus, driver: driver.into(), is_hardware: driver != "lavapipe" }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn firsts(listings: &[(&str, &str)]) -> Vec<usize> {
        first_listings(&listings.iter().map(|(bus, driver)| Listing::example(0x1002, bus, driver)).collect::<Vec<_>>())
    }

    #[test]
    fn a_card_that_two_drivers_list_is_one() {
        assert_eq!(firsts(&[("03", "radv"), ("03", "amdvlk")]), [0, 0]);
        assert_eq!(firsts(&[("03", "radv"), ("03", "radv")]), [0, 0]);
        assert_eq!(firsts(&[("03", "radv"), ("", "amdvlk")]), [0, 0]);
        assert_eq!(firsts(&[("", "radv"), ("", "amdvlk")]), [0, 0]);
    }

    #[test]
    fn two_identical_cards_are_two() {
        assert_eq!(firsts(&[("03", "radv"), ("04", "radv")]), [0, 1]);
        assert_eq!(firsts(&[("", "radv"), ("", "radv")]), [0, 1]);
        assert_eq!(firsts(&[("03", "radv"), ("04", "amdvlk")]), [0, 1]);
        assert_eq!(firsts(&[("03", "radv"), ("04", "radv"), ("04", "amdvlk"), ("03", "amdvlk")]), [0, 1, 1, 0]);
        assert_eq!(firsts(&[("03", "radv"), ("04", "radv"), ("", "dx12"), ("", "dx12")]), [0, 1, 0, 1]);
        assert_eq!(first_listings(&[Listing::example(1, "", "a"), Listing::example(2, "", "b")]), [0, 1]);
    }
}
