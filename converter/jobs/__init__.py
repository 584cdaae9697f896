"""Whole jobs on files, from input to finished output. Nothing here prints.

`inputs` finds the files to read, and `parallel` runs a job on each. `output` writes safely, and `mirroring` names the
outputs of a whole tree. The jobs are `checking`, `conversion`, `regrouping` (merge and split), `replaying` and
`submitting`; the last two read their history with `archive`. `auditing` verifies one of many files, with its `results`.
`heights` adds effective heights from terrain, and `contours` makes notices of outlines. Three serve the page: `editing`
one file, `drops` the copies of the user's files, and `batch` a whole tree.
"""
