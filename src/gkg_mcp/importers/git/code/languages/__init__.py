"""The languages whose code is read. Each is a module, and a query file of the same name."""

from gkg_mcp.importers.git.code.languages.go import Go
from gkg_mcp.importers.git.code.languages.java import Java
from gkg_mcp.importers.git.code.languages.python import Python
from gkg_mcp.importers.git.code.languages.rust import Rust
from gkg_mcp.importers.git.code.languages.typescript import TypeScript

LANGUAGES = Go, Java, Python, Rust, TypeScript
