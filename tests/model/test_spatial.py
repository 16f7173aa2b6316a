import numpy as np
import pytest
from helpers import assert_close, sample, textbook

from loessf import LoessError, loess

SURFACES = ["interpolate", "direct"]
REGIONS = {
    "globe": ((-180, 180), (-90, 90)),
    "date line": ((150, 215), (-20, 35)),
    "north pole": ((-180, 180), (60, 90)),
    "south pole": ((0, 360), (-90, -65)),
}


def field(x):
    lon, lat = np.radians(x).T
    return np.cos(lat) * (np.cos(lon) + 2 * np.sin(lon) * np.sin(lat)) + np.sin(lat)


def stations(region, n=1500, seed=0):
    rng = np.random.default_rng(seed)
    lon, lat = REGIONS[region]
    lon, lat = rng.uniform(*lon, n), np.degrees(np.arcsin(rng.uniform(*np.sin(np.radians(lat)), n)))
    return np.column_stack(
        [np.where(lon > 180, lon - 360, lon) if region == "date line" else lon, lat]
    )


def by_bearing(x, point):
    """Tangent-plane coordinates and distances, by the navigator's formulas."""
    (lon, lat), (lon0, lat0) = np.radians(x).T, np.radians(point)
    haversine = (
        np.sin((lat - lat0) / 2) ** 2 + np.cos(lat) * np.cos(lat0) * np.sin((lon - lon0) / 2) ** 2
    )
    arc = 2 * np.arcsin(np.sqrt(haversine))
    north = np.cos(lat0) * np.sin(lat) - np.sin(lat0) * np.cos(lat) * np.cos(lon - lon0)
    bearing = np.arctan2(np.sin(lon - lon0) * np.cos(lat), north)
    return np.column_stack([arc * np.sin(bearing), arc * np.cos(bearing)]), arc


def on_the_globe(x, y, **options):
    return loess(x, y, **{"distance": "great_circle", "span": 0.1} | options)


@pytest.mark.parametrize("neighbors", [60, 380])
@pytest.mark.parametrize("region", REGIONS)
def test_direct_fits_are_least_squares_in_the_tangent_plane(region, neighbors):
    x = stations(region, 400)
    y = field(x) + sample(400)[1]
    fit = on_the_globe(x, y, span=neighbors / 400, surface="direct")
    expected = textbook(x, y, x[:50], neighbors, 2, distance=by_bearing)
    assert_close(fit.fitted[:50], expected[:, 0], 1e-10)
    per_degree = np.radians(np.column_stack([np.cos(np.radians(x[:50, 1])), np.ones(50)]))
    assert_close(fit.gradient(x[:50]), expected[:, 1:] * per_degree, 1e-10)
    for shift in (37.3, 180, -700):
        moved = on_the_globe(x + np.array([shift, 0]), y, span=neighbors / 400, surface="direct")
        assert_close(moved.fitted, fit.fitted, 1e-10)


@pytest.mark.parametrize("region", REGIONS)
def test_the_interpolated_surface_follows_the_direct_one(region):
    x, z = stations(region), stations(region, 300, 1)
    blended, direct = (on_the_globe(x, field(x), surface=surface) for surface in SURFACES)
    assert_close(blended.fitted, direct.fitted, 0.015)
    assert_close(blended.predict(z, True), field(z), 0.03)


@pytest.mark.parametrize("surface", SURFACES)
@pytest.mark.parametrize("region", ["globe", "date line", "north pole"])
def test_no_seam_at_the_date_line(region, surface):
    x = stations(region)
    fit = on_the_globe(x, field(x) + sample(len(x))[1], surface=surface)
    lat = np.linspace(*np.percentile(x[:, 1], [1, 99]), 200)
    west, on, east = (
        fit.predict(np.column_stack([0 * lat + lon, lat])) for lon in (180 - 1e-9, 180, -180 + 1e-9)
    )
    assert_close(west, east, 1e-8)
    assert_close(on, east, 1e-8)


@pytest.mark.parametrize("surface", SURFACES)
@pytest.mark.parametrize(
    ("region", "pole"), [("globe", 90), ("north pole", 90), ("south pole", -90)]
)
def test_a_pole_has_one_value(region, pole, surface):
    x = stations(region)
    fit = on_the_globe(x, field(x), surface=surface, family="symmetric")
    at_pole = fit.predict([[lon, pole] for lon in range(-180, 181, 7)])
    assert np.ptp(at_pole) < 1e-10 and at_pole[0] == pytest.approx(pole / 90, abs=0.02)


