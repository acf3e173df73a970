"""Photograph the page on its first example, into the file that is named."""

import io
import sys

from PIL import Image

from .driver import User, chromium, server

if __name__ == "__main__":
    with server() as address, chromium() as browser:
        user = User(browser, address, {"width": 1280, "height": 760}).on_example()
        user.pictures()
        user.page.locator("#simulation summary").wait_for()
        image = Image.open(io.BytesIO(user.page.screenshot(animations="disabled")))
    few_colours = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    few_colours.save(sys.argv[1], optimize=True)
