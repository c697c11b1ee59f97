//! Submits one batch to the device and reads back its report.

use super::adapter::Adapter;
use super::shader::{SCRATCH_HEIGHT, SCRATCH_WIDTH, Shader, WORKGROUP};
use crate::error::{Error, Result};
use bytemuck::{Pod, Zeroable};
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;
use wgpu::BufferUsages as Usage;

/// Batches are sized to take tens of milliseconds, but the first may wait for the driver's compiler.
const TIMEOUT: Duration = Duration::from_secs(60);

const SCRATCH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Uint;

pub const PROBES: usize = 4;

/// `Control` in `batch.wgsl`. A test compares the two layouts.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Control {
    pub batch: u32,
    pub first_task: u32,
    pub tasks: u32,
    pub hit_capacity: u32,
    pub probes: [u32; PROBES],
    pub sentinel: [u32; 4],
    pub arguments: [u32; 12],
}

/// The fixed part of `Report` in `batch.wgsl`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Header {
    pub batch: u32,
    pub work: u32,
    pub hit_count: u32,
    pub hit_sum: u32,
    pub checksums: [u32; PROBES],
}

#[derive(Default)]
pub struct Report {
    pub header: Header,
    /// (task, value), as many as there was room for.
    pub hits: Vec<[u32; 2]>,
}

/// An entry point, and how many invocations it gets.
pub type Pass = (&'static str, u32);

/// All that a batch needs besides its [`Control`].
pub struct Program<'a> {
    pub shader: Shader,
    pub passes: Vec<Pass>,
    pub input: &'a [u32],
    pub scratch_words: u32,
    /// What the scratch texture starts with, in whole rows.
    pub preset: &'a [u32],
}

