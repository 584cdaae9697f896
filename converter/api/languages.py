"""Asking for messages in another language."""

from contextlib import AbstractContextManager

from converter.model.errors import require_language
from converter.model.languages import translations_for
from converter.model.messages import Audience, addressing


def language(code: str) -> AbstractContextManager[None]:
    """Within `with language("fr"):`, this thread or task gets its messages in that language."""
    return addressing(Audience(translations_for(require_language(code, "language"))))
