"""The rules, one small function each. No fault may hide another, and no warning switches a rule off.

`file` checks a file's frame and hands each notice to `notices`. That has `sections` check its members and `values`,
then applies its type's conditions and `comparisons`. `advice` works out what a faulty value was meant to be. `across`
has the rules that span notices, and `terrain` those that compare a notice with the ground.
"""
