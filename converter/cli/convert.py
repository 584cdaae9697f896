import os
from pathlib import Path
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.converting import UP_TO_DATE, Task, convert_file, show
from converter.cli.options import Status
from converter.cli.outcome import Outcome, closing_table, spool_paths
from converter.formats.common.context import ReadOptions
from converter.formats.encodings.source import STANDARD_INPUT
from converter.formats.registry import format_of_path, output_format
from converter.jobs.conversion import WriteOptions
from converter.jobs.inputs import Inputs, find_inputs
from converter.jobs.output import STANDARD_OUTPUT, require_apart
from converter.jobs.parallel import run_all
from converter.jobs.paths import is_file, is_folder
from converter.model.errors import EnoticeError

_RESULTS = {Status.DONE: "converted", Status.NO: "not written for errors", Status.CANNOT: "FAILED"}


def convert(
    inputs: options.Inputs,
    output: options.Out = None,
    to: options.To = None,
    plain: options.Plain = False,
    strict: Annotated[bool, typer.Option("--strict", help="Write nothing for a file that has errors.")] = False,
    force: options.Force = False,
    transliterate: options.Transliterate = False,
    output_encoding: options.OutputEncoding = None,
    terrain: options.Terrain = None,
    terrain_gaps: options.TerrainGaps = None,
    replace_heights: Annotated[
        bool, typer.Option("--replace-heights", help="Calculate the effective heights even where they are stated.")
    ] = False,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    """Convert between text, XML, JSON and sheets, validating on the way.

    Text becomes XML, and anything else text, unless --to or the output's extension says otherwise. For several
    inputs, -o is a folder, in which their tree is mirrored.
    """
    reading = options.read_options(encoding, map_file, terrain, terrain_gaps, replaces_heights=replace_heights)
    found = find_inputs(inputs, leaving_out=Path(output) if output else None, has_map=map_file is not None)
    if found.is_one_file and not (output and _names_folder(output)):
        writing = WriteOptions(output_format(to, output), plain, transliterate, output_encoding)
        require_apart(output or STANDARD_OUTPUT, [*found.files, map_file], force=force)
        with spool_paths(1) as (spool,):
            with console.target(output) as target:
                (outcome,) = _run([Task(found.files[0], target, spool, reading, writing, strict)])
            show(outcome, spool, is_alone=True)
        return outcome.status
    writing = WriteOptions(output_format(to, None), plain, transliterate, output_encoding)
    outcomes = _convert_many(found, _output_folder(found, output), reading, writing, strict=strict, force=force)
    console.err(closing_table(outcomes, _RESULTS, found.worth_naming))
    return max(outcome.status for outcome in outcomes)


def _names_folder(output: str) -> bool:
    return is_folder(output) or output.endswith(("/", os.sep))


def _output_folder(found: Inputs, output: str | None) -> Path:
    if output is None or output == STANDARD_OUTPUT:
        raise EnoticeError("several files need a folder to go to: name it with -o, or join them with `enotice merge`")
    if is_file(output) or (format_of_path(output) and not _names_folder(output)):
        raise EnoticeError(f"{output} is not a folder; `enotice merge` joins several files into one")
    if STANDARD_INPUT in found.files:
        raise EnoticeError("standard input has no name to give its output in a folder; convert it alone, to a file")
    return Path(output)


def _convert_many(
    found: Inputs, folder: Path, reading: ReadOptions, writing: WriteOptions, *, strict: bool, force: bool
) -> list[Outcome]:
    """First the outputs that are there already are checked, since that tells which files are inputs at all."""
    from converter.jobs.mirroring import Mirror

    mirror = Mirror(found, folder, writing.to, has_map=reading.map_file is not None)
    earlier = mirror.earlier_outputs(force=force)
    with spool_paths(len(found.files)) as paths:
        spools = dict(zip(found.files, paths, strict=True))

        def task(file: str, target: Path, refusal: str = "") -> Task:
            return Task(file, target, spools[file], reading, writing, strict, refusal, earlier.get(file))

        outcomes = {
            each.file: each for each in _run([task(file, spools[file].with_suffix(".new")) for file in earlier])
        }
        files = mirror.without_outputs({file: earlier[file] for file in earlier if outcomes[file].result == UP_TO_DATE})
        targets = mirror.targets([file for file in files if file not in earlier], force=force)
        outcomes |= {each.file: each for each in _run([task(file, *target) for file, target in targets.items()])}
        for file in files:
            show(outcomes[file], spools[file], is_alone=False)
    return [outcomes[file] for file in files]


def _run(tasks: list[Task]) -> list[Outcome]:
    files = [task.file for task in tasks]
    with console.progress("Converting", files, is_slow=any(task.reading.terrain for task in tasks)) as on_progress:
        return list(run_all(convert_file, tasks, files, on_progress))
