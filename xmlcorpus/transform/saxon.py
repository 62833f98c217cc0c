"""The process in which Saxon runs a user's stylesheet.

Standard input has a line of JSON with the job, and then one for each document. The answer to each is a line of JSON:
null, or the error.
"""

import json
import sys
from typing import Any

from saxonche import PySaxonApiError, PySaxonProcessor

_NAMESPACE = "{urn:xmlcorpus:functions}"


def _answer(error: str | None) -> None:
    print(json.dumps(error), flush=True)


def _compiled(saxon: Any, job: dict[str, Any]) -> Any:
    saxon.set_catalog(job["catalog"])
    # A sheet may read its includes and other local files. It reaches no network, and writes only its result.
    saxon.set_configuration_property("http://saxon.sf.net/feature/allowedProtocols", "file,xmlcorpus")
    saxon.set_configuration_property("http://saxon.sf.net/feature/allow-external-functions", "false")
    compiler = saxon.new_xslt30_processor()
    for name, value in job["parameters"].items():
        # Untyped, as on Saxon's command line: the sheet's `as` decides what it becomes.
        compiler.set_parameter(name, saxon.make_atomic_value("untypedAtomic", value))
    return compiler.compile_stylesheet(stylesheet_file=job["sheet"])


def main() -> None:
    job = json.loads(sys.stdin.readline())
    saxon = PySaxonProcessor(license=False)
    try:
        sheet = _compiled(saxon, job)
        _answer(None)
        for line in sys.stdin:
            piece = json.loads(line)
            sheet.set_parameter(f"{_NAMESPACE}first", saxon.make_integer_value(piece["first"]))
            sheet.set_parameter(f"{_NAMESPACE}is-last", saxon.make_boolean_value(piece["is_last"]))
            if piece["first"] > 1:
                sheet.set_property("!omit-xml-declaration", "yes")
            sheet.transform_to_file(source_file=job["source"], output_file=job["result"])
            _answer(None)
    except PySaxonApiError as error:
        _answer(str(error))


if __name__ == "__main__":
    main()
