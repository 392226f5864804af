import pytest

from icled_host.dev.bench import chosen
from icled_host.dev.bench_simulator import speeds
from icled_host.errors import UsageError


def names(only):
    return [name for group in chosen(only) for name in group]


def test_words_choose_rows_and_leave_out_empty_groups():
    assert chosen(" 300 READS, decay,") == [
        ["300 reads"],
        ["script: decay"],
        ["waiting: script decay"],
    ]


def test_the_further_rows_run_on_request():
    assert {"animation: Comet", "animation: Pacman"} & set(names("")) == {"animation: Comet"}
    assert {"animation: Comet", "animation: Pacman"} <= set(names("animation"))
    assert set(names("") + names("animation") + names("iteration")) < set(names("all"))


def test_an_unknown_word_lists_the_rows():
    with pytest.raises(UsageError, match=r"no row has 'warp'.*fill; 300 stores"):
        chosen("warp")


def test_the_simulators_row_has_a_figure_for_each_kind_that_it_names(runtime):
    [name] = names("simulator")
    figures = [float(figure) for figure in speeds(runtime, 0.01).split(", ")]
    assert len(figures) == len(name.partition(": ")[2].split(", "))
