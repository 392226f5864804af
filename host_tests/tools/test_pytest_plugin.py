import re

from support import ROOT


def test_the_manuals_example_passes_and_a_violation_fails(pytester, monkeypatch):
    page = (ROOT / "docs/simulator.md").read_text(encoding="utf-8")
    module, test = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    pytester.makepyfile(
        gauge=module,
        test_gauge=test,
        test_timer="""
        def test_failing_timer(pico):
            pico.load("machine").Timer(freq=99, callback=lambda _: 1 / 0)
            pico.advance(0.1)
        """,
        test_wrong_part="""
        def test_wrong_part(pico):
            pico.attach("C31212VGBCH04", 1)
            pico.icled.Strip(2, 1).show()
        """,
    )
    folder = pytester.mkdir("elsewhere")
    monkeypatch.chdir(folder)
    result = pytester.runpytest_subprocess(pytester.path)
    result.assert_outcomes(passed=3, errors=2)
    result.stdout.fnmatch_lines(["*teardown of test_failing_timer*", "*ZeroDivisionError*"])
    result.stdout.fnmatch_lines(["*teardown of test_wrong_part*", "protocol violations:"])
