"""Choose the view: it crops scattered outliers, and never a population."""

from dataclasses import dataclass

import numpy as np

from .._blur.kernel import KERNEL_RADIUS
from .._common import Array
from .._counting.sample import SIZE, Sample, draw_sample
from .._counting.survey import Survey
from .._input.columns import Measures, with_periods
from .._input.request import Request
from .._lattice.boxes import enclosing, if_limited, padded, within
from . import populations
from .cleaning import cap_heavy_weights, drop_fill_values
from .frame import Frame, Mode

FEWEST_IN_VIEW = 3  # points, under which no blur can be chosen
_IN_VIEW = 0.96  # of the points, at least
_WIDEST = 3.2  # times the span of the middle 90%, which then fills over 30%
_GROWTH = 1.15  # from one try at holding enough points to the next
_MARGIN = 2.4  # sigmas round the body
_LEAST_MARGIN = 0.03  # of the body


@dataclass(frozen=True)
class Body:
    """A sample, and the populations in it."""

    sample: Sample
    parts: list[Sample]
    axes: Measures

    def box(self, margin: Array) -> tuple[Array, Array]:
        """The box to keep, and how much it could grow besides a margin on each side."""
        box, spare = _bulk(self.sample, margin, self.axes)
        for part in self.parts:
            if part.resampled().within(padded(box, margin)).mean() < _IN_VIEW:
                box = enclosing(
                    box, _bulk(drop_fill_values(part), margin, self.axes)[0]
                )
                spare = box[1] - box[0]
        return box, spare


def box_to_bin(request: Request, frame: Frame) -> Array | None:
    """The box to bin: the zoomed view within any extent, or a settled extent."""
    given = if_limited(request.lattice.extent)
    if frame.mode is Mode.FOLLOWING:
        return frame.view if given is None else frame.view.clip(*given)
    return given if frame.extent is None else frame.extent


def closed(given: Array, chosen: Array) -> Array:
    """Fill in the open ends of an extent from a box, and keep them apart."""
    box = np.where(np.isfinite(given), given, chosen)
    span = np.where(chosen[1] > chosen[0], chosen[1] - chosen[0], 1)
    beside = padded(box[::-1], span)  # where no point lies within the ends
    return np.where(np.isfinite(given) | (box[1] > box[0]), box, beside)


def all_points(survey: Survey, sigma: Array, bounds: Array | None) -> Array:
    """The box of all the points, with room for a blur."""
    box = survey.summary.box if survey.summary.size else np.outer([0, 1], np.ones(2))
    return within(
        with_periods(padded(box, KERNEL_RADIUS * sigma), survey.points.axes), bounds
    )


def sample_in_view(request: Request, frame: Frame, survey: Survey) -> Sample:
    """Draw a sample of the points in that box."""
    box = box_to_bin(request, frame)
    return survey.cached(draw_sample, survey, request.statistic, box, most=1)


def choose_extent(
    body: Body, survey: Survey, bounds: Array | None, limits: Array | None, sigma: Array
) -> Array:
    """The box to show for a blur of these sigmas, unless limits have been fixed."""
    axes = survey.points.axes
    box, spare = body.box(_MARGIN * sigma)
    span = box[1] - box[0]
    if max(survey.summary.size / SIZE, body.sample.stride) > 1:
        # Points that the sample missed may use the room that is left.
        box = survey.summary.box.clip(*padded(box, spare / 2))
    margin = _margin(box, np.maximum(_MARGIN * sigma, _LEAST_MARGIN * span), axes)
    box = with_periods(_rounded(padded(box, margin), span + 2 * margin), axes)
    if limits is not None:
        box = np.where(np.isnan(limits), box, limits)
    return within(box, bounds)


def find_body(
    sample: Sample, survey: Survey, request: Request, *, whole_view: bool
) -> Body:
    """Find the populations that the view must keep beside the bulk of a sample."""
    body = body_of(sample, survey.points.axes)
    if not (whole_view and request.lattice.extent is None):
        return body
    groups = populations.groups(sample, survey, request.statistic)
    return Body(sample, [*body.parts, *groups], body.axes)


def body_of(sample: Sample, axes: Measures) -> Body:
    """Find those of the populations that the sample itself shows."""
    bulk, _ = _bulk(sample, np.zeros(2), axes)
    parts = [
        *populations.clusters(sample, bulk),
        *populations.beside_a_common_value(sample),
    ]
    return Body(sample, parts, axes)


def _bulk(sample: Sample, margin: Array, axes: Measures) -> tuple[Array, Array]:
    """The box of most of the weight, and how much it could grow besides the margin."""
    box, spare = _trimmed(sample.resampled(), margin, axes)
    if sample.is_weighted:  # a few heavy points must not crowd out all the others
        box = enclosing(
            box, _trimmed(cap_heavy_weights(sample).resampled(), margin, axes)[0]
        )
    return box, spare


def _trimmed(sample: Sample, margin: Array, axes: Measures) -> tuple[Array, Array]:
    """The same for rows of equal weight, of which the middle 90% must keep room."""
    columns = np.sort(sample.places, axis=1)
    middle = np.diff(np.quantile(columns, [0.05, 0.95], axis=1), axis=0)[0]
    length = np.maximum(_WIDEST * middle - 2 * margin, middle)
    # Where nearly all points share one value, the others are what there is to see.
    length = np.where((middle > 0) & [not axis.period for axis in axes], length, np.inf)
    while True:
        box = np.transpose(list(map(_fullest, columns, length)))
        if sample.within(box).mean() >= _IN_VIEW:
            return box, length - (box[1] - box[0])
        length *= _GROWTH


def _fullest(values: Array, length: float) -> Array:
    """The ends of the most sorted values that fit into a length."""
    stop = values.searchsorted(values + length, "right")
    start = np.argmax(stop - np.arange(len(values)))
    return values[[start, stop[start] - 1]]


def _margin(body: Array, wanted: Array, axes: Measures) -> Array:
    """A single value gets matplotlib's ±10%, or a day; and floats need some room."""
    single = np.where(body[0] == 0, 0.1, 0.1 * np.abs(body[0]))
    single = np.where([axis.kind == "date" for axis in axes], 1.0, single)
    margin = np.where(wanted > 0, wanted, single)
    return np.asarray(np.maximum(margin, 1e-12 * np.abs(body).max(axis=0)))


def _rounded(box: Array, span: Array) -> Array:
    """Round to a thousandth of the span or so, which can be written into a call."""
    decimals = 3 - np.floor(np.log10(span)).astype(int)
    both = zip(box.T.tolist(), decimals.tolist(), strict=True)
    return np.transpose([[round(end, n) for end in ends] for ends, n in both])
