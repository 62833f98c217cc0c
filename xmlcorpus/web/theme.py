"""Templates and static files: ours, and over them those of a user's folder."""

import hashlib
import mimetypes
from pathlib import Path
from typing import Any

import jinja2
from fastapi import Response

from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.errors import DataError
from xmlcorpus.treebank.page import STYLESHEET
from xmlcorpus.web import markup, questions

_OURS = Path(__file__).parent


class Theme:
    """All static files are read at the start, so that no address is ever made into a path."""

    def __init__(self, folder: PathArg | None) -> None:
        places = [_OURS] if folder is None else [Path(folder), _OURS]
        if not any((places[0] / name).is_dir() for name in ("templates", "static")):
            raise DataError("is no theme: a folder with templates/ or static/ in it", folder)
        self._static = {STYLESHEET.name: STYLESHEET.read_bytes()}
        for place in reversed(places):
            for path in sorted((place / "static").rglob("*")):
                name = path.relative_to(place / "static").as_posix()
                if path.is_file() and not f"/{name}".count("/."):
                    self._static[name] = path.read_bytes()
        loaders = [
            jinja2.FileSystemLoader([place / "templates" for place in places], "utf-8-sig"),
            jinja2.PrefixLoader({"default": jinja2.FileSystemLoader(_OURS / "templates")}),
        ]
        self._environment = jinja2.Environment(
            loader=jinja2.ChoiceLoader(loaders),
            autoescape=True,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._environment.filters |= markup.FILTERS
        version = hashlib.sha256(b"".join(self._static.values())).hexdigest()[:8]
        limits = {name.lower(): value for name, value in vars(questions).items() if name.startswith("MAX_")}
        self._environment.globals |= {"version": version, "limits": limits}
        for name in self._environment.list_templates(["html"]):
            try:
                self._environment.get_template(name)
            except jinja2.TemplateSyntaxError as error:
                raise DataError(f"broken template: {error.message}", error.filename, error.lineno) from None
            except UnicodeError:
                raise DataError("is not UTF-8; save it as that", places[0] / "templates" / name) from None

    def render(self, name: str, **context: Any) -> str:
        return self._environment.get_template(name).render(context)

    def static(self, name: str) -> Response | None:
        if name not in self._static:
            return None
        kind = "text/javascript" if name.endswith(".js") else mimetypes.guess_type(name)[0]
        return Response(self._static[name], headers={"Cache-Control": "max-age=3600"}, media_type=kind)
