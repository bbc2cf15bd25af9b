"""From a user's file to demand, with a note for each repair.

`formats` tells what a file is, and loads its sheets as raw grids (`grid`); `finding` says where the
table is and what each column holds (`layout`), unless the user has said so (`options`); `demand`
reads the table by that layout. Whatever cannot be read is a `refusal.TableError`.
"""
