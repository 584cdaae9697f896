from converter.cli import console, options
from converter.cli.options import Status
from converter.formats.encodings.source import open_source
from converter.formats.excerpts import more_lines, source_lines
from converter.formats.registry import require_fitting_name
from converter.jobs.checking import tolerant_sections, validate_sections, with_file_name
from converter.jobs.inputs import find_inputs
from converter.jobs.output import STANDARD_OUTPUT, open_output, require_apart
from converter.model.finding import counted
from converter.report.tally import summary
from converter.validation.across import findings_across
from converter.validation.cross_notice_index import CrossNoticeIndex


def report(
    inputs: options.InputNames,
    output: options.Out = None,
    force: options.Force = False,
    terrain: options.Terrain = None,
    terrain_gaps: options.TerrainGaps = None,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    """Write one HTML page with the findings, the notices, their antenna diagrams and a map."""
    from converter.report.html.content import Content
    from converter.report.html.page import page

    reading = options.read_options(encoding, map_file, terrain, terrain_gaps)
    advice = "name an .html file; a browser can print it, also to PDF"
    require_fitting_name(output or "", "a report", advice, also_unfit=(".xlsx", ".csv", ".json", ".geojson", ".xml"))
    given = find_inputs(inputs, has_map=map_file is not None)
    require_apart(output or STANDARD_OUTPUT, [*given.files, map_file], force=force)
    console.name_skipped(given.worth_naming)
    content, cross_index = Content(), CrossNoticeIndex()
    for file in given.files:
        with console.progress("Reading", [file], is_slow=bool(terrain)) as tell, open_source(file, tell) as source:
            sections = content.gathering(tolerant_sections(source, reading, content.add_finding), source.name)
            content.files[source.name] = validate_sections(
                sections, source.name, with_file_name(source.name, content.add_finding, reading), cross_index
            )
            numbers = [each.line for each in content.findings if each.file == source.name]
            content.source_lines[source.name] = source_lines(source, encoding, filter(None, numbers))
    for found in findings_across(cross_index):
        content.add_finding(found)
    for name, known in content.source_lines.items():
        content.source_lines[name] = more_lines(
            name, encoding, (each for each in content.findings if each.file == name), known
        )
    with console.target(output) as target, open_output(target) as out:
        out.write(page(content))
    console.say(f"{counted(len(content.notices), 'notice')}, {summary(content.counts)}")
    return Status.DONE