pub struct Device {
    device: wgpu::Device,
    queue: wgpu::Queue,
    layout: wgpu::BindGroupLayout,
    int64: bool,
    pipelines: Mutex<HashMap<(Shader, &'static str), wgpu::ComputePipeline>>,
    /// The last thing that the driver complained of.
    complaint: Arc<Mutex<Option<String>>>,
}

impl Device {
    pub fn open(adapter: &Adapter, int64: bool) -> Result<Self> {
        let required_features = if int64 { wgpu::Features::SHADER_INT64 } else { wgpu::Features::empty() };
        let descriptor = wgpu::DeviceDescriptor {
            required_features,
            required_limits: wgpu::Limits {
                max_texture_dimension_2d: SCRATCH_HEIGHT,
                ..wgpu::Limits::downlevel_defaults()
            },
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.handle.request_device(&descriptor))
            .map_err(|cause| Error::failure(format!("cannot open {}: {cause}", adapter.name)))?;
        let complaint = Arc::new(Mutex::new(None));
        let (for_errors, for_loss) = (complaint.clone(), complaint.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            *for_errors.lock().unwrap_or_else(PoisonError::into_inner) = Some(error.to_string())
        }));
        device.set_device_lost_callback(move |_, _| {
            *for_loss.lock().unwrap_or_else(PoisonError::into_inner) = Some("the device was lost".into())
        });
        let buffer = |ty: wgpu::BufferBindingType| wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let storage = |read_only: bool| buffer(wgpu::BufferBindingType::Storage { read_only });
        let (access, view_dimension) = (wgpu::StorageTextureAccess::ReadWrite, wgpu::TextureViewDimension::D2);
        let scratch = wgpu::BindingType::StorageTexture { access, format: SCRATCH_FORMAT, view_dimension };
        let kinds = [buffer(wgpu::BufferBindingType::Uniform), storage(true), scratch, storage(false)];
        let entry = |(ty, binding): (wgpu::BindingType, u32)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty,
            count: None,
        };
        let entries: Vec<wgpu::BindGroupLayoutEntry> = kinds.into_iter().zip(0..).map(entry).collect();
        let layout =
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
        Ok(Self { device, queue, layout, int64, pipelines: Mutex::default(), complaint })
    }

    /// Loses the device for good, as a driver reset would.
    pub fn destroy(&self) {
        self.device.destroy();
    }

    fn pipeline(&self, shader: Shader, entry: &'static str) -> wgpu::ComputePipeline {
        let compile = || {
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
        };
        self.pipelines
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry((shader, entry))
            .or_insert_with(compile)
            .clone()
    }

    /// Runs the passes in order. The error says what went wrong with the device.
    pub fn submit(&self, program: &Program<'_>, control: &Control) -> Result<Report, String> {
        // wgpu can panic on a lost device.
        let outcome = catch_unwind(AssertUnwindSafe(|| self.execute(program, control)));
        let complaint = self.complaint.lock().unwrap_or_else(PoisonError::into_inner).take();
        complaint.map_or_else(|| outcome.unwrap_or_else(|_| Err("the device was lost".into())), Err)
    }

    fn scratch(&self, program: &Program<'_>) -> wgpu::TextureView {
        let rows = |words: u32| wgpu::Extent3d {
            width: SCRATCH_WIDTH,
            height: words.div_ceil(SCRATCH_WIDTH),
            depth_or_array_layers: 1,
        };
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: rows(program.scratch_words.max(1)),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: SCRATCH_FORMAT,
            usage: wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        let texture = self.device.create_texture(&descriptor);
        if !program.preset.is_empty() {
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SCRATCH_WIDTH), ..Default::default() };
            self.queue.write_texture(
                texture.as_image_copy(),
                bytemuck::cast_slice(program.preset),
                layout,
                rows(program.preset.len() as u32),
            );
        }
        texture.create_view(&Default::default())
    }

    fn execute(&self, program: &Program<'_>, control: &Control) -> Result<Report, String> {
        let zeroed = |size: u64, usage: Usage| {
            self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
        };
        let filled = |contents: &[u8], usage: Usage| {
            let buffer = zeroed(contents.len() as u64, usage | Usage::COPY_DST);
            self.queue.write_buffer(&buffer, 0, contents);
            buffer
        };
        let report_size = size_of::<Header>() as u64 + 8 * u64::from(control.hit_capacity);
        let (control, input) = (
            filled(bytemuck::bytes_of(control), Usage::UNIFORM),
            filled(bytemuck::cast_slice(program.input), Usage::STORAGE),
        );
        let (scratch, report) = (self.scratch(program), zeroed(report_size, Usage::STORAGE | Usage::COPY_SRC));
        let readback = zeroed(report_size, Usage::MAP_READ | Usage::COPY_DST);
        let resources = [
            control.as_entire_binding(),
            input.as_entire_binding(),
            wgpu::BindingResource::TextureView(&scratch),
            report.as_entire_binding(),
        ];
        let entries: Vec<wgpu::BindGroupEntry<'_>> = resources
            .into_iter()
            .zip(0..)
            .map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let bindings = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.layout,
            entries: &entries,
        });
        let mut encoder = self.device.create_command_encoder(&Default::default());
        for &(entry, invocations) in &program.passes {
            let pipeline = self.pipeline(program.shader, entry);
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.dispatch_workgroups(invocations.div_ceil(WORKGROUP), 1, 1);
        }
        encoder.copy_buffer_to_buffer(&report, 0, &readback, 0, report_size);
        let (sender, mapped) = mpsc::channel();
        encoder.map_buffer_on_submit(&readback, wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        let submission_index = Some(self.queue.submit([encoder.finish()]).ok_or("the device refused the batch")?);
        self.device
            .poll(wgpu::PollType::Wait { submission_index, timeout: Some(TIMEOUT) })
            .map_err(|cause| cause.to_string())?;
        // Another thread's poll may be the one that runs the callback.
        mapped.recv_timeout(TIMEOUT).map_err(|_| "the batch timed out")?.map_err(|cause| cause.to_string())?;
        let bytes = readback.get_mapped_range(..).map_err(|cause| cause.to_string())?;
        let (header, hits) = bytes.split_at(size_of::<Header>());
        let header: Header = bytemuck::pod_read_unaligned(header);
        Ok(Report {
            header,
            hits: hits.chunks(8).take(header.hit_count as usize).map(bytemuck::pod_read_unaligned).collect(),
        })
    }
}
