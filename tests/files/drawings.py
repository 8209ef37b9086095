"""One bow-tie, 20 × 31 mm with a 1 mm gap and a 2 × 2 mm hole, as each kind of drawing."""

import io

import ezdxf

UPPER = [(9, 20.5), (11, 20.5), (20, 35.5), (0, 35.5)]
LOWER = [(9, 19.5), (11, 19.5), (20, 4.5), (0, 4.5)]
HOLE = [(9, 28), (11, 28), (11, 30), (9, 30)]


def dxf(draw):
    document, stream = ezdxf.new(units=4), io.StringIO()
    draw(document, document.modelspace())
    document.write(stream)
    return stream.getvalue().encode()


def board(document, space):
    for rings in ([UPPER, HOLE], [LOWER]):
        hatch = space.add_hatch(dxfattribs={"layer": "TopLayer"})
        for each in rings:
            hatch.paths.add_polyline_path(each)
            space.add_lwpolyline(each, close=True, dxfattribs={"layer": "TopLayer"})
    space.add_circle((10, 20), 30, dxfattribs={"layer": "Board"})
    space.add_text("ANT1", dxfattribs={"layer": "Silk"})


def gerber(body):
    return f"%FSLAX46Y46*%\n%MOMM*%\nG01*\n{body}M02*\n".encode()


def region(ring, mm=1):
    moves = (
        f"X{round(1e6 * x / mm)}Y{round(1e6 * y / mm)}D0{1 if n else 2}*\n"
        for n, (x, y) in enumerate([*ring, ring[0]])
    )
    return f"G36*\n{''.join(moves)}G37*\n"


_PATH = " ".join(
    "M" + " L".join(f"{x},{40 - y}" for x, y in ring) + "Z" for ring in (UPPER, LOWER, HOLE)
)
BOW_TIE_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="20mm" height="40mm" viewBox="0 0 20 40">'
    f'<path fill-rule="evenodd" d="{_PATH}"/></svg>'
).encode()
BOW_TIE_GERBER = gerber(f"{region(UPPER)}{region(LOWER)}%LPC*%\n{region(HOLE)}")
