"""Reading a user's file as demand or sales, with notes on repairs and an account of its rows.

`formats` loads a file's sheets as raw grids (`grid`). `roles` says where the table is and what each
column holds, unless the user has said so (`options`). `readers` read the table by that layout, and
`cells` tells them all what a cell spells. Whatever cannot be read is a `refusal.TableError`.
"""
