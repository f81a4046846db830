"""Whether a class can read the drawing, and a lecturer can arrange it."""

from xml.etree import ElementTree

import pytest
from pages import TWELVE, title, values_of


def centre(page, node):
    box = page.locator(f".stages > .stage [data-node='{node}'] > circle:not(.ring)").bounding_box()
    return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


# What is wrong with the drawing at each of up to 16 steps, as the browser measures it.
FAULTS_OF_DRAWING = """() => {
  const all = (root, selector) => [...root.querySelectorAll(selector)];
  const faults = [], slider = document.querySelector("input[type=range]");
  const last = slider ? Number(slider.max) : 0;
  for (let step = last; step >= 0; step -= Math.ceil((last + 1) / 16)) {
    if (slider) Object.assign(slider, {value: step}).dispatchEvent(new Event("input"));
    for (const stage of all(document, ".stage")) {
      for (const edge of all(stage, ".tree")) {
        for (const node of all(stage, ".node")) {
          if (edge.dataset.edge.split("-").includes(node.dataset.node)) continue;
          const {e, f} = node.transform.baseVal[0].matrix, radius = node.children[2].r.baseVal.value;
          const {x, y, width, height} = edge.getBBox(), reach = radius + 10;
          if (e < x - reach || e > x + width + reach || f < y - reach || f > y + height + reach) continue;
          const angles = Array.from({length: 12}, (_, hour) => hour * Math.PI / 6);
          const rim = angles.flatMap(angle => [0, 0.4, 0.7, 1].map(out =>
            new DOMPoint(e + out * radius * Math.cos(angle), f + out * radius * Math.sin(angle))));
          if (rim.some(point => edge.isPointInStroke(point)))
            faults.push(`${step}: ${edge.dataset.edge} is under ${node.dataset.node}`);
        }
      }
      const labels = all(stage, ".weight rect, .message rect, .name")
        .map(each => [each, each.getBoundingClientRect()]);
      for (const weight of all(stage, ".weight text")) {
        const a = weight.getBoundingClientRect();
        for (const [other, b] of labels) {
          if (other.parentNode !== weight.parentNode &&
              Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 &&
              Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2)
            faults.push(`${step}: ${other.parentNode.textContent} hides ${weight.textContent}`);
        }
      }
    }
    for (const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT); texts.nextNode();) {
      const holder = texts.currentNode.parentElement;
      if (!holder.getClientRects().length) continue;
      const {a, b} = holder.getScreenCTM ? holder.getScreenCTM() : {a: 1, b: 0};
      const size = parseFloat(getComputedStyle(holder).fontSize) * Math.hypot(a, b);
      if (size < 13.95) faults.push(`${step}: ${holder.textContent} has ${size} pixels`);
    }
  }
  return faults;
}"""


@pytest.mark.parametrize(
    "run",
    [
        "--algo loglogn --input examples/graphs/twelve.csv",
        "--algo ghs --graph sparse --n 10",
        "--algo ghs --graph sparse --n 30",
        "--algo kutten-peleg --graph grid --n 16",
        "--algo logn --n 40",
        "--algo loglogn --graph tower --n 300",
        "compare --algo logn,loglogn,ghs --graph doubling --n 16",
    ],
)
def test_a_projector_shows_every_edge_weight_and_word(page, show, run):
    before = page.viewport_size
    page.set_viewport_size({"width": 1024, "height": 768})
    show(*run.split())
    faults = page.evaluate(FAULTS_OF_DRAWING)
    for tab in page.locator("header nav button").all()[1:]:
        tab.click()
        faults += page.evaluate(FAULTS_OF_DRAWING)
    page.set_viewport_size(before)
    assert faults == []


def test_a_file_places_its_nodes_and_an_edge_goes_round_one_in_its_way(page, show, tmp_path):
    places = 'a [pos="0,0"]; b [pos="1,0"]; c [pos="2,0"]; d [pos="2,1"];'
    (tmp_path / "g.dot").write_text(f"graph {{ {places} a -- c; c -- d; d -- b }}")
    show("--algo", "logn", "--input", tmp_path / "g.dot")
    a, b, c, d = (centre(page, node) for node in range(4))
    assert ((c - a) / (b - a), (d - a) / (b - a)) == pytest.approx((2, 2 - 1j), abs=0.01)
    assert page.evaluate(FAULTS_OF_DRAWING) == []


def test_a_wrong_edge_has_a_shape_of_its_own(page, show):
    show("--algo", "loglogn-unsafe", *TWELVE, status=1, at="#step=999")
    corners = {
        wrong: {path.count("L") for path in values_of(page, f".stage .tree{wrong}", "d")}
        for wrong in (".wrong", ":not(.wrong)")
    }
    assert corners[":not(.wrong)"] == {1} and min(corners[".wrong"]) > 5


def test_zooming_dragging_hiding_and_saving(page, show):
    show("--algo", "loglogn", *TWELVE, at="#step=11")
    span = abs(centre(page, 0) - centre(page, 3))
    page.get_by_label("Zoom in").click()
    assert abs(centre(page, 0) - centre(page, 3)) == pytest.approx(1.4 * span, abs=1)
    page.get_by_role("button", name="Fit").click()
    start = centre(page, 3)
    page.mouse.move(start.real, start.imag)
    page.mouse.down()
    page.mouse.move(start.real + 30, start.imag - 150, steps=3)
    page.mouse.up()
    assert centre(page, 3) == pytest.approx(start + 30 - 150j, abs=1)

    width = page.locator(".stage").bounding_box()["width"]
    page.get_by_text("View", exact=True).click()
    page.get_by_label("Side panel").uncheck()
    assert page.locator(".stage").bounding_box()["width"] > width + 300
    with page.expect_download() as download:
        page.get_by_text("Save this step as SVG").click()
    picture = ElementTree.parse(download.value.path())
    texts = [text.text for text in picture.iterfind(".//{*}text")]
    assert {str(node) for node in range(12)} < set(texts) and texts[-1].endswith(title(page))
    edges = [path for path in picture.iterfind(".//{*}path") if path.get("data-edge") == "0-1"]
    assert edges and all(path.get("stroke", "").startswith("rgb") for path in edges)
