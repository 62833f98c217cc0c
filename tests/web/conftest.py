import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

import xmlcorpus

CROSSING = """#BOS 1
Die ART -- NK 500
Äpfel NN -- NK 500
hat VAFIN -- HD 502
Ida NE -- SB 502
geerntet VVPP -- HD 501
#500 NP -- OA 501
#501 VP -- OC 502
#502 S -- -- 0
#EOS 1
"""


@pytest.fixture(scope="session")
def serving():
    """Start `xmlcorpus serve` on a free port. Gives a client, which has the `process`."""

    @contextmanager
    def start(*arguments, **environment):
        command = [Path(sys.executable).parent / "xmlcorpus", "serve", *map(str, arguments), "--port", "0"]
        options = {"stderr": subprocess.PIPE, "text": True, "env": os.environ | environment, "start_new_session": True}
        with subprocess.Popen(command, **options) as process:
            try:
                line = process.stderr.readline()
                assert line.startswith("serving at"), line
                with httpx.Client(base_url=re.search(r"http\S+", line)[0], timeout=180, trust_env=False) as client:
                    client.process = process
                    yield client
            finally:
                process.send_signal(signal.SIGINT)
                try:
                    # The pipe closes only when the workers have ended too.
                    errors = process.communicate(timeout=30)[1]
                except subprocess.TimeoutExpired:
                    os.killpg(process.pid, signal.SIGKILL)
                    raise
            assert "Traceback" not in errors, errors

    return start


@pytest.fixture(scope="session")
def server(serving, built, tmp_path_factory):
    folder = tmp_path_factory.mktemp("treebank")
    (folder / "garten.export").write_text(CROSSING, "utf-8")
    xmlcorpus.import_treebank(folder / "garten.export", folder / "garten.duckdb")
    with serving(built, "--treebank", folder / "garten.duckdb") as client:
        yield client


@pytest.fixture(scope="session")
def api(server):
    def get(route, **parameters):
        response = server.get(f"/api/{route}", params=parameters)
        assert response.status_code == 200, response.text
        return response.json()

    return get
