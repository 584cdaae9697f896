import io
import json
import math
import zipfile
from pathlib import Path

import openpyxl
import pytest
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import converter
from converter import EnoticeError
from converter.formats.encodings.source import open_source
from converter.jobs.contours import holds_points, holds_shapes, read_pasted_points
from converter.model import limits
from tests.support import SAMPLES, faults, sample, save, to

RING = [[14.5, 47.25], [15.5, 47.5], [15.25, 46.75], [14.5, 47.25]]
OTHER = [[13, 47], [13.5, 47], [13, 47.5], [13, 47]]
POINTS = [("+471500", "+0143000"), ("+473000", "+0153000"), ("+464500", "+0151500")]
OTHER_POINTS = [("+470000", "+0130000"), ("+470000", "+0133000"), ("+473000", "+0130000")]
ROWS = "47.25;14.5\n47.5;15.5\n46.75;15.25\n"
OTHER_ROWS = "47;13\n47;13.5\n47.5;13\n"
OPTIONS = ("--adm", "AUT", "--area", "AUT", "--first-id", "101")


def made(source, area="AUT", first_id=1):
    data = source.encode() if isinstance(source, str) else source
    return converter.contours(data, adm="AUT", area=area, first_id=first_id)


def rings(result):
    return [[(point["t_lat"], point["t_long"]) for point in notice.sections] for notice in result.document.notices]


def said(result):
    return [f"{each.severity} {each.code} {each.message}" for each in result.findings]


def geometry(kind, coordinates, **members):
    return {"type": kind, "coordinates": coordinates, **members}


def polygon(*all_rings, **members):
    return json.dumps(geometry("Polygon", all_rings, **members))


def features(**geometries):
    listed = [{"type": "Feature", "properties": {"Name": name}, "geometry": each} for name, each in geometries.items()]
    return json.dumps({"type": "FeatureCollection", "features": listed})


def crs(name):
    return {"type": "name", "properties": {"name": name}}


def coordinates(ring):
    return f"<coordinates>{' '.join(','.join(map(str, point)) for point in ring)}</coordinates>"


def kml_polygon(outer, *holes):
    inner = "".join(
        f"<innerBoundaryIs><LinearRing>{coordinates(each)}</LinearRing></innerBoundaryIs>" for each in holes
    )
    return f"<Polygon><outerBoundaryIs><LinearRing>{coordinates(outer)}</LinearRing></outerBoundaryIs>{inner}</Polygon>"


def kml(body):
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


KML = kml(f"<Placemark><name>Süd</name>{kml_polygon(RING)}</Placemark>")


