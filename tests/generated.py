"""The committed files that are made from the spec or from a sample. `python -m tests.generated` refreshes them."""

from converter.report.reference import findings_page, types_page
from converter.schema.published import SCHEMAS
from tests.support import ROOT, SAMPLES, to


def generated():
    files = {f"schemas/{name}": make().encode() for name, make in SCHEMAS.items()}
    files |= {"docs/notice-types.md": types_page().encode(), "docs/findings.md": findings_page().encode()}
    return files | {f"samples/GT1.{name}": to(name, SAMPLES / "GT1.txt") for name in ("xml", "json")}


if __name__ == "__main__":
    for path, content in generated().items():
        (ROOT / path).write_bytes(content)
