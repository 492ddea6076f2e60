from support import is_picture, run


def test_study_repeats_the_thesis():
    run("synth section --traces 40 --samples 100 --max-dip 1.5 -o line.sgy")
    study = run("study interpolation line.sgy --plot study.png")
    assert sorted(set(study.column("known"))) == [2, 3, 5, 9, 17]
    rows = {row["method"]: row for row in study.rows if row["known"] == "9"}
    assert float(rows["dtwi"]["pct_diff"]) > 50 and float(rows["sli"]["pct_diff"]) == 0
    assert rows["dtwi classic"]["warped_mse"] and not rows["dtwi"]["warped_mse"]
    assert is_picture("study.png")