def archive(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return out.getvalue()


def workbook(hidden_row=None, **sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if hidden_row:
            sheet.row_dimensions[hidden_row].hidden = True
    book.save(out)
    return out.getvalue()


def with_column(header, cells, rows=ROWS + OTHER_ROWS):
    return f"{header};lat;lon\n" + "".join(f"{cell};{row}\n" for cell, row in zip(cells, rows.split(), strict=True))


# Maps


@pytest.mark.parametrize(
    "source",
    [
        polygon(RING),
        polygon(RING[:-1]),
        polygon(RING, crs=crs("urn:ogc:def:crs:OGC:1.3:CRS84")),
        polygon(RING, crs=crs("urn:ogc:def:crs:EPSG::4326")),
        json.dumps(json.loads(features(a=geometry("Polygon", [RING]))), sort_keys=True).encode("utf-16"),
        KML,
        KML.encode("utf-8-sig"),
        KML.replace('"1.0"', '"1.0" encoding="ISO-8859-1"').encode("latin-1"),
        KML.replace("15.5,", "<!-- east -->\n15.5, "),
        archive({"files/icon.png": "", "map.kml": KML}),
    ],
)
def test_one_polygon(source):
    result = made(source, first_id=7)
    assert (rings(result), result.findings) == ([POINTS], [])
    assert dict(result.document.notices[0].items()) == {
        "t_notice_type": "GA1",
        "t_action": "ADD",
        "t_ctry": "AUT",
        "t_contour_id": "0007",
        "t_nb_test_pts": "3",
    }
    assert converter.validate(to("text", result.document)) == []


def test_all_that_geojson_holds_is_used_or_named():
    collection = [geometry("Point", [14, 47]), geometry("LineString", [[*point, 300] for point in OTHER])]
    result = made(
        features(
            Lake=geometry("MultiPolygon", [[RING, [[15, 47.1], [15.1, 47.1], [15, 47.2], [15, 47.1]]], []]),
            Road=geometry("LineString", RING[:-1]),
            Nothing=None,
            Mixed={"type": "GeometryCollection", "geometries": collection},
        )
    )
    assert (rings(result), result.names) == ([POINTS, OTHER_POINTS], ["Lake", "Mixed"])
    assert said(result) == [
        'warning left-out feature 1, "Lake", part 2: an empty geometry is left out',
        'warning left-out feature 2, "Road": a line that is not closed is left out',
        'warning left-out feature 3, "Nothing": a feature without geometry is left out',
        'warning left-out feature 4, "Mixed", part 1: a point is left out',
        "note left-out the altitudes of the points are left out, as a contour has none",
        'warning contour-hole contour 0001 (feature 1, "Lake", part 1): '
        "its hole is left out, so the contour covers that ground too",
        'note assumed contour 0002 (feature 4, "Mixed", part 2): a closed line is taken as its boundary',
    ]


def test_all_that_a_kmz_file_holds_is_used_or_named():
    body = (
        "<Style/><NetworkLink><name>Live</name></NetworkLink><GroundOverlay><name>Scan</name></GroundOverlay>"
        "<Folder><visibility>0</visibility><Placemark><name>Two</name>"
        f"<MultiGeometry><Point/>{kml_polygon(RING, RING, RING)}</MultiGeometry></Placemark></Folder>"
    )
    result = made(archive({"a.kml": KML, "doc.kml": kml(body)}))
    assert rings(result) == [POINTS]
    expected = ['"a.kml"', '"Live": a network link', '"Scan": <GroundOverlay>', "part 1: a point", "hidden", "2 holes"]
    assert all(part in line for part, line in zip(expected, said(result), strict=True))


def test_what_enotice_wrote_gives_its_contour_once():
    result = made(to("geojson", sample("allotment")))
    original = next(each for each in converter.read(sample("allotment")).notices if each["t_notice_type"] == "GA1")
    assert [set(ring) for ring in rings(result)] == [{(each["t_lat"], each["t_long"]) for each in original.sections}]
    assert any("has the same points as" in line for line in said(result))


def test_another_coordinate_system_is_converted():
    def mercator(long, lat):
        return [6378137 * math.radians(long), 6378137 * math.asinh(math.tan(math.radians(lat)))]

    result = made(polygon([mercator(*point) for point in RING], crs=crs("urn:ogc:def:crs:EPSG::3857")))
    assert rings(result) == [POINTS]
    assert said(result) == ["note changed the coordinates are converted from EPSG:3857 to WGS 84"]


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (polygon([[500000, 5200000], [510000, 5200000], [500000, 5210000]]), "names no other coordinate system"),
        (polygon([[9e7, 0], *RING], crs=crs("EPSG:32633")), "is no place in EPSG:32633"),
        (polygon(RING, crs=crs("EPSG:999999")), "has no certain way"),
        (polygon(RING, crs={"type": "link", "properties": {"href": "a.prj"}}), "is not understood"),
        (polygon([point[::-1] for point in RING]), "only if latitude and longitude are swapped"),
        (polygon([[14, 47], [15, 48], [15, 47], [14, 48]]), r"touches itself near \+473000 \+0143000"),
        (polygon([[179, 60], [-179, 60], [179, 61]]), "180th meridian"),
        (polygon([]), "enclose no area"),
        (polygon([[14, 47], [math.nan, 47], [15, 48]]), "point 2"),
        (polygon([[14, 47], [10**400, 47], [15, 48]]), "point 2"),
        (polygon([[14, 47], ["15", 47], [15, 48]]), "point 2 is not a list"),
        (polygon(RING)[:-5], "damaged or cut off"),
        (polygon(RING)[:-1] + ', "coordinates": []}', "twice"),
        ('{"type": "Polygon", "coordinates": ' + "[" * 100_000, "nested too deeply"),
        (features(Mast=geometry("Point", [14, 47])), 'no polygon.*\n.*"Mast": a point'),
        (KML[:-9], "damaged or cut off"),
        (KML.replace(".", ",").replace("1,0", "1.0"), "point 1"),
        (KML.replace("<kml", '<!DOCTYPE kml [<!ENTITY a "b">]><kml'), "DOCTYPE"),
        (archive({"doc.kml": '<!DOCTYPE a [<!ENTITY a "b">]><a>&a;</a>'}), "DOCTYPE"),
        (archive({"doc.kml": " " * (limits.MAX_SHAPES + 1)}), "at most 32 MB"),
        (archive({"a.shp": ""}), "zip archive"),
        (sample("GA1"), "no GeoJSON"),
        (b"", "no GeoJSON"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 50 else "",
)
def test_a_map_is_refused(source, reason):
    with pytest.raises(EnoticeError, match=reason):
        made(source)


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"area": "AT"}, "symbol for Austria is AUT"), ({"first_id": 9999}, "2 contours"), ({"first_id": -1}, "-1")],
)
def test_an_option_is_refused(options, reason):
    with pytest.raises(EnoticeError, match=reason):
        made(json.dumps(geometry("MultiPolygon", [[RING], [OTHER]])), **options)


