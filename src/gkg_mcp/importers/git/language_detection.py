"""A file's language, judged by its name."""

_ENDINGS = {
    "c": "c h",
    "c#": "cs",
    "c++": "cc cpp cxx hh hpp hxx",
    "clojure": "clj cljc cljs",
    "cmake": "cmake",
    "css": "css less sass scss",
    "dart": "dart",
    "dockerfile": "dockerfile",
    "elixir": "ex exs",
    "erlang": "erl hrl",
    "go": "go",
    "graphql": "gql graphql",
    "groovy": "gradle groovy",
    "haskell": "hs",
    "html": "htm html",
    "java": "java",
    "javascript": "cjs js jsx mjs",
    "json": "json",
    "julia": "jl",
    "jupyter": "ipynb",
    "kotlin": "kt kts",
    "lua": "lua",
    "makefile": "makefile mk",
    "markdown": "markdown md mdx",
    "nix": "nix",
    "ocaml": "ml mli",
    "perl": "pl pm",
    "php": "php",
    "powershell": "ps1",
    "protobuf": "proto",
    "python": "py pyi",
    "r": "r",
    "restructuredtext": "rst",
    "ruby": "gemfile gemspec rake rakefile rb",
    "rust": "rs",
    "scala": "scala",
    "shell": "bash sh zsh",
    "sql": "sql",
    "svelte": "svelte",
    "swift": "swift",
    "terraform": "tf",
    "toml": "toml",
    "typescript": "cts mts ts tsx",
    "vue": "vue",
    "xml": "xml",
    "yaml": "yaml yml",
    "zig": "zig",
}
_LANGUAGES = {ending: name for name, endings in _ENDINGS.items() for ending in endings.split()}


def language_of(name: str) -> str | None:
    """Only a name such as `Makefile` speaks for itself: a script called `go` is not Go."""
    _, dot, ending = name.lower().rpartition(".")
    return _LANGUAGES.get(ending) if dot or ending.endswith("file") else None
