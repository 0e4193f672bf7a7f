from experiments.runs import provenance


def test_a_resumed_sweep_names_what_differs_from_its_stored_records(bench, monkeypatch):
    here = provenance.provenance()
    assert all(name in here["versions"] for name in ("Python 3.", "numpy 2.", "numba 0."))
    with monkeypatch.context() as elsewhere:
        elsewhere.setitem(here, "machine", "an abacus")
        elsewhere.setitem(here, "versions", here["versions"].replace("numpy 2.", "numpy 1."))
        bench("memory=false")
        assert "Stored records" not in bench("memory=false repeats=2").err
    messages = bench("repeats=2").err
    assert f"made on an abacus: 2; this is {here['machine']}" in messages
    assert "made with numpy 1." in messages
    assert "Python" not in messages
    assert {("numpy 1." in row["versions"], row["memory_versions"]) for row in bench.rows()} == {
        (True, here["versions"])
    }
