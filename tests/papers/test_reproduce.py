"""The command, on its tiny setting."""

import pandas as pd
import pytest
from distributed import LocalCluster

from walkedu.apps.cli import main
from walkedu.apps.papers.engine import jobs

LOOPBACK = {
    "host": "127.0.0.1",
    "scheduler_port": 0,
    "dashboard_address": "127.0.0.1:0",
    "threads_per_worker": 1,
}


def reproduce(folder, *words):
    return main(["reproduce", *words, "--tiny", "--out", str(folder)])


@pytest.mark.parametrize(
    ("paper", "method", "measure", "reported", "at_least"),
    [
        ("casado", "random forest", "accuracy", "95.31", 95),
        ("ngo", "SVM", "mean recall", "90.4", 60),
        ("martinelli", "SVM, cubic", "mean recall", "90.9", 45),
        ("gu", "LDA with CFS", "weighted F1", "CFS hurts", 60),
        ("kim", "random forest, 3 s", "weighted F1", "47.439", 50),
    ],
)
def test_each_paper_prints_and_saves_three_columns(
    paper, method, measure, reported, at_least, tmp_path, capsys
):
    assert reproduce(tmp_path, paper, "--jobs", "1") == 0
    lines, printed = (
        pd.read_csv(tmp_path / f"{paper}-tiny.csv", dtype={"reported": str}),
        capsys.readouterr().out,
    )
    assert lines["ours_as_in_paper"].notna().all() and "do not replicate" in printed
    row = lines[(lines["method"] == method) & (lines["measure"] == measure)].iloc[0]
    assert row["reported"] == reported and min(row["ours_as_in_paper"], row["ours_unseen"]) > at_least
    shown = [
        row["data"],
        method,
        measure,
        reported,
        f"{row['ours_as_in_paper']:.1f}",
        f"{row['ours_unseen']:.1f}",
    ]
    interval = f"({row['unseen_low']:.1f}-{row['unseen_high']:.1f})"
    assert " ".join([*shown, interval]) in " ".join(printed.split())


def test_the_field_scores_are_printed_and_saved(field_data, tmp_path, capsys):
    assert reproduce(tmp_path, "field", "--jobs", "1") == 0
    lines = pd.read_csv(tmp_path / "field-tiny.csv", index_col=["data", "row", "measure"])["value"]
    assert (
        lines["ipol_gait", "all", "F1 %"] > 95
        and f"{lines['oxford_steps', 'mean', 'error %']:g}" in capsys.readouterr().out
    )


def test_absent_field_data_skips_its_rows_and_says_how_to_fetch_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("WALKEDU_DATA", str(tmp_path))
    assert reproduce(tmp_path, "field") == 0 and "walkedu fetch oxford_steps" in capsys.readouterr().out
    assert (
        reproduce(tmp_path, "casado", "--jobs", "1") == 0
        and "walkedu fetch wisdm_watch" in capsys.readouterr().out
    )
    assert [path.name for path in tmp_path.glob("*.csv")] == ["casado-tiny.csv"]
    assert set(pd.read_csv(tmp_path / "casado-tiny.csv")["data"]) == {"hapt"}


def test_a_rerun_computes_nothing_and_spares_an_edited_file(tmp_path, monkeypatch):
    assert reproduce(tmp_path, "martinelli", "--jobs", "1") == 0
    monkeypatch.setattr(jobs, "_perform", None)
    saved = tmp_path / "martinelli-tiny.csv"
    results = saved.read_bytes()
    saved.write_text("my notes")
    assert [reproduce(tmp_path, "martinelli", "--jobs", "1") for _ in range(2)] == [0, 0]
    assert {path.name: path.read_bytes() for path in tmp_path.glob("*.csv")} == {
        saved.name: b"my notes",
        "martinelli-tiny-2.csv": results,
    }


def test_a_dask_cluster_gives_the_results_of_local_processes(tmp_path, capsys):
    with LocalCluster(n_workers=0, local_directory=tmp_path / "scratch", **LOOPBACK) as cluster:
        assert reproduce(tmp_path / "dask", "ngo", "--dask", cluster.scheduler_address) == 1
        assert "no workers" in capsys.readouterr().err
        cluster.scale(1)
        cluster.wait_for_workers(1)
        assert reproduce(tmp_path / "dask", "ngo", "--dask", cluster.scheduler_address) == 0
        with cluster.get_client() as client:
            (executed,) = client.run(lambda dask_worker: dask_worker.state.executed_count).values()
        assert executed >= len(list(tmp_path.glob("dask/jobs/ngo/*"))) > 0
    assert reproduce(tmp_path / "local", "ngo", "--jobs", "2") == 0
    assert (tmp_path / "dask/ngo-tiny.csv").read_bytes() == (tmp_path / "local/ngo-tiny.csv").read_bytes()


def test_bad_options_are_explained(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert reproduce(tmp_path / "file", "ngo") == 1 and "--out" in capsys.readouterr().err
    assert reproduce(tmp_path, "ngo", "--jobs", "0") == 1 and "--jobs" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        reproduce(tmp_path, "casdo")
    assert "casado" in capsys.readouterr().err
