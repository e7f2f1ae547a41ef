"""A drawing for notebooks that needs no Graphviz: a row for each level that has nodes."""

from __future__ import annotations

import html
import math

RADIUS, COLUMN, ROW = 14, 44, 64


def _text(x: float, y: float, label: str) -> str:
    shown = "".join(found if found.isprintable() else "\ufffd" for found in label)
    return f'<text x="{x:.0f}" y="{y:.0f}" stroke="none">{html.escape(shown)}</text>'


def svg(
    nodes: list[tuple[int, int, int]],
    roots: list[tuple[int, str | None]],
    names: list[str],
    values: list[str],
) -> str:
    """Low edges are dotted, and a negated edge ends in a dot. Each root comes with its name."""
    vars, column_width = len(names), max(COLUMN, 8 * max(len(label) for label in [*names, *values]))
    rows: dict[int, list[int]] = {}
    for index, (var, _, _) in enumerate(nodes):
        rows.setdefault(var, []).append(index)
    width, height = column_width * (max(len(roots), *map(len, rows.values())) + 2), ROW * len(rows) + ROW // 2
    places = {
        index: (width * (column + 1) / (len(rows[var]) + 1), ROW * (row + 1.0))
        for row, var in enumerate(sorted(rows))
        for column, index in enumerate(rows[var])
    }

    def edge(start: tuple[float, float], target: int, is_low: bool) -> str:
        (x, y), (end_x, end_y) = start, places[max(target, ~target)]
        # Edges bend apart, the more so the longer they are, to pass beside the nodes between.
        bend_x, bend_y = (x + end_x) / 2 + (end_y - y) / 6 * (-1 if is_low else 1), (y + end_y) / 2
        dashes = ' stroke-dasharray="2 3"' if is_low else ""
        line = f'<path d="M{x:.0f} {y:.0f}Q{bend_x:.0f} {bend_y:.0f} {end_x:.0f} {end_y:.0f}" fill="none"{dashes}/>'
        back = (RADIUS + 4) / math.hypot(bend_x - end_x, bend_y - end_y)
        dot = f'<circle cx="{end_x + (bend_x - end_x) * back:.0f}" cy="{end_y + (bend_y - end_y) * back:.0f}" r="3"/>'
        return line + (dot if target < 0 else "")

    def shape(index: int) -> str:
        (x, y), var = places[index], nodes[index][0]
        return (
            f'<rect x="{x - RADIUS:.0f}" y="{y - RADIUS:.0f}" width="{2 * RADIUS}" height="{2 * RADIUS}" '
            f'rx="{RADIUS if var < vars else 0}" fill="white"/>'
        ) + _text(x, y + 4, names[var] if var < vars else values[index])

    edges = []
    for place, (root, name) in enumerate(roots):
        x = width * (place + 1) / (len(roots) + 1)
        label = name or (f"f{place}" if len(roots) > 1 else "")
        edges.append(edge((x, ROW / 4), root, False) + (_text(x, ROW / 4 - 4, label) if label else ""))
    for index, (var, low, high) in enumerate(nodes):
        if var < vars:
            edges += [edge(places[index], low, True), edge(places[index], high, False)]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" stroke="black" '
        'font-family="sans-serif" font-size="12" text-anchor="middle">'
        f'<rect width="100%" height="100%" fill="white" stroke="none"/>{"".join([*edges, *map(shape, places)])}</svg>'
    )
