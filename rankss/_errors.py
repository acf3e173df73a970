"""The package's exception."""


class InfeasibleDesignError(ValueError):
    """No design reaches the target. The message says what would.

    Attributes
    ----------
    min_m : int or None
        When there are too few clusters, the smallest total that works at the planned allocation,
        with each arm rounded up.

    Examples
    --------
    >>> import rankss
    >>> try:
    ...     rankss.cluster_size(odds_ratio=1.5, gamma=0.074, m=12, power=0.85)
    ... except rankss.InfeasibleDesignError as error:
    ...     print(error.min_m)
    50
    """

    def __init__(self, message: str, min_m: int | None = None) -> None:
        super().__init__(message)
        self.min_m = min_m
