"""The query languages as a model reads them: a page for Cypher, and one for each topic of JSON."""

from gkg_mcp.assets import Prompts

TOPICS = (
    "cypher",
    "json",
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
    "functions": "cypher",
    "windows": "cypher",
    "notes": "cypher",
    "grammar": "json",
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


def topic_text(topic: str, prompts: Prompts) -> str:
    return prompts.read("schema/grammar" if topic == "json" else f"topics/{topic}")


def query_guide(prompts: Prompts) -> str:
    """Every topic, as one Markdown page that starts with the language that is taught."""
    topics = sorted(TOPICS, key=lambda topic: topic == "cypher" and prompts.language != topic)
    return "\n".join(f"## {topic}\n\n{topic_text(topic, prompts)}\n" for topic in topics)
