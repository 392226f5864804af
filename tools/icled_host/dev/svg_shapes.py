"""The shapes of the manual's wiring pictures."""

RED, BLUE, BLACK = "#d22", "#16c", "#222"


def rect(x: float, y: float, width: float, height: float, fill: str, edge: str = "none") -> str:
    size = f'x="{x}" y="{y}" width="{width}" height="{height}"'
    return f'<rect {size} rx="4" fill="{fill}" stroke="{edge}" stroke-width="2"/>'


def dot(x: float, y: float, radius: float, fill: str) -> str:
    return f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}"/>'


def text(x: float, y: float, text: str, anchor: str = "middle", fill: str = BLACK) -> str:
    return f'<text x="{x}" y="{y + 5}" text-anchor="{anchor}" fill="{fill}">{text}</text>'


def wire(color: str, *points: tuple[float, float]) -> str:
    path = " ".join(f"{x},{y}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{color}" stroke-width="4"/>'


def page(width: int, height: int, shapes: list[str]) -> str:
    start = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
    start += f'width="{width}" font-family="sans-serif" font-size="13">'
    return "\n".join([start, rect(0, 0, width, height, "white"), *shapes, "</svg>", ""])
