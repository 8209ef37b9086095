"""The SVG reader's metal against what Chromium paints black.

SVG_SEEDS=500 tries more drawings. About one in fifty then differs by a few mm², where a stroke is
wider than its curve is tight, and Chromium leaves a hole in it.
"""

import io
import os

import numpy as np
import pytest
import shapely
from PIL import Image

from formats.readers.drawings import read_drawing
from formats.readers.results import Answers
from tests.browser.random_svg import RandomSvg

PIXELS = 600
PIXEL_MM = 100 / PIXELS
SEEDS = int(os.environ.get("SVG_SEEDS", "30"))


@pytest.fixture(scope="module")
def page(browser):
    with browser.new_context(viewport={"width": PIXELS, "height": PIXELS}) as context:
        yield context.new_page()


def painted_by(page, svg):
    """How black each pixel is, from 0 to 1."""
    sizing = (
        f"body {{margin: 0}} body > svg {{display: block; width: {PIXELS}px; height: {PIXELS}px}}"
    )
    page.set_content(f"<style>{sizing}</style>{svg}")
    return 1 - np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("L")) / 255


def misread(page, svg):
    """The centres of the pixels that differ, except within a pixel of the metal's edge."""
    black = painted_by(page, svg)
    metal = read_drawing("svg", svg.encode(), Answers(layer="all layers")).metal
    rows, columns = np.indices(black.shape)
    x, y = -20 + (columns + 0.5) * PIXEL_MM, 20 - (rows + 0.5) * PIXEL_MM
    differs = shapely.contains_xy(metal, x, y) != (black > 0.5)
    places, edge = shapely.points(x[differs], y[differs]), metal.boundary
    shapely.prepare(edge)
    return shapely.get_coordinates(places[~shapely.dwithin(edge, places, PIXEL_MM)])


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_drawings(page, seed):
    assert misread(page, RandomSvg(seed).text()).tolist() == []
