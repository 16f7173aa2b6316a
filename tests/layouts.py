"""Random files as publishers lay them out, each around a clean table."""

import random
from typing import NamedTuple

NAMES = [("year", "level"), ("t", "flow"), ("Jahr", "Höhe"), ("день", "уровень"), ("x", "y")]
TITLES = [
    "Station report",
    "Monthly means of the lake",
    "Mittlere Höhe des Sees",
    "Table 3",
    "Updated: 2024-03-01",
    "Source{0}Office for Statistics",
    "Latitude{0}52.5",
    "",
]
NOTES = ["# made up", "% checked by hand, twice", "#", "# The level of the lake.", "# 2 gauges"]
UNITS = ["cm", "[m]", "°C", "m3/s", "ppm", "8s", "Avg", "(mm)"]
REMARKS = ["Provisional", "estimated by eye", "geschätzt"]
FOOTERS = ["Source: the office", "(c) 2024 the authors", "# the end", "END"]


class Sample(NamedTuple):
    text: str
    flags: list[str]
    x: list[float]
    y: list[float]


def sample(seed):
    rng = random.Random(seed)

    def maybe(chance=0.3):
        return rng.random() < chance

    delimiter = rng.choice([",", ";", "\t", "|", " ", "   ", ", "])
    spaced, decimal = delimiter.isspace() and delimiter != "\t", "."
    if delimiter == ";" and maybe(0.5):
        decimal = ","
    count, start, step = rng.randint(12, 40), rng.choice([1, 1950, 0.5]), rng.choice([1, 2, -1])
    x = [start + step * i for i in range(count)]
    y = [round(rng.gauss(50, 9), 2) for _ in x]
    columns = ["x", "y", *rng.sample(["count", "error", "site"], rng.randint(0, 3))]
    if maybe():
        rng.shuffle(columns)
    names = dict(zip("xy", rng.choice(NAMES), strict=True))

    def rows(x, y):
        others = {"count": 7, "error": 0.25, "site": "Oslo"}
        for pair in zip(x, y, strict=True):
            cells = others | dict(zip("xy", pair, strict=True))
            yield delimiter.join(str(cells[name]).replace(".", decimal) for name in columns)

    has_header, heading = maybe(0.8), []
    if has_header:
        header = delimiter.join(names.get(name, name) for name in columns)
        heading = [rng.choice(["# ", "% "]) + header if maybe(0.15) else header]
        if heading == [header] and maybe():
            units = [rng.choice(UNITS) if name == "y" or maybe(0.7) else "" for name in columns]
            heading.append(delimiter.join(filter(None, units) if spaced else units))
    lines = [rng.choice(TITLES + NOTES).format(delimiter) for _ in range(rng.choice([0, 0, 1, 3]))]
    body = list(rows(x, y))
    if maybe(0.2):
        for i in rng.sample(range(count), rng.randint(1, 4)):
            body[i] += delimiter + rng.choice(REMARKS)
    if maybe():
        body.insert(rng.randint(1, count - 1), rng.choice([*NOTES, ""]))
    if heading and maybe(0.25):
        page = rng.randint(5, 11)
        for i in reversed(range(page, len(body), page)):
            body[i:i] = [""] * maybe(0.5) + heading
    lines += heading + body
    if maybe(0.25):
        other = [round(rng.gauss(20, 3), 1) for _ in range(rng.randint(4, count))]
        lines += ["", *rng.sample(["Second gauge", "# method B"], rng.randint(0, 1)), *heading]
        lines += rows(x[: len(other)], other)
    elif maybe(0.15) and columns[0] == "x":
        lines += rows(["Total"], [999.5])
    elif maybe():
        lines += [""] * maybe(0.5) + [rng.choice(FOOTERS)]
    named = has_header and maybe(0.6)
    given = [names[name] if named else str(columns.index(name) + 1) for name in "xy"]
    flags = ["--x", given[0], "--y", given[1], *["--no-header"] * (not has_header and maybe())]
    return Sample("\n".join(lines) + "\n", flags, x, y)
