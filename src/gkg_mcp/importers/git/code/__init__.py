"""The definitions in a repository's source files, and which call, import and extend which.

Each file is parsed alone into `facts`, which can be cached. `resolution` then follows their names
from file to file. Nothing in the repository is run.
"""

# Each comes in a package of its own, `tree-sitter-NAME`.
GRAMMARS = "go", "java", "javascript", "python", "rust", "typescript"
