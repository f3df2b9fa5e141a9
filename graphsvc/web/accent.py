"""The style sheet for the consortium's colour, with shades of it in which text can be read."""

from flask import Blueprint, Response, abort

from graphsvc.web.context import site

routes = Blueprint("accent", __name__)

Colour = tuple[int, ...]
_LIGHT_PANEL, _DARK_PANEL = "#f4f1eb", "#1f2329"  # as in style.css; links stand on these too
_LEAST_CONTRAST = 4.5  # that WCAG asks for at level AA


@routes.get("/accent.css")
def style_sheet() -> Response:
    accent = site().settings.accent_colour or abort(404)
    on_light, on_dark = readable(accent, _LIGHT_PANEL, 0), readable(accent, _DARK_PANEL, 255)
    return Response(
        f":root {{ --accent: {accent}; --link: {on_light}; }}\n"
        f"@media (prefers-color-scheme: dark) {{ :root:not(.bare) {{ --link: {on_dark}; }} }}\n",
        mimetype="text/css",
    )


def readable(colour: str, ground: str, towards: int) -> str:
    """The colour, mixed with just enough black (0) or white (255) to stand out from the ground."""
    for percent in range(101):
        mixed = tuple(round(part + (towards - part) * percent / 100) for part in _parts(colour))
        darker, lighter = sorted(map(_luminance, (mixed, _parts(ground))))
        if (lighter + 0.05) / (darker + 0.05) >= _LEAST_CONTRAST:
            break
    return f"#{bytes(mixed).hex()}"


def _parts(colour: str) -> Colour:
    return tuple(bytes.fromhex(colour[1:]))


def _luminance(colour: Colour) -> float:
    shares = (part / 255 for part in colour)
    red, green, blue = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
