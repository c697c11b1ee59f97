//! What can be checked of the shaders without an adapter.

use crate::kernel::gpu::program::{Control, Header};
use crate::kernel::gpu::shader::Shader;
use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use std::mem::offset_of;
use std::path::Path;

/// Names a folder that gets the 32-bit translations, as `VARIANT.ENTRY.hlsl` and `VARIANT.spv`, for other compilers.
const FOLDER_VARIABLE: &str = "DEDEKIND_SHADER_FOLDER";

fn validated(source: &str, capabilities: Capabilities) -> (naga::Module, ModuleInfo) {
    let module =
        naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let info = Validator::new(ValidationFlags::all(), capabilities).validate(&module);
    (module, info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source))))
}

/// With wgpu's options for FXC and a trusted shader.
fn to_hlsl(module: &naga::Module, info: &ModuleInfo, entry: &str) -> String {
    let options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V5_1,
        restrict_indexing: false,
        force_loop_bounding: false,
        ..Default::default()
    };
    let pipeline =
        hlsl::PipelineOptions { entry_point: Some((naga::ShaderStage::Compute, entry.into())), ..Default::default() };
    let mut text = String::new();
    let translation = hlsl::Writer::new(&mut text, &options, &pipeline).write(module, info, None).unwrap();
    assert!(translation.entry_point_names.iter().all(Result::is_ok), "{entry}");
    text
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect()
}

#[test]
fn every_variant_is_valid_and_translates_to_msl_hlsl_and_spirv() {
    let folder = std::env::var_os(FOLDER_VARIABLE);
    for (shader, int64) in Shader::all().flat_map(|shader| [(shader, false), (shader, true)]) {
        let capabilities = if int64 { Capabilities::SHADER_INT64 } else { Capabilities::empty() };
        let (module, info) = validated(&shader.source(int64), capabilities);
        let keep = |ending: &str, bytes: &[u8]| {
            if !int64 && let Some(folder) = &folder {
                let variant = words(&format!("{shader:?}")).join("-");
                std::fs::write(Path::new(folder).join(format!("{variant}.{ending}")), bytes).unwrap();
            }
        };

        let metal = msl::Options { lang_version: (2, 3), ..Default::default() };
        let (_, translation) = msl::write_string(&module, &info, &metal, &Default::default()).unwrap();
        assert!(translation.entry_point_names.iter().all(Result::is_ok), "{shader:?}");

        for entry in &module.entry_points {
            keep(&format!("{}.hlsl", entry.name), to_hlsl(&module, &info, &entry.name).as_bytes());
        }

        let options = spv::Options { force_loop_bounding: false, ..Default::default() };
        let spirv = spv::write_vec(&module, &info, &options, None).unwrap();
        assert!(spirv.len() > 1000);
        keep("spv", bytemuck::cast_slice(&spirv));
    }
}

/// The names that a `continuing` block takes from a `let` of its loop's body.
fn lets_read_in_continuing(source: &str) -> Vec<String> {
    let code: String = source.lines().flat_map(|line| line.split("//").next()).flat_map(|line| [line, "\n"]).collect();
    let mut found = Vec::new();
    let mut open_braces = Vec::new();
    for (place, brace) in code.match_indices(['{', '}']) {
        if brace == "{" {
            open_braces.push(place);
            continue;
        }
        let start = open_braces.pop().expect("the braces match");
        if code[..start].trim_end().ends_with("continuing") {
            let body = words(&code[open_braces[open_braces.len() - 1]..start]);
            let read = words(&code[start..place]);
            let lets = body.windows(2).filter(|pair| pair[0] == "let").map(|pair| pair[1]);
            found.extend(lets.filter(|name| read.contains(name)).map(String::from));
        }
    }
    found
}

/// In HLSL, naga moves that block to the top of the next round. There it writes nothing for the result of a call, and
/// computes any other `let` again, from variables that may have changed.
#[test]
fn no_continuing_block_reads_a_let_of_its_loop() {
    let faulty = "fn f() { let b = 1u; loop { let a = next(); if (a == b) { g(); } continuing { break if a > b; } } }";
    assert_eq!(lets_read_in_continuing(faulty), ["a"]);
    for shader in Shader::all() {
        assert_eq!(lets_read_in_continuing(&shader.source(false)), Vec::<String>::new(), "{shader:?}");
    }
}

#[test]
fn the_layouts_of_host_and_shader_match() {
    let module = naga::front::wgsl::parse_str(&Shader::SparseScreen.source(false)).unwrap();
    let offsets = |name: &str| {
        let (_, named) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap();
        let naga::TypeInner::Struct { members, .. } = &named.inner else { panic!("{name} is no struct") };
        members.iter().map(|member| member.offset as usize).collect::<Vec<_>>()
    };
    assert_eq!(
        offsets("Control")[4..],
        [
            offset_of!(Control, probes),
            offset_of!(Control, sentinel),
            offset_of!(Control, row),
            offset_of!(Control, own),
            offset_of!(Control, arguments)
        ]
    );
    assert_eq!(offsets("Report")[6..], [offset_of!(Header, sum), offset_of!(Header, checksums), size_of::<Header>()]);
}
