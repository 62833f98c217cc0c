"""Small corpora for the tests of the outputs, written in brackets: `[np:Hund:norm:Nom der/ART/d Hund/NN ]`."""

from xml.sax.saxutils import escape, quoteattr

HOSTILE = ["<script>", "&", '"', "=1+1", "</main>", "</body>", "&amp;", "]]>", "'"]

# The shape of figure 4 of the YAC paper: a bare, indented sentence, with blanks around values and sets cut short.
EXCERPT = """<s id="s77">
  <np f="|ne|" h="Jana" agr="|Nom:F:Sg|...">
    <t><a> Jana </a> <a>NE</a> <a>Jana</a></t>
  </np>
  <vc f="|norm|" h="abholen">
    <t><a> holt </a> <a>VVFIN</a> <a>holen</a></t>
  </vc>
  <np f="|norm|" h="Kind" agr="|Akk:N:Sg|...">
    <t><a> das </a> <a>ART</a> <a>d</a></t>
    <ap f="|attr|pp|" h="müde" agr="|Akk:N:Sg|...">
      <pp f="|norm|" h="wegen:Lauf" agr="|Gen:M:Sg|">
        <t><a> wegen</a> <a>APPR</a> <a>wegen</a></t>
        <np f="|norm|" h="Lauf" agr="|Gen:M:Sg|">
          <t><a> des </a> <a>ART</a> <a>d</a></t>
          <t><a> Laufs </a> <a>NN</a> <a>Lauf</a></t>
        </np>
      </pp>
      <t><a> müde </a> <a>ADJA</a> <a>müde</a></t>
    </ap>
    <t><a> Kind</a> <a>NN</a> <a>Kind</a></t>
  </np>
  <t><a> ab</a> <a>PTKVZ</a> <a>ab</a></t>
  <t><a> . </a> <a>$.</a> <a>.</a></t>
</s>
"""


def token(word, tag="NN", lemma=None):
    return f"<t><a>{escape(word)}</a><a>{tag}</a><a>{escape(lemma or word)}</a><a>|</a></t>"


def tree(text):
    """`[name:h:features:cases:head` opens an element; `~` is the colon in `h`, and commas separate lists."""
    pieces, names = [], []
    for item in text.split():
        if item == "]":
            pieces.append(f"</{names.pop()}>")
        elif item.startswith("["):
            name, lemma, features, cases, head = [*item[1:].split(":"), "", "", "", ""][:5]
            attributes = {"f": f"|{(features or 'norm').replace(',', '|')}|", "h": lemma.replace("~", ":")}
            if name in ("np", "pp", "ap"):
                attributes["agr"] = "|" + "".join(f"{case}:M:Sg|" for case in (cases or "Nom").split(","))
            if head:
                attributes["head"] = head
            written = "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items() if lemma)
            pieces.append(f"<{name}{written}>")
            names.append(name)
        else:
            pieces.append(token(*item.split("/")))
    return "".join(pieces)


def corpus(*sentences):
    """Sentence n stands on line n + 3, and has the id sn. One that starts with `<` is XML already."""
    lines = [f'<s id="s{n}">{one if one.startswith("<") else tree(one)}</s>\n' for n, one in enumerate(sentences, 1)]
    start = '<?xml version="1.0" encoding="UTF-8"?>\n<corpus attributes="word pos lemma agr/">\n<text id="a">\n'
    return f"{start}{''.join(lines)}</text>\n</corpus>\n"


def write(folder, text, name="in.xml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


NESTED = (
    "[cl:tropfen:v2::5 [vf [np:Dach::Nom,Akk:2 Das/ART/d Dach [np:Haus::Gen:2 des/ART/d [hi Hauses/NN/Haus ] ] ] ]"
    " [lk [vc:tropfen:::1 tropft/VVFIN/tropfen ] ] [pb ]"
    " [mf [pp:seit~Montag::Dat:1 seit/APPR [np:Montag:time:Dat:1 Montag ] ] ] ] ./$."
)
