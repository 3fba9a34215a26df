"""The experiments by name."""

from collections.abc import Callable, Iterator, Mapping

from planner.model.airport import Airport
from planner.studies.findings import Finding
from planner.studies.papers import feng, gulotta, tian
from planner.studies.runners import Runner

Experiment = Callable[[Mapping[str, Airport], Runner], Iterator[Finding]]

PRESETS: dict[str, tuple[str, Experiment]] = {
    "gulotta-table": ("Gulotta, Kane and Spann: escorts for three airports at two loads", gulotta.staffing_table),
    "gulotta-knowledge": ("Gulotta, Kane and Spann: perfect knowledge, live flow and nearest", gulotta.knowledge),
    "gulotta-sensitivity": ("Gulotta, Kane and Spann: short notice, layout and load", gulotta.sensitivity),
    "feng-tiers": ("Feng, Isaac and Xiao: cost against escorts, with tiers switched off", feng.tiers),
    "feng-concourses": ("Feng, Isaac and Xiao: one, two and four concourses", feng.concourses),
    "feng-airports": ("Feng, Isaac and Xiao: three airports", feng.three_airports),
    "feng-requests": ("Feng, Isaac and Xiao: more requests against more flights", feng.ageing),
    "tian": ("Tian and others: tasks, shifts, overtime and skill demands", tian.what_raises_benefit),
}
