"""Short SVG files that ask for a great deal of work are refused before any shape is made."""

import pytest

from formats.readers.drawings import svg_style, svg_walk
from tests.files.test_drawings import SQUARE, check, read, refused, svg

LONG_STYLE = "stroke:none;" * 23_000


def reused(shape, levels, width=10):
    """A drawing that shows a shape width**levels times."""
    uses = (f'<use href="#a{level}"/>' * width for level in range(levels))
    groups = "".join(f'<g id="a{level + 1}">{each}</g>' for level, each in enumerate(uses))
    return svg(f'<defs><g id="a0">{shape}</g>{groups}</defs><use href="#a{levels}"/>')


def styled(css, body):
    return svg(f"<style>{css}</style>{body}")


def declaring(doctype, body):
    return f"<!DOCTYPE svg [{doctype}]>".encode() + svg(body)


CLIPS = "".join(
    f'<clipPath id="c{n + 1}">' + f'<circle r="9" clip-path="url(#c{n})"/>' * 9 + "</clipPath>"
    for n in range(9)
)
OVERSIZED = {
    "long style": (lambda: reused(f'<circle r="9" style="{LONG_STYLE}"/>', 5), "too many shapes"),
    "wide use": (lambda: reused(SQUARE, 2, 3000), "too many shapes"),
    "deep use": (lambda: reused(SQUARE, 3000, 1), "nest over 100 deep"),
    "deep groups": (lambda: svg("<g>" * 50_000 + "</g>" * 50_000), "nest over 100 deep"),
    "long path": (lambda: reused(f'<path d="M0 0{"l1 1" * 50_000}"/>', 1), "too many shapes"),
    "many curves": (lambda: svg(f'<path d="M0 0{"t1 1" * 500_000}"/>'), "too many shapes"),
    "long transform": (
        lambda: reused(f'<g transform="{"scale(1)" * 200}"/>', 3),
        "too many shapes",
    ),
    "long viewBox": (
        lambda: reused(f'<svg viewBox="0 0 1 1{" " * 1900}"/>', 4),
        "too many shapes",
    ),
    "long number": (lambda: reused(f'<circle r="{"0" * 10**5}1"/>', 3), "2000 characters"),
    "clips of clips": (
        lambda: svg(f'<clipPath id="c0"/>{CLIPS}<g clip-path="url(#c9)"/>'),
        "too many shapes",
    ),
    "clip in itself": (
        lambda: svg('<clipPath id="c" clip-path="url(#c)"/><g clip-path="url(#c)"/>'),
        "contains itself",
    ),
    "many elements": (lambda: svg("<g/>" * 300_000), "too many shapes"),
    "many rules": (lambda: styled("a{fill:red}" * 60_000, SQUARE), "style sheet is too long"),
    "rules by elements": (
        lambda: styled("*{fill:red}" * 999, SQUARE * 9000),
        "styles are too many",
    ),
    "long selectors": (
        lambda: styled(
            f"{'g ' * 90}rect{{fill:red}}" * 500, "<g>" * 90 + SQUARE * 99 + "</g>" * 90
        ),
        "styles are too many",
    ),
    "nested rules": (lambda: styled("a{fill:red;" * 20_000, SQUARE), "style sheet"),
    "many classes": (lambda: svg(f'<g class="{"a " * 10**6}"/>'), "styles are too many"),
    "many entities": (lambda: declaring(f'<!ENTITY a "{"x" * 500}">', "&a;" * 10**5), "entities"),
    "default attributes": (
        lambda: declaring(f'<!ATTLIST g class CDATA "{"x" * 50_000}">', "<g/>" * 20_000),
        "default attributes",
    ),
    "long namespace": (
        lambda: svg(f'<g xmlns:a="{"x" * 10**5}">{"<a:b/>" * 20_000}</g>'),
        "namespaces",
    ),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_refused_before_any_shape_is_made(name, monkeypatch):
    monkeypatch.setattr(svg_walk.Walk, "marks", lambda *_: pytest.fail("shapes were made"))
    make, cause = OVERSIZED[name]
    refused(make(), cause)


def test_a_reused_style_is_parsed_once(monkeypatch):
    parsed, parse = [], svg_style.declarations
    monkeypatch.setattr(svg_style, "declarations", lambda body: parsed.append(body) or parse(body))
    check(read(reused(f'<rect width="10" height="10" style="{LONG_STYLE}"/>', 3)), 100)
    assert parsed.count(LONG_STYLE) == 1


def test_a_class_for_each_shape_is_read():
    rules = "".join(f".c{n}{{fill:none}}" for n in range(1500))
    shapes = "".join(f'<rect class="c{n}" width="50" height="50"/>' for n in range(1500))
    check(read(styled(rules, shapes + SQUARE)), 100)
