"""Other libraries' graphs, matrices and tables, converted for the library's reader.

None of those libraries is imported, and only the reader interprets the data.
"""
