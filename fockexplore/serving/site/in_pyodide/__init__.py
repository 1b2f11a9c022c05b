"""Programs that the build runs in the browser's Python, under Node.js."""
