"""The course on a server: Voila on loopback, and the extension for any Jupyter server."""
