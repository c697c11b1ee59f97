//! The entry points of the shaders, each compiled when it is first needed.

use super::memory;
use super::program::Program;
use super::shader::Shader;
use crate::error::Result;
use crate::kernel::background::Background;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

type EntryPoint = (Shader, &'static str);

/// It holds its own handles, so that another thread can take it.
#[derive(Clone)]
struct Compiler {
    device: wgpu::Device,
    layout: wgpu::BindGroupLayout,
    int64: bool,
}

impl Compiler {
    fn compile(&self, (shader, entry): EntryPoint) -> wgpu::ComputePipeline {
        let source = wgpu::ShaderSource::Wgsl(shader.source(self.int64).into());
        let descriptor = wgpu::ShaderModuleDescriptor { label: None, source };
        // SAFETY: the shaders are this crate's own. Each loop counts to a bound or shortens a polynomial, and
        // each index lies within the sizes from which the host made the buffers and the constants.
        let module =
            unsafe { self.device.create_shader_module_trusted(descriptor, wgpu::ShaderRuntimeChecks::unchecked()) };
        let layouts = wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&self.layout)],
            immediate_size: 0,
        };
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(entry),
            layout: Some(&self.device.create_pipeline_layout(&layouts)),
            module: &module,
            entry_point: Some(entry),
            compilation_options: Default::default(),
            cache: None,
        })
    }
}

#[derive(Default)]
struct Slot {
    pipeline: Arc<OnceLock<wgpu::ComputePipeline>>,
    thread: Option<Background>,
}

impl Slot {
    fn is_compiling(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }
}

pub struct Pipelines {
    compiler: Compiler,
    slots: Mutex<HashMap<EntryPoint, Slot>>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device, int64: bool) -> Self {
        let compiler = Compiler { device: device.clone(), layout: memory::layout(device), int64 };
        Self { compiler, slots: Mutex::default() }
    }

    /// The bindings that all of them have.
    pub fn layout(&self) -> &wgpu::BindGroupLayout {
        &self.compiler.layout
    }

    fn slots(&self) -> MutexGuard<'_, HashMap<EntryPoint, Slot>> {
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for the compiler if it must.
    pub fn get(&self, entry_point: EntryPoint) -> wgpu::ComputePipeline {
        let pipeline = self.slots().entry(entry_point).or_default().pipeline.clone();
        pipeline.get_or_init(|| self.compiler.compile(entry_point)).clone()
    }

    /// Whether a program can run at once. If not, what it lacks is being compiled on other threads.
    pub fn request(&self, program: &Program<'_>) -> Result<bool> {
        let mut slots = self.slots();
        let mut is_ready = true;
        for pass in &program.passes {
            let entry_point = (program.shader, pass.entry);
            let slot = slots.entry(entry_point).or_default();
            if slot.pipeline.get().is_none() && slot.thread.is_none() {
                let compiler = self.compiler.clone();
                let pipeline = slot.pipeline.clone();
                let compile = move || _ = pipeline.get_or_init(|| compiler.compile(entry_point));
                slot.thread = Some(Background::start("compiler", compile)?);
                is_ready = false;
            }
            is_ready &= !slot.is_compiling();
        }
        Ok(is_ready)
    }

    pub fn is_compiling(&self) -> bool {
        self.slots().values().any(Slot::is_compiling)
    }
}
