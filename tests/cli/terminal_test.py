"""What only a terminal shows: the progress bar, and line editing at the prompt."""

import os
import pty
import select
import subprocess
import tempfile
import unittest


class Terminal(unittest.TestCase):
    def start(self, *arguments):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.keyboard, device = pty.openpty()
        self.addCleanup(os.close, self.keyboard)
        child = subprocess.Popen(
            [os.environ["MESHKOV"], *arguments], stdin=device, stdout=device, stderr=device,
            cwd=folder.name, env={**os.environ, "TERM": "xterm"}, start_new_session=True)
        self.addCleanup(child.wait)
        self.addCleanup(child.kill)
        os.close(device)
        self.screen = b""
        return child

    def expect(self, text):
        """Reads up to `text`, and returns what came before it."""
        while text not in self.screen:
            ready, _, _ = select.select([self.keyboard], [], [], 60)
            self.assertTrue(ready, f"no {text!r} in {self.screen!r}")
            self.screen += os.read(self.keyboard, 4096)
        before, _, self.screen = self.screen.partition(text)
        return before

    def test_the_bar_is_redrawn_in_place(self):
        self.start("shock_tube", "n=100000")
        self.expect(b"left\x1b[K")
        bar = self.expect(b"\x1b[K")
        self.assertRegex(bar, rb"^\r\[[#-]+\] +\d+% t=.* step \d+ dt=.*cells/s .* left$")
        self.assertLess(len(bar), 81)

    def test_the_prompt_recalls_and_edits_a_line(self):
        child = self.start("-i")
        self.expect(b"> ")
        os.write(self.keyboard, b"20 * 3\n")
        self.expect(b"60\r\n")
        self.expect(b"> ")
        up, start_of_line = b"\x1b[A", b"\x01"
        os.write(self.keyboard, up + start_of_line + b"1\n")
        self.expect(b"360\r\n")
        os.write(self.keyboard, b"os.exit(0)\n")
        self.assertEqual(child.wait(60), 0)


if __name__ == "__main__":
    unittest.main()
