"""Sales and deliveries as tills and warehouses export them, up to millions of rows.

A file's first rows settle what its columns hold. Each column is then loaded as its few different
values and a number for each row (`coded`, `streaming`), so that every check and every parse is done
once per value. `sifting` says which rows count, `rows` makes a ledger of them, and `files` puts
several files together.
"""
