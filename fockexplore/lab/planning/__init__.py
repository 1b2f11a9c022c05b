"""Where to spend the shots."""
