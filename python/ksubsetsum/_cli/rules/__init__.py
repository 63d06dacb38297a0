"""The flags for rules on items, from the cells of their columns to the library's keywords.

`keywords` is the place to start. `cells` reads names, `item_lists` the lists of --together and --apart, `allowed` the
groups that an item may be in, and `keys` the keys of items and targets. `group_names` serves commands without targets.
"""
