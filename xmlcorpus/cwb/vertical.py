"""A vertical file as cwb-encode reads it: a token or a tag on each line."""

import re
from dataclasses import replace

import numpy as np

from xmlcorpus.cwb.declarations import WHOLE_TAG, Declarations, usual_columns
from xmlcorpus.cwb.dialect import ENTITIES, Dialect, Piece, Tag
from xmlcorpus.cwb.writer import CorpusWriter
from xmlcorpus.model.corpus import Ints

# A token that looks like a tag has further columns after it.
_TAG = re.compile(r"""(?![^"']*>\t+\S)<(/?)([^\W\d][\w.:-]*)((?:[ \t/].*)?)>[ \t]*""")
_PAIR = re.compile(r"""([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"']+))|(\S+)""")
_ENTITY = re.compile(f"&({'|'.join(ENTITIES)});")
_COMMENT = re.compile(r"<!--.*-->\s*|<\?\w.*\?>\s*|<!DOCTYPE\s.*")
_HEADER = re.compile(r"<!--\s*#vrt positional-attributes:\s*(\S.*?)\s*-->\s*")


def _decoded(text: str) -> str:
    return _ENTITY.sub(lambda entity: ENTITIES[entity[1]], text) if "&" in text else text


class Vertical(Dialect):
    """With any declaration this does what cwb-encode does. With none it finds columns and elements, under -xsB."""

    def __init__(self, writer: CorpusWriter, declarations: Declarations, depth: int | None, charset: str) -> None:
        self._finds = declarations.is_empty
        if self._finds:
            declarations = replace(declarations, xml_aware=True, skip_empty=True, strip_blanks=True)
        elif not writer.header:
            writer.set_columns(["word"])
        super().__init__(writer, declarations, depth, charset)

    def cut(self, held: bytes, data: bytes, *, final: bool) -> Ints:
        text = held + data
        ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1
        return np.append(ends, len(text)) if final and text and not text.endswith(b"\n") else ends

    def read(self, text: str) -> Piece:
        flags = self._declarations
        line = text.removesuffix("\n")
        if flags.strip_blanks:
            line = line.strip(" ")
        if flags.skip_empty and not (line.strip(" \t") if self._finds else line):
            if self._finds and self._sets and "s" not in self._writer.elements:
                self.notes.append("empty lines, passed over (to make sentences of them, run xmlcorpus tag first)")
            return None
        if line.startswith("<"):
            if flags.xml_aware and line.startswith(("<!", "<?")) and self._is_comment(line):
                return None
            tag = _TAG.fullmatch(line)
            if tag and tag[2] in flags.ignored:
                return None
            if tag and (self._finds or tag[2] in self._writer.elements):
                return self._tag(tag[2], tag[3], opens=not tag[1])
            if tag and self._is_level(tag[2]):
                self.notes.append(f"<{tag[2]}> tags, ignored since levels are counted from the nesting")
                return None
            if tag:
                self.notes.append(f"<{tag[2]}> tags, stored as tokens (declare -S {tag[2]}, or -0 {tag[2]})")
            elif re.match(r"</?[^\W\d]", line):
                self.notes.append("lines that start like a tag but are none, stored as tokens")
        return self._columns(line)

    def _is_comment(self, line: str) -> bool:
        if self._finds and (header := _HEADER.fullmatch(line)):
            self._name_columns(header[1].split())
        if _COMMENT.fullmatch(line):
            return True
        if not self._finds:
            self.notes.append("lines that start with <! or <?, dropped by -x (in a token, write &lt;)")
        return not self._finds

    def _is_level(self, name: str) -> bool:
        element = self._writer.elements.get(name[:-1])
        return element is not None and name[-1] in "123456789"[: element.structure.depth or 0]

    def _columns(self, line: str) -> list[bytes]:
        values = line.split("\t")
        if not self._sets:
            self._name_columns(usual_columns(values))
            if len(values) > 1:
                names = " ".join(self._writer.header)
                self._writer.report.note(f"columns named by their place, as '{names}' (name them with -P)", len(values))
        if self._declarations.strip_blanks and " " in line:
            values = [value.strip(" ") for value in values]
        if self._declarations.xml_aware and "&" in line:
            values = list(map(_decoded, values))
        count = len(self._sets)
        if len(values) != count:
            if any(values[count:]):
                self.notes.append(f"tokens with more than {count} column(s), the rest ignored (declare them with -P)")
            values = (values + [""] * count)[:count]
        return self._token(values)

    def _tag(self, name: str, inside: str, *, opens: bool) -> Piece:
        if not opens:
            self._meet(name)
            return Tag(name, False, {})
        if inside.endswith("/"):
            element = self._writer.elements.get(name)
            # Without a depth, a milestone such as <pb/> starts a region that lasts until the next one.
            if element is None or element.structure.depth is not None:
                self._empty_element(name)
                return None
            inside = inside[:-1]
        inside = inside.strip(" \t") if self._declarations.strip_blanks else inside.lstrip(" \t")
        pairs = []
        for key, double, single, bare, stray in _PAIR.findall(inside):
            value = double or single or bare
            if not stray:
                pairs.append((key, _decoded(value.rstrip(" ") if self._declarations.strip_blanks else value)))
            elif not self._keeps_whole(name):
                self.notes.append(f'stretches of <{name}> tags that are not name="value", ignored')
        if self._finds and name == "corpus" and (header := dict(pairs).get("attributes", "").split()):
            self._name_columns(header)
            pairs = [pair for pair in pairs if pair[0] != "attributes"]
        return self._start_tag(name, pairs, inside)

    def _keeps_whole(self, name: str) -> bool:
        return name in self._writer.elements and WHOLE_TAG in self._writer.elements[name].structure.attributes

    def _as_set(self, value: str) -> str:
        self.notes.append("values that are no feature set such as |a|b|, stored as the empty set")
        return "|"
