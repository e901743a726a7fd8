"""What is worked out in Python must be what ClickHouse would say."""

import pytest

from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.errors import EngineError
from gkg_mcp.plan.values.regex import regex_fault
from gkg_mcp.plan.word_matching import phrase_pattern
from tests.languages.json.forge import node, query, read

_PATTERNS = r"""\p{L}+ \pL [[:alpha:]]+ (?i)a (?i:a|b) (?P<n>a) (?<n>a) \Q(*\E a\z \x{41} [](] [^]]+
    a{2,3}? a{,3} \(\?= [(?=] \101. a|.| ().* ^* (?=a) (?<!a)b (a)\1 a** a++ *a (a a)+ [a a\Z
    \u0041 a{1001} (?>a) (|*) (?x)a (?P=n)"""
PATTERNS = _PATTERNS.split()


def select(sql, text):
    return embedded_engine().select(Statement(sql, {"text": text}))[0][0]


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_regex_is_refused_only_and_always_if_re2_refuses_it(pattern):
    # The alternative makes ClickHouse compile it. Alone, `a)+` is taken for a search for "a".
    try:
        select("SELECT match(materialize('a'), {text:String})", rf"\d|{pattern}")
    except EngineError:
        assert regex_fault(pattern)
    else:
        assert regex_fault(pattern) is None


@pytest.mark.parametrize(
    "address",
    [
        "2001:0DB8:0:0:1:0:0:1",
        "1.2.3.4",
        "::ffff:102:304",
        "::102:304",
        "::1",
        "::",
        "1:0:2:3:4:5:6:7",
    ],
)
def test_an_address_is_written_as_the_engine_writes_it(address):
    condition = read(query(node("c", filters={"host": address}))).nodes[0].condition
    assert condition.values == (select("SELECT toString(toIPv6({text:String}))", address),)


@pytest.mark.parametrize(
    ("text", "phrase", "found"),
    [
        ("हिन्दी भाषा", "हिन्दी", True),
        ("हिन्दी भाषा", "ह", False),
        ("काम", "कीम", False),
        ("น้ำ ดี", "น้ำ ดี", True),
        ("น้ำ ดี", "ด", False),
        ("CAFE\u0301, noir", "cafe\u0301 NOIR", True),
        ("cafe\u0301 noir", "cafe", False),
        ("cafe\u0301 noir", "cafe noir", False),
        ("re\u0301sume", "sume", False),
        ("\u26a0\ufe0fWarning \u2764\ufe0fyou", "warning you", True),
        ("ιδέα", "δέα", False),
        ("snake_case", "Case", True),
    ],
)
def test_a_combining_mark_is_part_of_the_word_that_it_follows(text, phrase, found):
    values = {"text": text, "pattern": phrase_pattern(phrase)}
    statement = Statement("SELECT match(materialize({text:String}), {pattern:String})", values)
    assert embedded_engine().select(statement)[0][0] == found
