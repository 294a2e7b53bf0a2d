"""Copies a fenced code block out of a Markdown page, so that a test can build what readers see.

usage: extract_code.py PAGE.md LANGUAGE NUMBER OUT    (NUMBER counts that language's blocks from 1)
"""

import re
import sys
from pathlib import Path

page, language, number, out = sys.argv[1:]
text = Path(page).read_text(encoding="utf-8")
blocks = re.findall(rf"^```{language}\n(.*?)^```$", text, re.S | re.M)
if len(blocks) < int(number):
    sys.exit(f"{page} has no {language} block number {number}")
Path(out).write_text(blocks[int(number) - 1], encoding="utf-8")
