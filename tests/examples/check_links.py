"""Fails if a link between the manual's pages leads to no file, or to no heading.

usage: check_links.py SOURCE_ROOT
"""

import re
import sys
from pathlib import Path


def prose(page: Path) -> str:
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(encoding="utf-8"), flags=re.S | re.M)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page: Path, link: str) -> bool:
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


root = Path(sys.argv[1])
broken = [
    f"{page.relative_to(root)}: {link}"
    for page in [root / "README.md", *sorted(root.glob("docs/**/*.md"))]
    # Indented lines are formulas, where X[p](f) is no link.
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"(?m)^ {4}.*|`[^`]*`", "", prose(page)))
    if "://" not in link and not leads_somewhere(page, link)
]
if broken:
    sys.exit("these links lead nowhere:\n" + "\n".join(broken))
