"""Parsing a query's text into a syntax tree, by the grammar and within the limits."""

from collections.abc import Sequence
from functools import lru_cache

from lark import Token

from gkg_mcp.languages.cypher import limits, syntax
from gkg_mcp.languages.cypher.errors import invalid, too_large
from gkg_mcp.languages.cypher.parsing.lalr import END, Parser
from gkg_mcp.languages.cypher.parsing.lexer import Lexeme, function_name_length, lexemes
from gkg_mcp.languages.cypher.parsing.syntax_errors import syntax_error
from gkg_mcp.languages.cypher.parsing.tree_builder import QUERY_TEXT

# Where an expression should start, these mean that it was left out. They are not its variable.
_CLAUSE_WORDS = frozenset({"MATCH", "RETURN", "WHERE", "WITH", "UNWIND", "AND", "OR", "AS", "THEN"})


# A program asks one text again with other parameters. No tree is ever changed.
@lru_cache(maxsize=16)
def parse(text: str) -> syntax.Query:
    """Raises `CypherError`."""
    if len(text[: limits.TEXT_BYTES + 1].encode(errors="replace")) > limits.TEXT_BYTES:
        raise too_large(limits.TOO_LONG, 0)
    found = lexemes(text)
    if not found:
        raise invalid("The query is empty. Start from MATCH (n:Label) RETURN n.", 0)
    parser = Parser()
    QUERY_TEXT.set(text)
    at = 0
    while at < len(found):
        at += _feed(parser, found, at)
    if (last := parser.step(END)) is None:
        raise syntax_error(found, len(found), parser.accepts)
    parser.take(last, Token(END, ""))
    query: syntax.Query = parser.tree
    _check_size(query)
    return query


def _feed(parser: Parser, found: Sequence[Lexeme], at: int) -> int:
    """Give the parser the first reading that it can take, and say how many lexemes that used."""
    lexeme = found[at]
    for reading in lexeme.readings:
        if step := parser.step(reading):
            break
    is_clause_word = reading in ("NAME", "FUNCTION") and lexeme.text.upper() in _CLAUSE_WORDS
    if step is None or (is_clause_word and parser.accepts("NOT")):
        raise syntax_error(found, at, parser.accepts)
    lexeme.readings = [reading]
    size = function_name_length(found, at) if reading == "FUNCTION" else 1
    text = lexeme.text if size == 1 else "".join(one.text for one in found[at : at + size])
    parser.take(step, Token(reading, text, lexeme.start, end_pos=found[at + size - 1].end))
    return size


def _check_size(query: syntax.Query) -> None:
    size = clauses = relationships = 0
    waiting: list[tuple[syntax.Syntax, int]] = [(query, 0)]
    while waiting:
        node, depth = waiting.pop()
        size += 1
        if isinstance(node, syntax.Projection):
            _limit(
                node, len(node.items), limits.COLUMNS, "One WITH or RETURN has at most {} columns"
            )
        _limit(node, size, limits.TERMS, "A query has at most {} terms")
        _limit(node, depth, limits.TREE_DEPTH, "An expression is at most {} operators deep")
        if isinstance(node, syntax.Clause):
            clauses += 1
            _limit(node, clauses, limits.CLAUSES, "A query has at most {} clauses")
        if isinstance(node, syntax.RelationshipPattern):
            relationships += 1
            _limit(
                node, relationships, limits.RELATIONSHIPS, "A query has at most {} relationships"
            )
        if isinstance(node, syntax.Match):
            nodes = sum(len(path.relationships) + 1 for path in node.paths)
            _limit(node, nodes, limits.PATTERN_NODES, "One MATCH has at most {} nodes")
        for child in node.children():
            waiting.append((child, depth + 1))


def _limit(node: syntax.Syntax, count: int, most: int, what: str) -> None:
    if count > most:
        raise too_large(f"{what.format(format(most, ','))}. Split it up.", node)
