import numpy as np
import pytest

from chped_lib import ChpedError, Region, load_plant

U3 = load_plant("four-unit").unit("U3").region
STEP = Region(power=[10, 10, 30, 30, 50, 50], heat=[0, 20, 20, 40, 40, 0])
LINE = Region(power=[20, 60], heat=[30, 110])
FIXED_HEAT = Region(power=[20, 60], heat=[30, 30])
REGIONS = [u.region for u in load_plant("24-unit").chp_units] + [STEP, LINE, FIXED_HEAT]


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("listed", REGIONS)
def test_corners_and_edge_midpoints_are_inside(listed, direction):
    region = Region(power=listed.power[::direction], heat=listed.heat[::direction])
    corners = np.array([region.power, region.heat]).T
    for power, heat in [*corners, *(corners + np.roll(corners, 1, axis=0)) / 2]:
        low, high = region.power_range(heat)
        assert region.contains(power, heat)
        assert low - 1e-9 <= power <= high + 1e-9


def test_the_dent_of_u3_is_neither_filled_in_nor_cut_off():
    assert not U3.contains(power=43.5, heat=15)  # a convex hull admits it
    assert U3.contains(power=40, heat=75)  # intersected half-planes lose it
    assert U3.distance(power=43.5, heat=15) == pytest.approx(0.5)


@pytest.mark.parametrize("region", REGIONS)
def test_eq_7_eq_8_and_the_outline_agree(region):
    rng = np.random.default_rng(0)
    for power, heat in rng.uniform(0, 1.1, (300, 2)) * [max(region.power), max(region.heat)]:
        low, high = region.power_range(heat)
        by_eq_7 = min(region.heat) <= heat <= max(region.heat) and low <= power <= high
        by_eq_8 = any(low <= heat <= high for low, high in region.heat_ranges(power))
        assert by_eq_7 == by_eq_8 == region.contains(power, heat)


def test_ranges_by_hand():
    assert U3.power_range(75) == pytest.approx((40, 125.8 - 15.6 * 42.6 / 103.2))
    assert U3.heat_ranges(125.8) == [(0, 32.4)]
    assert U3.heat_ranges(40) == [(75, 75)]
    assert U3.heat_ranges(39) == []
    assert STEP.power_range(20) == (10, 50)
    assert STEP.power_range(20.001) == (30, 50)
    assert LINE.power_range(70) == (40, 40)
    assert LINE.heat_ranges(40) == [(70, 70)]
    notched = Region(power=[0, 0, 20, 10, 20], heat=[0, 20, 20, 10, 0])
    assert notched.heat_ranges(15) == [(0, 5), (15, 20)]


def test_convex_pieces_split_at_dents_only():
    assert len(load_plant("four-unit").unit("U2").region.convex_pieces()) == 1
    assert [max(heat for heat, _ in piece) for piece in U3.convex_pieces()] == [15.9, 135.6]
    assert len(STEP.convex_pieces()) == 2


def test_a_repeated_first_corner_changes_nothing():
    assert Region(power=[*U3.power, U3.power[0]], heat=[*U3.heat, U3.heat[0]]) == U3
    assert Region(power=[20, 60, 20], heat=[30, 110, 30]) == LINE


@pytest.mark.parametrize(
    ("power", "heat", "reason"),
    [
        ([0, 10, 0, 10], [0, 10, 10, 0], "crosses"),
        ([0, 5, 10], [0, 5, 10], "two ends of a back-pressure line"),
        ([0, 0, 20, 10, 10], [0, 10, 10, 10, 0], "touches"),
        ([0, 0, 10, 20, 20], [0, 20, 10, 20, 0], "between 10 and 20 MWth .* 2 separate ranges"),
        ([1, 2, 3], [1, 2], "3 power values and 2 heat values"),
        ([5, 5], [1, 1], "1 different corner"),
        ([], [], "0 different corner"),
        ([1, -2], [1, 2], "region power, entry 2, is -2"),
    ],
)
def test_bad_shapes_are_refused_with_the_reason(power, heat, reason):
    with pytest.raises(ChpedError, match=reason):
        Region(power=power, heat=heat)
