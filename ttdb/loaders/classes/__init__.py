"""The table of classes, in our columns or as a student system exports it."""
