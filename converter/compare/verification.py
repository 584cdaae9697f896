from dataclasses import dataclass
from typing import Literal

Verdict = Literal["identical", "same-data", "bytes-differ", "data-differs", "refused"]


@dataclass(frozen=True, slots=True)
class Route:
    route: str  # such as "text > xml > text"
    verdict: Verdict
    line: int | None = None  # the first that differs
    detail: str = ""

    @property
    def passed(self) -> bool:
        return self.verdict in ("identical", "same-data")


@dataclass(frozen=True, slots=True)
class Verification:
    file: str
    sha256: str
    notices: int
    routes: tuple[Route, ...]
    against: str | None = None  # the converted file, in an audit
    against_sha256: str | None = None

    @property
    def passed(self) -> bool:
        return all(route.passed for route in self.routes)
