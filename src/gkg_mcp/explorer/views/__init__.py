"""The parts of the page. Data reaches the browser as the text of an element, never as markup."""
