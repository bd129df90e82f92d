"""One browser's real frames, as another's camera."""

from playwright.sync_api import expect

from tests.browser.driving import TABLET, tap
from tests.support.services import until

SIDE, SCALE = 480, 4

# Keeps each frame that is drawn. The code's timer is hurried, and its true period noted.
RECORDER = """{
    const pen = CanvasRenderingContext2D.prototype, put = pen.putImageData, every = setInterval;
    pen.putImageData = function (image, ...rest) {
        const reds = image.data.filter((_, n) => n % 4 === 0);
        window.drawn?.push(reds.map(red => !red).join(""));
        put.call(this, image, ...rest);
    };
    window.setInterval = (work, ms) => {
        if (!window.drawn || window.period) return every(work, ms);
        window.period = ms;
        return every(() => drawn.length * ms < 10000 && work(), 1);
    };
}"""


class Tablets:
    """Their cameras all read one file, which Chromium opens again at each filming."""

    def __init__(self, browsers, folder):
        self.browsers, self.video = browsers, folder / "code.y4m"
        self.record(["0"])

    def open(self, user, size=TABLET, script=""):
        """Ready to work offline."""
        flags = (
            "--use-fake-device-for-media-stream",
            f"--use-file-for-fake-video-capture={self.video}",
        )
        page = self.browsers.open(
            user, size, flags=flags, permissions=["camera"], script=RECORDER + script
        )
        ready = """async () => !!navigator.serviceWorker.controller
            && !!await caches.match("/static/screens/handoff.js", {ignoreVary: true})
            && Object.keys(localStorage).some(key => key.endsWith(":hand-off"))"""
        until(lambda: page.evaluate(ready))
        return page

    def record(self, frames):
        with self.video.open("wb") as video:
            video.write(f"YUV4MPEG2 W{SIDE} H{SIDE} F10:1 Ip A1:1 C420jpeg\n".encode())
            for bits in frames:
                size = round(len(bits) ** 0.5)
                dots = b"".join((b"\0" if bit == "1" else b"\xff") * SCALE for bit in bits)
                width = size * SCALE
                rows = [
                    dots[n * width : (n + 1) * width].center(SIDE, b"\xff") for n in range(size)
                ]
                picture = b"".join(row * SCALE for row in rows).ljust(SIDE * SIDE, b"\xff")
                video.write(b"FRAME\n" + picture + b"\x80" * (SIDE * SIDE // 2))

    def show(self, page):
        """Ten seconds of its code, less one frame in five."""
        tap(page, "Menu", "Hand off")
        page.evaluate("() => { window.drawn = []; window.period = 0 }")
        tap(page, "Show my code")
        until(lambda: page.evaluate("drawn.length * period >= 10000"))
        self.record([bits for n, bits in enumerate(page.evaluate("drawn")) if n % 5])
        tap(page, "Close")

    def film(self, page):
        """Returns the sheet, which is left open."""
        tap(page, "Menu", "Hand off", "Film a code")
        sheet = page.get_by_role("dialog", name="Hand off")
        expect(sheet).to_contain_text("Received")
        return sheet

    def hand(self, giver, taker):
        self.show(giver)
        self.film(taker)
        tap(taker, "Close")
