import json
from pathlib import Path

import numpy as np
import pytest
from support import is_picture, noise, refused, run, write_segy
from troubled import Troubled

from seiskit.running.attempts import attempt
from seiskit.running.batch import Batch
from seiskit.running.job import Job
from seiskit.running.task import Task


@pytest.fixture
def survey():
    for seed, name in enumerate(["a/line.sgy", "b/line.sgy", "b/line.002"]):
        Path("survey", name).parent.mkdir(parents=True, exist_ok=True)
        write_segy(Path("survey", name), noise(7, 20, seed=seed), cdp=np.arange(7))
    Path("survey/notes.txt").write_text("shot in 1981\n")


def tree(folder):
    return sorted(
        str(path.relative_to(folder)) for path in Path(folder).rglob("*") if path.is_file()
    )


def test_one_bad_file_stops_nothing_else(survey):
    Path("survey/a/broken.sgy").write_bytes(b"x" * 5000)
    said = run("decimate survey --known 3 --output-dir out --jobs 2", status=1).said
    assert tree("out") == ["a/line.sgy", "b/line.002", "b/line.sgy"]
    assert "3 done, 0 skipped, 1 failed: survey/a/broken.sgy" in said
    assert Path("out/a/line.sgy").read_bytes() == run("decimate survey/a/line.sgy --known 3").out


def test_existing_outputs_are_skipped(survey):
    Path("out/a").mkdir(parents=True)
    Path("out/a/line.npy").write_text("earlier")
    assert (
        "2 done, 1 skipped" in run("convert survey --to npy --output-dir out --skip-existing").said
    )
    assert tree("out") == ["a/line.npy", "b/line.002.npy", "b/line.npy"]
    assert Path("out/a/line.npy").read_text() == "earlier"


def test_side_outputs_take_each_inputs_name(survey):
    run("decimate survey/a/line.sgy survey/b/line.sgy --known 3 --output-dir out --plot qc.png")
    assert is_picture("out/a/line.qc.png") and is_picture("out/b/line.qc.png")


def test_outputs_never_collide_or_replace_inputs(survey):
    run("convert survey/a/line.sgy -o survey/a/line.su")
    refused("convert survey --to npy --output-dir out", "both", status=2)
    refused("convert survey --output-dir survey", "input too", status=2)
    refused("convert survey -o all.sgy", "--output-dir", status=2)
    assert not Path("out").exists()


def test_tables_and_reports_merge(survey):
    run("decimate survey --known 3 --output-dir out")
    scored = run("score out --reference survey")
    assert [row["file"] for row in scored.rows] == [
        "out/a/line.sgy",
        "out/b/line.002",
        "out/b/line.sgy",
    ]
    assert scored.column("snr_db") == pytest.approx([0, 0, 0])
    assert [facts["traces"] for facts in json.loads(run("info survey --json").out)] == [7, 7, 7]


def test_a_worker_that_dies_costs_only_its_file(survey):
    job = Troubled(fatal="survey/a/line.sgy")
    assert Batch(("survey",), "out", jobs=1).run(job, Task("")) == 1
    assert tree("out") == ["b/line.002", "b/line.sgy"]


def test_a_cluster_survives_losing_a_worker(survey):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        job = Troubled(fatal="survey/a/line.sgy", once="died")
        assert (
            Batch(("survey",), "out", scheduler=cluster.scheduler_address).run(job, Task("")) == 0
        )
        assert Path("died").exists() and tree("out") == ["a/line.sgy", "b/line.002", "b/line.sgy"]

        Path("survey/broken.sgy").touch()
        said = run(
            f"convert survey --output-dir copy --scheduler {cluster.scheduler_address}", 1
        ).said
    assert "broken.sgy: is empty" in said and tree("copy") == tree("out")


class Faulty(Job):
    def run(self, task, outputs):
        raise KeyError("a fault of ours")


def test_a_worker_prints_no_traceback_of_its_own(capsys):
    outcome = attempt(Faulty(), Task("in.sgy", None), 1)
    assert "internal error" in outcome.failure and not capsys.readouterr().err
