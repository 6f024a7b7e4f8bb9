"""The files of a static site.

All but the page and the service worker lie in folders that are named after their content. So a file never changes
under its address, and a page can never get the files of another release.
"""

import base64
import hashlib
import json
from collections.abc import Mapping, Sequence

from markupsafe import Markup

from labreport._kinds import all_kinds, kind_of_lab
from labreport._language.catalogue import DEFAULT_LANG, LANGS
from labreport._language.text import quoted, say
from labreport._model.lab_file import LabFile
from labreport._model.problems import UsageError
from labreport._report.pages import TEMPLATES, render_page

from ..app import page_context
from ..workers import IN_BROWSER
from . import runtime
from .program import files_below, licences, program_archive

_WEB = TEMPLATES / "web"
_SERVICE_WORKER = "service-worker.js"
_RUNTIME_FOLDER = f"pyodide-{runtime.VERSION}/"
_POLICY = (
    "default-src 'none'; script-src 'self' blob: 'wasm-unsafe-eval'; worker-src 'self' blob:; connect-src {sources}; "
    "style-src 'self' 'unsafe-inline'; img-src data:; font-src data:; base-uri 'none'; form-action 'none'"
)


def site_files(labs: Sequence[LabFile], own_runtime: Mapping[str, bytes] | None) -> dict[str, bytes]:
    """By their paths in the site; last the two that put the others to use. Without `own_runtime`, the CDN has it."""
    _refuse_namesakes(labs)
    contents = {f"static/{name}": data for name, data in files_below(_WEB / "static").items()}
    contents |= {
        f"site/{name}": data for name, data in files_below(_WEB / "site").items() if name.endswith((".js", ".css"))
    }
    contents |= {"program.zip": program_archive(labs), "licences.txt": licences().encode("utf-8-sig")}
    service_worker = contents.pop(f"site/{_SERVICE_WORKER}")
    runtime_at = _RUNTIME_FOLDER if own_runtime else runtime.CDN
    # The archive holds the templates and the scripts too, so it stands for all that the page is made of.
    release = "release-" + hashlib.sha256(contents["program.zip"] + runtime_at.encode()).hexdigest()[:12]
    files = {f"{release}/{name}": data for name, data in contents.items()}
    files |= {_RUNTIME_FOLDER + name: data for name, data in (own_runtime or {}).items()}

    to_start = [f"{release}/program.zip", f"{release}/site/worker.js", *(runtime_at + name for name in runtime.FILES)]
    program = {
        "release": release,
        "files": {address.rpartition("/")[2]: address for address in to_start},
        "bytes": len(contents["program.zip"]) + runtime.BYTES,
        "seconds": IN_BROWSER.seconds,
    }
    policy = _POLICY.format(sources="'self'" if own_runtime else f"'self' {runtime.CDN}")
    kept = {address: _integrity(address, files) for address in (*files, *to_start)}
    heading = f"self.release = {json.dumps({'name': release, 'files': kept}, indent=1)};\n"
    return files | {
        "index.html": _page(labs, release, program, policy).encode(),
        _SERVICE_WORKER: heading.encode() + service_worker,
    }


def _refuse_namesakes(labs: Sequence[LabFile]) -> None:
    names = [kind_of_lab(lab).name for lab in labs]
    for name in names:
        if names.count(name) > 1:
            raise UsageError(say("Two of the lab files have the name {name}. Change it in one.", name=quoted(name)))


def _integrity(address: str, files: Mapping[str, bytes]) -> str:
    """So that a half-uploaded file is not kept. Not for text, which an upload or a web space may rewrite harmlessly."""
    if address not in files or not address.endswith((".zip", ".wasm")):
        return ""
    return "sha256-" + base64.b64encode(hashlib.sha256(files[address]).digest()).decode()


def _page(labs: Sequence[LabFile], release: str, program: Mapping[str, object], policy: str) -> str:
    own = {kind.name: kind for kind in map(kind_of_lab, labs)}
    kinds = [*own.values(), *(kind for name, kind in all_kinds(with_library=True).items() if name not in own)]
    bodies, cannot_start = {}, []
    for lang in LANGS:
        context = page_context(kinds, lang, IN_BROWSER, is_shared=True)
        bodies[lang] = Markup(render_page("web/body.html", lang, None, is_static=True, release=release, **context).html)
        cannot_start.append(Markup(render_page("web/site/cannot-start.html", lang).html))
    parts = {"program": program, "policy": policy, "bodies": bodies, "cannot_start": cannot_start}
    return render_page("web/site/index.html", DEFAULT_LANG, None, is_static=True, release=release, **parts).html
