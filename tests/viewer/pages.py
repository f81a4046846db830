"""Reads a page of `--html`, and moves through its steps."""

import json

TWELVE = ("--input", "examples/graphs/twelve.csv")
PAGE_LIMIT = 5_000_000


def title(page):
    return page.locator(".narration h2").inner_text()


def step(page):
    return int(page.get_by_label("Step", exact=True).input_value())


def tally(page):
    return [int(text.replace(",", "")) for text in page.locator("aside .tile b").all_inner_texts()]


def values_of(page, selector, attribute):
    return page.locator(selector).evaluate_all(f"all => all.map(each => each.getAttribute('{attribute}'))")


def holders(page, role):
    return [int(node) for node in values_of(page, f".node:has([data-role='{role}'])", "data-node")]


def step_to(page, text):
    """Presses the right arrow until the narration holds the text. This stays in the page, for speed."""
    found = page.evaluate(
        """text => {
          const slider = document.querySelector("input[type=range]");
          for (let left = Number(slider.max); left > 0; left--) {
            dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}));
            if (document.querySelector(".narration").textContent.includes(text)) return true;
          }
          return false;
        }""",
        text,
    )
    assert found, f"no later step says {text!r}"


def jump_to(page, text):
    """Drags the slider to the next step that says the text, without drawing those between."""
    steps = json.loads(page.locator("#data").text_content())["stories"][0]["steps"]
    said = [" ".join([each["heading"], each["title"], *each["details"]]) for each in steps]
    wanted = next(index for index in range(step(page) + 1, len(said)) if text in said[index])
    page.get_by_label("Step", exact=True).fill(str(wanted))
