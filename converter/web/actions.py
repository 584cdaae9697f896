"""From the page's request to a command."""

from collections.abc import Callable
from typing import Any

from converter.jobs.editing import commands
from converter.jobs.editing.pages import State
from converter.jobs.editing.workspace import Workspace
from converter.model.messages import quoted
from converter.model.places import FieldAddress
from converter.spec.notice_types import SectionSpec
from converter.spec.skeleton import type_and_article
from converter.web.overview import is_mendable

Request = dict[str, Any]


def chosen_type(request: Request) -> tuple[SectionSpec, int | None]:
    """The page sends both as one choice, such as "GT1 4"."""
    name, _, article = str(request["type"]).partition(" ")
    return type_and_article(name, int(article) if article else None, "form")


def _spot(request: Request) -> FieldAddress:
    return FieldAddress.parse(request["spot"])


def _fix_all(workspace: Workspace, request: Request) -> State:
    model = workspace.findings[request["finding"]]
    alike = (each for each in workspace.findings if (each.code, each.key) == (model.code, model.key))
    return commands.apply_fixes(workspace, filter(is_mendable, alike))


_COMMANDS: dict[str, Callable[[Workspace, Request], State]] = {
    "set": lambda file, request: commands.set_value(file, _spot(request), str(request["text"])),
    "remove": lambda file, request: commands.remove(file, _spot(request)),
    "rename": lambda file, request: commands.rename(file, _spot(request), str(request["text"])),
    "add-line": lambda file, request: commands.add_line(file, _spot(request), str(request["text"])),
    "add-part": lambda file, request: commands.add_part(file, _spot(request)),
    "move-up": lambda file, request: commands.move_part(file, _spot(request), -1),
    "move-down": lambda file, request: commands.move_part(file, _spot(request), +1),
    "paste": lambda file, request: commands.paste_table(file, _spot(request), str(request["text"])),
    "fix": lambda file, request: commands.apply_fixes(file, [file.findings[request["finding"]]]),
    "fix-all": _fix_all,
    "heights": lambda file, request: commands.calculate_heights(file, _spot(request).page),
    "add": lambda file, request: commands.add_notice(file, *chosen_type(request)),
    "copy": lambda file, request: commands.copy_notice(file, _spot(request).page),
    "delete": lambda file, request: commands.delete_page(file, _spot(request).page),
    "add-frame": lambda file, _: commands.add_frame(file),
    "tidy": lambda file, _: commands.tidy(file),
}


def perform(workspace: Workspace, request: Request) -> dict[str, Any]:
    """Gives what the page is to say, and the page that was added."""
    name, before = request["name"], workspace.pages.keys()
    if name in ("undo", "redo"):
        (workspace.undo if name == "undo" else workspace.redo)()
        return {}
    workspace.advance(_COMMANDS[name](workspace, request), str(request.get("gesture", "")))
    outcome: dict[str, Any] = {"added": min(workspace.pages.keys() - before, default=None)}
    if name == "set" and (value := commands.value_at(workspace, _spot(request)) or "") != request["text"].strip():
        outcome["said"] = f"{quoted(request['text'])} is read as {quoted(value)}."
    return outcome
