"""TIGER-XML, slice by slice."""

import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from lxml import etree

from xmlcorpus.formats.streams import PathArg, display_name, open_output
from xmlcorpus.formats.xmlstream import Element, Slice, read_slices
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.builtin import BuiltinSheet, check_parameters, default_title, split_around

# libxslt's key() copies what it finds, so the header takes time in the square of a slice's size.
_SLICE = 40


def write_tiger(
    source: PathArg, output: PathArg, *, parameters: Mapping[str, str] | None = None, progress: Progress = no_progress
) -> Report:
    """Write one TIGER-XML file. Its header lists every tag and category, so the body waits in a temporary file."""
    check_parameters(parameters or {}, ["title"])
    sheet = BuiltinSheet("tiger", display_name(source), {"title": default_title(source), **(parameters or {})})
    report = Report()
    frame: Element | None = None
    # Beside the output there is room for it; the system's temporary folder is often small, or in memory.
    beside = (
        Path(output).parent if Path(output).is_file() or (str(output) != "-" and not Path(output).exists()) else None
    )
    with open_output(output) as stream, tempfile.TemporaryFile(dir=beside) as body:
        for piece in read_slices(source, size=_SLICE, report=report, progress=progress, stage="writing TIGER-XML"):
            if _note_losses(piece, report):
                top, sentences, bottom = split_around(sheet.apply(piece.root, first=piece.first), b"<body>", b"</body>")
                body.write(sentences.rstrip())
                header = etree.fromstring(top + bottom, etree.XMLParser(remove_blank_text=True))
                frame = _with_values(header if frame is None else frame, header)
        if frame is None:
            raise DataError("holds no token, and TIGER-XML needs one at least", display_name(source))
        whole = etree.tostring(frame, encoding="UTF-8", xml_declaration=True, pretty_print=True)
        top, bottom = whole.split(b"<body/>")
        stream.write(top + b"<body>")
        body.seek(0)
        shutil.copyfileobj(body, stream)
        stream.write(b"\n  </body>" + bottom)
    return report


def _note_losses(piece: Slice, report: Report) -> bool:
    """Count what the sheet leaves out, and tell whether anything remains."""
    remains = False
    named = max(3, len(piece.root.get("attributes", "").split()))
    for index, sentence in enumerate(piece.sentences):
        token = next(sentence.iter("t"), None)
        if token is None:
            report.note("sentences without tokens, left out of the TIGER-XML", example=piece.label(index))
        elif len(token) > named:
            what = 'sentences with columns that are left out of the TIGER-XML; name them in <corpus attributes="…">'
            report.note(what, example=piece.label(index))
        remains |= token is not None
    return remains


def _with_values(frame: Element, header: Element) -> Element:
    """Add the feature values of a slice's header. They are sorted, so that the size of slices does not show."""
    for feature, other in zip(frame.iter("feature"), header.iter("feature"), strict=True):
        values = {value.get("name", ""): value for value in (*other, *feature)}
        feature[:] = [values[name] for name in sorted(values)]
    return frame
