import re
import shutil
from pathlib import Path

from support import BUILD, ROOT, SMALL, mts, read, run


def assert_works_alone(prefix):
    run([prefix / "bin/mts", *f"measure --preset cesium --distances 9,99 {SMALL} -o out.csv".split()])
    run([prefix / "share/mts/plot.py", "out.csv"])
    run([prefix / "bin/mts", "report", "out.csv", "-o", "out.html"])
    assert [row["status"] for row in read("out.csv")] == ["ok", "ok"] and Path("out.png").exists()


def test_the_install_works_in_an_empty_folder(tmp_path):
    run(["cmake", "--install", BUILD, "--prefix", tmp_path / "prefix"])
    shutil.move("prefix", "moved")
    assert_works_alone(tmp_path / "moved")
    assert Path("moved/share/man/man1/mts.1").read_text() == mts("manual man").stdout


def complete(words):
    script = f'source {BUILD}/mts.bash; COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _mts; ' \
             'echo "${COMPREPLY[@]}"'
    return run(["bash", "-c", script]).stdout.split()


def test_a_clone_puts_only_the_users_commands_on_the_path():
    line = f"source {ROOT}/scripts/env; type -P mts plot.py gate qualify; ! type -P build setup run package"
    found = run(["bash", "-ec", line], env={"PATH": "/usr/bin:/bin"}).stdout.split()
    assert [Path(path).relative_to(ROOT).parts[0] for path in found] == ["build", "tools", "tools", "tools"]


def test_the_man_page_and_completion_have_every_real_option():
    formatted = run(["groff", "-man", "-Tascii", "-P-cbou", "-ww", BUILD / "mts.1"])
    assert formatted.stderr == ""
    for name in set(complete("mts ''")) - {"--help", "--version"}:
        flags = set(re.findall(r"^  (?:-\w,)?(--[\w-]+)", mts(f"{name} --help").stdout, re.MULTILINE))
        assert flags == set(complete(f"mts {name} --"))
        section = formatted.stdout.split(f"\n   mts {name}")[1].split("\n   mts ")[0]
        assert all(flag in section for flag in flags - {"--help"})
    assert complete("mts measure -t standard,log-v") == ["standard,log-vertex"]
