"""Excel workbooks, and the habits of spreadsheets."""
