"""The languages whose code is read. Each is a module, and a query file of the same name."""

from gkg_mcp.importers.code.languages.go import Go
from gkg_mcp.importers.code.languages.java import Java
from gkg_mcp.importers.code.languages.python import Python
from gkg_mcp.importers.code.languages.rust import Rust
from gkg_mcp.importers.code.languages.typescript import TypeScript

LANGUAGES = Go, Java, Python, Rust, TypeScript