@pytest.mark.parametrize("slip", [{"adm": None}, {"area": 1}, {"first_id": "1"}, {"first_id": True}])
def test_an_argument_of_the_wrong_type_is_named(slip):
    with pytest.raises(TypeError, match=next(iter(slip))):
        converter.contours(KML.encode(), **{"adm": "AUT", "area": "AUT", "first_id": 1, **slip})


@settings(max_examples=settings().max_examples // 4)
@given(st.randoms(use_true_random=True), st.integers(3, 250), st.sampled_from([0.003, 0.01, 0.5]), st.booleans())
def test_any_simple_ring_gives_a_valid_contour(random, count, size, is_winding):
    points = [(14 + size * random.random(), 47 + size * random.random()) for _ in range(count)]
    if is_winding:
        ring = shapely.concave_hull(shapely.MultiPoint(points), ratio=0).exterior
    else:
        ring = shapely.LinearRing(
            sorted(points, key=lambda at: math.atan2(at[1] - 47 - size / 2, at[0] - 14 - size / 2))
        )
    assume(ring.is_simple and shapely.Polygon(ring).buffer(-1.5 / 3600).area)
    assert faults(to("text", made(polygon(list(ring.coords))).document)) == []


# Tables


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        ROWS.replace(";", ","),
        ROWS.replace(";", ", "),
        ROWS.replace(";", "   "),
        ROWS.replace("\n", "\r\r\n"),
        *(ROWS.replace(".", ",").replace(";", separator) for separator in ("\t", ";", " ", ", ")),
        '"47,25","14,5"\n"47,5","15,5"\n"46,75","15,25"',
        "14.5\t47.25\n15.5\t47.5\n15.25\t46.75\n14.5\t47.25\n\n",
        "+471500 +0143000\n+473000 +0153000\n+464500 +0151500",
        "471500,143000\n473000,153000\n464500,151500",
        "47°15'00\"N, 14°30'00\"E\n47°30'00\"N, 15°30'00\"E\n46°45'00\"N, 15°15'00\"E".encode("cp1252"),
        "47° 15' 14° 30'\n47° 30' 15° 30'\n46° 45' 15° 15'",
        "E 14 30 00 N 47 15 00\nE 15 30 00 N 47 30 00\nE 15 15 00 N 46 45 00",
        "47;15;0;N;14;30;0;E\n47;29;60;N;15;30;0;E\n46;45;0;N;15;15;0;E",
        "1 47.25 14.5\n2 47.5 15.5\n3 46.75 15.25",
        "A;47.25;14.5\nB;47.5;15.5\nC;46.75;15.25",
        "sep=;\nBreite (°N);Länge [WGS84]\n" + ROWS,
        "X,Y,Z\n14.5,47.25,0\n15.5,47.5,0\n15.25,46.75,0",
        ",t_lat,t_long\n0,47.25,14.5\n1,47.5,15.5\n2,46.75,15.25",
        with_column("Nr.", [1, 2, 3, 1], ROWS + "47.25;14.5").encode("utf-16"),
        workbook(Points=[["lon", "lat"], *RING]),
        workbook(Points=[[None, f"{lat}, {long}"] for long, lat in RING]),
    ],
    ids=lambda each: each[:25] if isinstance(each, str) else "bytes",
)
def test_one_table(table):
    result = made(table)
    assert rings(result) == [POINTS]
    assert {each.severity for each in result.findings} <= {"note"}


