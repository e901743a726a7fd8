"""Small repositories, written by one `git fast-import`."""

import os
import subprocess

ADA, BEN = b"Ada <ada@example.com>", b"Ben <ben@example.com>"


def git(folder, *arguments, stdin=None):
    plain = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    plain |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    command = ["git", "-C", folder, "-c", "safe.directory=*", *arguments]
    return subprocess.run(command, input=stdin, env=plain, capture_output=True, check=True).stdout


def lines(word, count=20):
    return "".join(f"{word} {number}\n" for number in range(count)).encode()


class History:
    def __init__(self):
        self._stream, self._count = [], 0

    def commit(self, message, files, *, parents=None, author=ADA, when=None):
        """`files` gives each changed path its content, or None to delete it. Returns its number."""
        self._count += 1
        message = os.fsencode(message)
        when = when or b"%d +0000" % (1_700_000_000 + self._count)
        if parents == []:
            self._stream.append(b"reset refs/heads/main\n")
        self._stream += [
            b"commit refs/heads/main\nmark :%d\n" % self._count,
            b"committer %s %s\ndata %d\n%s\n" % (author, when, len(message), message),
            *(
                b"%s :%d\n" % (b"merge" if at else b"from", one)
                for at, one in enumerate(parents or ())
            ),
        ]
        for path, content in files.items():
            quoted = b'"%s"' % b"".join(b"\\%03o" % byte for byte in os.fsencode(path))
            self._stream.append(
                b"D %s\n" % quoted
                if content is None
                else b"M 644 inline %s\ndata %d\n%s\n" % (quoted, len(content), content)
            )
        return self._count

    def write(self, folder, *options):
        folder.mkdir()
        git(folder, "init", "-q", "-b", "main", "--template=", *options)
        git(folder, "fast-import", "--quiet", "--force", stdin=b"".join(self._stream))
        return folder
