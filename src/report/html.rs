//! The files of `page/` and the data, joined into one page.

use std::io::{self, Write};

use base64::{Engine, prelude::BASE64_STANDARD};
use sha2::{Digest, Sha256};

/// Each module comes after those that it imports. They end up in one scope, so top-level names must differ.
const MODULES: [&str; 13] = [
    include_str!("page/data.js"),
    include_str!("page/theme.js"),
    include_str!("page/selection.js"),
    include_str!("page/camera.js"),
    include_str!("page/labels.js"),
    include_str!("page/pen.js"),
    include_str!("page/draw-map.js"),
    include_str!("page/draw-evidence.js"),
    include_str!("page/draw-scene.js"),
    include_str!("page/timeline.js"),
    include_str!("page/panel.js"),
    include_str!("page/diagram.js"),
    include_str!("page/main.js"),
];

pub(super) fn write(out: &mut impl Write, blocks: &[Vec<u8>]) -> io::Result<()> {
    let script: String = MODULES.into_iter().flat_map(without_imports).flat_map(|line| [line, "\n"]).collect();
    let style = include_str!("page/style.css").replace('\r', "");
    let hash = |source: &str| format!("'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(source)));
    // The browser itself then refuses any other script, and any request.
    let policy = format!("default-src 'none'; img-src data:; script-src {}; style-src {}", hash(&script), hash(&style));
    let head = format!(r#"<meta http-equiv="Content-Security-Policy" content="{policy}"><style>{style}</style>"#);

    for line in include_str!("page/page.html").lines() {
        match line.trim() {
            "<!-- style -->" => writeln!(out, "{head}")?,
            "<!-- data and script -->" => {
                for block in blocks {
                    writeln!(out, r#"<script type="text/plain">{}</script>"#, BASE64_STANDARD.encode(block))?;
                }
                writeln!(out, r#"<script type="module">{script}</script>"#)?;
            }
            _ => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}

/// An import takes one line.
fn without_imports(module: &str) -> impl Iterator<Item = &str> {
    module.lines().filter(|line| !line.starts_with("import "))
}
