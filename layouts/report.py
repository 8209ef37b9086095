"""A design review as one HTML file that needs no network."""

import json
from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path

from core import Scenario, __version__

from .view import View

PLOTLY_SCRIPT = Path(str(files("plotly"))) / "package_data" / "plotly.min.js"

_STYLE = """
body { width: 860px; margin: 32px auto; color: #14213d; font: 14px/1.45 system-ui, sans-serif; }
h1 { margin-bottom: 0; } h2 { margin: 26px 0 6px; font-size: 17px; }
h2 { break-after: avoid; } section > div, tr { break-inside: avoid; }
.figures { break-inside: avoid; } .figures tr:last-child { color: #4a5468; font-size: 11px; }
.figures td { vertical-align: top; } p { color: #4a5468; } .warning { color: #8a4b00; }
table { width: 100%; margin: 8px 0; border-collapse: collapse; }
th, td { padding: 3px 8px 3px 0; border-bottom: 1px solid #dde2ea; text-align: left; }
th { font-size: 12px; } td, pre { overflow-wrap: anywhere; }
pre { padding: 10px; background: #f5f7fa; font-size: 11px; white-space: pre-wrap; }
@page { margin: 12mm; }
@media print { body { margin: 0 auto; zoom: 0.74; } pre { font-size: 9px; } }
"""
_SOLVED = """Elements are perfect conductors in air{}. The approximate models are from D’Errico and
Sibille, “Single and Multiple Scattering in UWB Bicone Arrays”, 2008{}."""
_FROM_FILES = "Nothing here is solved: every curve comes from the files below."
_AGAIN = """<p>Save this as design.json, which has the scenario and the view but no overlaid file.
Then open it on the page or run <code>uwbarray report design.json -o review.html</code>.</p>
<pre id="scenario">{}</pre>"""
_AGAIN_FROM_FILES = """<p>Drop the same files on the page, or run <code>uwbarray report --patterns
FILE… --positions FILE -o review.html</code>.</p>"""
_DRAW = """
for (const data of document.querySelectorAll("script.figure")) {
  const figure = JSON.parse(data.textContent);
  Plotly.newPlot(data.previousElementSibling, figure.data, figure.layout, { staticPlot: true });
}
"""


def report_html(
    title: str, sections: Mapping[str, View], scenario: Scenario | None, file: str = ""
) -> str:
    """The whole page. A review of a `scenario` ends with its `file`; any other is of far fields."""
    body = "".join(_section(title, view) for title, view in sections.items())
    basis, how = _FROM_FILES, _AGAIN_FROM_FILES
    if scenario:
        is_stand_in = scenario.element == Scenario().element
        remark = "; this bicone is a stand-in for theirs" if is_stand_in else ""
        plane = f", and the {scenario.plane.kind} is an infinite one" if scenario.plane else ""
        basis = _SOLVED.format(plane, remark)
        how = _AGAIN.format(escape(file))
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<title>Design review: {escape(title)}</title>
<link rel="icon" href="data:,"><style>{_STYLE}</style></head><body>
<h1>Design review</h1>
<p>{escape(title)}. Each section states its own frequencies.
Made with UWB Array Lab {__version__}. {basis}</p>
{body}
<section><h2>To reproduce</h2>{how}</section>
<script>{PLOTLY_SCRIPT.read_text(encoding="utf-8")}</script><script>{_DRAW}</script>
</body></html>
"""


def _section(title: str, view: View) -> str:
    parts = [f"<h2>{escape(title)}</h2>"]
    if view.figure:
        sized = view.figure | {"layout": {"width": 860, "height": 400} | view.figure["layout"]}
        text = json.dumps(sized).replace("<", "\\u003c")  # no name can end the script
        parts.append(f'<div></div><script class="figure" type="application/json">{text}</script>')
    if view.key_figures:
        rows = [list(view.key_figures), *zip(*view.key_figures.values(), strict=True)]
        parts.append(f'<div class="figures">{_table(rows)}</div>')
    parts += [_table(rows) for rows in (view.table, view.pins) if rows]
    parts += [f'<p class="warning">{escape(warning)}</p>' for warning in view.warnings]
    parts += [f"<p>{escape(view.note)}</p>"] if view.note else []
    return f"<section>{''.join(parts)}</section>\n"


def _table(rows: Sequence[Sequence[str]]) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return f"<table>{row(rows[0], 'th')}{''.join(row(cells, 'td') for cells in rows[1:])}</table>"
