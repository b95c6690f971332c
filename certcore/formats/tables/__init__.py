"""Rows, columns and cells, for every reader of CSV, TSV and workbooks."""
