"""For the tests of your own stages and blocks, in pytest or any other framework.

    from gnuradio.commexam import testing

    def test_my_decoder():
        testing.assert_passes("conv(7,5):decoder=mine.py:viterbi | bpsk")

Only `loopback` needs GNU Radio.
"""

from typing import Any

from ..chain import Chain
from ..lab.checking import CheckReport
from ..lab.checking import check_chain as check
from ._loopback import LoopbackResult, loopback

__all__ = ["CheckReport", "LoopbackResult", "assert_passes", "check", "loopback"]


def assert_passes(chain: Chain | str, max_loss_db: float = 0.3, **options: Any) -> CheckReport:
    """`check`, which raises an `AssertionError` with the report unless the chain passes.

    >>> assert_passes("bpsk").passed
    True
    """
    __tracebackhide__ = True
    report = check(chain, max_loss_db, **options)
    if not report.passed:
        raise AssertionError(str(report))
    return report
