//! Finding and choosing adapters.

use super::allotment::{self, Card};
use crate::error::{Error, Result, abridge};
use crate::poly::print::list;
use std::fmt;

/// A graphics adapter that can run the shaders.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adapter {
    /// The number by which it can be chosen, from 0.
    pub number: usize,
    /// Its name.
    pub name: String,
    /// The graphics interface and the driver's version.
    pub driver: String,
    /// False if the shaders would run on the CPU.
    pub is_hardware: bool,
    /// Whether shaders can use 64-bit integers.
    pub has_int64: bool,
    pub(super) handle: wgpu::Adapter,
}

impl Adapter {
    /// All adapters: discrete GPUs first, software last.
    pub fn all() -> Vec<Self> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.flags = wgpu::InstanceFlags::empty();
        let mut handles =
            pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(wgpu::Backends::PRIMARY));
        handles.sort_by_key(|handle| match handle.get_info().device_type {
            wgpu::DeviceType::DiscreteGpu => 0,
            wgpu::DeviceType::Cpu => 2,
            _ => 1,
        });
        let describe = |(number, handle): (usize, wgpu::Adapter)| {
            let info = handle.get_info();
            Self {
                number,
                name: info.name,
                driver: format!("{}, {}", info.backend, info.driver_info),
                is_hardware: info.device_type != wgpu::DeviceType::Cpu,
                has_int64: handle.features().contains(wgpu::Features::SHADER_INT64),
                handle,
            }
        };
        handles.into_iter().enumerate().map(describe).collect()
    }

    /// The adapters without the GPUs that a scheduler has given to other jobs.
    pub(crate) fn allotted() -> Result<Vec<Self>> {
        let all = Self::all();
        let card = |adapter: &Self| {
            let info = adapter.handle.get_info();
            Card { vendor: info.vendor, bus: info.device_pci_bus_id }
        };
        let cards: Vec<Card> = all.iter().map(card).collect();
        let visible = allotment::visible(&cards, |name| std::env::var(name).ok())?;
        Ok(visible.into_iter().map(|i| all[i].clone()).collect())
    }

    /// Each hardware GPU once. A card may be listed under several graphics interfaces, so only the first one's count.
    pub(crate) fn distinct_hardware(all: &[Self]) -> Vec<Self> {
        let interface = |adapter: &Self| adapter.handle.get_info().backend;
        all.iter().filter(|adapter| adapter.is_hardware && interface(adapter) == interface(&all[0])).cloned().collect()
    }

    /// The adapter with this number or with this text in its name, or else the best one.
    pub(crate) fn choose(wanted: Option<&str>) -> Result<Self> {
        let all = if wanted.is_some() { Self::all() } else { Self::allotted()? };
        let matches = |adapter: &&Self| match wanted.map(|text| (text, text.trim().parse::<usize>())) {
            None => true,
            Some((_, Ok(number))) if number < all.len() => adapter.number == number,
            Some((_, Ok(..100))) => false,
            Some((text, _)) => adapter.name.to_lowercase().contains(&text.to_lowercase()),
        };
        all.iter().find(matches).cloned().ok_or_else(|| match wanted {
            Some(text) if !all.is_empty() => {
                let known = list(all.iter().map(|adapter| format!("{} ({})", adapter.number, adapter.name)));
                Error::input(format!("no adapter matches '{}': the adapters are {known}", abridge(text)))
            }
            _ => Error::failure(
                "no GPU adapter was found: install a Vulkan driver (on Debian, mesa-vulkan-drivers), or use --backend \
                 cpu",
            ),
        })
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} [{}; {}]", self.name, if self.is_hardware { "hardware" } else { "software" }, self.driver)
    }
}
