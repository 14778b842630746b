//! The `selfmap` program.

fn main() -> std::process::ExitCode {
    selfmap::unstable::main()
}
