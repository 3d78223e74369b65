//! Puts the files that a document includes in the places of its `\input`s.

use std::path::{Path, PathBuf};

use epicycle_formula::read_text;

use super::token::{Kind, Token, text_of, tokenize};
use crate::limits;
use crate::source::Origin;

/// The commands that are put around an included file, for `\endinput` to find.
pub(super) const BOUNDS: [&str; 2] = ["epicycleopenfile", "epicycleclosefile"];

/// Those that include a file. The last four take its folder first.
pub(super) const COMMANDS: [&str; 8] = [
    "input",
    "include",
    "subfile",
    "InputIfFileExists",
    "import",
    "subimport",
    "inputfrom",
    "includefrom",
];

/// A document and all that it includes, as one text.
#[derive(Default)]
pub(crate) struct Flat {
    pub(crate) text: String,
    pub(crate) origins: Vec<Origin>,
    count: usize,
}

impl Flat {
    /// An `\input` that cannot be followed inside the `folder` stays as it is. Fails past a limit.
    pub(crate) fn new(document: &str, folder: Option<&Path>) -> Result<Self, String> {
        let mut flat = Self::default();
        let folder = folder.and_then(|folder| Path::new(".").join(folder).canonicalize().ok());
        flat.append(document, None, folder.as_deref(), 0).map(|()| flat)
    }

    fn append(
        &mut self,
        text: &str,
        file: Option<&str>,
        folder: Option<&Path>,
        depth: usize,
    ) -> Result<(), String> {
        if self.text.len() + text.len() > limits::SIZE_LIMIT + 64 * self.count {
            return Err(format!(
                "the document is larger than the limit of {} bytes",
                limits::SIZE_LIMIT
            ));
        }
        let (tokens, mut copied) = (if folder.is_some() { tokenize(text) } else { Vec::new() }, 0);
        for (index, token) in tokens.iter().enumerate() {
            let Kind::Command(command) = token.kind else { continue };
            let Some((name, end)) = included(command, &tokens[index + 1..]) else { continue };
            let Some(path) = folder
                .and_then(|folder| found(folder, &name))
                .filter(|_| token.span.start as usize >= copied)
            else {
                continue;
            };
            self.count += 1;
            if depth >= limits::INCLUDE_DEPTH || self.count > limits::INCLUDES {
                let (deep, many) = (limits::INCLUDE_DEPTH, limits::INCLUDES);
                return Err(format!(
                    "including {name} passes the limit of {many} files, {deep} deep; it may include itself"
                ));
            }
            let content =
                read_text(&path, limits::SIZE_LIMIT).map_err(|error| error.to_string())?;
            self.copy(text, file, copied, token.span.start as usize);
            self.text += &format!("\\{} ", BOUNDS[0]);
            let own = folder.and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(&path);
            self.append(&content, Some(&own.to_string_lossy()), folder, depth + 1)?;
            self.text += &format!("%\n\\{} ", BOUNDS[1]);
            copied = end;
        }
        self.copy(text, file, copied, text.len());
        Ok(())
    }

    fn copy(&mut self, text: &str, file: Option<&str>, start: usize, end: usize) {
        let before = &text[..start];
        let characters = before.rsplit('\n').next().unwrap_or(before).chars().count();
        self.origins.push(Origin {
            start: self.text.len() as u32,
            file: file.map(str::to_owned),
            lines: before.matches('\n').count(),
            characters,
        });
        self.text += &text[start..end];
    }
}

/// The file that a command includes, and where its arguments end.
fn included(command: &str, rest: &[Token]) -> Option<(String, usize)> {
    let (first, end) = COMMANDS.contains(&command).then(|| argument(rest))??;
    if !command.ends_with("import") && !command.ends_with("from") {
        return Some((first, end));
    }
    let (name, end) =
        argument(&rest[rest.iter().position(|token| token.span.start as usize >= end)?..])?;
    Some((Path::new(&first).join(name).to_string_lossy().into_owned(), end))
}

/// The name in braces, or up to a space, and where it ends.
fn argument(tokens: &[Token]) -> Option<(String, usize)> {
    let tokens = &tokens[usize::from(tokens.first()?.kind == Kind::Space)..];
    let is_braced = tokens.first()?.kind == Kind::Open;
    let name = &tokens[usize::from(is_braced)..];
    let length = name
        .iter()
        .take(256)
        .take_while(|token| {
            matches!(token.kind, Kind::Char(_)) || is_braced && token.kind == Kind::Space
        })
        .count();
    let last = if is_braced {
        name.get(length).filter(|token| token.kind == Kind::Close)
    } else {
        name[..length].last()
    };
    Some((text_of(&name[..length]), last?.span.end as usize))
}

/// A regular file inside the folder, even after following links.
fn found(folder: &Path, name: &str) -> Option<PathBuf> {
    let paths = [format!("{name}.tex"), name.to_owned()]
        .into_iter()
        .filter_map(|name| folder.join(name).canonicalize().ok());
    paths.into_iter().find(|path| path.starts_with(folder) && path.is_file())
}
