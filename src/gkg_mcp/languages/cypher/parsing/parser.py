"""Parsing a query's text into a syntax tree, with Lark's LALR parser."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, UnexpectedToken
from lark.parsers.lalr_analysis import Shift
from lark.parsers.lalr_interactive_parser import InteractiveParser

from gkg_mcp.languages.cypher import limits, syntax
from gkg_mcp.languages.cypher.errors import invalid, too_large
from gkg_mcp.languages.cypher.parsing.lexer import Lexeme, function_name_length, lexemes
from gkg_mcp.languages.cypher.parsing.syntax_errors import syntax_error
from gkg_mcp.languages.cypher.parsing.tree_builder import QUERY_TEXT, TreeBuilder

# Where an expression should start, these mean that it was left out. They are not its variable.
_CLAUSE_WORDS = frozenset({"MATCH", "RETURN", "WHERE", "WITH", "UNWIND", "AND", "OR", "AS", "THEN"})


def parse(text: str) -> syntax.Query:
    """Raises `CypherError`."""
    if len(text[: limits.TEXT_BYTES + 1].encode(errors="replace")) > limits.TEXT_BYTES:
        raise too_large(limits.TOO_LONG, 0)
    found = lexemes(text)
    if not found:
        raise invalid("The query is empty. Start from MATCH (n:Label) RETURN n.", 0)
    parser = _grammar().parse_interactive("")
    QUERY_TEXT.set(text)
    at = 0
    while at < len(found):
        at += _feed(parser, found, at)
    try:
        query: syntax.Query = parser.feed_token(Token("$END", ""))
    except UnexpectedToken:
        raise syntax_error(found, len(found), lambda one: _accepts(parser, one)) from None
    _check_size(query)
    return query


@cache
def _grammar() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", transformer=TreeBuilder())


def _feed(parser: InteractiveParser, found: Sequence[Lexeme], at: int) -> int:
    """Give the parser the first reading that it can take, and say how many lexemes that used."""
    lexeme = found[at]
    reading = next((one for one in lexeme.readings if _accepts(parser, one)), None)
    if reading in ("NAME", "FUNCTION") and lexeme.text.upper() in _CLAUSE_WORDS:
        reading = None if _accepts(parser, "NOT") else reading
    if reading is None:
        raise syntax_error(found, at, lambda one: _accepts(parser, one))
    lexeme.readings = [reading]
    used = found[at : at + (function_name_length(found, at) if reading == "FUNCTION" else 1)]
    text = "".join(one.text for one in used)
    parser.feed_token(Token(reading, text, lexeme.start, end_pos=used[-1].end))
    return len(used)


def _accepts(parser: InteractiveParser, terminal: str) -> bool:
    """As `parser.accepts()`, which copies the whole tree once for each terminal."""
    state: Any = parser.parser_state
    table, stack = state.parse_conf.states, list(state.state_stack)
    while move := table[stack[-1]].get(terminal):
        action, rule = move
        if action is Shift:
            return True
        del stack[len(stack) - len(rule.expansion) :]
        stack.append(table[stack[-1]][rule.origin.name][1])
    return False


def _check_size(query: syntax.Query) -> None:
    size = clauses = relationships = 0
    waiting: list[tuple[syntax.Syntax, int]] = [(query, 0)]
    while waiting:
        node, depth = waiting.pop()
        size += 1
        clauses += isinstance(node, syntax.Clause)
        relationships += isinstance(node, syntax.RelationshipPattern)
        paths = node.paths if isinstance(node, syntax.Match) else ()
        nodes = sum(len(path.relationships) for path in paths) + len(paths)
        columns = len(node.items) if isinstance(node, syntax.Projection) else 0
        for count, most, what in (
            (columns, limits.COLUMNS, "One WITH or RETURN has at most {} columns"),
            (size, limits.TERMS, "A query has at most {} terms"),
            (depth, limits.TREE_DEPTH, "An expression is at most {} operators deep"),
            (clauses, limits.CLAUSES, "A query has at most {} clauses"),
            (relationships, limits.RELATIONSHIPS, "A query has at most {} relationships"),
            (nodes, limits.PATTERN_NODES, "One MATCH has at most {} nodes"),
        ):
            if count > most:
                raise too_large(f"{what.format(format(most, ','))}. Split it up.", node)
        waiting.extend((child, depth + 1) for child in node.children())
