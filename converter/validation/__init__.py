"""The rules, one small function each. No fault may hide another, and no warning switches a rule off.

`file` checks a file's frame and hands each notice to `notices`. That has `sections` check its `members` and `values`,
then applies the `conditional` rules and the `comparisons`, which leave geometry to `contours`. `advice` works out what
a faulty value was meant to be. The `cross_notice_index` keeps what the rules `across` notices need.
"""
