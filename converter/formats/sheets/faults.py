class CellFault(Exception):
    """A cell that must not be guessed at."""

    def __init__(self, problem: str, advice: str, code: str = "bad-cell") -> None:
        super().__init__(problem)
        self.advice, self.code = advice, code
