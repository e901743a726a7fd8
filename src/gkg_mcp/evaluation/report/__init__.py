"""The report of an eval: one document, written as a table, JSON, Markdown or a web page."""
