"""The help and the usage errors in the reader's language, since typer has its own words only in English.

Typer's contexts, formatters and errors are click's in some versions and its own in others. So they are typed as `Any`,
and an error is known by its members.
"""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from converter.cli import console, language
from converter.model.languages import ENGLISH, LANGUAGES, language_of
from converter.model.messages import Message, Text, labelled, one_of, present_audience, quoted, sentences

UsageError: Any = typer.BadParameter.__base__


class _InReadersLanguage:
    """What a command and the group share: the option `--language`, and the help."""

    params: list[Any]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.params.append(_language_option())

    def format_help(self, context: Any, formatter: Any) -> None:
        _write_help(context, formatter)


class Command(_InReadersLanguage, TyperCommand):
    pass


class Group(_InReadersLanguage, TyperGroup):
    def resolve_command(self, context: Any, arguments: list[str]) -> Any:
        context.meta["command"] = arguments[0]  # the error for an unknown one has it only in its words
        return super().resolve_command(context, arguments)


def _language_option() -> TyperOption:
    """`language` has read its value already."""
    about = Message("The language of the messages. A terminal follows the system; a pipe and JSON stay English.")
    return TyperOption(param_decls=[language.OPTION], metavar="|".join(LANGUAGES), help=str(about), expose_value=False)


# The help


def _write_help(context: Any, formatter: Any) -> None:
    command, label = context.command, Message("Usage:")
    formatter.write_usage(context.command_path, " ".join(command.collect_usage_pieces(context)), f"{label} ")
    command.format_help_text(context, formatter)
    _write_section(Message("Arguments:"), list(_describe_parameters(context, "argument")), formatter)
    _write_section(Message("Options:"), list(_describe_parameters(context, "option")), formatter)
    if isinstance(command, Group):
        rows = [(name, each.short_help or "") for name, each in command.commands.items()]
        _write_section(Message("Commands:"), rows, formatter)


def _describe_parameters(context: Any, kind: str) -> Iterator[tuple[str, str]]:
    for parameter in context.command.get_params(context):
        if parameter.param_type_name == kind:
            about = Message("Show this message and exit.") if "--help" in parameter.opts else parameter.help
            remark = _remark_on(parameter)
            yield parameter.get_help_record(context)[0], f"{about}  [{remark}]" if remark else str(about)


def _remark_on(parameter: Any) -> Text:
    if parameter.required:
        return Message("required")
    return Message("default: {value}", value=parameter.default) if parameter.default else ""


def _write_section(title: Message, rows: list[tuple[str, str]], formatter: Any) -> None:
    if rows:
        formatter.write_paragraph()
        formatter.write_text(str(title))
        with formatter.indentation():
            formatter.write_dl(rows)


# The errors


def show_error(error: Any, arguments: list[str]) -> None:
    """Without arguments, the error is the help itself."""
    if not arguments or language_of(present_audience().translations) == ENGLISH:
        error.show()
        return
    command = error.ctx.command_path if error.ctx else "enotice"
    console.fail([_explain(error, arguments)])
    console.say(Message("`{command} -h` shows the help.", command=command))


def _explain(error: Any, arguments: list[str]) -> Text:
    if isinstance(error, typer.BadParameter):
        return _explain_parameter(error)
    if hasattr(error, "option_name") and hasattr(error, "possibilities"):
        return _with_likely(Message("{name} is no option", name=quoted(error.option_name)), error.possibilities)
    if hasattr(error, "option_name"):
        if any(argument.startswith(f"{error.option_name}=") for argument in arguments):
            return Message("{option} takes no value", option=error.option_name)
        return Message("{option} needs a value", option=error.option_name)
    if not isinstance(error.ctx.command, Group):
        return sentences(Message("there are too many arguments"), Message("put a name with blanks in quotation marks"))
    if (name := error.ctx.meta.get("command")) is None:
        return Message("the command is missing")
    likely = get_close_matches(name, error.ctx.command.commands)
    return _with_likely(Message("{name} is no command", name=quoted(name)), likely)


def _explain_parameter(error: Any) -> Text:
    parameter, kind = error.param, error.param.type
    name = parameter.opts[0] if parameter.param_type_name == "option" else parameter.human_readable_name
    if hasattr(error, "param_type"):
        return Message("{name} is missing", name=name)
    if hasattr(kind, "choices"):
        return Message("{option} takes {choices}", option=name, choices=one_of(map(str, kind.choices)))
    if hasattr(kind, "readable"):
        return labelled(name, Message("Permission denied"))
    if getattr(kind, "max", None) is not None:
        return Message(
            "{option} takes a whole number from {least} to {most}", option=name, least=kind.min, most=kind.max
        )
    if getattr(kind, "min", None) is not None:
        return Message("{option} takes a whole number of at least {least}", option=name, least=kind.min)
    return Message("{option} takes a whole number", option=name)


def _with_likely(problem: Message, names: list[str] | None) -> Text:
    return sentences(problem, Message("did you mean {name}?", name=one_of(sorted(names))) if names else "")
