//! The buffers and textures of a batch. They are kept for the next one, and grow when they must.

use super::program::{Control, Header, Program, ShaderHit};
use super::shader::SCRATCH_WIDTH;
use wgpu::{BufferUsages as Usage, TextureUsages};

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Uint;

/// The distance between the controls of two passes: the coarsest alignment that wgpu allows a device to ask for.
pub const CONTROL_STRIDE: usize = 256;

/// The bindings of `batch.wgsl`.
pub fn layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    let buffer = |ty: wgpu::BufferBindingType| wgpu::BindingType::Buffer {
        ty,
        has_dynamic_offset: ty == wgpu::BufferBindingType::Uniform,
        min_binding_size: None,
    };
    let storage = |read_only: bool| buffer(wgpu::BufferBindingType::Storage { read_only });
    let texture = |access: wgpu::StorageTextureAccess| wgpu::BindingType::StorageTexture {
        access,
        format: FORMAT,
        view_dimension: wgpu::TextureViewDimension::D2,
    };
    let kinds = [
        buffer(wgpu::BufferBindingType::Uniform),
        storage(true),
        texture(wgpu::StorageTextureAccess::ReadWrite),
        storage(false),
        texture(wgpu::StorageTextureAccess::ReadOnly),
        storage(false),
    ];
    let entry = |(ty, binding): (wgpu::BindingType, u32)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty,
        count: None,
    };
    let entries: Vec<wgpu::BindGroupLayoutEntry> = kinds.into_iter().zip(0..).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}

fn texture(device: &wgpu::Device, rows: u32, usage: TextureUsages) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: SCRATCH_WIDTH, height: rows, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

/// A texture that holds these words. Its height is a power of two, since lavapipe compiles a shader anew for any other.
pub fn upload(device: &wgpu::Device, queue: &wgpu::Queue, mut words: Vec<u32>) -> wgpu::TextureView {
    words.resize(words.len().max(SCRATCH_WIDTH as usize).next_power_of_two(), 0);
    let usage = TextureUsages::STORAGE_BINDING | TextureUsages::COPY_DST;
    let texture = texture(device, words.len() as u32 / SCRATCH_WIDTH, usage);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SCRATCH_WIDTH), ..Default::default() };
    queue.write_texture(texture.as_image_copy(), bytemuck::cast_slice(&words), layout, texture.size());
    texture.create_view(&Default::default())
}

pub struct Memory {
    pub controls: wgpu::Buffer,
    pub input: wgpu::Buffer,
    pub report: wgpu::Buffer,
    pub readback: wgpu::Buffer,
    pub marks: wgpu::Buffer,
    scratch: wgpu::TextureView,
}

impl Memory {
    /// Enough for a program, with as much of the old memory as is large enough.
    pub fn fitted(old: Option<Self>, device: &wgpu::Device, program: &Program<'_>, hit_capacity: u32) -> Self {
        let old = old.as_ref();
        let limits = device.limits();
        let buffer = |old: Option<&wgpu::Buffer>, bytes: usize, usage: Usage| {
            let size = (bytes.max(4) as u64).next_power_of_two().min(limits.max_storage_buffer_binding_size);
            let usage = usage | Usage::COPY_DST;
            let create = || {
                device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
            };
            old.filter(|old| old.size() >= size).cloned().unwrap_or_else(create)
        };
        let rows =
            program.scratch_words.div_ceil(SCRATCH_WIDTH).next_power_of_two().min(limits.max_texture_dimension_2d);
        let scratch = old.map(|old| old.scratch.clone()).filter(|old| old.texture().height() >= rows);
        let report = Self::report_bytes(hit_capacity);
        Self {
            controls: buffer(old.map(|old| &old.controls), CONTROL_STRIDE * program.passes.len(), Usage::UNIFORM),
            input: buffer(old.map(|old| &old.input), 4 * program.input.len(), Usage::STORAGE),
            report: buffer(old.map(|old| &old.report), report, Usage::STORAGE | Usage::COPY_SRC),
            readback: buffer(old.map(|old| &old.readback), report, Usage::MAP_READ),
            marks: buffer(old.map(|old| &old.marks), 4 * program.mark_words as usize, Usage::STORAGE),
            scratch: scratch.unwrap_or_else(|| {
                texture(device, rows, TextureUsages::STORAGE_BINDING).create_view(&Default::default())
            }),
        }
    }

    pub fn report_bytes(hit_capacity: u32) -> usize {
        size_of::<Header>() + size_of::<ShaderHit>() * hit_capacity as usize
    }

    pub fn bind(
        &self,
        device: &wgpu::Device,
        layout: &wgpu::BindGroupLayout,
        table: &wgpu::TextureView,
    ) -> wgpu::BindGroup {
        let size = wgpu::BufferSize::new(size_of::<Control>() as u64);
        let resources = [
            wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &self.controls, offset: 0, size }),
            self.input.as_entire_binding(),
            wgpu::BindingResource::TextureView(&self.scratch),
            self.report.as_entire_binding(),
            wgpu::BindingResource::TextureView(table),
            self.marks.as_entire_binding(),
        ];
        let entry = |(resource, binding)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<wgpu::BindGroupEntry<'_>> = resources.into_iter().zip(0..).map(entry).collect();
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }
}
