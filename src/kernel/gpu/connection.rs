//! Submits one batch to the device and reads back its report.

use super::adapter::Adapter;
use super::memory;
use super::memory::{CONTROL_STRIDE, Memory};
use super::pipelines::Pipelines;
use super::program::{Control, Header, Pass, Program, ShaderHit, ShaderReport};
use super::shader::{SCRATCH_WIDTH, WORKGROUP};
use super::table::LookupTable;
use crate::error::{Error, Result};
use crossbeam_channel::{Receiver, Sender};
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

/// Batches are sized to take tens of milliseconds, but one may wait behind a shader that the driver compiles.
const TIMEOUT: Duration = Duration::from_secs(60);

/// One batch runs while the host prepares or checks the other. More would only wait, since they run in order.
const BATCHES_IN_FLIGHT: usize = 2;

/// The scratch of a batch has as many rows as the adapter allows, up to 256 MB.
const MOST_SCRATCH_ROWS: u32 = 1 << 15;

pub struct Connection {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub pipelines: Pipelines,
    tables: Mutex<HashMap<LookupTable, wgpu::TextureView>>,
    /// A place for each batch in flight, with the memory of its last batch. A batch takes one, and gives it back.
    free_places: Receiver<Option<Memory>>,
    returned_places: Sender<Option<Memory>>,
    /// When the last batch came back.
    idle_since: Mutex<Instant>,
    /// The first thing that the driver has complained of since the last batch.
    complaint: Arc<Mutex<Option<String>>>,
}

impl Connection {
    pub fn open(adapter: &Adapter, int64: bool) -> Result<Self> {
        let required_features = if int64 { wgpu::Features::SHADER_INT64 } else { wgpu::Features::empty() };
        let descriptor = wgpu::DeviceDescriptor {
            required_features,
            required_limits: wgpu::Limits {
                max_texture_dimension_2d: adapter.handle.limits().max_texture_dimension_2d.min(MOST_SCRATCH_ROWS),
                ..wgpu::Limits::downlevel_defaults()
            },
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.handle.request_device(&descriptor))
            .map_err(|cause| Error::failure(format!("cannot open {}: {cause}", adapter.name)))?;
        let complaint = Arc::new(Mutex::new(None));
        let for_errors = complaint.clone();
        let for_loss = complaint.clone();
        device.on_uncaptured_error(Arc::new(move |error| {
            for_errors.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(|| error.to_string());
        }));
        device.set_device_lost_callback(move |_, _| {
            *for_loss.lock().unwrap_or_else(PoisonError::into_inner) = Some("the device was lost".into())
        });
        let (returned_places, free_places) = crossbeam_channel::unbounded();
        for _ in 0..BATCHES_IN_FLIGHT {
            drop(returned_places.send(None));
        }
        Ok(Self {
            pipelines: Pipelines::new(&device, &queue, int64),
            device,
            queue,
            tables: Mutex::default(),
            free_places,
            returned_places,
            idle_since: Mutex::new(Instant::now()),
            complaint,
        })
    }

    pub fn scratch_words(&self) -> u32 {
        SCRATCH_WIDTH * self.device.limits().max_texture_dimension_2d
    }

    /// Loses the device for good, as a driver reset would.
    pub fn destroy(&self) {
        self.device.destroy();
    }

    fn table(&self, table: LookupTable) -> wgpu::TextureView {
        let mut tables = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        tables.entry(table).or_insert_with(|| memory::upload(&self.device, &self.queue, table.words())).clone()
    }

