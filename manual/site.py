"""MkDocs hooks. Pages link to files outside `docs/`, so the site mirrors the repository."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
_OUTSIDE_DOCS = ("README.md", "CITATION.cff", "LICENSE", "config/**/*", "results/published/*")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    of_theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = [path for pattern in ("docs/**/*", *_OUTSIDE_DOCS) for path in ROOT.glob(pattern)]
    ours = [
        File(
            path.relative_to(ROOT).as_posix(), str(ROOT), config.site_dir, config.use_directory_urls
        )
        for path in sorted(paths)
        if path.is_file()
    ]
    return Files([*of_theme, *ours])
