//! The flags that mean what they do to cargo.

use std::path::PathBuf;

#[derive(Clone, Default, PartialEq, clap::Args)]
pub struct Selection {
    /// Analyse this package; may be repeated
    #[arg(long = "package", short, value_name = "SPEC", help_heading = "Cargo")]
    pub packages: Vec<String>,
    /// Analyse every package of the workspace
    #[arg(long, help_heading = "Cargo")]
    pub workspace: bool,
    /// Turn on these features, which spaces or commas separate
    #[arg(long, short = 'F', value_name = "FEATURES", help_heading = "Cargo")]
    pub features: Vec<String>,
    /// Turn on every feature
    #[arg(long, help_heading = "Cargo")]
    pub all_features: bool,
    /// Leave the `default` feature off
    #[arg(long, help_heading = "Cargo")]
    pub no_default_features: bool,
    /// The Cargo.toml to start from, instead of a PATH
    #[arg(long, value_name = "FILE", conflicts_with = "paths", help_heading = "Cargo")]
    pub manifest_path: Option<PathBuf>,
    /// Fail if Cargo.lock would change
    #[arg(long, help_heading = "Cargo")]
    pub locked: bool,
    /// Do not use the network
    #[arg(long, help_heading = "Cargo")]
    pub offline: bool,
}

impl Selection {
    /// As `cargo check` takes them, less the manifest.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        let switches = [
            ("--workspace", self.workspace),
            ("--all-features", self.all_features),
            ("--no-default-features", self.no_default_features),
            ("--locked", self.locked),
            ("--offline", self.offline),
        ];
        let switches = switches.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag.to_owned());
        let packages = self.packages.iter().map(|package| format!("--package={package}"));
        switches.chain(packages).chain(self.features.iter().map(|features| format!("--features={features}")))
    }
}
