"""A film as an animated GIF."""

import io
from collections.abc import Sequence

import numpy as np

from core.units import Array

_WIDTH, _HEIGHT = 1280, 800  # the most that a frame has, in pixels
_BAR = 40  # pixels, for the words above and below
_FRAME_MS = 50
_INK, _PAPER, _METAL = 253, 254, 255
_SIGNED = 253  # the palette's other entries


def write_gif(
    levels: Array,
    palette: Array,
    corners_mm: Array,
    outlines_mm: Sequence[Array],
    titles: Sequence[str],
    captions: Sequence[str],
) -> bytes:
    """levels[frame, panel, up, across] run from -127 to 127 and index `palette`; -128 is metal.

    `corners_mm` has the first and last points' (across, up). Each frame has its caption.
    """
    from PIL import Image, ImageDraw, ImageFont  # only this export needs it

    span = corners_mm[1] - corners_mm[0]
    scale = min(_WIDTH / len(titles) / span[0], (_HEIGHT - 2 * _BAR) / span[1])
    width, height = (span * scale).round().astype(int).tolist()
    colours = palette[np.linspace(0, len(palette) - 1, _SIGNED).round().astype(int)]
    table = np.vstack([colours, [[20, 33, 61], [255] * 3, [128, 134, 143]]]).astype(np.uint8)
    font, frames = ImageFont.load_default(26), []

    def resized(values: Array) -> Array:
        picture = Image.fromarray(values.astype(np.float32))
        return np.asarray(picture.resize((width, height), Image.Resampling.BILINEAR))

    for panels, caption in zip(levels, captions, strict=True):
        frame = Image.new("P", (max(width * len(titles), _WIDTH // 2), height + 2 * _BAR), _PAPER)
        frame.putpalette(table.tobytes())
        pen = ImageDraw.Draw(frame)
        for index, (panel, title) in enumerate(zip(panels[:, ::-1], titles, strict=True)):
            left = index * width
            is_metal = panel == -128
            smooth, metal = resized(np.where(is_metal, 0, panel)), resized(is_metal)
            # Every fourth shade is enough for the eye, and halves the file.
            shades = (smooth * (_SIGNED - 1) / 254 / 4).round() * 4 + _SIGNED // 2
            pixels = np.where(metal > 0.5, _METAL, shades.clip(0, _SIGNED - 1)).astype(np.uint8)
            frame.paste(Image.frombytes("P", (width, height), pixels.tobytes()), (left, _BAR))
            for outline in outlines_mm:
                xy = (outline - corners_mm[0]) * [scale, -scale] + [left, height + _BAR]
                pen.line(np.vstack([xy, xy[:1]]).ravel().tolist(), _INK, 2)
            pen.rectangle((left, _BAR, left + width - 1, height + _BAR), outline=_INK)
            pen.text((left + 6, 6), title, _INK, font)
        pen.text((6, height + _BAR + 6), caption, _INK, font)
        frames.append(frame)
    packed = io.BytesIO()
    first, *others = frames
    first.save(packed, "GIF", save_all=True, append_images=others, duration=_FRAME_MS, loop=0)
    return packed.getvalue()
