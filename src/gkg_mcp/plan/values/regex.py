"""The faults of an RE2 pattern that show without compiling it. The engine finds the rest."""

import re

_TOKEN = re.compile(
    r"""(?P<quoted>\\Q.*?(?:\\E|\Z))
      | (?P<unsupported>\(\?(?:<?[=!]|[>\#(|]|P[=>])|\\[1-7](?![0-7])|\\[89gk])
      | (?P<atom>\\[pPx]\{[^{}]*\}|\\[0-7AbBCdDsSwWzafnrtvxpP]|\\[^A-Za-z0-9]
          |\[\^?+\]?+(?:\[:\^?[a-z]+:\]|\\.|[^\]\\])*+\])
      | (?P<escape>\\.?)
      | (?P<flags>\(\?[imsU-]*\))
      | (?P<open>\((?:\?(?:P?<\w+>|[imsU-]*:))?)
      | (?P<repeat>(?:[*+?]|\{\d+(?:,\d*)?\})\??)
      | .""",
    re.X | re.S | re.A,
)


def regex_fault(pattern: str) -> str | None:
    depth, repeatable = 0, False
    for token in _TOKEN.finditer(pattern):
        kind, text = token.lastgroup, token[0]
        depth += (kind == "open") - (text == ")")
        if fault := _token_fault(kind, text, repeatable):
            return fault
        if depth < 0:
            return "a ) closes nothing. Write \\) for the character"
        if kind != "flags":
            repeatable = kind not in ("open", "repeat") and text != "|"
    return "a ( is never closed. Write \\( for the character" if depth else None


def _token_fault(kind: str | None, text: str, repeatable: bool) -> str | None:
    if kind == "unsupported":
        return f"RE2 has no lookaround or backreferences, so no {text}"
    if kind == "escape":
        return f"RE2 has no escape {text}"
    if text == "[":
        return "a [ is never closed. Write \\[ for the character"
    if kind == "repeat" and not repeatable:
        return f"{text[:9]} has nothing to repeat. Any text is .*, and contains takes literal text"
    if kind == "repeat" and any(int(count[:5]) > 1000 for count in re.findall(r"[1-9]\d*", text)):
        return "RE2 repeats at most 1000 times"
    return f"a range in {text[:20]} runs backwards" if _runs_backwards(text) else None


def _runs_backwards(token: str) -> bool:
    if counts := re.match(r"\{0*(\d+),0*(\d+)\}", token):
        return int(counts[1]) > int(counts[2])
    # An escape or a named class may stand for a character that is not the one written.
    if not token.startswith("[") or "\\" in token or "[:" in token:
        return False
    pieces = re.findall(r"(.)(?:-(.))?", token[1:-1].removeprefix("^"), re.S)
    return any(last and first > last for first, last in pieces)
