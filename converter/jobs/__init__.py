"""Whole jobs on files, from input to finished output. Nothing here prints.

`inputs` finds the files to read, and `parallel` runs a job on each. `output` writes safely, and `mirroring` names the
outputs of a whole tree. The jobs are `checking`, `conversion`, `regrouping` (merge and split), `replaying` and
`submitting`; the last two read their history with `archive`. `heights` adds effective heights from terrain, and
`editing` serves the page.
"""
