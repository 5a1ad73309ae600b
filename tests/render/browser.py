"""Drives headless Chromium over the DevTools protocol on a pipe, with no network."""

import json
import os
import select
import subprocess
from pathlib import Path

PATIENCE = 120  # seconds

FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--no-sandbox",  # it cannot start as root or in most containers otherwise
    "--no-first-run",
    "--no-proxy-server",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


class Browser:
    """One tab. `events` holds what it has reported since the page was opened."""

    def __init__(self, profile: Path):
        # Chromium reads commands from descriptor 3 and answers on 4.
        redirection = 'exec "$@" 3<&0 4>&1 </dev/null >&2'
        command = ["sh", "-c", redirection, "sh", "chromium", *FLAGS, f"--user-data-dir={profile}"]
        self.process = subprocess.Popen(
            [*command, "about:blank"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.unread = b""
        self.calls = 0
        self.events = []
        self.session = {}
        tab = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", targetId=tab["targetId"], flatten=True)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")
        self.resize(1400, 900)

    def close(self):
        self.process.stdin.close()
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "Chromium does not answer"
            chunk = os.read(self.process.stdout.fileno(), 1 << 20)
            assert chunk, "Chromium has stopped, or is not installed"
            self.unread += chunk
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, **params):
        self.calls += 1
        request = {"id": self.calls, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while (answer := self.receive()).get("id") != self.calls:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def reported(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def resize(self, width, height):
        self.call(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=height,
            deviceScaleFactor=1,
            mobile=False,
        )

    def open(self, url):
        self.events.clear()
        loader = self.call("Page.navigate", url=url)["loaderId"]
        while not any(frame["frame"]["loaderId"] == loader for frame in self.reported("Page.frameNavigated")):
            self.receive()
        self.wait_until("document.readyState === 'complete'")

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait_until(self, condition):
        self.evaluate(f"""(async () => {{
            for (const end = Date.now() + {PATIENCE * 500}; !({condition}); ) {{
                if (Date.now() > end) throw new Error("the condition never held");
                await new Promise((wake) => setTimeout(wake, 5));
            }}
        }})()""")

    def press(self, key, shift=False):
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key, modifiers=8 if shift else 0)

    def click(self, selector, across=0.5):
        """Clicks an element at a share of its width."""
        box = self.evaluate(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")
        place = {"x": box["x"] + across * box["width"], "y": box["y"] + box["height"] / 2}
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def each(self, selector, expression="node.textContent"):
        return self.evaluate(f"[...document.querySelectorAll({selector!r})].map((node) => {expression})")

    def errors(self):
        """Uncaught exceptions, failed loads and whatever the page's security policy blocked."""
        entries = [logged["entry"] for logged in self.reported("Log.entryAdded")]
        return self.reported("Runtime.exceptionThrown") + [one for one in entries if one["level"] == "error"]

    def requests(self):
        return [sent["request"]["url"] for sent in self.reported("Network.requestWillBeSent")]
