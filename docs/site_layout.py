"""An MkDocs hook that lays the site out like the repository, so that the same links work in both.

The site holds the README, the pages in docs/, and whatever those link to. A folder gets a list of its files.
"""

from __future__ import annotations

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    of_theme = [file for file in files if file.src_dir != config.docs_dir]
    own: dict[Path, File] = {}
    waiting = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    while waiting:
        path = waiting.pop().resolve()
        if path in own or not path.exists():  # MkDocs reports the broken link
            continue
        name = path.relative_to(ROOT).as_posix()
        if path.is_dir():
            inside = sorted(each for each in path.iterdir() if not each.name.startswith((".", "__pycache__")))
            text = f"# {name}\n\n" + "".join(f"- [{each.name}]({each.name})\n" for each in inside)
            own[path] = File.generated(config, f"{name}/files.md", content=text)
            waiting += inside
        else:
            own[path] = File(name, str(ROOT), config.site_dir, config.use_directory_urls)
            if path.suffix == ".md":
                waiting += [path.parent / target for target in LINK.findall(path.read_text("utf-8"))]
    return Files([*of_theme, *own.values()])


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    folder = (ROOT / page.file.src_uri).parent
    return LINK.sub(
        lambda link: f"{link[0].rstrip('/')}/files.md" if (folder / link[0]).is_dir() else link[0], markdown
    )