def test_the_far_side_of_a_region_is_out_of_range():
    x = stations("date line")
    with pytest.warns(UserWarning, match="1 of 3"):
        values = on_the_globe(x, field(x)).predict([[-170, 0], [190, 0], [0, 0]])
    assert values[0] == values[1] and np.isnan(values[2])


@pytest.mark.filterwarnings("ignore:some neighbourhoods have too few")
@pytest.mark.parametrize("degree", [1, 2])
def test_stations_along_a_meridian(degree):
    lat, y = sample(200)
    fit = on_the_globe(np.hstack([0 * lat - 100, 35 + 10 * lat]), y, span=0.5, degree=degree)
    assert_close(fit.fitted, loess(lat, y, span=0.5, degree=degree).fitted, 1e-9)


def test_antipodes_under_a_span_above_1():
    x = np.reshape(np.meshgrid(np.arange(-180, 180, 30), np.arange(-80, 81, 20)), (2, -1)).T
    a, b = (
        on_the_globe(x + np.array([s, 0]), field(x), span=1.5, surface="direct") for s in (0, 77.7)
    )
    assert_close(a.fitted, b.fitted, 1e-7)  # a radius of half a turn has only half the digits


def test_swapped_columns():
    x = stations("globe")
    with pytest.raises(LoessError, match=r"latitude.*swapped"):
        on_the_globe(x[:, ::-1], field(x))
    with pytest.raises(LoessError, match=r"z has a latitude of 120"):
        on_the_globe(x, field(x)).predict([0, 120])


@pytest.mark.parametrize("engine", ["fast", "netlib"])
@pytest.mark.parametrize("d", [1, 2, 3])
def test_mahalanobis_ignores_linear_maps(d, engine):
    x, y = sample(200, d)
    matrix = np.random.default_rng(1).standard_normal((d, d)) * 10.0 ** np.arange(d)
    options = {"distance": "mahalanobis", "surface": "direct", "engine": engine}
    fit = loess(x, y, **options)
    assert_close(loess(x @ matrix + 5, y, **options).fitted, fit.fitted, 1e-9)
    white = x @ np.linalg.inv(np.linalg.cholesky(np.atleast_2d(np.cov(x.T)))).T
    assert_close(fit.fitted, textbook(white, y, white, 150, 2)[:, 0], 1e-10)


def test_mahalanobis_predicts_over_the_whole_range():
    x = sample(200, 2)[0] @ [[1, 1], [0, 0.2]]
    fit = loess(x, x @ [1, 2], distance="mahalanobis")
    assert_close(fit.predict(fit.grid(9)), fit.grid(9) @ [1, 2], 1e-10)
    assert_close(
        fit.kd.vertices["prediction"], fit.kd.vertices["x0"] + 2 * fit.kd.vertices["x1"], 1e-10
    )


def test_a_singular_covariance_is_explained():
    (a, b), y = sample(80, 2)[0].T, sample(80)[1]
    with pytest.raises(LoessError, match=r"singular.*'a' and column 'c' are collinear"):
        loess({"a": a, "b": b, "c": 3 * a + 1}, y, distance="mahalanobis")
    with pytest.raises(LoessError, match=r"singular.*'b' is constant"):
        loess({"a": a, "b": 0 * b}, y, distance="mahalanobis")


@pytest.mark.parametrize("distance", ["euclidean", "great_circle", "mahalanobis"])
@pytest.mark.parametrize("alltree", [False, True])
def test_locations_without_y_get_fitted_values(alltree, distance):
    x = sample(300, 2)[0]
    truth = x[:, 0] ** 2 + x[:, 1]
    y = np.where((x[:, 0] > 0.8) | (np.arange(300) % 9 == 0), np.nan, truth)
    fit = loess(x, y, alltree=alltree, distance=distance)
    assert fit.n == np.isfinite(y).sum()
    assert_close(fit.fitted, truth, 1e-4)
    if distance == "euclidean":
        assert (fit.kd.vertices["x0"].max() > 0.99) == alltree


@pytest.mark.parametrize("n", [200, 70_000])
def test_alltree_changes_nothing_if_every_location_has_its_y(n):
    x, y = sample(n, 1)
    assert np.array_equal(loess(x, y, alltree=True).fitted, loess(x, y).fitted)
