//! The entry points of the shaders, each compiled when it is first needed.

use super::memory;
use super::memory::Memory;
use super::program::Program;
use super::shader::Shader;
use crate::error::Result;
use crate::kernel::background::Background;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

/// How long a driver may take over the first dispatch of a shader.
const COMPILE_TIMEOUT: Duration = Duration::from_secs(600);

type EntryPoint = (Shader, &'static str);

/// It holds its own handles, so that another thread can take it.
#[derive(Clone)]
struct Compiler {
    device: wgpu::Device,
    queue: wgpu::Queue,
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
        let pipeline = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(entry),
            layout: Some(&self.device.create_pipeline_layout(&layouts)),
            module: &module,
            entry_point: Some(entry),
            compilation_options: Default::default(),
            cache: None,
        });
        self.dispatch_nothing(&pipeline, &Program::new(shader, entry, 1, Vec::new()));
        pipeline
    }

    /// Some drivers, such as lavapipe, compile only at the first dispatch. In this one the control is all zero, so
    /// every invocation returns at once. If the device fails here, the first batch finds that out.
    fn dispatch_nothing(&self, pipeline: &wgpu::ComputePipeline, program: &Program<'_>) {
        let memory = Memory::fitted(None, &self.device, program, 1);
        let table = memory::upload(&self.device, &self.queue, Vec::new());
        let bindings = memory.bind(&self.device, &self.layout, &table);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut dispatches = encoder.begin_compute_pass(&Default::default());
        dispatches.set_pipeline(pipeline);
        dispatches.set_bind_group(0, &bindings, &[0]);
        dispatches.dispatch_workgroups(1, 1, 1);
        drop(dispatches);
        let submission_index = self.queue.submit([encoder.finish()]);
        drop(self.device.poll(wgpu::PollType::Wait { submission_index, timeout: Some(COMPILE_TIMEOUT) }));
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
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, int64: bool) -> Self {
        let compiler = Compiler { device: device.clone(), queue: queue.clone(), layout: memory::layout(device), int64 };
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
