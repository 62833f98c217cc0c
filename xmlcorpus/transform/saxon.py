"""The process in which Saxon runs a user's stylesheet. The job comes as JSON on standard input."""

import json
import sys

from saxonche import PySaxonApiError, PySaxonProcessor


def main() -> None:
    job = json.load(sys.stdin)
    saxon = PySaxonProcessor(license=False)
    saxon.set_catalog(job["catalog"])
    # A sheet may read its includes and other local files. It reaches no network, and writes only its result.
    saxon.set_configuration_property("http://saxon.sf.net/feature/allowedProtocols", "file,xmlcorpus")
    saxon.set_configuration_property("http://saxon.sf.net/feature/allow-external-functions", "false")
    try:
        compiler = saxon.new_xslt30_processor()
        for name, value in job["parameters"].items():
            # Untyped, as on Saxon's command line: the sheet's `as` decides what it becomes.
            compiler.set_parameter(name, saxon.make_atomic_value("untypedAtomic", value))
        sheet = compiler.compile_stylesheet(stylesheet_file=job["sheet"])
        sheet.transform_to_file(source_file=job["source"], output_file=job["result"])
    except PySaxonApiError as error:
        sys.stdout.buffer.write(str(error).encode())
        sys.exit(1)


if __name__ == "__main__":
    main()
