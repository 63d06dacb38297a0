"""The workbooks of --output, and the decisions that --decisions reads from them.

`matches` and `groups` lay an answer out as pages, with the input's own `cells` and the `parameters` of the run, and
`writing` saves them. `decisions` reads what a person has decided, `identity` finds those lines in today's files, and
`carrying` hands them to the call and keeps them from being overwritten.
"""
