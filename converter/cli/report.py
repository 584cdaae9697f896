"""`enotice report`."""

from converter.cli import console, language, options
from converter.cli.options import Status
from converter.formats.encodings.source import open_source
from converter.formats.excerpts import add_source_lines, source_lines
from converter.formats.registry import require_fitting_name
from converter.jobs.checking import read_tolerantly, validate_sections, with_file_name
from converter.jobs.inputs import find_inputs
from converter.jobs.output import STANDARD_OUTPUT, open_output, require_apart
from converter.model.messages import Message, with_commas
from converter.report.terminal import count_notices, summary
from converter.validation.across import CrossNoticeIndex, check_across_notices


@options.command(Message("Write one HTML page with the findings, the notices, their antenna diagrams and a map."))
def report(
    inputs: options.InputNames,
    output: options.Out = None,
    force: options.Force = False,
    terrain: options.Terrain = None,
    terrain_gaps: options.TerrainGaps = None,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    from converter.report.html.content import Content
    from converter.report.html.page import page

    reading = options.read_options(encoding, map_file, terrain, terrain_gaps)
    advice = Message("name an .html file; a browser can print it, also to PDF")
    unfit = (".xlsx", ".csv", ".json", ".geojson", ".xml")
    require_fitting_name(output or "", Message("a report"), advice, also_unfit=unfit)
    given = find_inputs(inputs, has_map=map_file is not None)
    require_apart(output or STANDARD_OUTPUT, [*given.files, map_file], force=force)
    console.name_skipped(given.worth_naming)
    content, cross_index = Content(), CrossNoticeIndex()
    for file in given.files:
        with (
            console.progress(Message("Reading"), [file], is_slow=bool(terrain)) as on_progress,
            open_source(file, on_progress) as source,
        ):
            sections = content.gathering(read_tolerantly(source, reading, content.add_finding), source.name)
            report_finding = with_file_name(source.name, content.add_finding, reading)
            content.files[source.name] = validate_sections(sections, source.name, report_finding, cross_index)
            numbers = [each.line for each in content.findings if each.file == source.name]
            content.source_lines[source.name] = source_lines(source, encoding, filter(None, numbers))
    for found in check_across_notices(cross_index):
        content.add_finding(found)
    for name, known in content.source_lines.items():
        findings = (each for each in content.findings if each.file == name)
        content.source_lines[name] = add_source_lines(name, encoding, findings, known)
    with console.target(output) as target, open_output(target) as out, language.with_all_accents():
        out.write(page(content))
    console.say(with_commas([count_notices(len(content.notices)), summary(content.counts)]))
    return Status.DONE
