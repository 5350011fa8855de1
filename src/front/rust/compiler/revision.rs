//! Compiles a project as a git revision has it, from a copy of that revision's whole tree.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::input::Input;
use super::package::Package;
use super::{Compilation, Error, Processes, cargo, files, toolchain};
use crate::front::files::{RevisionCopy, unreadable};

/// `folder` is the real folder that holds the input. The spans point into the copy, so it is given too.
pub fn compile_revision(
    input: &Input,
    name: &str,
    folder: &Path,
    processes: &Processes,
) -> Result<(Compilation, RevisionCopy), Error> {
    let copy_tree = |named: &[PathBuf]| RevisionCopy::make(name, folder, named, |_| true);
    match input {
        Input::Files { paths, edition } => {
            let real = paths.iter().map(|path| in_real_folder(path)).collect::<Result<Vec<PathBuf>, String>>()?;
            let copy = copy_tree(&real)?;
            let present: Vec<PathBuf> = real.iter().map(|path| copy.place(path)).filter(|path| path.exists()).collect();
            Ok((files::compile(&present, *edition, &toolchain::default_rustc(), processes)?, copy))
        }
        Input::Package(today) => {
            // Cargo compiles the copy anew because its files are newer than the last build. So no other run may build
            // between the copying and the reading.
            let build_folder = today.build_folder("revision");
            let _turn =
                lock(&build_folder).map_err(|error| format!("cannot lock {}: {error}", build_folder.display()))?;
            let copy = copy_tree(std::slice::from_ref(&today.layout.workspace_root))?;
            let earlier = package_in(&copy, today, processes)?;
            let compilation = earlier.map(|package| cargo::compile(&package, &build_folder, processes)).transpose()?;
            Ok((compilation.unwrap_or_default(), copy))
        }
    }
}

/// The file itself may be a link, whose own name is the crate's.
fn in_real_folder(path: &Path) -> Result<PathBuf, String> {
    let folder =
        Path::new(".").join(path).with_file_name("").canonicalize().map_err(|error| unreadable(path, error))?;
    Ok(folder.join(path.file_name().unwrap_or_default()))
}

fn lock(folder: &Path) -> std::io::Result<File> {
    fs::create_dir_all(folder.parent().unwrap_or(folder))?;
    let file = File::create(folder.with_extension("lock"))?;
    file.lock().map(|()| file)
}

/// Today's selection in the copy, with today's toolchain and configuration. `None` if none of it was there.
fn package_in(copy: &RevisionCopy, today: &Package, processes: &Processes) -> Result<Option<Package>, Error> {
    let manifest = copy.place(&in_real_folder(&today.manifest)?);
    if !manifest.exists() {
        return Ok(None);
    }
    let mut earlier = Package::locate(manifest, today.folder.clone(), today.selection.clone(), processes)?;
    let (selection, members) = (&mut earlier.selection, &earlier.layout.members);
    selection.packages.retain(|specification| members.iter().any(|member| member.is_named_by(specification)));
    let [lock, todays_lock] = [&earlier.layout, &today.layout].map(|layout| layout.workspace_root.join("Cargo.lock"));
    // Where git keeps no lock file, today's versions of the dependencies are the fairest to compare with.
    if lock.symlink_metadata().is_err() {
        fs::copy(todays_lock, lock).ok();
        selection.locked = false;
    }
    Ok((selection.workspace || selection.packages.is_empty() == today.selection.packages.is_empty()).then_some(earlier))
}
