"""A question set as queries to count: each question's Cypher form, and its SQL form."""

from collections import defaultdict
from dataclasses import dataclass

from pydantic import RootModel

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.question_sets import QuestionSet
from gkg_mcp.evaluation.suites import SuiteModel, load_suite
from gkg_mcp.evaluation.token_cost.suite import Case, QueryText


class Form(SuiteModel):
    """The last three keys are for checking the forms against the gold SQL, and are not counted."""

    cypher: QueryText
    sql: QueryText | None = None
    ordered: bool = False
    gold_flaw: str | None = None
    gold: str | None = None


class Forms(RootModel[dict[str, dict[int, Form]]]):
    """By database, and then by the question's line in its file."""


@dataclass(frozen=True)
class Formed:
    """The questions that have a Cypher form, their cases by database, and notes for the report."""

    questions: QuestionSet
    cases: dict[str, list[Case]]
    notes: tuple[str, ...]


def with_forms(questions: QuestionSet, file: str | None) -> Formed:
    """A form in `file` comes before the one that the set itself has."""
    forms = load_suite(file, Forms).root if file is not None else {}
    kept, cases, gold = [], defaultdict(list), 0
    for question in questions.questions:
        form = forms.get(question.database, {}).get(question.number)
        if cypher := form.cypher if form else question.cypher:
            sql = form.sql if form else None
            gold += sql is None
            kept.append(question)
            cases[question.database].append(
                Case(id=question.id, question=question.text, query=cypher, sql=sql or question.sql)
            )
    if not kept:
        message = (
            'No question has a Cypher form to count. Give each question a "cypher" key, or pass '
            "--forms a YAML file with a `cypher` under each database and line, as "
            "evals/questions.yaml has for Defog's set."
        )
        raise GkgError.of(Code.INVALID_SUITE, message, questions.name)
    notes = []
    if missing := len(questions.questions) - len(kept):
        notes.append(f"Questions that have no Cypher form, and are not counted: {missing}.")
    if gold:
        notes.append(
            f"Questions whose SQL form is the set's own: {gold}. Gold SQL is often wordier than a "
            "model writes, which flatters Cypher. A `sql` in --forms takes its place."
        )
    return Formed(questions.only(*kept), dict(cases), tuple(notes))