def test_itus_form_without_its_zeros_near_greenwich():
    table = "lat;long\n513000;-130\n520000;1500\n510000;0"
    assert rings(made(table, "G")) == [[("+513000", "-0000130"), ("+520000", "+0001500"), ("+510000", "+0000000")]]


@pytest.mark.parametrize(
    ("table", "names"),
    [
        (with_column("id", "111222"), ["1", "2"]),
        (with_column("contour", ["North", "", "", "South", "", ""]), ["North", "South"]),
        (with_column("name", "AAABBB").removeprefix("name;lat;lon\n"), ["A", "B"]),
        (f"{ROWS}47.25;14.5\n\n{OTHER_ROWS}", ["", ""]),
    ],
)
def test_several_rings(table, names):
    result = made(table)
    assert (rings(result), result.names) == ([POINTS, OTHER_POINTS], names)


def test_what_a_workbook_has_besides_points_is_named():
    result = made(workbook(3, Notes=[["Draft"]], A=[["lon", "lat", "by"], *([*point, "me"] for point in RING)]))
    assert rings(result) == [POINTS]
    assert said(result) == [
        'warning left-out sheet "Notes": it is left out, since it has no table of points',
        'warning hidden-rows sheet "A": hidden rows are read too: 3',
        'warning unknown-column sheet "A": column "by": it is not understood, and is left out',
    ]


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (f"{ROWS}\n{OTHER_ROWS}", "row 5: an empty row"),
        (f"{ROWS}47.25;14.5\n{OTHER_ROWS}", "row 5: the points go on"),
        (with_column("no", "123123"), "row 5: point 1 comes after point 3"),
        (with_column("zone", "AAABBB"), "tells several contours apart"),
        (with_column("name", "AABBCC"), "tells several contours apart"),
        (with_column("contour", "AABBAA"), "row 6: the contour"),
        (with_column("side", "WWWWWW"), "part of a coordinate"),
        ("lat;m;lon;m\n47;15;14;30\n47;30;15;30\n46;45;15;15", "part of a coordinate"),
        ("lat,lon\n47,25,14,5\n47,5,15,5\n46,75,15,25", "row 2: .* under no header"),
        ("47,25,14,5\n47,5,15,5\n46,75,15,25", "row 1: .* not just a latitude"),
        ("lat;longitude west\n" + ROWS, "row 1: .* neither a point nor a header"),
        ("lat dms;lon dms\n" + ROWS, "with minutes and seconds"),
        ("lon;lat\n" + ROWS, "are swapped"),
        ("lon;lat\n47N;14E\n48N;14E\n47N;15E", "row 2: it does not have one latitude"),
        (ROWS + "47.1;", "row 4: one of the two"),
        (ROWS + "47.1;15.1O", 'row 4: "15.1O" is no latitude'),
        (ROWS + "47.1;153333", "row 4: .* another way"),
        ("lat;lon\n" + ROWS + "97.1;15", "row 5: .* beyond the pole"),
        ("10.1;20\n11.1;20\n10.1;21", "in either order"),
    ],
    ids=lambda each: each[:25],
)
def test_a_table_is_refused(table, reason):
    with pytest.raises(EnoticeError, match=reason):
        made(table)


def test_the_area_tells_the_order_only_if_one_fits():
    table = "30.1;29.5\n30.5;29.6\n30.2;29.9"
    with pytest.raises(EnoticeError, match="in both orders"):
        made(table, "EGY")
    assert rings(made("lat;lon\n" + table, "EGY"))[0][0] == ("+300600", "+0293000")


# For the page


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        (polygon(RING), "shapes"),
        (to("geojson", sample("GT1")), "shapes"),
        (KML, "shapes"),
        (archive({"doc.kml": KML}), "shapes"),
        (ROWS, "points"),
        (ROWS * 2000, "points"),
        (with_column("no", "123456"), "points"),
        (workbook(A=[["lon", "lat"], *RING]), "points"),
        (with_column("name", "ABCDEF"), None),
        ("".join(f"{azimuth};1.5\n" for azimuth in range(0, 360, 10)), None),
        (archive({"plan.txt": sample("GT1"), "map.kml": KML}), None),
        ('{"notices": [{"t_notice_type": "GT1", "geometry": {"type": "Point"}}]}', None),
        *((to(name, sample("GA1")), None) for name in ("text", "xml", "json", "xlsx")),
        *(
            ((SAMPLES / name).read_bytes(), None)
            for name in ("stations.csv", "transmitters.csv", "made-up-terrain.tif")
        ),
        (b"PK\x03\x04", None),
        (b"", None),
    ],
    ids=lambda each: each if each in ("shapes", "points") else "",
)
def test_what_a_file_holds(source, kind):
    with open_source(source.encode() if isinstance(source, str) else source) as file:
        assert (holds_shapes(file), holds_points(file)) == (kind == "shapes", kind == "points")


