"""Changes single cells of a CSV file or a workbook, and keeps all else in it as it is."""

# A cell's sheet (empty in a text file), its row from 1 and its column from 0.
CellAddress = tuple[str, int, int]
