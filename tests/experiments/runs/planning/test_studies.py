"""The built-in experiments, and how a command narrows them. No data is loaded."""

import pytest

from experiments.config.catalogue import CONF
from experiments.config.composing import composed
from experiments.paper import published
from experiments.runs.planning.studies import Choice, narrowed


@pytest.mark.parametrize("experiment", sorted(path.stem for path in (CONF / "experiment").iterdir()))
def test_every_experiment_names_only_what_has_a_config(experiment):
    settings = composed([f"experiment={experiment}"], None).settings
    groups = [group for study in settings.studies for group in study.groups]
    assert groups
    assert str(settings.out) != "results/paper"
    for group in groups:
        assert (CONF / "dataset" / f"{group.dataset}.yaml").is_file()
        assert all((CONF / "algorithm" / f"{name}.yaml").is_file() for name in group.algorithms)


def test_names_narrow_every_study_and_add_only_to_the_open_ones():
    studies = composed(["experiment=paper"], None).settings.studies
    kept = narrowed(studies, Choice(("retail_redrawn", "mine")), Choice(("coupm", "new")))
    assert {study.name: {(each.dataset, each.algorithms) for each in study.groups} for study in kept} == {
        "grid": {("retail_redrawn", ("coupm", "new")), ("mine", ("coupm", "new"))},
        "scalability": {("retail_redrawn", ("coupm", "new"))},
        "ablation": set(),
        "peers": set(),
        "variants": set(),
    }


def datasets_of(*overrides):
    settings = composed(overrides, None).settings
    studies = narrowed(settings.studies, Choice(settings.datasets), Choice())
    return {study.name: {group.dataset for group in study.groups} for study in studies}


@pytest.mark.parametrize("experiment", ["paper", "runtime", "memory", "candidates"])
def test_the_grid_runs_both_races_on_the_papers_data_and_one_override_takes_all_its_files(experiment):
    assert datasets_of(f"experiment={experiment}")["grid"] == {
        *("chess_paper", "mushroom_paper", "retail_redrawn"),
        *("t10i4d100k_redrawn", "t40i10d100k_redrawn", "bmspos_slice_redrawn"),
    }
    original = datasets_of(f"experiment={experiment}", "paper_data=original")["grid"]
    assert original == {f"{name}_paper" for name in published.DATASETS}
    racing = {name for race in published.RACES.values() for name in race.values()}
    for group in composed([f"experiment={experiment}"], None).settings.studies[0].groups:
        assert set(group.algorithms) == {*racing, "coium_fast"}


def test_the_scalability_test_follows_the_same_override():
    assert datasets_of("experiment=scalability") == {"scalability": {"retail_redrawn"}}
    assert datasets_of("experiment=scalability", "paper_data=original") == {"scalability": {"retail_paper"}}


def test_a_dataset_of_the_first_release_still_joins_the_studies_that_it_was_in():
    assert set(map(frozenset, datasets_of("experiment=paper", "datasets=[retail]").values())) == {
        frozenset(["retail"])
    }
    studies = composed(["experiment=scalability"], None).settings.studies
    ((group,),) = (study.groups for study in narrowed(studies, Choice(("retail",)), Choice()))
    assert (group.min_util, group.min_cor) == ((0.00009,), (0.7,))
