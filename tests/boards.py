"""Small boards that several test modules share. Each solves in about a second."""

from tests.support import placed, rectangle, row

COARSE = 0.5  # a refinement that halves a board's unknowns, and takes a quarter of the time
ARMS = [rectangle(-3, 0.4, 3, 7), rectangle(-3, -7, 3, -0.4)]


def gap(start, end, width_mm=2, **more):
    return {"kind": "gap", "from_mm": start, "to_mm": end, "width_mm": width_mm, **more}


def through(x, z, width_mm=1, **more):
    return {"kind": "through", "at_mm": [x, z], "width_mm": width_mm, **more}


def board(outline, ports, **more):
    slab = {"thickness_mm": 1.0, "permittivity": 4.4, "loss_tangent": 0.02}
    return {"kind": "board", "outline_mm": outline, "ports": ports, **slab, **more}


def dipole(**changes):
    return board(rectangle(-4, -8, 4, 8), [gap([0, -0.4], [0, 0.4])], front_mm=ARMS) | changes


def patch(**changes):
    slab = rectangle(-7, -7, 7, 7)
    copper = {"front_mm": [rectangle(-5, -4.2, 5, 4.2)], "back_mm": [slab]}
    return board(slab, [through(0, -2)], **copper) | changes


def twin_dipoles(**changes):
    arms = [[[x + at, z] for x, z in arm] for at in (5, -5) for arm in ARMS]
    ports = [gap([at, -0.4], [at, 0.4]) for at in (5, -5)]
    return board(rectangle(-9, -8, 9, 8), ports, front_mm=arms) | changes


def alone(element, **more):
    return placed([[0, 0]], element=element, **{"termination": 50} | more)


def shared(kind, spacing_mm, count=2, **more):
    return row(count, spacing_mm, element={"kind": kind}, shared_board=True, termination=50, **more)
