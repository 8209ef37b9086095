"""The terms of a scene's system: each body with itself, and each pair."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from ..progress import checkpoint
from ..units import Array
from .coupling_tables import coupling_at
from .placement import Link, SideBySide
from .point_sources import mutual_impedance
from .stack import Stack
from .system_layout import SystemLayout

Blocks: TypeAlias = Iterator[tuple[int, int, Array]]
"""Tested body, source body, and [frequency, tested current, source current]."""


def blocks_of(layout: SystemLayout, stacks: list[Stack], dtype: type) -> Blocks:
    """The system's blocks. Only leaders are tested, and of a halved body only the half above the
    ground. Each body's currents are turned with it from its leader's."""
    halved, leads = layout.plan.scene.halved.tolist(), layout.rotation.steps == 0

    def terms(tested: int, source: int, block: Array) -> Blocks:
        block = block / 2 if halved[tested] else block
        if leads[tested]:
            yield tested, source, block
        if tested != source and leads[source]:
            yield source, tested, block.swapaxes(1, 2)

    for each, stack in enumerate(stacks):
        yield from terms(each, each, stack.own_impedance)
    for group in layout.plan.placement.side_by_side:
        checkpoint()
        for tested, source, block in _side_by_side(layout, group, stacks[group.tested[0]], dtype):
            yield from terms(tested, source, block)
    for link in layout.plan.placement.links:
        checkpoint()
        block = _link_block(layout, link, *(stacks[each] for each in link.pairs[0]))
        for tested, source in link.pairs:
            own_image = tested == source
            yield from terms(
                tested, source, (block + block.swapaxes(1, 2)) / 2 if own_image else block
            )


def _side_by_side(layout: SystemLayout, group: SideBySide, stack: Stack, dtype: type) -> Blocks:
    """The blocks of those pairs of the group that have a leader in them."""
    pairs, harmonics = np.array([group.tested, group.source]), stack.harmonics
    assert harmonics, "a round shape must give its harmonics"
    if not (needed := np.flatnonzero((layout.rotation.steps[pairs] == 0).any(axis=0))).size:
        return
    is_used = np.bincount(group.which[needed]) > 0
    along_x: Array = coupling_at(
        group.distances[np.flatnonzero(is_used)],
        lambda distances: harmonics.along_x(stack.bodies, distances),
        stack.k,
        2 * stack.key[0].shape.radius,
        stack.key,
        group in layout.tabulated,
    ).astype(dtype, copy=False)
    by_pair = along_x[(np.cumsum(is_used) - 1)[group.which[needed]]]
    bearings = group.bearings[needed] - layout.rotation.angles[pairs[:, needed]]
    blocks = harmonics.blocks(by_pair, bearings, group.imaged)
    yield from zip(*pairs[:, needed].tolist(), blocks, strict=True)


def _link_block(layout: SystemLayout, link: Link, tested: Stack, source: Stack) -> Array:
    """A link's block. Its table is against the level distance, at the same bearing and heights."""
    x, y, z = link.offset.tolist()
    apart = float(np.hypot(x, y))
    way = np.array([x, y]) / (apart or 1)

    def direct(distances: Array) -> Array:
        at_origin = link.source._replace(place=(0.0, 0.0, 0.0))
        moved = [link.tested._replace(place=(*(each * way).tolist(), z)) for each in distances]
        found = np.zeros((len(moved), len(tested.k), tested.size, source.size), complex)
        for row, (one, other) in enumerate(zip(tested.bodies, source.bodies, strict=True)):
            rows, columns = tested.sizes[row], source.sizes[row]
            felt, sent = (
                one.sources.leading(rows),
                other.sources.leading(columns).placed(at_origin.transform),
            )
            for block, body in zip(found[:, row], moved, strict=True):
                block[:rows, :columns] = mutual_impedance(one.k, felt.placed(body.transform), sent)
        return found

    poses = link.tested.pose, link.source.pose
    touching = sum(each.shape.radius + abs(each.shape.axis_x) for each in poses)
    key = tested.key, source.key, poses, (*way.tolist(), z)
    is_tabulated = link in layout.tabulated
    blocks = coupling_at(np.array([apart]), direct, tested.k, touching, key, is_tabulated)
    return np.asarray(blocks[0])
