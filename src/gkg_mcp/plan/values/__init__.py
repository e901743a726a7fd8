"""From a JSON value and a field's type to conditions. Nothing here knows a query's layout."""
