"""Uses the driver's and the passenger's pages in Chromium, at a phone's size, offline and back.

Usage: phone_pages.py RUNSHEET [FOLDER_FOR_PICTURES]
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, expect, sync_playwright

MARKUP = "<img src=x onerror=\"document.title='ran'\"> & <b>"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server"]
# The page ignores a second tap sooner than this.
BETWEEN_TAPS_MS = 800


def at(time: str) -> str:
    return f"2026-03-10T{time}:00"


def day() -> dict[str, Any]:
    def ride(id: str, time: str, taker: str, **rest: Any) -> dict[str, Any]:
        stops = [{"place": "Hotel", "earliest": at(time), "latest": at(time)}, {"place": "Airport"}]
        return {"id": id, "stops": stops, "locked_to": taker, **rest}

    places = [("Garage", "Garage", 50.0), ("Hotel", "Grand Hotel, 14 Harbour Street", 50.01), ("Airport", "Airport, Terminal 2", 50.08)]
    return {
        "format": 1,
        "timezone": "UTC",
        "firm": {"name": "Harbour Cars", "phone": "+44 20 7946 0000"},
        "places": [{"id": id, "name": name, "lat": lat, "lon": 6.0} for id, name, lat in places],
        "cars": [{"id": "C1", "name": "Grey saloon", "base": "Garage", "seats": 4}],
        "drivers": [{"id": "D1", "base": "Garage", "start_earliest": at("06:00"), "wage_per_h": 20}],
        "contractors": [{"id": "Metro", "cost_per_ride": 500}],
        "rides": [
            ride("R1", "08:10", "D1", passenger="Room 214", phone="+44 20 7946 0001", flight="XY 123", notes="Two large cases.", load=2),
            ride("R2", "10:00", "D1", passenger=MARKUP, notes=MARKUP + "w" * 80),
            ride("R3", "11:00", "Metro"),
        ],
    }


class Firm:
    def __init__(self, runsheet: str, folder: Path) -> None:
        self.runsheet, self.file = runsheet, folder / "day.json"
        os.environ["RUNSHEET_HOME"] = str(folder)
        self.file.write_text(json.dumps(day()))
        self.run("solve", "-o", str(self.file), "--iterations", "20")
        self.key = self.run("access", "link", "--program", "site")
        password = self.run("access", "add", "desk", "--role", "dispatcher").split()[-1]
        self.start("127.0.0.1:0")
        version = subprocess.check_output([runsheet, "--version"], text=True).split()[-1]
        token = self.ask("/desk/sign-in", "", {"name": "desk", "password": password, "version": version})["token"]
        go_live = {"client": "", "sequence": 1, "by": "", "at": at("08:00"), "base_revision": 0, "change": {"kind": "go_live"}}
        self.ask("/desk/order?date=2026-03-10&desk=1&run=0&count=0&revision=0", token, {"apply": go_live})

    def start(self, address: str) -> None:
        serve = [self.runsheet, "serve", str(self.file), "--listen", address, "--clock", at("08:08")]
        self.server = subprocess.Popen(serve, stdout=subprocess.PIPE, text=True)
        assert self.server.stdout
        self.url = self.server.stdout.readline().split()[-1]

    def stop(self) -> None:
        self.server.kill()
        self.server.wait()

    def run(self, command: str, *args: str) -> str:
        return subprocess.check_output([self.runsheet, command, str(self.file), *args], text=True).strip()

    def ask(self, path: str, key: str, body: Any, method: str = "POST") -> Any:
        headers = {"Authorization": f"Bearer {key}", "Idempotency-Key": path + method}
        request = urllib.request.Request(self.url + path, json.dumps(body).encode(), headers, method=method)
        return json.load(urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=30))

    def reports(self) -> list[dict[str, Any]]:
        entries = json.loads(self.run("history", "--by", "D1", "--json"))
        return [it for it in entries if it["operation"]["change"]["kind"] in ("report", "undo")]


def phone(browser: Browser, link: str, scheme: Any = "light") -> Page:
    context = browser.new_context(
        viewport={"width": 360, "height": 720},
        device_scale_factor=2,
        is_mobile=True,
        has_touch=True,
        color_scheme=scheme,
        permissions=["geolocation"],
        geolocation={"latitude": 50.005, "longitude": 6.0},
    )
    page = context.new_page()
    page.goto(link)
    return page


def look(page: Page, name: str) -> None:
    assert page.evaluate("document.documentElement.scrollWidth") <= 360, f"{name} is wider than the phone"
    assert page.title() != "ran" and page.locator("main img").count() == 0
    if len(sys.argv) > 2:
        page.screenshot(path=f"{sys.argv[2]}/{name}.png")


def tap(page: Page, words: str) -> None:
    page.wait_for_timeout(BETWEEN_TAPS_MS)
    page.get_by_role("button", name=words, exact=True).last.tap()


def a_morning(browser: Browser, firm: Firm) -> None:
    link = firm.run("access", "link", "--driver", "D1")
    page, positions = phone(browser, link), []
    page.on("request", lambda request: positions.append(request) if request.url.endswith("/position") else None)
    expect(page.get_by_text("2 new jobs")).to_be_visible()
    look(page, "new")
    tap(page, "Accept all")
    expect(page.locator(".news")).to_have_count(0)
    look(page, "next")
    page.locator("summary").first.tap()
    expect(page.get_by_text(MARKUP, exact=True)).to_be_visible()
    look(page, "markup")

    assert not positions, "a position was sent with no consent"
    with page.expect_response("**/phone/position") as sent:
        page.get_by_role("checkbox").check()
    assert sent.value.json()["is_taken"]
    tap(page, "On my way")
    passenger = phone(browser, firm.ask("/api/v1/bookings/R1/link", firm.key, {})["link"])
    expect(passenger.get_by_text(re.compile("0.6 km away"))).to_be_visible()
    look(passenger, "passenger")

    tap(page, "Arrived")
    tap(page, "No-show")
    tap(page, "Undo")
    expect(page.get_by_role("button", name="Picked up")).to_be_visible()
    page.wait_for_function("() => Object.values(localStorage).every(it => JSON.parse(it).waiting.length === 0)")
    page.evaluate("navigator.serviceWorker.ready.then(() => true)")

    before = len(firm.reports())
    firm.stop()
    tap(page, "Picked up")
    page.reload()
    expect(page.get_by_text(re.compile("No signal. 1 to send"))).to_be_visible()
    expect(page.get_by_role("button", name="Dropped off")).to_be_visible()
    look(page, "offline")
    page.wait_for_timeout(3000)
    firm.start(firm.url.removeprefix("http://"))
    expect(page.get_by_text(re.compile("No signal"))).to_have_count(0)
    [picked_up] = firm.reports()[before:]
    assert picked_up["outcome"]["fate"] == "done" and picked_up["operation"]["at"] < picked_up["received"], picked_up

    firm.ask("/api/v1/bookings/R2", firm.key, {}, "DELETE")
    dark = phone(browser, link, "dark")
    expect(dark.get_by_text("No longer yours: R2")).to_be_visible()
    look(dark, "dark")
    firm.run("access", "revoke", "D1")
    dark.reload()
    expect(dark.get_by_text("This link has ended")).to_be_visible()
    assert "Room 214" not in dark.evaluate("JSON.stringify(localStorage)")

    contractor = phone(browser, firm.run("access", "link", "--contractor", "Metro"))
    expect(contractor.get_by_text("1 new offer")).to_be_visible()
    look(contractor, "contractor")
    with contractor.expect_response("**/phone/reply"):
        tap(contractor, "Decline")
    assert "R3" in firm.run("history", "--by", "Metro")


def main() -> None:
    expect.set_options(timeout=30_000)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        firm = Firm(sys.argv[1], Path(folder))
        try:
            a_morning(playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET), firm)
        finally:
            firm.stop()
    print("The phone pages hold.")


if __name__ == "__main__":
    main()
