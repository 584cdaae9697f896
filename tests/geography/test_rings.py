import math

import numpy as np
import pytest
import shapely

from converter.geography.rings import CrossesItself, NoArea, fit_ring
from converter.validation.comparisons import crossings

KM_PER_DEGREE = 111.195


def around(radii, lat=0):
    """A ring with these distances from its centre, in degrees of latitude."""
    angles = np.linspace(0, 2 * math.pi, len(radii), endpoint=False)
    stretch = 1 / math.cos(math.radians(lat))
    return list(zip(14 + stretch * radii * np.cos(angles), lat + radii * np.sin(angles), strict=True))


def in_degrees(seconds):
    return [(x / 3600, y / 3600) for x, y in seconds]


def fitted(boundary):
    ring = fit_ring(boundary, 99)
    assert 3 <= len(set(ring.points)) == len(ring.points) <= 99
    assert crossings(ring.points) == []
    return ring


def test_few_points_are_only_rounded():
    boundary = in_degrees([(0, 0), (0.2, 0.3), (100.5, -0.5), (100, 99.49), (0.4, 0), (0, 0)])
    assert fitted(boundary) == ([(0, 0), (101, -1), (100, 99)], None)


@pytest.mark.parametrize("lat", [0, 60])
def test_a_circle_is_nearly_as_good_as_a_regular_polygon(lat):
    ring = fitted(around(np.full(20_000, 2.0), lat))
    best = 2 * KM_PER_DEGREE * (1 - math.cos(math.pi / 99))
    assert len(ring.points) == 99
    assert 0.8 * best < ring.deviation_km < 1.6 * best


@pytest.mark.parametrize("seed", range(2))
def test_the_deviation_is_the_true_one_and_less_than_douglas_and_peuckers(seed):
    steps = np.random.default_rng(seed).normal(size=700)
    walk = np.cumsum(steps - steps.mean())
    boundary = around(0.5 + 0.3 * walk / abs(walk).max())
    ring, given = fitted(boundary), shapely.LinearRing(boundary)

    def km_from_given(other):
        return shapely.hausdorff_distance(given.segmentize(0.003), other.segmentize(0.003)) * KM_PER_DEGREE

    simplified = (given.simplify(tolerance) for tolerance in np.arange(0.001, 0.1, 0.0005))
    assert len(ring.points) == 99
    assert ring.deviation_km == pytest.approx(km_from_given(shapely.LinearRing(in_degrees(ring.points))), rel=0.03)
    assert ring.deviation_km < km_from_given(next(each for each in simplified if len(each.coords) <= 100))


def test_the_order_stays():
    boundary = around(np.full(300, 0.5))
    assert shapely.LinearRing(fitted(boundary).points).is_ccw
    assert not shapely.LinearRing(fitted(boundary[::-1]).points).is_ccw


def test_straight_edges_need_only_their_corners():
    ring = fitted(list(shapely.box(14, 47, 15, 48).exterior.segmentize(0.001).coords))
    assert (len(ring.points), ring.deviation_km) == (4, pytest.approx(0, abs=1e-6))


def test_a_neck_that_rounding_closes_is_opened_by_a_second():
    ring = fitted(in_degrees([(0, 0), (500, 299.8), (1000, 0), (1000, 600), (500, 300.2), (0, 600)]))
    assert len(ring.points) == 6
    assert ring.deviation_km < 0.04


def test_a_spiral_does_not_cut_through_its_own_turns():
    angles = np.linspace(1, 6 * math.pi, 2000)
    outward, back = [(angle, angle) for angle in angles], [(angle + 2, angle) for angle in reversed(angles)]
    ring = fitted([(14 + r * math.cos(angle) / 20, r * math.sin(angle) / 20) for r, angle in outward + back])
    assert len(ring.points) == 99
    assert ring.deviation_km < 2


def test_a_comb_loses_only_a_few_teeth():
    teeth = [(14 + index / 200, 0.5 * (index // 2 % 2)) for index in range(200)]
    ring = fitted([*teeth, (15, -0.1), (14, -0.1)])
    assert len(ring.points) == 99
    assert ring.deviation_km < 5


def test_a_ring_that_crosses_itself_is_refused_with_the_place():
    with pytest.raises(CrossesItself) as refusal:
        fit_ring([(14, 47), (15, 48), (15, 47), (14, 48)], 99)
    assert refusal.value.near == (14.5 * 3600, 47.5 * 3600)


@pytest.mark.parametrize("boundary", [[], [(1, 1)], [(1, 1), (2, 2), (3, 3)], [(1, 1), (1.0001, 1), (1, 1.0001)]])
def test_no_area(boundary):
    with pytest.raises(NoArea):
        fit_ring(boundary, 99)
