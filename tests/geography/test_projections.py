import pytest

from converter import EnoticeError
from converter.geography.projections import from_grid_reference, to_degrees

PRAGUE = (14.419, 50.087)


@pytest.mark.parametrize(
    ("crs", "x", "y", "place"),
    [
        ("EPSG:5513", 743_000, 1_043_000, PRAGUE),  # a westing and a southing
        ("EPSG:2065", 743_000, 1_043_000, PRAGUE),  # the same, from the meridian of Ferro
        ("EPSG:5513", 1_043_000, 743_000, PRAGUE),  # under the system's own names, X and Y
        ("EPSG:5514", -743_000, -1_043_000, PRAGUE),
        ("EPSG:2053", 95_000, 2_900_000, (28.049, -26.206)),  # Johannesburg, as a westing and a southing
        ("EPSG:3844", 587_000, 327_000, (26.091, 44.437)),  # Bucharest, in a system whose northing comes first
        ("EPSG:2263", 988_000, 212_000, (-73.986, 40.749)),  # New York, in feet
        ("EPSG:4807", 0, 54, (2.337, 48.6)),  # in grads from Paris
        ("EPSG:7405", 651_409, 313_177, (1.716, 52.658)),  # with a vertical axis
        ("EPSG:29900", 315_904, 234_671, (-6.26, 53.35)),  # withdrawn, but its successor agrees
        ("EPSG:2192", 600_000, 2_200_000, (2.336, 46.799)),  # withdrawn in favour of quite another grid
        ("EPSG:25830", -1_030_000, 3_160_000, (-18.411, 27.69)),  # the Canary Islands in the zone of Madrid
        ("EPSG:3460", 2_000_000, 4_000_000, (178.75, -17.0)),  # Fiji, whose area crosses 180 degrees
    ],
)
def test_a_point_is_read_as_its_system_counts(crs, x, y, place):
    assert to_degrees(crs, x, y) == pytest.approx(place, abs=0.005 if crs == "EPSG:3460" else 0.001)


@pytest.mark.parametrize(
    ("crs", "x", "y"),
    [
        ("EPSG:5514", 743_000, 1_043_000),  # the signs are lost
        ("EPSG:5513", -743_000, -1_043_000),
        ("EPSG:2056", 600_000, 200_000),  # Bern in the older Swiss grid
        ("EPSG:32633", 5_200_000, 500_000),  # swapped
        ("EPSG:27700", 1e30, 1e30),
    ],
)
def test_a_point_far_from_where_the_system_is_used_is_no_place(crs, x, y):
    assert to_degrees(crs, x, y) is None


@pytest.mark.parametrize(
    ("crs", "said"),
    [
        ("EPSG:31700", "no known way to WGS 84; the code is withdrawn in favour of EPSG:3844"),
        ("EPSG:3173", "no known way to WGS 84$"),
        ("EPSG:4978", "Geocentric CRS"),
        ("EPSG:5703", "Vertical CRS"),
        ("EPSG:1", "no coordinate system that is known"),
    ],
)
def test_a_system_that_cannot_be_used_is_refused_with_the_reason(crs, said):
    with pytest.raises(EnoticeError, match=said):
        to_degrees(crs, 587_000, 327_000)


def test_a_code_that_was_withdrawn_for_a_mistake_is_refused():
    with pytest.raises(EnoticeError, match=r"another place than its successor.*EPSG:2965"):
        to_degrees("EPSG:2244", 322_937, 1_677_617)  # Indiana East, with a wrong false northing


@pytest.mark.parametrize(
    ("crs", "text", "corner"),
    [
        ("EPSG:27700", "TL 2047 4944", (520_470, 249_440)),
        ("EPSG:27700", "tl20474944", (520_470, 249_440)),
        ("EPSG:29903", "O 159 346", (315_900, 234_600)),
        ("EPSG:27700", "TL 204 74944", None),
        ("EPSG:25833", "TL 2047 4944", None),
    ],
)
def test_a_grid_reference_needs_two_halves_of_one_length(crs, text, corner):
    assert from_grid_reference(crs, text) == corner
