"""What a folder of notebooks says of itself. None of them is run to find out."""