    /// Runs the passes in order, and tells how long the device took. The error says what went wrong with it.
    pub fn submit(&self, program: &Program<'_>, control: &Control) -> Result<(ShaderReport, Duration), String> {
        // The shaders run without checks of their indices.
        let buffer_words = self.device.limits().max_storage_buffer_binding_size / 4;
        let longest = (program.input.len() as u64).max(program.mark_words.into());
        if longest > buffer_words || program.scratch_words > self.scratch_words() {
            return Err("the batch needs more memory than the adapter allows".into());
        }
        let mut kept = self.free_places.recv().map_err(|cause| cause.to_string())?;
        // wgpu can panic on a lost device. The memory of a batch that fails is not used again.
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let memory = Memory::fitted(kept.take(), &self.device, program, control.hit_capacity);
            let outcome = self.execute(program, control, &memory)?;
            kept = Some(memory);
            Ok(outcome)
        }));
        let complaint = self.complaint.lock().unwrap_or_else(PoisonError::into_inner).take();
        drop(self.returned_places.send(kept.filter(|_| complaint.is_none())));
        match (complaint, outcome) {
            (Some(complaint), _) => Err(complaint),
            (None, Ok(outcome)) => outcome,
            (None, Err(_panic)) => Err("the device was lost".into()),
        }
    }

    /// The workgroups of a pass, in rows that keep within the device's limit.
    fn grid(&self, pass: &Pass) -> (u32, u32) {
        let groups = pass.invocations.div_ceil(WORKGROUP);
        let rows = groups.div_ceil(self.device.limits().max_compute_workgroups_per_dimension);
        (groups.div_ceil(rows), rows)
    }

    fn encode(&self, program: &Program<'_>, control: &Control, memory: &Memory) -> wgpu::CommandEncoder {
        let mut controls = vec![0; CONTROL_STRIDE * program.passes.len()];
        for (bytes, pass) in controls.chunks_mut(CONTROL_STRIDE).zip(&program.passes) {
            let invocations = pass.invocations;
            let row = self.grid(pass).0 * WORKGROUP;
            let control = Control { invocations, row, own: pass.own, arguments: program.arguments, ..*control };
            bytes[..size_of::<Control>()].copy_from_slice(bytemuck::bytes_of(&control));
        }
        self.queue.write_buffer(&memory.controls, 0, &controls);
        self.queue.write_buffer(&memory.input, 0, bytemuck::cast_slice(&program.input));
        let bindings = memory.bind(&self.device, self.pipelines.layout(), &self.table(program.table));
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.clear_buffer(&memory.report, 0, Some(size_of::<Header>() as u64));
        encoder.clear_buffer(&memory.marks, 0, Some(4 * u64::from(program.mark_words)));
        // wgpu puts a barrier between dispatches that write the same memory.
        let mut dispatches = encoder.begin_compute_pass(&Default::default());
        for (pass, offset) in program.passes.iter().zip((0..).step_by(CONTROL_STRIDE)) {
            let (groups, rows) = self.grid(pass);
            dispatches.set_pipeline(&self.pipelines.get((program.shader, pass.entry)));
            dispatches.set_bind_group(0, &bindings, &[offset]);
            dispatches.dispatch_workgroups(groups, rows, 1);
        }
        drop(dispatches);
        encoder.copy_buffer_to_buffer(
            &memory.report,
            0,
            &memory.readback,
            0,
            Memory::report_bytes(control.hit_capacity) as u64,
        );
        encoder
    }

    fn execute(
        &self,
        program: &Program<'_>,
        control: &Control,
        memory: &Memory,
    ) -> Result<(ShaderReport, Duration), String> {
        let encoder = self.encode(program, control, memory);
        let (sender, mapped) = mpsc::channel();
        encoder
            .map_buffer_on_submit(&memory.readback, wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        let submitted = Instant::now();
        let submission_index = Some(self.queue.submit([encoder.finish()]).ok_or("the device refused the batch")?);
        self.device
            .poll(wgpu::PollType::Wait { submission_index, timeout: Some(TIMEOUT) })
            .map_err(|cause| cause.to_string())?;
        // Another thread's poll may be the one that runs the callback.
        mapped.recv_timeout(TIMEOUT).map_err(|_| "the batch timed out")?.map_err(|cause| cause.to_string())?;
        let before =
            std::mem::replace(&mut *self.idle_since.lock().unwrap_or_else(PoisonError::into_inner), Instant::now());
        // Two batches may come back together, so the time since the last one is trusted only so far.
        let time = before.max(submitted).elapsed().max(submitted.elapsed() / BATCHES_IN_FLIGHT as u32);

        let bytes = memory.readback.get_mapped_range(..).map_err(|cause| cause.to_string())?;
        let (header, hits) = bytes.split_at(size_of::<Header>());
        let header: Header = bytemuck::pod_read_unaligned(header);
        let hits = hits.chunks(size_of::<ShaderHit>()).take(header.hit_count.min(control.hit_capacity) as usize);
        let report = ShaderReport { header, hits: hits.map(bytemuck::pod_read_unaligned).collect() };
        drop(bytes);
        memory.readback.unmap();
        Ok((report, time))
    }
}
