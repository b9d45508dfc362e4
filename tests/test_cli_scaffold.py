"""What every command shares, tried through `info`."""

import gzip
import json
import subprocess
import sys

import pytest

from clockest.cli.app import run

TABLE = "mjd,=A (ns),B (ns)\n60000,1,2\n60001,2,\n60001,3,4\n60002,4,5\n60005,5,6\n"


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "pair.csv").write_text(TABLE)
    return str(path)


def test_results_go_to_stdout_and_notes_to_stderr(table, capsys):
    assert run(["info", table, "--json"]) == 0
    out, err = capsys.readouterr()
    found = json.loads(out)
    assert [(c["name"], c["readings"], c["gaps"]) for c in found["clocks"]] == [("=A", 4, 1), ("B", 4, 1)]
    assert found["left_out"] == {"superseded": 1, "missing": 1}
    assert (
        "Note: Missing values: 1." in err
        and err.startswith("Warning: ")
        and err.count("line 3 by line 4") == 1
    )


def test_csv_and_plot(table, tmp_path, capsys):
    assert run(["info", table, "--csv", "--plot", str(figure := tmp_path / "a.png")]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith("'=A,4,")
    assert figure.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--clock", "C"], "Its clocks are =A, B"),
        (["--unit", "furlong"], "Unknown unit"),
        (["--json", "--csv"], "not both"),
        (["--plot", "no/such/folder.png"], "no folder"),
        (["--example", "utc"], "stands in for a file"),
    ],
)
def test_one_error_and_status_2(table, capsys, flags, message):
    assert run(["info", table, *flags]) == 2
    out, err = capsys.readouterr()
    assert not out and message in err and err.count("\n") == 1


def test_compressed_standard_input():
    command = [sys.executable, "-m", "clockest", "info", "-", "--clock", "B", "--json"]
    done = subprocess.run(command, input=gzip.compress(TABLE.encode()), capture_output=True, check=True)
    assert json.loads(done.stdout)["clocks"][0]["readings"] == 4


def test_closed_pipe(table):
    command = [sys.executable, "-m", "clockest", "info", table, "--clock", "B"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.close()
        assert process.stderr.read() == "Error: Cannot write the output: Broken pipe.\n"
    assert process.returncode == 2


def test_help_loads_nothing_slow():
    program = "import sys; from clockest.cli.app import run; run(['--help']); print(*sys.modules)"
    out = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert "info" in out and not {"numba", "pandas", "matplotlib", "pyarrow"} & set(
        out.splitlines()[-1].split()
    )
