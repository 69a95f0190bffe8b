"""Fails if a crate in the program has a licence that is not allowed. With a file's name, writes all their notices there."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

# None of them binds more than the crate's own files.
ALLOWED = {
    "0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "BSL-1.0", "CC0-1.0", "CDLA-Permissive-2.0", "ISC", "MIT",
    "MPL-2.0", "OFL-1.1", "Ubuntu-font-1.0", "Unicode-3.0", "Unlicense", "Zlib",
}
NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice|^ofl|^ufl", re.IGNORECASE)
# HiGHS and the fonts lie in folders of their crates.
DEPTHS = ["*", "*/*", "*/*/*"]


def is_allowed(expression: str) -> bool:
    """Of an SPDX expression, or of the older form with slashes."""
    while match := re.search(r"\(([^()]*)\)", expression):
        expression = expression.replace(match[0], "MIT" if is_allowed(match[1]) else "refused")
    choices = re.split(r" OR |/", expression)
    return any(all(part.split(" WITH ")[0].strip() in ALLOWED for part in choice.split(" AND ")) for choice in choices)


def crates() -> list[dict[str, Any]]:
    def cargo(line: str) -> str:
        return subprocess.check_output(["cargo", *line.split(), "--locked"], text=True)

    used = {tuple(line.split()[:2]) for line in cargo("tree --edges normal --prefix none").splitlines()}
    host = subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()
    packages = json.loads(cargo(f"metadata --format-version 1 --filter-platform {host}"))["packages"]
    return [it for it in packages if (it["name"], "v" + it["version"]) in used and it["source"]]


def notices(all: list[dict[str, Any]]) -> str:
    holders: dict[str, list[str]] = {}
    for crate in all:
        folder = Path(crate["manifest_path"]).parent
        files = [it for depth in DEPTHS for it in sorted(folder.glob(depth)) if it.is_file() and NOTICE.search(it.name)]
        texts = [it.read_text(errors="replace").strip() for it in files if it.suffix not in (".rs", ".h", ".c")]
        for text in texts or [f"By {', '.join(crate['authors']) or 'its contributors'}, under {crate['license']}."]:
            holders.setdefault(text, []).append(f"{crate['name']} {crate['version']}")
    sources = "".join(f"{it['name']} {it['version']}: {it['license']}, {it['repository'] or ''}\n" for it in all)
    texts = "".join(f"\n{'=' * 80}\n{', '.join(dict.fromkeys(names))}\n\n{text}\n" for text, names in holders.items())
    return f"Runsheet contains these crates. The source of each is at its address.\n\n{sources}{texts}"


def main() -> None:
    all = crates()
    refused = [f"{it['name']}: {it['license']}" for it in all if not is_allowed(it["license"] or "")]
    if refused:
        sys.exit("These licences are not allowed:\n" + "\n".join(refused))
    if len(sys.argv) > 1:
        Path(sys.argv[1]).write_text(notices(all))
    print(f"The licences of {len(all)} crates are allowed.")


if __name__ == "__main__":
    main()
