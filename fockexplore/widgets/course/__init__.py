"""A folder of notebooks as a course: its index, its handouts and its marks."""
