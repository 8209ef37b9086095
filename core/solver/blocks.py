"""The terms of a scene's system: each body with itself, and each pair."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from ..progress import checkpoint
from ..units import Array
from .placement import Link, Rotation, Twins, placement_of
from .points import mutual_impedance
from .revolved.coupling import axial_coupling
from .revolved.element import PreparedRevolved
from .scene import Scene
from .stack import Stack, padded
from .tables import coupling_at

Blocks: TypeAlias = Iterator[tuple[int, int, Array]]
"""Tested body, source body, and [frequency, tested current, source current]."""


def blocks_of(scene: Scene, stacks: list[Stack], rotation: Rotation, dtype: type) -> Blocks:
    """Only leaders are tested, and of a halved body only the half above the ground. Each body's
    currents are turned with it from its leader's."""
    halved, placement = scene.halved.tolist(), placement_of(scene)

    leads = rotation.steps == 0

    def terms(tested: int, source: int, block: Array) -> Blocks:
        block = block / 2 if halved[tested] else block
        if leads[tested]:
            yield tested, source, block
        if tested != source and leads[source]:
            yield source, tested, block.swapaxes(1, 2)

    for each, stack in enumerate(stacks):
        yield from terms(each, each, stack.own_impedance)
    for twins in placement.twins:
        checkpoint()
        pairs = np.array([twins.tested, twins.source])
        needed = np.flatnonzero(leads[pairs].any(axis=0))
        if not needed.size:
            continue
        bearings = twins.bearings[needed] - rotation.angles[pairs[:, needed]]
        stack, along_x = stacks[twins.tested[0]], scene.even_in_y
        blocks = _twin_blocks(stack, twins, twins.which[needed], bearings, along_x, dtype)
        for (tested, source), block in zip(pairs.T[needed].tolist(), blocks, strict=True):
            yield from terms(tested, source, block)
    for link in placement.links:
        checkpoint()
        block = _link_block(link, *(stacks[each] for each in link.pairs[0]))
        for tested, source in link.pairs:
            own_image = tested == source
            yield from terms(
                tested, source, (block + block.swapaxes(1, 2)) / 2 if own_image else block
            )


def _twin_blocks(
    stack: Stack, twins: Twins, which: Array, bearings: Array, along_x: bool, dtype: type
) -> Array:
    """Z[pair, frequency, tested current, source current]. Along x, only cosine currents couple; at
    any other bearing, each current is part cosine and part sine about the line between the two.

    The pairs are `twins.distances[which]` apart, and `bearings` are as each of the two sees it.
    """
    bodies = [each for each in stack.bodies if isinstance(each, PreparedRevolved)]

    def direct(distances: Array) -> Array:
        """[distance, frequency, family, mode, mode]."""
        each = padded([axial_coupling(body, distances, 1 if along_x else 2) for body in bodies])
        return np.asarray(each.transpose(2, 0, 1, 3, 4))

    key, is_used = stack.key and (stack.key, "twins"), np.bincount(which) > 0
    which, used = (np.cumsum(is_used) - 1)[which], np.flatnonzero(is_used)
    axial = coupling_at(
        twins.distances[used], direct, stack.k, 2 * bodies[0].shape.radius, key, True
    )
    _, count, families, modes, _ = axial.shape
    # One `take` brings every frequency from its modes to its currents.
    rows = (
        np.arange(count * families).reshape(count, -1).T[..., None] * modes + stack.modes
    ) * modes
    places = (rows[..., None] + stack.modes[:, None]).clip(0)
    axial = axial.astype(dtype, copy=False).reshape(len(axial), -1).take(places, axis=1)
    angle = np.multiply.outer(bearings, stack.orders) - np.pi / 2 * stack.is_sine
    share = np.stack([np.cos(angle), np.sin(angle)][:families], axis=2) * (stack.modes >= 0)
    tested, source = share.astype(axial.real.dtype)
    if twins.imaged:  # the image of a current that is even in y is minus that current
        source = np.where(stack.is_sine, source, -source)
    blocks = axial if len(axial) == len(which) and (np.diff(which) > 0).all() else axial[which]
    blocks *= tested[..., :, None] * source[..., None, :]
    return np.asarray(blocks[:, 0] if along_x else blocks[:, 0] + blocks[:, 1])


def _link_block(link: Link, tested: Stack, source: Stack) -> Array:
    """Tabulated against the level distance between the two, at their bearing and heights."""
    x, y, z = np.subtract(link.tested.place, link.source.place).tolist()
    apart = float(np.hypot(x, y))
    way = np.array([x, y]) / (apart or 1)

    def direct(distances: Array) -> Array:
        at_origin = link.source._replace(place=(0.0, 0.0, 0.0))
        moved = [link.tested._replace(place=(*(each * way).tolist(), z)) for each in distances]
        found = np.zeros((len(moved), len(tested.k), tested.size, source.size), complex)
        for row, (one, other) in enumerate(zip(tested.bodies, source.bodies, strict=True)):
            rows, columns = tested.sizes[row], source.sizes[row]
            felt, sent = one.sources.leading(rows), other.sources.leading(columns).placed(at_origin)
            for block, body in zip(found[:, row], moved, strict=True):
                block[:rows, :columns] = mutual_impedance(one.k, felt.placed(body), sent)
        return found

    poses, bearing = (link.tested.pose, link.source.pose), tuple(np.r_[way, z].round(9).tolist())
    touching = sum(each.shape.radius + abs(each.shape.axis_x) for each in poses)
    key = tested.key and (tested.key, source.key, poses, bearing)
    return np.asarray(coupling_at(np.array([apart]), direct, tested.k, touching, key)[0])
