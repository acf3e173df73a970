"""What baseline covariates are expected to explain."""

from dataclasses import dataclass, field
from typing import Any, Literal, Self

from .._analysis.explained import explained
from .._input import checks as check
from .._input import columns, limits
from .._messages import Message, Name, Stated, Without


@dataclass(frozen=True, kw_only=True)
class Covariates:
    """Baseline covariates, for a trial whose analysis will adjust for them.

    Parameters
    ----------
    r2 : float, default 0
        The share of the variance of the outcome's ranks (within clusters, if there are any) that
        the participant-level terms explain. It is the square of a correlation. In a cohort with
        periods, it cannot exceed `iac`.
    count : int, default 1
        The number of those terms. A category with three levels is two terms.
    cluster_r2 : float, default 0
        The share of the ranks' variance between clusters that the cluster-level terms explain.
        With periods, it cannot exceed `cac`.
    cluster_count : int, default 0
        The number of those terms. Each costs the test degrees of freedom.
    conditional : bool, default False
        Whether `odds_ratio` or `delta`, and any `margin`, are those of a model that holds the
        covariates, such as a published adjusted analysis gives. They lie further from 1 than the
        marginal ones, to which the design converts them.

    Examples
    --------
    Covariates that explain a quarter of the variance save a quarter of the participants:

    >>> import rankss
    >>> rankss.sample_size(odds_ratio=1.5).n
    574
    >>> rankss.sample_size(odds_ratio=1.5, covariates=Covariates(r2=0.25, count=3)).n
    430
    """

    r2: float = 0
    count: int = 1
    cluster_r2: float = 0
    cluster_count: int = 0
    conditional: bool = False
    _notes: tuple[str, ...] = field(default=(), init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for share, terms in (("r2", "count"), ("cluster_r2", "cluster_count")):
            object.__setattr__(self, share, check.SHARE.number(share, getattr(self, share)))
            object.__setattr__(self, terms, limits.TERMS.whole(terms, getattr(self, terms)))
            if getattr(self, share) and not getattr(self, terms):
                raise ValueError(
                    Message(
                        "share_without_terms",
                        "{share} needs {terms}, the number of terms that explain it: give 1 or "
                        "more.",
                        share=Stated(share, getattr(self, share)),
                        terms=Name(terms),
                    )
                )
        object.__setattr__(self, "conditional", check.flag("conditional", self.conditional))
        if not 1 <= self.count + self.cluster_count <= limits.TERMS.most:
            raise ValueError(
                Message(
                    "terms",
                    "`count` and `cluster_count` must total from 1 to {most}; got {total}. For an "
                    "unadjusted trial, {cure}.",
                    most=limits.TERMS.most,
                    total=self.count + self.cluster_count,
                    cure=Without("covariates"),
                )
            )

    @classmethod
    def from_data(
        cls,
        y: Any,
        covariates: Any,
        *,
        arm: Any = None,
        cluster: Any = None,
        period: Any = None,
        participant: Any = None,
        conditional: bool = False,
        control: Any = None,
        levels: Any = None,
        nan_policy: Literal["raise", "omit"] = "raise",
    ) -> Self:
        """Estimate the shares from a pilot, corrected for overfitting.

        Parameters
        ----------
        y, covariates, arm, cluster, control, levels, nan_policy
            As in :func:`fit_po`. Give `arm` if the pilot had two, and `cluster` if it had
            clusters; a covariate that is constant within each is then a cluster-level one.
        period, participant : array_like, optional
            As in :func:`fit_marginal`, for a pilot of several periods. The shares are then those
            within a period.
        conditional : bool, default False
            As in :class:`Covariates`.

        Examples
        --------
        >>> stage = {"stage": ["I", "I", "II", "II", "III", "III"]}
        >>> Covariates.from_data([1, 3, 2, 4, 5, 6], stage).count
        2
        """
        data = columns.read(
            y,
            covariates=covariates,
            arm=arm,
            cluster=cluster,
            period=period,
            participant=participant,
            control=control,
            levels=levels,
            nan_policy=nan_policy,
            needs=["covariates"],
        )
        found = explained(data)
        estimate = cls(
            r2=found.r2,
            count=found.count,
            cluster_r2=found.cluster_r2,
            cluster_count=found.cluster_count,
            conditional=conditional,
        )
        object.__setattr__(estimate, "_notes", found.notes)
        return estimate
