import signal
import sys

from reordermt._cli.run import _start_interruptible


def test_a_run_in_a_script_s_background_can_stop_its_scheduler():
    ignores = "import signal, sys; sys.exit(signal.getsignal(signal.SIGINT) == signal.SIG_IGN)"
    former = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        assert _start_interruptible([sys.executable, "-c", ignores], None, {}).wait() == 0
        assert signal.getsignal(signal.SIGINT) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGINT, former)
