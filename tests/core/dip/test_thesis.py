"""Bunks's estimators against their equations, and against the thesis's findings."""

import numpy as np
import pytest
from support import degrees_off, noise

import seiskit
from seiskit.core.dip.forms import bed_angles
from seiskit.core.dip.methods import Options
from seiskit.core.dip.windowed import angle_costs
from seiskit.core.synthetic.beds import layered_image
from seiskit.core.synthetic.fields import markov_field, parameter_fields

models = pytest.mark.parametrize("model", ["rho", "rho-gamma"])
methods = pytest.mark.parametrize("method", ["ml", "ri", "ari", "proj", "sproj", "map"])


def plain_cost(image, x, t, angle, method, model):
    near = np.argwhere(np.isfinite(image))
    near = near[np.abs(near - (x, t)).max(axis=1) <= 3]
    normal, tangent = [-np.sin(angle), np.cos(angle)], [np.cos(angle), np.sin(angle)]
    s, across, along = image[*near.T], (near - (x, t)) @ normal, (near - (x, t)) @ tangent
    if method in ("ri", "ari"):
        i, j = np.mgrid[-3:4, -3:4].reshape(2, -1)
        points = np.outer(i, tangent) + np.outer(j, normal) + np.array([x, t])
        s, across, along = np.array([on_plane(image, point) for point in points]), j, i
    if method in ("ml", "ri"):
        fading = 0.99 ** np.abs(along[:, None] - along) if model == "rho-gamma" else 1
        covariance = 0.25 ** np.abs(across[:, None] - across) * fading + 0.1 * np.eye(len(s))
        return np.linalg.slogdet(covariance)[1] + s @ np.linalg.solve(covariance, s)
    s = s[np.lexsort((along, across.round(9)))]
    rows = [s[i : i + 7] for i in (range(len(s) - 6) if method == "sproj" else range(0, len(s), 7))]
    return sum(row.var() if model == "rho" else np.square(np.diff(row)).sum() for row in rows)


def on_plane(image, point):
    corners = np.floor(point.round(9)).astype(int) + np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
    three = min((np.delete(corners, k, 0) for k in range(4)), key=lambda c: image[*c.T].var())
    return np.linalg.solve(np.c_[three, np.ones(3)], image[*three.T]) @ [*point, 1]


@models
@pytest.mark.parametrize("method", ["ml", "ri", "ari", "proj", "sproj"])
def test_costs_are_the_equations(method, model):
    image, costs = noise(13, 14).astype(float), np.zeros((13 * 14, 51))
    places = [(6, 7)]
    if method not in ("ri", "ari"):
        image[5, 8], places = np.nan, [(6, 7), (0, 1), (9, 4)]
    for pixels, batch in angle_costs(image, Options(method, model)):
        costs[pixels] = batch
    for x, t in places:
        plain = np.array([plain_cost(image, x, t, a, method, model) for a in bed_angles(51)])
        ours = costs[x * 14 + t]
        np.testing.assert_allclose(ours - ours[0], plain - plain[0], atol=1e-4 * plain.max())


@methods
@models
@pytest.mark.parametrize("slope", [0.5, 0, -1, -2, 1e4])
def test_beds_are_recovered_at_every_angle_and_border(method, model, slope):
    image, truth = layered_image(40, 40, slope=slope)
    errors = degrees_off(seiskit.dip(image, method=method, model=model).slope, truth)
    # The thesis too finds PROJ much the worst, and ARI's differences worse than its variances.
    bound = 14 if method == "proj" else 7 if (method, model) == ("ari", "rho-gamma") else 5
    assert np.median(errors) < bound
    assert np.median(np.r_[errors[[0, -1]].ravel(), errors[:, [0, -1]].ravel()]) < 2 * bound


@models
def test_map_beats_sproj_in_noise(model):
    image, truth = layered_image(40, 40, noise=0.4)
    plain, smoothed = (
        degrees_off(seiskit.dip(image, method=method, model=model).slope, truth).mean()
        for method in ("sproj", "map")
    )
    assert smoothed < 0.8 * plain


@pytest.mark.parametrize("kind", ["constant", "piecewise", "parabolic"])
def test_binary_recovers_the_fields_that_were_sampled(kind):
    field, truth = markov_field(kind=kind)
    estimate = seiskit.dip(field, method="binary")
    assert set(field.ravel()) == {-1, 1} and np.median(degrees_off(estimate.slope, truth)) < 6
    assert np.median(np.abs(estimate.bed_frequency - parameter_fields(kind, 40, 40)[1])) < 0.06


@pytest.mark.parametrize("method", ["auto", "ml", "ri", "sproj", "map", "binary"])
@pytest.mark.parametrize("shape", [(2, 1), (2, 30), (9, 2), (12, 12)])
def test_small_flat_and_null_images(method, shape):
    holed = np.where(noise(*shape, seed=1) > 1, np.nan, noise(*shape))
    for image in (np.ones(shape), holed):
        estimate = seiskit.dip(image, method=method)
        assert estimate.slope.shape == shape and np.isfinite(estimate[:2]).all()
