"""Uses the page as a person does."""

import numpy as np

# Dash marks the page while any callback is under way, and a graph while it draws. One step hands on
# to the next within a frame, so the page is at rest once it has had no mark for several frames.
_AT_REST = """wait => {
    const isWorking = document.querySelector("._dash-loading-callback, .dash-graph--pending");
    wait.calm = document.body?.dataset.state === wait.state && !isWorking ? wait.calm + 1 : 0;
    return wait.calm >= wait.frames;
}"""
# The page writes each reply's link to the address bar up to 250 ms later; see assets/link.js.
_NOTE_LINKS = """addEventListener("DOMContentLoaded", () => {
    const lab = window.dash_clientside?.lab;
    const show = lab?.showLink;
    if (show) lab.showLink = (link) => show((window.newestLink = link));
})"""


def name_of(trace):
    """A model's curve goes by its id."""
    return trace.get("meta", {}).get("id", trace.get("name"))


class Lab:
    def __init__(self, page, address):
        self.page, self.address, self.problems = page, address, []
        page.set_default_timeout(60_000)
        page.add_init_script(_NOTE_LINKS)
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("console", lambda m: m.type == "error" and self.problems.append(m.text))
        local = (address, "blob:", "data:")
        page.on("request", lambda r: r.url.startswith(local) or self.problems.append(r.url))

    def forget(self):
        """Undo whatever a test may have done to the browser's tab, and leave it blank."""
        page = self.page
        page.set_default_timeout(60_000)
        page.mouse.up()
        page.goto("about:blank")
        page.mouse.move(0, 0)
        page.unroute_all()
        page.context.clear_permissions()
        page.emulate_media(color_scheme="light", reduced_motion="no-preference")
        browser = page.context.new_cdp_session(page)
        browser.send("Page.resetNavigationHistory")
        stored = {"origin": self.address.rstrip("/"), "storageTypes": "local_storage,indexeddb"}
        browser.send("Storage.clearDataForOrigin", stored)
        browser.detach()
        self.problems.clear()

    def open(self, fragment=""):
        if self.page.url != "about:blank":  # or a new fragment would not load the page again
            self.page.goto("about:blank")
        self.page.goto(self.address + fragment)
        self.settle()

    def settle(self, state="ready"):
        """Wait until the page is at rest in that state. A busy page polls, so it never rests."""
        is_reached = "state => document.body?.dataset.state === state"
        self.page.wait_for_function(is_reached, arg=state, polling=25)  # it may take minutes
        wait = {"state": state, "frames": 1 if state == "busy" else 4, "calm": 0}
        self.page.wait_for_function(_AT_REST, arg=wait)

    def link(self):
        """Gives the page's address, once it has caught up with the last reply."""
        is_written = "location.hash === `#${window.newestLink}` && location.href"
        return self.page.wait_for_function(is_written).json_value()

    def tab(self, label):
        self.page.get_by_role("tab", name=label, exact=True).click()
        self.settle()

    def press(self, label, state="ready"):
        self.page.get_by_role("button", name=label, exact=True).locator("visible=true").click()
        self.settle(state)

    def pick(self, control, label, state="ready"):
        frame = self.page.locator(f"[data-control={control}]")
        if "select" in frame.get_attribute("class"):
            self.page.click(f"#{control}")
            frame = self.page.locator(".dash-dropdown-content")
        frame.locator("label").filter(has=self.page.get_by_text(label, exact=True)).last.click()
        self.settle(state)

    def box(self, control):
        return self.page.locator(f"[data-control={control}]").locator("input[type=text], textarea")

    def type(self, control, text, state="ready"):
        self.box(control).fill(str(text))
        self.box(control).blur()
        self.settle(state)

    def value(self, control):
        return float(self.box(control).input_value())

    def hold(self, slider):
        """Press on a slider's thumb; gives a function that moves it by some pixels."""
        thumb = self.page.locator(f"#{slider} [role=slider]").bounding_box()
        x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        return lambda pixels: self.page.mouse.move(x + pixels, y, steps=8)

    def drag(self, slider, pixels, state="ready"):
        self.hold(slider)(pixels)
        self.page.mouse.up()
        self.settle(state)

    def click_plot(self, x, y):
        """Plotly clicks what it has hovered on, and forgets that when Dash resizes a new figure."""
        self.page.wait_for_timeout(600)
        self.page.mouse.move(x, y, steps=3)
        self.page.wait_for_timeout(200)
        with self.page.expect_response(lambda r: "clickData" in (r.request.post_data or "")):
            self.page.mouse.click(x, y)
        self.settle()

    def traces(self):
        return self.page.evaluate("document.querySelector('#panel .js-plotly-plot').data")

    def names(self):
        return [name_of(trace) for trace in self.traces()]

    def curve(self, name, axis="y"):
        return np.array(next(t[axis] for t in self.traces() if name_of(t) == name), float)

    def figure(self, name):
        cards = self.page.locator("#key-figures p").all_inner_texts()
        return dict(card.split("\n")[:2] for card in cards)[name]

    def fault(self, control):
        return self.page.locator(f"[data-control={control}] .fault").inner_text()

    def download(self, label):
        """Press a button, in the Export menu if need be; gives the saved file's name and path."""
        button = self.page.get_by_role("button", name=label, exact=True)
        if not button.count():
            self.page.click(".menu summary")
        with self.page.expect_download() as saving:
            button.click()
        return saving.value.suggested_filename, saving.value.path()
