"""The local web page. Only `views/` and `web.py` know of NiceGUI."""
