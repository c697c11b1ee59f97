//! Finding and choosing adapters.

use super::allotment;
use super::cards::{Listing, first_listings};
use crate::error::{Error, Result, abridge};
use crate::message::{Setting, message};
use crate::poly::print::list;
use std::fmt;

const ALLOW_NONCONFORMANT: wgpu::InstanceFlags = wgpu::InstanceFlags::ALLOW_UNDERLYING_NONCOMPLIANT_ADAPTER;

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
    /// All adapters but the [hidden](Self::hidden) ones: discrete GPUs first, software last.
    pub fn all() -> Vec<Self> {
        Self::enumerate(wgpu::InstanceFlags::empty().with_env() & ALLOW_NONCONFORMANT)
    }

    /// The adapters whose drivers do not claim to conform to Vulkan, such as that of WSL2. One is used only if it is
    /// chosen by name or number. With `WGPU_ALLOW_UNDERLYING_NONCOMPLIANT_ADAPTER=1` in the environment, none is hidden.
    pub fn hidden() -> Vec<Self> {
        let shown = Self::all();
        let mut hidden = Self::enumerate(ALLOW_NONCONFORMANT);
        hidden.retain(|adapter| shown.iter().all(|other| other.handle.get_info() != adapter.handle.get_info()));
        for (adapter, number) in hidden.iter_mut().zip(shown.len()..) {
            adapter.number = number;
        }
        hidden
    }

    fn enumerate(flags: wgpu::InstanceFlags) -> Vec<Self> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.flags = flags;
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

    fn listing(&self) -> Listing {
        let info = self.handle.get_info();
        // On DX12, wgpu looks the address up by the model, so identical cards get the same one.
        let has_address = info.backend == wgpu::Backend::Vulkan && !info.device_pci_bus_id.is_empty();
        Listing {
            vendor: info.vendor,
            model: info.device,
            bus: has_address.then_some(info.device_pci_bus_id),
            driver: format!("{} {}", info.backend, info.driver),
            is_hardware: self.is_hardware,
        }
    }

    /// The adapters without the GPUs that a scheduler has given to other jobs.
    pub(crate) fn allotted() -> Result<Vec<Self>> {
        let all = Self::all();
        let listings: Vec<Listing> = all.iter().map(Self::listing).collect();
        let visible = allotment::visible(&listings, |name| std::env::var(name).ok())?;
        Ok(visible.into_iter().map(|i| all[i].clone()).collect())
    }

    /// Each hardware GPU once. Two graphics interfaces may give one card different numbers, so only the first counts.
    pub(crate) fn distinct_hardware(all: &[Self]) -> Vec<Self> {
        let interface = |adapter: &Self| adapter.handle.get_info().backend;
        let listings: Vec<Listing> = all.iter().map(Self::listing).collect();
        let mut distinct = Vec::new();
        for (place, first) in first_listings(&listings).into_iter().enumerate() {
            let adapter = &all[place];
            if place == first && adapter.is_hardware && interface(adapter) == interface(&all[0]) {
                distinct.push(adapter.clone());
            }
        }
        distinct
    }

    /// The best adapter that this process may use.
    pub(crate) fn best() -> Result<Self> {
        Self::allotted()?.into_iter().next().ok_or_else(Self::why_none)
    }

    /// The adapter with this number or with this text in its name, even a hidden one or another job's.
    pub(crate) fn named(text: &str) -> Result<Self> {
        let mut all = Self::all();
        if let Some(adapter) = Self::find(&all, text) {
            return Ok(adapter);
        }
        all.extend(Self::hidden());
        if all.is_empty() {
            return Err(Self::why_none());
        }
        Self::find(&all, text).ok_or_else(|| {
            let known = list(all.iter().map(|adapter| format!("{} ({})", adapter.number, adapter.name)));
            Error::input(format!("no adapter matches '{}': the adapters are {known}", abridge(text)))
        })
    }

    fn find(adapters: &[Self], text: &str) -> Option<Self> {
        match text.trim().parse::<usize>() {
            // A larger number is part of a name, such as 4090.
            Ok(number @ ..100) => adapters.get(number).cloned(),
            _ => adapters.iter().find(|adapter| adapter.name.to_lowercase().contains(&text.to_lowercase())).cloned(),
        }
    }

    fn why_none() -> Error {
        let cause = if !Self::all().is_empty() {
            "no GPU is allotted to this job: ask the scheduler for one".into()
        } else if let Some(Self { name, number, .. }) = Self::hidden().first() {
            let cause = format!("the driver of {name} does not claim to conform to Vulkan: allow it with ");
            message![cause, Setting::Device.at(number)]
        } else {
            "no GPU adapter was found: install a Vulkan driver (on Debian, mesa-vulkan-drivers)".into()
        };
        Error::failure(message![cause, ", or use ", Setting::Backend.at("cpu")])
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} [{}; {}]", self.name, if self.is_hardware { "hardware" } else { "software" }, self.driver)
    }
}
