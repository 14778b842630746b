//! Embeds the manifest that keeps a double-click on Windows from opening a console.

use std::{env, path::Path};

fn main() {
    const MANIFEST: &str = "assets/windows.manifest";
    println!("cargo::rerun-if-changed={MANIFEST}");
    if env::var("TARGET").is_ok_and(|target| target.ends_with("windows-msvc")) {
        let manifest = Path::new(env!("CARGO_MANIFEST_DIR")).join(MANIFEST);
        println!("cargo::rustc-link-arg-bins=/MANIFEST:EMBED");
        println!("cargo::rustc-link-arg-bins=/MANIFESTINPUT:{}", manifest.display());
    }
}
