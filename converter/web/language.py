"""Which language a request is answered in."""

import re

from starlette.requests import HTTPConnection

from converter.model.languages import ENGLISH, first_known
from converter.model.messages import Audience

# static/language.js sets these. They are cookies since all else that a browser keeps is lost when the port changes.
_CHOSEN_IN_THIS_RUN, _CHOSEN_BEFORE = "enotice-language-now", "enotice-language"
_OF_THE_TAB = "enotice-language"  # a header, so that a tab stays in one language when another is switched


def audience_of(request: HTTPConnection, of_the_command: Audience) -> Audience:
    """The switch counts most; then `--language`; then the switch in an earlier run; then the browser's settings."""
    language = first_known([request.headers.get(_OF_THE_TAB, ""), request.cookies.get(_CHOSEN_IN_THIS_RUN, "")])
    if language is None and of_the_command.has_chosen:
        return of_the_command
    wanted = [request.cookies.get(_CHOSEN_BEFORE, ""), *_by_preference(request.headers.get("accept-language", ""))]
    return of_the_command.in_language(language or first_known(wanted) or ENGLISH)


def _by_preference(header: str) -> list[str]:
    """The tags of a header such as `de, fr-CH;q=0.8, en;q=0.5`."""
    entries = re.findall(r"([A-Za-z][\w-]*)\s*(?:;\s*q=([01](?:\.[0-9]*)?))?", header)
    weights = {tag: float(weight or 1) for tag, weight in entries}
    return sorted((tag for tag in weights if weights[tag]), key=lambda tag: -weights[tag])
