//! Compiles `proto/` with `protox`, so that building needs no `protoc`.

use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=proto");
    let mut compiler = protox::Compiler::new(["proto"])?;
    compiler.include_source_info(true).include_imports(true);
    compiler.open_files(["haltline/v1/service.proto", "haltline/v1/scenario.proto"])?;
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("descriptors.bin"), compiler.encode_file_descriptor_set())?;
    // A message's name leads to its descriptor, and so to its JSON mapping.
    let mut config = tonic_prost_build::Config::new();
    config.enable_type_names();
    let has_grpc = env::var_os("CARGO_FEATURE_GRPC").is_some();
    let builder = tonic_prost_build::configure().build_client(has_grpc).build_server(has_grpc);
    // Ordered maps encode the same way every time, which hashes of content rely on.
    builder.btree_map(".").compile_fds_with_config(compiler.file_descriptor_set(), config)?;
    Ok(())
}
