"""The query language as a model reads it: a short grammar, and one page a topic."""

from gkg_mcp.assets import Prompts

TOPICS = (
    "filters",
    "relationships",
    "hops",
    "optional",
    "absent",
    "aggregation",
    "paths",
    "neighbors",
    "paging",
    "output",
    "gfql",
)

# An agent asks by the key or the query type that it has seen as often as by the topic's name.
_TOPIC_OF = {topic: topic for topic in TOPICS} | {
    "filter": "filters",
    "operators": "filters",
    "any_of": "filters",
    "dates": "filters",
    "relationship": "relationships",
    "traversal": "relationships",
    "aggregations": "aggregation",
    "group_by": "aggregation",
    "having": "aggregation",
    "path": "paths",
    "path_finding": "paths",
    "neighbours": "neighbors",
    "pagination": "paging",
    "cursor": "paging",
    "limit": "paging",
    "order_by": "paging",
    "sort": "paging",
    "sorting": "paging",
    "columns": "output",
    "options": "output",
    "goon": "output",
    "graphistry": "gfql",
}


def topic_named(name: str) -> str | None:
    return _TOPIC_OF.get(name.strip().casefold().replace(" ", "_"))


def query_guide(prompts: Prompts) -> str:
    """The grammar and every topic, as one Markdown page."""
    pages = {"grammar": prompts.read("schema/grammar")}
    pages |= {topic: prompts.read(f"topics/{topic}") for topic in TOPICS}
    return "\n".join(f"## {title}\n\n{page}\n" for title, page in pages.items())