@given(st.lists(st.sampled_from([*'0147,.;\t\n\r "°N-+\0|', "47.5", "15", "lat", "lon", "id", "E"])).map("".join))
def test_any_text_is_read_or_refused(text):
    with open_source(text.encode()) as file:
        holds_points(file)
    try:
        read_pasted_points(text, "AUT", [].append, first_column="t_lat")
        made(text)
    except EnoticeError:
        pass


@pytest.mark.parametrize(
    ("text", "area", "first_column", "severities"),
    [
        ("47,25\t14,5\r\n", "AUT", "t_long", ["note"]),
        ("47,25\t14,5", None, "t_lat", ["warning"]),
        ("14,5\t47,25", "", "t_long", ["warning"]),
        ("+0143000\t+471500", None, "t_lat", []),
        ("14.5E 47.25N", "XYZ", "t_lat", []),
        ("lon\tlat\n14.5\t47.25", None, "t_lat", []),
    ],
)
def test_the_field_tells_the_order_last(text, area, first_column, severities):
    findings = []
    assert read_pasted_points(text, area, findings.append, first_column=first_column) == POINTS[:1]
    assert [each.severity for each in findings] == severities


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("47,25\n47,5\n46,75", "decimal comma"),
        ("47.25\n47.5", "row 1"),
        (with_column("contour", "AAABBB"), "rows 5 to 7.*second contour"),
        (" \n", "no points"),
    ],
)
def test_what_is_pasted_is_refused(text, reason):
    with pytest.raises(EnoticeError, match=reason):
        read_pasted_points(text, "AUT", [].append, first_column="t_lat")


def test_many_pasted_points_are_thinned():
    findings = []
    text = "\n".join(f"{47 + math.sin(step / 50) / 2}\t{15 + math.cos(step / 50) / 2}" for step in range(314))
    assert len(read_pasted_points(text, "AUT", findings.append)) == 99
    assert [each.code for each in findings] == ["assumed", "thinned"]


# The command


def test_the_command(cli):
    result = cli("contours", SAMPLES / "outline.geojson", *OPTIONS, "-o", "out.xml")
    assert result.status == 0
    assert "400 points are thinned to 99; the greatest deviation is 0." in result.err
    assert Path("out.xml").read_bytes().startswith(b"<?xml")
    assert converter.validate("out.xml") == []
    assert cli("contours", SAMPLES / "outline.geojson", *OPTIONS).data == to("text", "out.xml")


def test_what_the_command_writes_over(cli):
    save("in.geojson", polygon(RING).encode()), save("out.txt", b"mine")
    assert cli("contours", "in.geojson", *OPTIONS, "-o", "in.geojson", "--force").status == 2
    assert cli("contours", "in.geojson", *OPTIONS, "-o", "out.txt").status == 2
    assert (Path("in.geojson").read_text(), Path("out.txt").read_text()) == (polygon(RING), "mine")
    assert cli("contours", "in.geojson", *OPTIONS, "-o", "out.txt", "--force").status == 0


def test_an_invalid_contour_is_not_written(cli):
    result = cli("contours", save("in.json", polygon([[-70, 40], [-71, 40], [-70, 41]]).encode()), *OPTIONS)
    assert (result.status, result.data) == (1, b"")
    assert "out-of-range" in result.err


@pytest.mark.parametrize("source", [polygon(RING).encode(), KML.encode(), archive({"doc.kml": KML})], ids=range(3))
@pytest.mark.parametrize("command", ["convert", "validate"])
def test_other_commands_point_to_it(cli, command, source):
    result = cli(command, save("map", source))
    assert result.status == 2
    assert "`enotice contours`" in result.out + result.err
