"""Tags and text as they are written in XML and in vertical files."""

from collections.abc import Collection, Iterable, Mapping

from xmlcorpus.model.document import Close, Open


def escaped(text: str) -> str:
    # Several times as fast as str.translate.
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace("\t", "&#9;").replace("\n", "&#10;").replace("\r", "&#13;")


def attribute(name: str, value: str) -> str:
    """With its leading blank."""
    return f' {name}="' + escaped(value).replace('"', "&quot;") + '"'


def start_tag(name: str, attributes: Mapping[str, str], empty: bool = False) -> str:
    return f"<{name}{''.join(map(attribute, attributes, attributes.values()))}{'/' * empty}>"


def column_names(columns: Iterable[str], sets: Collection[str]) -> str:
    return " ".join(name + "/" * (name in sets) for name in columns)


def structure_lines(tags: Iterable[Open | Close]) -> str:
    return "".join(f"</{t.name}>\n" if isinstance(t, Close) else start_tag(t.name, t.attributes) + "\n" for t in tags)
