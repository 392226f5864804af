import re

from support import ROOT


def test_the_manuals_example_passes_and_a_violation_fails(pytester):
    page = (ROOT / "docs/simulator.md").read_text(encoding="utf-8")
    module, test = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    pytester.makepyfile(
        gauge=module,
        test_gauge=test,
        test_wrong_part="""
        def test_wrong_part(pico):
            pico.attach("C31212VGBCH04", 1)
            pico.icled.Strip(2, 1).show()
        """,
    )
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=2, errors=1)
    result.stdout.fnmatch_lines(["*teardown of test_wrong_part*", "protocol violations:"])
