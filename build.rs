//! Compiles `proto/` with `protox`, so that building needs no `protoc`.

use std::{env, error::Error, fs, path::PathBuf};

/// The server trait's methods that release 0.1.0 did not have.
const ADDED_METHODS: [&str; 2] = ["rank", "check_fleet"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=proto");
    let mut compiler = protox::Compiler::new(["proto"])?;
    compiler.include_source_info(true).include_imports(true);
    compiler.open_files(["haltline/v1/service.proto", "haltline/v1/scenario.proto"])?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("descriptors.bin"), compiler.encode_file_descriptor_set())?;
    // A message's name leads to its descriptor, and so to its JSON mapping.
    let mut config = tonic_prost_build::Config::new();
    config.enable_type_names();
    let has_grpc = env::var_os("CARGO_FEATURE_GRPC").is_some();
    let builder = tonic_prost_build::configure().build_client(has_grpc).build_server(has_grpc);
    // Ordered maps encode the same way every time, which hashes of content rely on.
    builder.btree_map(".").compile_fds_with_config(compiler.file_descriptor_set(), config)?;
    if has_grpc {
        let generated = out.join("haltline.v1.rs");
        let mut code = fs::read_to_string(&generated)?;
        for method in ADDED_METHODS {
            let unexpected = || format!("the generated server trait has no `{method}` without a body: mend build.rs");
            give_default_body(&mut code, method).ok_or_else(unexpected)?;
        }
        fs::write(generated, code)?;
    }
    Ok(())
}

/// Keeps a server that was written before `method` compiling. Tonic's own `generate_default_stubs` would not: it takes
/// the stream's associated type out of the trait.
fn give_default_body(code: &mut String, method: &str) -> Option<()> {
    let start = code.find("pub trait SafetyService:")?;
    let signature = start + code[start..].find(&format!("async fn {method}("))?;
    let end = signature + code[signature..].find([';', '{'])?;
    let body = format!(" {{ Err(tonic::Status::unimplemented(\"this server does not implement `{method}`\")) }}");
    code[end..].starts_with(';').then(|| code.replace_range(end..=end, &body))
}
