"""Three small tables, and a good reply for them. Each text value in the rows starts with `zq`."""

GOOD = """\
description: Who wrote what.
graph_schema:
  nodes:
    - {label: Writer, table: authors, node_id: id, property_mappings: {name: upper(name)}}
    - label: Book
      table: books
      node_id: id
      property_mappings: {title: title, kind: genre}
      property_info: {kind: {description: Its shelf., enum: [invented]}}
    - {label: Remark, table: comments, node_id: id}
  edges:
    - {type: WROTE, table: books, from_node: Writer, from_id: author_id, to_node: Book, to_id: id}
    - type: ABOUT
      table: comments
      from_node: Remark
      from_id: id
      to_node: Book
      to_id: subject_id
      to_label_column: subject_type
"""


def write_library(folder):
    """Author 101 + n % 4 wrote book 200 + n. The odd comments are about books."""
    authors = [f"{101 + n},zqname{n},zqhush{n},zq{'x' * 300}" for n in range(4)]
    books = [f"{200 + n},zqtitle{n},zqgenre{n % 2},{101 + n % 4},{900 + n}" for n in range(8)]
    comments = [
        f"{n},Zq::Book,{200 + n}" if n % 2 else f"{n},Zq::Author,{101 + n // 2}" for n in range(8)
    ]
    for name, header, rows in [
        ("authors", "id,name,password,bio", authors),
        ("books", "id,title,genre,author_id,pages", books),
        ("comments", "id,subject_type,subject_id", comments),
    ]:
        (folder / f"{name}.csv").write_text("\n".join([header, *rows]))
    return folder
