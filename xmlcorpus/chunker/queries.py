"""A rule as a CQP script, to try on a finished corpus."""

from xmlcorpus.chunker.grammar import Grammar, load_grammar
from xmlcorpus.chunker.rules import Rule
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.scanner import Token
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.errors import UsageError, unknown


def rule_query(rule: str, *, grammar: PathArg | None = None, lists: PathArg | None = None) -> str:
    """The `match` of a rule with its macros written out, after the word lists that it needs."""
    loaded = load_grammar(grammar, lists)
    if rule not in loaded.rules:
        raise UsageError(unknown("rule", rule, loaded.rules))
    return script_of(loaded.rules[rule], loaded)


def script_of(rule: Rule, grammar: Grammar) -> str:
    query, tokens = rule.query, rule.query_tokens
    lines = []
    for name in sorted({token.value for token in tokens if token.kind == "list"}):
        items = " ".join(sorted(grammar.definitions.lists[name])).replace('"', '""')
        lines.append(f'define ${name} = "{items}";')
    conditions = [e.condition for e in ast.elements(query.pattern) if isinstance(e, ast.TokenPattern)]
    used = set[str]().union(*map(ast.labels_used, [query.constraint, *conditions]))
    return "\n".join([*lines, f"(?longest) {_text(tokens, used)} within s;\n"])


def _text(tokens: list[Token], used_labels: set[str]) -> str:
    """CQP refuses a label that nothing reads, so those that only the other statements need are left out."""
    text, previous = "", "("
    for n, token in enumerate(tokens):
        label = tokens[n - 1] if token.text == ":" else token
        if ":" in (token.text, tokens[min(n + 1, len(tokens) - 1)].text) and label.value not in used_labels:
            continue
        close = previous in ("(", "[", "{", "<", "</", ".", ":", "!") or token.text in tuple(")]}{.:,?*+")
        close |= token.text == ">" and tokens[n - 2].text in ("<", "</")
        close |= token.text == "(" and tokens[n - 1].kind == "name"
        text += token.text if close else " " + token.text
        previous = token.text
    return text
