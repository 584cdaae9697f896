"""Showing an open file, and running the user's commands on it."""

from collections.abc import Callable

from converter.jobs.editing import commands
from converter.jobs.editing.comparing import sum_up_edit
from converter.jobs.editing.following import lacks_heights
from converter.jobs.editing.state import State, value_at
from converter.jobs.editing.workspace import Workspace
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.messages import Message, Plural, Text, labelled, quoted, sentences
from converter.model.places import FieldAddress
from converter.report.visible import visible
from converter.web.findings import kind_of_fix, name_of_fix
from converter.web.form import render_form
from converter.web.markup import format_address, parse_address
from converter.web.session import Json, OpenFile, Session, chosen_type


def begin(session: Session, request: Json) -> Json:
    spec, article = chosen_type(request)
    file = session.begin("notices.txt", lambda workspace: commands.add_notice(workspace, spec, article))
    return {"file": file.id, "added": max(file.workspace.blocks)}


def change_terrain(session: Session, request: Json) -> Json:
    choice = session.terrain_choice
    if request.get("isRemoved"):
        session.use_terrain(choice._replace(dropped=None))
    else:
        session.use_terrain(choice._replace(gaps=str(request["gaps"]) or None))
    return {}


def show_file(session: Session, file: OpenFile, request: Json, *, is_whole: bool = True) -> Json:
    """The overview, and the form of the block that is open."""
    if file.overview is None:
        return {}
    return file.overview.render(session.terrain_choice, is_whole=is_whole) | show_form(session, file, request)


def show_form(_: Session, file: OpenFile, request: Json) -> Json:
    block = file.workspace.blocks.get(request.get("block", -1))
    if block is None or file.overview is None:
        return {"block": None}
    return {"block": block.id, "form": render_form(file.overview, block)}


def edit(session: Session, file: OpenFile, request: Json) -> Json:
    """Run a command. The answer shows the block that it added or that an undo has changed, or else the open one."""
    workspace, name, answer = file.workspace, request["name"], Json()
    before = workspace.state
    if name in ("undo", "redo"):
        if name == "undo":
            workspace.undo()
        else:
            workspace.redo()
        answer = _describe_undo(before, workspace.state, name)
        if request.get("block") is not None and "address" in answer:
            request = request | {"block": parse_address(answer["address"]).block_id}
    else:
        old_ids = workspace.blocks.keys()
        workspace.advance(_COMMANDS[name](workspace, request), str(request.get("gesture", "")))
        if added := workspace.blocks.keys() - old_ids:
            answer["added"] = min(added)
            request = request | {"block": min(added)}
        answer["status"] = visible(_describe_result(before, workspace, request))
    file.revision += 1
    return answer | show_file(session, file, request, is_whole=False)


def _describe_undo(before: State, after: State, name: str) -> Json:
    if before == after:
        return {}
    text, address = sum_up_edit(before, after)
    status = visible(labelled(Message("Undone") if name == "undo" else Message("Redone"), text))
    return {"status": status, "address": format_address(address)} if address else {"status": status}


def _describe_result(before: State, workspace: Workspace, request: Json) -> Text:
    """What a command has done, where the page does not show that plainly."""
    name, after = request["name"], workspace.state
    if name == "set":
        value = value_at(after.block(_address(request).block_id).section, _address(request)) or ""
        if value != request["text"].strip():
            return Message("{typed} is read as {value}.", typed=quoted(request["text"]), value=quoted(value))
    if name == "paste-points":
        count = len(after.block(_address(request).block_id).section.find_all("POINT"))
        return Plural("The contour now has {count} point.", "The contour now has {count} points.", count)
    if name == "delete":
        return Message("Deleted. Undo brings it back.")
    if name in ("set-all", "remove-all", "delete-all", "fix-all", "heights-all", "missing-heights"):
        if before == after:
            return Message("Nothing has changed.")
        return sentences(sum_up_edit(before, after).text, Message("Undo takes that back"))
    return ""


def _chosen_finding(workspace: Workspace, request: Json) -> Finding:
    """A finding is named by what it is, so that its button works whatever else has changed meanwhile."""
    for found in (*workspace.findings, *workspace.remarks):
        if kind_of_fix(found) and name_of_fix(found) == request["finding"]:
            return found
    raise EnoticeError(Message("That finding is no longer there, so nothing is changed."))


def _fix_all(workspace: Workspace, request: Json) -> State:
    kind, findings = kind_of_fix(_chosen_finding(workspace, request)), (*workspace.findings, *workspace.remarks)
    return commands.apply_fixes(workspace, (each for each in findings if kind_of_fix(each) == kind))


def _calculate_missing_heights(workspace: Workspace, _: Json) -> State:
    return commands.calculate_heights(workspace, [block.id for block in workspace.state.blocks if lacks_heights(block)])


def _address(request: Json) -> FieldAddress:
    return parse_address(request["address"])


def _selected(request: Json) -> list[int]:
    return list(map(int, request["selected"]))


_COMMANDS: dict[str, Callable[[Workspace, Json], State]] = {
    "set": lambda workspace, request: commands.set_value(workspace, _address(request), str(request["text"])),
    "remove": lambda workspace, request: commands.remove(workspace, _address(request)),
    "rename": lambda workspace, request: commands.rename(workspace, _address(request), str(request["text"])),
    "add-line": lambda workspace, request: commands.add_line(workspace, _address(request), str(request["text"])),
    "add-subsection": lambda workspace, request: commands.add_subsection(workspace, _address(request)),
    "move-up": lambda workspace, request: commands.move_subsection(workspace, _address(request), -1),
    "move-down": lambda workspace, request: commands.move_subsection(workspace, _address(request), +1),
    "paste": lambda workspace, request: commands.paste_table(workspace, _address(request), str(request["text"])),
    "paste-points": lambda workspace, request: commands.paste_points(
        workspace, _address(request), str(request["text"])
    ),
    "fix": lambda workspace, request: commands.apply_fixes(workspace, [_chosen_finding(workspace, request)]),
    "fix-all": _fix_all,
    "heights": lambda workspace, request: commands.calculate_heights(workspace, [_address(request).block_id]),
    "add": lambda workspace, request: commands.add_notice(workspace, *chosen_type(request)),
    "copy": lambda workspace, request: commands.copy_notice(workspace, _address(request).block_id),
    "delete": lambda workspace, request: commands.delete_blocks(workspace, [_address(request).block_id]),
    "add-head-and-tail": lambda workspace, _: commands.add_head_and_tail(workspace),
    "tidy": lambda workspace, _: commands.tidy(workspace),
    "set-all": lambda workspace, request: commands.set_in_all(
        workspace, _selected(request), str(request["key"]), str(request["text"])
    ),
    "remove-all": lambda workspace, request: commands.remove_from_all(
        workspace, _selected(request), str(request["key"])
    ),
    "delete-all": lambda workspace, request: commands.delete_blocks(workspace, _selected(request)),
    "heights-all": lambda workspace, request: commands.calculate_heights(workspace, _selected(request)),
    "missing-heights": _calculate_missing_heights,
}
