pub fn run(_: Option<std::path::PathBuf>, _: Option<crate::Date>) -> Result<(), String> {
    Ok(())
}
