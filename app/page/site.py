"""What the owner's and the phones' servers share: static files, the manual, and refusals."""

from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from starlette.types import ASGIApp

from ...core.errors import ViscotrackError
from ...report import PALETTE
from ..pipeline.faults import explain
from . import manual
from .uploads import TooLargeError, TooManyError
from .views.wording import plain

_STATIC = Path(__file__).parent / "static"
# Windows takes these from its registry, which often gets JavaScript wrong.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
}
_STATUS = {TooLargeError: 413, TooManyError: 429}


def site(index: str, served: tuple[str, ...] = ("",)) -> FastAPI:
    """An application that opens on `index`, with the static files whose names start as `served`."""
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    files, images = _files(_STATIC, served), _files(manual.FOLDER / "images", ("",))

    @app.get("/")
    def home() -> Response:
        return _file(files.get(index))

    @app.get("/static/palette.css")
    def palette() -> Response:
        colours = "".join(f"--{name}: {colour};" for name, colour in PALETTE.items())
        return Response(f":root {{{colours}}}", media_type="text/css")

    @app.get("/static/{name:path}")
    def static(name: str) -> Response:
        return _file(files.get(name))

    @app.get("/manual/images/{name}")
    def manual_image(name: str) -> Response:
        return _file(images.get(name))

    @app.get("/manual/{name}")
    def manual_page(name: str) -> Response:
        name = manual.MERGED.get(name, name)
        return HTMLResponse(manual.page(name)) if name in manual.titles() else _file(None)

    # The last of these answers the page and then lets the fault go on to the terminal.
    for kind in (ViscotrackError, OSError, Exception):
        app.add_exception_handler(kind, _refusal)
    return app


def server_for(app: ASGIApp) -> uvicorn.Server:
    config = uvicorn.Config(
        app, log_level="error", lifespan="off", ws="none", timeout_graceful_shutdown=3
    )
    return uvicorn.Server(config)


def _files(folder: Path, prefixes: tuple[str, ...]) -> dict[str, Path]:
    """By name. A request's name is looked up here, and never used as a path."""
    found = {file.relative_to(folder).as_posix(): file for file in folder.rglob("*")}
    return {
        name: file
        for name, file in found.items()
        if name.startswith(prefixes) and file.suffix in _MEDIA_TYPES
    }


def _file(path: Path | None) -> Response:
    if path is None:
        return JSONResponse({"error": "There is no such file."}, 404)
    return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix])


def _refusal(request: Request, fault: Exception) -> Response:
    """`error` names setup keys, for programs; `worded` is the same for the page."""
    error = explain(fault)
    status = next((status for kind, status in _STATUS.items() if isinstance(error, kind)), 400)
    return JSONResponse({"error": str(error), "worded": plain(str(error))}, status)
