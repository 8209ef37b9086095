"""Random SVG drawings in black and white, on a page of 100 mm with a user unit of 1 mm."""

import random

NUMBERS_AFTER = {"L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2}
BLACKS = ["black", "#000", "rgb(0 0 0)", "hsl(120, 50%, 0%)", "currentColor", "url(#ink)"]
WHITES = ["white", "#FFF", "rgb(100%,100%,100%)", "hsl(0 0% 100%)", "light-dark(#fff, #000)"]
ASPECTS = ["none", "xMidYMid", "xMinYMax meet", "xMaxYMin slice", "xMidYMid slice"]


class RandomSvg:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.definitions = [
            '<linearGradient id="ink" gradientUnits="userSpaceOnUse"><stop/></linearGradient>'
        ]
        self.rules = []

    def text(self):
        body = "".join(self.element(depth=0) for _ in range(self.random.randint(2, 4)))
        # Without a fill, strokes would be read as edges, which no browser does.
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" '
            f'viewBox="-20 -20 100 100" stroke-width="3"><style>{"".join(self.rules)}</style>'
            f"<defs>{''.join(self.definitions)}</defs>{body}"
            '<rect x="-19" y="-19" width="9" height="9"/></svg>'
        )

    def chance(self, share):
        return self.random.random() < share

    def number(self, low=0, high=60):
        return round(self.random.uniform(low, high), 2)

    def numbers(self, count, low=0, high=60):
        separator = self.random.choice([" ", ",", " , "])
        return separator.join(str(self.number(low, high)) for _ in range(count))

    def lengths(self, names, low=0, high=60):
        """Attributes, most in user units."""
        units = [("", 1)] * 5 + [("px", 1), ("%", 1), ("mm", 96 / 25.4), ("pt", 96 / 72)]
        picked = [(name, *self.random.choice(units)) for name in names.split()]
        return " ".join(
            f'{name}="{self.number(low, high) / size:.3f}{unit}"' for name, unit, size in picked
        )

    def define(self, tag, attributes, body):
        name = f"n{len(self.definitions)}"
        self.definitions.append(f'<{tag} id="{name}" {attributes}>{body}</{tag}>')
        return name

    def element(self, depth):
        kinds = ["shape"] * 6 + (["g", "use", "symbol", "svg", "switch"] if depth < 2 else [])
        kind = self.random.choice(kinds)
        if kind == "shape":
            return self.shape(self.common())
        inner = "".join(self.element(depth + 1) for _ in range(self.random.randint(1, 2)))
        place = self.lengths("x y", -10, 20)
        size = self.lengths("width height", 45, 70)
        view = f'viewBox="{self.numbers(2, -9, 9)} {self.numbers(2, 45, 70)}"'
        view += f' preserveAspectRatio="{self.random.choice(ASPECTS)}"'
        view += ' overflow="visible"' if self.chance(0.3) else ""
        if kind == "use":
            return f'<use href="#{self.define("g", "", inner)}" {place} {self.common()}/>'
        if kind == "symbol":
            name = self.define("symbol", view, inner)
            return f'<use href="#{name}" {place} {size} {self.common()}/>'
        if kind == "svg":
            return f"<svg {place} {size} {view} {self.paint()}>{inner}</svg>"
        return f"<{kind} {self.common()}>{inner}</{kind}>"

    def common(self):
        attributes = self.paint()
        if self.chance(0.4):
            attributes += f' transform="{self.transform()}"'
        if self.chance(0.12):
            rule = f'clip-rule="{self.random.choice(["nonzero", "evenodd"])}"'
            moved = f' transform="{self.transform()}"' if self.chance(0.3) else ""
            # Chromium unites the parts of a clip wrongly if they cross themselves.
            parts = self.shape("", "rect") + self.shape("", "ellipse")
            name = self.define(
                "clipPath", rule + moved, self.random.choice([parts, self.shape("")])
            )
            attributes += f' clip-path="url(#{name})"'
        return attributes

    def transform(self):
        steps = [
            f"translate({self.numbers(self.random.randint(1, 2), -10, 10)})",
            f"scale({self.numbers(self.random.randint(1, 2), 0.8, 1.3)})",
            f"rotate({self.number(-180, 180)} 30 30)",
            f"rotate({self.number(-20, 20)})",
            f"skewX({self.number(-20, 20)})",
            f"skewY({self.number(-20, 20)})",
            f"matrix(-1 {self.numbers(2, -0.3, 0.3)} 1 60 0)",
        ]
        return " ".join(self.random.sample(steps, self.random.randint(1, 2)))

    def paint(self):
        """Properties, each as an attribute, in the element's style or in the style sheet."""
        pick = self.random.choice
        black, white = pick(BLACKS), pick(WHITES)
        properties = {
            "fill": pick([black, black, white, "none", "none"]),
            "stroke": pick([black, black, black, white, "none"]),
            "fill-rule": pick(["nonzero", "evenodd"]),
            "stroke-width": self.number(1.5, 6),
            "stroke-linecap": pick(["butt", "round", "square"]),
            "stroke-linejoin": pick(["miter", "miter", "round", "bevel"]),
            "stroke-miterlimit": self.number(1, 10),
            "paint-order": pick(["normal", "normal", "stroke", "markers stroke fill"]),
            "visibility": pick(["visible"] * 12 + ["hidden"]),
            "display": pick(["inline"] * 20 + ["none"]),
        }
        attributes, own, sheet = "", "", ""
        for name, value in properties.items():
            where = pick(["attribute", "style", "sheet", "inherited"])
            if where == "attribute":
                attributes += f'{name}="{value}" '
            elif where == "style":
                own += f"{name}: {value};"
            elif where == "sheet":
                sheet += f"{name}: {value};"
        name = f"c{len(self.rules)}"
        self.rules.append(f".{name} {{{sheet}}}")
        return f'{attributes}style="{own}" class="{name}"'

    def shape(self, attributes, tag=None):
        corners = self.random.choice(["", "", "rx", "ry", "rx ry"])
        sizes = {
            "rect": f"{self.lengths('x y', 0, 30)} {self.lengths('width height', 5, 40)} "
            + self.lengths(corners, 1, 15),
            "circle": f"{self.lengths('cx cy')} {self.lengths('r', 4, 25)}",
            "ellipse": f"{self.lengths('cx cy')} {self.lengths('rx ry', 4, 25)}",
            "line": self.lengths("x1 y1 x2 y2"),
            "polyline": f'points="{self.numbers(2 * self.random.randint(2, 6))}"',
            "polygon": f'points="{self.numbers(2 * self.random.randint(3, 6))}"',
            "path": f'd="{"".join(self.subpath() for _ in range(self.random.randint(1, 2)))}"',
        }
        tag = tag or self.random.choice([*sizes, *["path"] * 5])
        return f"<{tag} {sizes[tag]} {attributes}/>"

    def subpath(self):
        data = f"M{self.numbers(2)}"
        for _ in range(self.random.randint(1, 5)):
            letter = self.random.choice("LHVCSSQTTAAZ")
            is_relative = self.chance(0.5)
            reach = (-20, 20) if is_relative else (0, 60)
            data += letter.lower() if is_relative else letter
            if letter == "A":
                radii = "0 5" if self.chance(0.05) else self.numbers(2, 5, 30)
                flags = self.random.choice(["00", "0 1 ", "1,0,", "11"])
                data += f"{radii} {self.number(-180, 180)} {flags}{self.numbers(2, *reach)}"
            elif letter != "Z":
                repeats = 2 if self.chance(0.15) else 1
                data += self.numbers(NUMBERS_AFTER[letter] * repeats, *reach)
        return data + self.random.choice(["", "z"])
