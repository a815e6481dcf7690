"""The application's templates, styles and scripts. It shares the published site's look."""

import jinja2

from ttdb.resources import resource_folder
from ttdb.settings import SiteSettings
from ttdb.site import theme


def app_templates(site: SiteSettings) -> jinja2.Environment:
    return theme.environment(site)


def app_assets(site: SiteSettings) -> dict[str, bytes]:
    """The site's assets and the application's own, by their paths."""
    own = (resource_folder("templates") / "app" / "assets").iterdir()
    return theme.assets(site) | {f"assets/{path.name}": path.read_bytes() for path in own}
