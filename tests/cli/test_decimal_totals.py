"""The total of weights that fit no common scale is their exact sum, rounded once."""

import json
import random
from fractions import Fraction

import pytest
from conftest import ROOT
from traces import write_sealed

# The totals that release 0.1.0 wrote into the traces of these names.
STORED = {"rounded": "0.30000000000000004", "cancelled": "137438953472", "huge": "3.2999999999999999e+308"}


def total_of_path(congestsim, weights):
    rows = "".join(f"{node},{node + 1},{weight}\n" for node, weight in enumerate(weights))
    report = congestsim(
        "--algo", "logn", "--input", "-", "--input-format", "edges", "--json", input=rows
    ).stdout
    return json.loads(report, parse_float=str, parse_int=str)["tree"]["weight"]


@pytest.mark.parametrize(
    ("weights", "total"),
    [
        ("1e-30 0.1 0.2 0.3", "0.6"),
        ("1e-30 0.1 0.2", "0.3"),
        ("-1e300 1e300 -1e-300", "-1e-300"),
        ("-1e300 1e300 5e-324 -5e-324", "0"),
        # Half-way between two doubles, but for the smallest weight.
        ("9007199254740992 1 1e-300", "9007199254740994"),
        ("9007199254740992 3 -1e-300", "9007199254740994"),
        ("-1.7e308 -1.6e308 1e-300 -1e-300", "-3.3e+308"),
    ],
)
def test_a_total(congestsim, weights, total):
    assert total_of_path(congestsim, weights.split()) == total


@pytest.mark.parametrize("seed", range(20))
def test_a_total_is_that_of_exact_fractions(congestsim, seed):
    rng = random.Random(seed)
    weights = [repr(rng.uniform(-1, 1) * 10.0 ** rng.choice([-40, 0, 1, 20])) for _ in range(30)]
    assert float(total_of_path(congestsim, weights)) == float(sum(map(Fraction, weights)))


@pytest.mark.parametrize("name", STORED)
def test_a_trace_with_a_total_from_80_bit_sums_passes(congestsim, name):
    path = ROOT / f"tests/audit/traces/{name}.jsonl"
    assert f'"weight":{STORED[name]},' in path.read_text()
    assert congestsim.json("audit", path)["unchecked"] == []


@pytest.mark.parametrize(("total", "status"), [(0.3, 0), (0.30000000000000004, 0), (0.3000000000000001, 1)])
def test_a_trace_may_state_no_third_total(congestsim, tmp_path, total, status):
    records = [
        json.loads(line) for line in (ROOT / "tests/audit/traces/rounded.jsonl").read_text().splitlines()
    ]
    records[-1]["report"]["tree"]["weight"] = total
    write_sealed(tmp_path / "run.jsonl", records)
    congestsim("audit", tmp_path / "run.jsonl", status=status)
