"""Plain typed data. Nothing here imports from the rest of the package.

A `document` is a list of `section`s, with the `layout` of its text. `names` and `kinds` give the clean forms of keys
and values, and `tree` walks and builds sections. What enotice has to say is a `finding` at one of the `places`, or one
of the `errors`; both are made of `messages` and `suggestions`, which `languages` translates.
`limits`, `memo` and `disk_store` bound time and memory.
"""
