"""Part names as people type them."""


def _key(name: str) -> str:
    return "".join(name.upper().replace("O", "0").replace("-", " ").replace("_", " ").split())


def respell(name: str, known: list[str]) -> str:
    """Takes any case and spacing, and the letter O for a zero."""
    wanted = _key(str(name))
    if wanted in ("WS2812", "NE0PIXEL", "NE0PIXELS"):
        wanted = "WS2812B"
    for candidate in known:
        if _key(candidate) == wanted:
            return candidate
    raise ValueError("unknown part %r; the parts are %s" % (name, ", ".join(known)))
