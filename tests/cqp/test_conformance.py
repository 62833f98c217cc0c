"""The answers of CQP 3.4.16 on a real corpus."""

import hashlib
import json
import re
from pathlib import Path

from xmlcorpus.pipeline.encode import encode

LACKING = re.compile(r"\b(MU|TAB|diff|intersect|union|subset|sort|count|group|tabulate)\b|(cut|set) \{A\}|; \{A\}x;")


def test_each_case_is_answered_as_by_cqp_or_refused(shared, cqp, tmp_path):
    encode(shared / "data/cwb/gsd.xml", tmp_path / "data", tmp_path / "registry/gsd")
    cases = list(map(json.loads, (shared / "data/cwb/queries.jsonl").read_text(encoding="utf-8").splitlines()))
    scripts = [case["script"].replace("{A}", f"Q{n}").replace("{out}", f'"{n}.txt"') for n, case in enumerate(cases)]
    messages = cqp("\n".join(scripts), tmp_path / "registry").messages
    for n, case in enumerate(cases):
        errors = [message for message in messages if message.startswith(f"error: <script>:{n + 1}:")]
        if LACKING.search(case["script"]):
            assert "not supported" in errors[0], case["script"]
            assert not Path(f"{n}.txt").exists(), case["script"]
        else:
            assert errors == []
            answer = "\n".join(Path(f"{n}.txt").read_text(encoding="utf-8").splitlines())
            assert hashlib.sha256(answer.encode()).hexdigest()[:16] == case["sha256"], case["script"]
