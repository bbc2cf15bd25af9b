"""A real X server of a laptop's size, with eyes and a keyboard. It takes Xvfb and xdotool."""

import os
import subprocess
import time
from contextlib import contextmanager

from PIL import ImageGrab

PROVED = (0x11, 0x77, 0x4F)
"""The colour of "Best possible" and of "Confirmed"."""
WHITE = (255, 255, 255)


@contextmanager
def open_screen():
    words = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        screen = Screen(f":{server.stdout.readline().strip()}")
        try:
            yield screen
        except Exception:
            ImageGrab.grab(xdisplay=screen.display).save("dist/last-screen.png")
            raise
        finally:
            server.terminate()


class Screen:
    def __init__(self, display):
        self.display = display

    def shows_window(self):
        return self._shows(WHITE)

    def shows_proof(self):
        return self._shows(PROVED)

    def press(self, *keys, pause=1):
        for key in keys:
            self._xdotool("key", key)
            time.sleep(pause)

    def type(self, text):
        self._xdotool("type", text)

    def turn_to(self, title):
        """There is no window manager to hand the keyboard over."""
        self._xdotool("search", "--sync", "--onlyvisible", "--name", title, "windowfocus")
        time.sleep(1)

    def has_title(self, title):
        return not self._xdotool("search", "--onlyvisible", "--name", title, check=False).returncode

    def _xdotool(self, *words, check=True):
        setting = os.environ | {"DISPLAY": self.display, "LC_ALL": "C.UTF-8"}
        options = {"env": setting, "check": check, "timeout": 60, "capture_output": True}
        return subprocess.run(["xdotool", *words], **options)

    def _shows(self, colour):
        headline = ImageGrab.grab((0, 100, 1366, 170), xdisplay=self.display)
        return colour in {each for _, each in headline.getcolors(1 << 17)}
