"""The templates, with the office's own over the built-in ones, and the colors made from the institution's."""

import colorsys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from traceback import extract_tb

import jinja2
from markupsafe import Markup

from ttdb.model.errors import InputError
from ttdb.model.plurals import counted, percent
from ttdb.resources import resource_folder
from ttdb.settings import SiteSettings
from ttdb.site import wording

_WHITE, _BLACK = "#ffffff", "#000000"
# The darkest background of the light pages, and the lightest of the dark ones, in assets/site.css.
_LIGHT_PAGE, _DARK_PAGE = "#eceff3", "#252c37"
_READABLE = 5.0  # WCAG AA asks for 4.5
_GREY = 0.12  # a saturation below which a color has no hue to speak of


def environment(site: SiteSettings, week_start: int = 0) -> jinja2.Environment:
    built_in = jinja2.FileSystemLoader(resource_folder("templates"))
    loaders = [built_in, jinja2.PrefixLoader({"ttdb": built_in})]
    if site.templates:
        if not site.templates.is_dir():
            raise InputError(
                f"There is no folder {site.templates}. Mend `templates` under [site] in ttdb.toml."
            )
        loaders.insert(0, jinja2.FileSystemLoader(site.templates, encoding="utf-8-sig"))
    templates = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals |= {
        "institution": site.institution,
        "color": site.color,
        "day_names": wording.DAY_NAMES,
    }
    templates.filters |= {
        "days": partial(wording.days, week_start=week_start),
        "hour": cache(partial(wording.hour, clock_hours=site.clock)),
        "hours": lambda span: wording.hours(span.start, span.end, site.clock),
        "counted": counted,
        "percent": percent,
        "number": "{:,}".format,
    }
    return templates


def assets(site: SiteSettings) -> dict[str, bytes]:
    """The files of assets/, by their paths. The style sheet gains the colors, and custom.css at its end."""
    files = {}
    for folder in filter(None, (resource_folder("templates"), site.templates)):
        for path in sorted((folder / "assets").rglob("*")):
            name = path.relative_to(folder).as_posix()
            if path.is_file() and "/." not in name:
                files[name] = path.read_bytes()
    custom = files.pop("assets/custom.css", b"").removeprefix(b"\xef\xbb\xbf")
    files["assets/site.css"] = _brand_colors(site.color).encode() + files["assets/site.css"] + custom
    return files


def inline_style(site: SiteSettings) -> Markup:
    """The style sheet, for a page that stands alone."""
    return Markup(assets(site)["assets/site.css"].decode().replace("</", "<\\/"))


@contextmanager
def blame_overrides(site: SiteSettings) -> Iterator[None]:
    """Turns a fault in one of the office's own templates into an error that names the file and line."""
    try:
        yield
    except OSError as error:
        if not isinstance(error, jinja2.TemplateNotFound):
            raise
        raise InputError(f"A template in {site.templates} uses {error.name}, which is not there.") from error
    except Exception as error:
        if site.templates is None:
            raise
        if isinstance(error, UnicodeDecodeError):
            raise InputError(f"A template in {site.templates} is not UTF-8. Save it as that.") from error
        for frame in reversed(extract_tb(error.__traceback__)):
            if Path(frame.filename).resolve().is_relative_to(site.templates.resolve()):
                raise InputError(f"{frame.filename}, line {frame.lineno}: {error}") from error
        raise


def _brand_colors(color: str) -> str:
    on_brand = max(_WHITE, _BLACK, key=lambda text: _contrast(text, color))
    on_light = _accent(color, _LIGHT_PAGE, range(38, -1, -1))
    on_dark = _accent(color, _DARK_PAGE, range(76, 101))
    return (
        f":root {{ --brand: {color}; --on-brand: {on_brand}; "
        f"--accent-light: {on_light}; --accent-dark: {on_dark}; }}\n"
    )


def _accent(color: str, background: str, lightnesses: range) -> str:
    """The color's hue, at the first lightness (in percent) that is readable on the background."""
    hue, _, saturation = colorsys.rgb_to_hls(*(channel / 255 for channel in _channels(color)))
    if saturation > _GREY:
        saturation = min(max(saturation, 0.6), 0.85)
    shades = (colorsys.hls_to_rgb(hue, lightness / 100, saturation) for lightness in lightnesses)
    accents = ("#" + bytes(round(255 * share) for share in shade).hex() for shade in shades)
    return next(accent for accent in accents if _contrast(accent, background) >= _READABLE)


def _contrast(one: str, other: str) -> float:
    darker, lighter = sorted((_luminance(one), _luminance(other)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(color: str) -> float:
    """Relative luminance, as WCAG 2.1 defines it."""
    shares = (channel / 255 for channel in _channels(color))
    red, green, blue = (s / 12.92 if s <= 0.04045 else float(((s + 0.055) / 1.055) ** 2.4) for s in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def _channels(color: str) -> bytes:
    return bytes.fromhex(color[1:])
