"""The disks of clusters, imitated by code for the `machine` fixture."""

# Each Slurm node has its name. Elsewhere each process is a node; given LOGIN_NODE, only each job.
_NODE = """
import os, sys
login = "reordermt._stages" not in sys.orig_argv and os.environ.get("LOGIN_NODE")
NODE = os.environ.get("SLURMD_NODENAME") or login or str(os.getpid())
"""

OWN_NAMES = f"""{_NODE}
import socket
def uname(real=os.uname()):
    return os.uname_result((real[0], NODE, *real[2:]))
os.uname, socket.gethostname = uname, lambda: NODE
"""

# As on Lustre with `localflock`: they succeed, and keep no other node out.
LOCAL_LOCKS = """
import fcntl
fcntl.flock = fcntl.lockf = lambda *_: None
"""

_LATE = """
import errno, re, sys, time
ARTIFACT = r"[a-z_]+/[\\w-]+-[0-9a-f]{16}"
RUN = rf"runs/\\w+/(?:run\\.json|{ARTIFACT})"
WATCHED = re.compile(rf".*?/cache/({RUN}|{ARTIFACT})(?=/|$)")
real_stat, real_open = os.stat, os.open

def entries(path):
    "The ledger's entries for who made what a path lies in, and for this node's first look."
    found = not isinstance(path, int) and WATCHED.match(os.path.abspath(os.fsdecode(path)))
    made = found and os.path.join(LEDGER, found[1].replace("/", " "))
    return (made, f"{made} @{NODE}") if found else None

def note(entry, age=0):
    os.close(real_open(entry, os.O_CREAT))
    os.utime(entry, (time.time() - age,) * 2)

def is_made(own):
    return os.access(own[0], os.F_OK)

def look(path):
    if (own := entries(path)) and is_made(own):
        if not os.access(own[1], os.F_OK):
            note(own[1])
        seconds = SECONDS / 2 if os.path.basename(own[0]).startswith("runs ") else SECONDS
        if time.time() - real_stat(own[1]).st_mtime < seconds:
            raise FileNotFoundError(errno.ENOENT, "No such file or directory", path)

def audit(event, arguments):
    is_written = event == "open" and arguments[2] & os.O_CREAT
    if is_written or event == "os.rename":
        if (own := entries(arguments[not is_written])) and (is_written or not is_made(own)):
            note(own[1], age=SECONDS)  # a node sees what it has written to
            note(own[0])
    elif event in ("open", "os.link", "os.utime", "os.listdir", "os.scandir") and arguments[0]:
        look(arguments[0])

def stat(path, **options):
    look(path)
    return real_stat(path, **options)

for able in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks):
    able.add(stat)
os.stat = stat
sys.addaudithook(audit)
"""


def refusing_locks(error):
    """`error` is ENOLCK for NFS without its lock daemon, and ENOSYS or EOPNOTSUPP for Lustre."""
    return f"""
import errno, fcntl, os
def refuse(*_):
    raise OSError(errno.{error}, os.strerror(errno.{error}))
fcntl.flock = fcntl.lockf = refuse
"""


def showing_files_late(ledger, seconds):
    """An artifact that another node has made is missing for so long after a node first looks.

    A run's plan and its markers take half as long, so a marker shows before its artifact.
    """
    ledger.mkdir()
    return f"{_NODE}\nLEDGER, SECONDS = {str(ledger)!r}, {seconds}\n{_LATE}"
