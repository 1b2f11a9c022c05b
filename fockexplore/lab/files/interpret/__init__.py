"""What a file's names and numbers mean, whatever its format."""
