"""The published site, as it is in its folder."""

from fastapi import HTTPException, Response

from ttdb.services.browsing.site import front_page, published_file
from ttdb.web.routing import Routes, Visit, media_type

routes = Routes("The published site")

# Its pages have styles of their own. Others may be able to write to its folder, so its scripts can send
# nothing, and have no hold on a window of the application's.
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; worker-src 'none'; form-action 'none'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Opener-Policy": "unsafe-none",
}


def site_address(term: str, audience: str = "public") -> str:
    return f"/site/{front_page(term, audience)}"


@routes.files("/site", "see_students")
def site_file(visit: Visit, path: str) -> Response:
    if (file := published_file(visit.db, path)) is None:
        raise HTTPException(404)
    # Read at once, since Windows will not let a publication replace a folder that has an open file.
    return Response(file.read_bytes(), headers=_HEADERS, media_type=media_type(file.name))
