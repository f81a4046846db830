"""Clicks through the pages of `--html` in headless Chromium. One browser serves every test."""

import csv
import json
import re
import shutil
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright

TWELVE = ("--input", "examples/graphs/twelve.csv")
HOSTILE = "</script><img src=x onerror=alert(1)>"
PAGE_LIMIT = 5_000_000
# Only a failing test waits this long, so it can suit a very busy machine.
PATIENCE_MS = 6_000


@pytest.fixture(scope="module")
def tab():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert chromium, "these tests need Chromium; scripts/test installs it"
    with sync_playwright() as playwright:
        # Without a graphics card, Chromium's stand-in for one costs more than the tests do.
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-gpu", "--disable-software-rasterizer"]
        )
        context = browser.new_context(
            viewport={"width": 1280, "height": 720},
            offline=True,
            reduced_motion="reduce",
            permissions=["clipboard-read", "clipboard-write"],
        )
        context.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        yield context.new_page()
        browser.close()


@pytest.fixture
def page(tab):
    """The tab, which must see no error, no dialog and no request for anything but a page."""
    faults = []

    def on_dialog(dialog):
        faults.append(dialog.message)
        dialog.dismiss()

    listeners = {
        "pageerror": lambda error: faults.append(error.stack),
        "console": lambda message: faults.append(message.text),
        "dialog": on_dialog,
        "request": lambda request: request.is_navigation_request() or faults.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []


@pytest.fixture
def show(congestsim, page, tmp_path):
    """Runs the program with --html, opens the page, and returns the file."""
    files = (tmp_path / f"{number}.html" for number in range(100))

    def run_and_open(*arguments, status=0, at=""):
        path = next(files)
        congestsim(*arguments, "--html", path, status=status)
        assert path.stat().st_size < PAGE_LIMIT
        page.goto(path.as_uri() + at)
        return path

    return run_and_open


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


def test_buttons_keys_and_slider_move_through_the_run(page, show):
    show("--algo", "loglogn", *TWELVE)
    page.get_by_label("Next step").click()
    assert (step(page), title(page)) == (1, "Step 3: report to v0")
    expect(page.locator(".sentence")).to_have_text("Each guardian sends its edge to v0.")
    page.get_by_label("Previous step").click()
    assert step(page) == 0
    for key, wanted in [("ArrowLeft", 0), ("ArrowRight", 1), ("PageDown", 2), ("PageUp", 1)]:
        page.keyboard.press(key)
        assert step(page) == wanted, key
    page.keyboard.press("Shift+ArrowRight")
    expect(page.locator(".when")).to_have_text("Phase 2, round 4")
    page.get_by_label("Step", exact=True).fill("3")
    assert title(page) == "Edge merged: 6-7 (weight 2)"
    page.keyboard.press("ArrowRight")
    assert step(page) == 4
    page.keyboard.press("End")
    expect(page.locator(".sentence")).to_contain_text("weight 95")
    page.keyboard.press("Home")
    assert step(page) == 0


def test_playing_moves_messages_along_their_links_until_paused(page, show):
    show("--algo", "logn", *TWELVE)
    page.emulate_media(reduced_motion="no-preference")
    start, rest = page.evaluate(
        """async () => {
          dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}));
          const place = () => document.querySelector("[data-link='0>1']").getAttribute("transform");
          const start = place();
          while (place() === start) await new Promise(requestAnimationFrame);
          return [start, place()];
        }"""
    )
    page.emulate_media(reduced_motion="reduce")
    goal = page.locator("[data-node='1']").get_attribute("transform")
    start, rest, goal = (complex(*map(float, re.findall(r"[-\d.]+", at)[:2])) for at in (start, rest, goal))
    assert abs(goal - rest) < abs(goal - start)

    page.get_by_label("Play").click()
    page.get_by_label("Pause").click()
    page.get_by_label("Speed").select_option("16")
    page.get_by_label("Play").focus()
    page.keyboard.press("Space")
    expect(page.locator(".narration h2")).to_have_text("Verified")
    expect(page.get_by_label("Play")).to_be_visible()


def test_a_link_leads_to_the_same_step(page, show):
    path = show("--algo", "loglogn", *TWELVE)
    jump_to(page, "Cheap_Out")
    page.get_by_text("Copy link").click()
    expect(page.get_by_text("Copied")).to_be_visible()
    link = page.evaluate("navigator.clipboard.readText()")
    assert link == f"{path.as_uri()}#step={step(page)}"
    page.goto("about:blank")
    page.goto(link)
    assert title(page) == "Cheap_Out at node 0"
    page.goto(path.as_uri() + "#step=99999")
    expect(page.locator(".narration h2")).to_have_text("Verified")
    page.goto(path.as_uri() + "#step=x&run=7")
    expect(page.locator(".when")).to_have_text("Before the run")


def test_the_drawing_shows_clusters_tree_edges_and_roles(page, show):
    show("--algo", "loglogn", *TWELVE)
    jump_to(page, "End of phase 1")
    assert set(values_of(page, ".stage .tree", "data-edge")) == {f"{a}-{a + 1}" for a in range(0, 12, 2)}
    fills = values_of(page, ".node > circle:not(.ring)", "fill")
    assert fills[0::2] == fills[1::2] and len(set(fills)) == 6
    jump_to(page, "Phase 3, round 11")
    assert (holders(page, "v0"), holders(page, "leader"), holders(page, "guardian")) == ([0], [0, 2], [9, 11])


def test_clusters_share_a_colour_only_when_colours_run_out(page, show):
    show("--algo", "kutten-peleg", "--graph", "grid", "--n", 36)
    jump_to(page, "Elect")
    assert len(set(values_of(page, ".node > circle:not(.ring)", "fill"))) == tally(page)[0] > 1


@pytest.mark.parametrize("size", [(1024, 768), (1920, 1080)])
def test_nothing_is_cut_off_on_a_projector(page, show, size):
    before = page.viewport_size
    page.set_viewport_size({"width": size[0], "height": size[1]})
    clipped = """() => [...document.querySelectorAll("body, .key, .narration, .card")]
      .filter(box => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 1)
      .map(box => box.textContent.slice(0, 40))"""
    show("--algo", "loglogn-unsafe", *TWELVE, status=1)
    found = page.evaluate(clipped)
    show("--algo", "loglogn", "--n", 1000)
    found += page.evaluate(clipped)
    page.set_viewport_size(before)
    assert found == []


def test_a_message_shows_its_fields_and_a_node_its_state(page, show):
    show("--algo", "loglogn", *TWELVE, at="#step=1")
    page.locator("[data-link='7>0']").click()
    expect(page.locator(".inspector h3")).to_contain_text("Candidate from 7 to 0")
    expect(page.locator(".size")).to_have_text("18 of 47 bits")
    cells = "type tag|Candidate|3|edge.low|6|4|edge.high|7|4|edge.weight|2|7"
    assert page.locator(".inspector td").all_inner_texts() == cells.split("|")
    page.locator("[data-node='3']").click()
    expect(page.locator(".inspector")).to_contain_text("2-3 (weight 5)")
    page.keyboard.press("Escape")
    expect(page.locator(".hint")).to_be_visible()


def test_const_frags_goes_edge_by_edge(page, show):
    show("--algo", "loglogn", *TWELVE)
    jump_to(page, "held back as unsafe")
    assert title(page) == "Edge held back as unsafe: 3-7 (weight 27)"
    expect(page.locator(".stages > .stage .finished")).to_have_count(2)
    page.keyboard.press("ArrowRight")
    assert title(page) == "Edge dropped as a cycle: 5-9 (weight 31)"
    expect(page.locator(".stages > .stage .marked.inner.current")).to_have_count(1)
    page.locator(".inspection tbody tr").first.click()
    assert title(page) == "Edge merged: 3-5 (weight 7)"
    expect(page.locator(".halos .finished")).to_have_count(0)


def test_every_algorithm_plays_to_the_figures_of_its_report(congestsim, page, show):
    graph = ("--graph", "sparse", "--n", 7, "--bandwidth", "unlimited")
    reports = congestsim.json("compare", *graph)
    path = show("compare", *graph)
    assert len(reports) >= 4
    for number, report in enumerate(reports, 1):
        page.goto(f"{path.as_uri()}#run={number}&step=99999")
        expect(page.locator("h1")).to_have_text(report["algorithm"])
        assert tally(page)[-2:] == [report["messages"], report["bits"]]
        assert len(set(values_of(page, ".stage .tree", "data-edge"))) == 6


def test_an_asynchronous_run_has_a_space_time_diagram(page, show):
    show("--algo", "ghs", "--graph", "ring", "--n", 8)
    jump_to(page, "puts the message off")
    name = re.search(r"receives (\w+)", title(page))[1]
    expect(page.locator(".stage .message.put-off text")).to_have_text(name)
    jump_to(page, "which it had put off")
    page.locator(".arrow.current:has(.put-off)").first.dispatch_event("click")
    expect(page.locator(".inspector")).to_contain_text("is put off until")
    jump_to(page, "It is now at level 2")
    assert set(values_of(page, ".spell", "data-level")) >= {"1", "2"}


def test_a_failed_run_opens_where_it_goes_wrong(page, show):
    show("--algo", "loglogn-unsafe", *TWELVE, status=1)
    assert title(page) == "Edge merged: 3-7 (weight 27)"
    expect(page.locator(".failing")).to_contain_text("heaviest edge of the cycle through 3, 0, 1 and 7")
    assert page.locator(".weight.missed").all_text_contents() == ["23"]

    show("--algo", "naive", *TWELVE, status=3)
    expect(page.locator(".failing")).to_contain_text("over the budget of 47 bits")
    page.locator(".message.over[data-link='0>3']").click()
    expect(page.locator(".size")).to_have_text("126 of 47 bits: over the budget")


def test_a_failure_from_explore_opens_at_its_step(congestsim, page, show):
    search = ("explore", "--algo", "ghs", "--links", "reorder", "--n", 6)
    found = congestsim.json(*search, status=1)["counterexample"]
    show(*search, status=1)
    assert found["kind"] == "stall"
    expect(page.locator(".failing")).to_contain_text(found["failure"].splitlines()[0])
    expect(page.locator(".failing")).to_contain_text("The first message to overtake")
    page.keyboard.press("ArrowLeft")
    expect(page.locator(".when")).to_have_text(f"Time {found['time']}")
    page.locator(".marks .overtake").first.click()
    expect(page.locator(".narration")).to_contain_text("It has overtaken")


def test_a_large_run_shows_aggregates(congestsim, page, tmp_path):
    path = tmp_path / "large.html"
    report = congestsim.json("--algo", "loglogn", "--n", 4096, "--html", path)
    assert path.stat().st_size < PAGE_LIMIT
    page.goto(path.as_uri())
    expect(page.locator(".tally")).to_contain_text(f"{report['bits']:,}")
    growth = page.locator(".card", has_text="Cluster growth")
    smallest = [f"{phase['smallest_cluster']:,}" for phase in report["phases"]]
    assert growth.locator(".value").all_text_contents()[: len(smallest)] == smallest
    expect(growth.locator(".curve")).to_have_count(2)
    expect(growth).to_contain_text("b(b+1)")
    bars = page.locator(".card", has_text="Bits per round").locator("rect title").all_text_contents()
    assert len(bars) == report["rounds"]
    assert sum(int(re.sub(r"\D", "", bar)) for bar in bars) == report["bits"]
    page.get_by_label("Message type").select_option("Candidate")
    page.locator(".heat image").hover(position={"x": 40, "y": 1})
    expect(page.locator(".readout")).to_have_text(re.compile(r"From ids 0 to 63 to ids \d+ to \d+: 0 bits"))


def test_compare_sets_runs_side_by_side(congestsim, page, show):
    runs = ("compare", "--algo", "logn,loglogn,ghs", *TWELVE)
    show(*runs)
    reports = [{**report, "phases": len(report["phases"])} for report in congestsim.json(*runs)[:2]]
    columns = ("rounds", "phases", "messages", "bits", "max_link_bits")
    figures = [f"{report[column]:,}" for report in reports for column in columns]
    assert page.locator(".lead .meter").all_inner_texts()[:10] == figures
    page.get_by_role("button", name="Watch by round").click()
    page.get_by_label("Step", exact=True).fill("6")
    expect(page.locator(".caption").nth(0)).to_contain_text("Verified")
    expect(page.locator(".caption").nth(1)).to_contain_text("Phase 2, round 6")
    page.get_by_label("Algorithm").select_option(label="ghs")
    expect(page.locator(".space-time")).to_be_visible()


@pytest.mark.parametrize("algorithm", ["loglogn", "ghs"])
def test_hostile_labels_show_as_text(page, show, tmp_path, algorithm):
    others = ["<!--<script>", "\"'><svg onload=alert(2)>\u2028\\", "__proto__"]
    with open(tmp_path / "hostile.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("source", "target", "weight"), *((HOSTILE, x, len(x)) for x in others)])
    show("--algo", algorithm, "--input", tmp_path / "hostile.csv")
    assert page.locator(".node > title").all_text_contents() == [HOSTILE, *others]
    step_to(page, HOSTILE)
    page.locator("[data-node='0']").click()
    assert page.locator(".inspector h3 span").inner_text() == f"Node {HOSTILE}"
    step_to(page, "After the run")
    assert page.locator("img, [onerror], [onload]").count() == 0


def test_the_page_works_in_a_frame_with_no_address(congestsim, page):
    source = congestsim("--algo", "logn", *TWELVE, "--html", "-").stdout
    page.goto("about:blank")
    page.set_content('<iframe sandbox="allow-scripts" width="900" height="600"></iframe>')
    page.locator("iframe").evaluate("(frame, source) => { frame.srcdoc = source; }", source)
    frame = page.frame_locator("iframe")
    frame.get_by_label("Next step").click()
    expect(frame.locator(".when")).to_have_text("Phase 1, round 1")
    expect(frame.get_by_text("Copy link")).to_have_count(0)


@pytest.mark.parametrize("algorithm", ["loglogn", "ghs"])
@pytest.mark.parametrize("edges", ["0,1,-0.5", "0,1,9007199254740993\n1,2,1\n3,4,2\n1,5,3\n1,6,3"])
def test_odd_graphs_play_from_end_to_end(page, show, tmp_path, algorithm, edges):
    (tmp_path / "odd.csv").write_text(f"source,target,weight\n{edges}\n")
    show("--algo", algorithm, "--input", tmp_path / "odd.csv")
    step_to(page, "After the run")
    assert edges.split("\n")[0].split(",")[2][:8] in page.locator(".stage").text_content()
    page.get_by_role("button", name="Overview").click()
    expect(page.locator(".heat")).to_be_visible()


def test_a_long_run_keeps_its_start(page, show):
    show("--algo", "ghs", "--n", 128, at="#step=99999")
    assert title(page) == "The rest is too long to show step by step"
    assert step(page) > 1000
    expect(page.locator(".sentence")).to_contain_text("is the minimum")


def lit(page):
    return page.locator(".code .lit").all_text_contents()


def test_cheap_out_shows_each_list_its_cut_and_every_chosen_edge(page, show):
    show("--algo", "loglogn", *TWELVE)
    jump_to(page, "Cheap_Out at node 0")
    rows = [" ".join(row.split()) for row in page.locator(".list tbody tr").all_inner_texts()]
    assert rows == ["1-7 11 1", "0-10 14 0", "cut after 2 edges", "0-3 23", "0-8 35", "0-5 47"]
    assert holders(page, "guardian") == [0, 1]
    assert "cut the list after |F| edges" in lit(page)
    page.get_by_label("Step", exact=True).fill(str(step(page) + 6))
    assert title(page) == "Step 2: Cheap_Out"
    chosen = {"1-7", "0-10", "3-5", "2-9", "5-9", "3-7", "7-10"}
    assert set(values_of(page, ".stage .marked", "data-edge")) == chosen
    assert holders(page, "guardian") == list(range(12))


def test_const_frags_names_used_up_clusters_and_draws_the_logical_graph(page, show):
    show("--algo", "loglogn", *TWELVE)
    jump_to(page, "Edge merged: 0-10")
    expect(page.locator(".narration")).to_contain_text("the cluster of 0 and 1 has used up its edges")
    assert sorted(map(int, page.locator(".logical .node > title").all_text_contents())) == [0, 2, 4, 6, 8, 10]
    assert page.locator(".logical .node:has([data-role='used-up']) > title").all_text_contents() == ["0"]
    assert sorted(map(int, page.locator(".logical .weight").all_text_contents())) == [
        7,
        11,
        14,
        19,
        27,
        31,
        33,
    ]
    jump_to(page, "held back")
    assert "between two finished ones: hold it back" in lit(page)
    assert "otherwise merge the two" not in lit(page)


def test_ghs_shows_its_rules_parents_and_rejected_edges(page, show):
    show("--algo", "ghs", "--graph", "sparse", "--n", 10)
    jump_to(page, "the sender's level is above its own")
    assert lit(page) == ["on Test(L, F):", "if L > my level, put it off"]
    page.keyboard.press("End")
    tree = set(values_of(page, ".stage .tree", "data-edge"))
    arrows, rejections = (
        ["-".join(sorted(each.split(">"))) for each in values_of(page, f"[{name}]", name)]
        for name in ("data-arrow", "data-rejects")
    )
    # The two ends of the core edge are each other's parent.
    assert (len(arrows), set(arrows)) == (10, tree)
    assert len(set(rejections) - tree) * 2 == len(rejections) == 2 * (20 - 9)


def test_kutten_peleg_shows_a_tree_of_shortest_paths(page, show):
    show("--algo", "kutten-peleg", "--graph", "grid", "--n", 16)
    jump_to(page, "Downcast")
    parents = dict(map(int, each.split(">")) for each in values_of(page, "[data-arrow]", "data-arrow"))
    (root,) = holders(page, "root")
    hops = [abs(node // 4 - root // 4) + abs(node % 4 - root % 4) for node in range(16)]
    assert set(parents) == set(range(16)) - {root}
    assert all(hops[parent] == hops[node] - 1 for node, parent in parents.items())


def test_a_race_runs_by_phase_and_its_charts_share_their_axes(page, show):
    show("compare", "--algo", "logn,loglogn", "--graph", "doubling", "--n", 16)
    expect(page.locator(".rivalry")).to_contain_text("fewer rounds from n = 1,024")
    charts = [card.locator(".chart").first for card in page.locator(".cards:not(.lead) > .card").all()]
    first, second = (chart.locator("text").all_text_contents() for chart in charts)
    assert first == second and "round" in first
    page.get_by_role("button", name="Watch by phase").click()
    page.get_by_label("Step", exact=True).fill("2")
    expect(page.locator(".caption").nth(0)).to_contain_text("2 phases, 3 rounds4 clusters")
    expect(page.locator(".caption").nth(1)).to_contain_text("2 phases, 8 rounds2 clusters")


def centre(page, node):
    box = page.locator(f".stages > .stage [data-node='{node}'] > circle:not(.ring)").bounding_box()
    return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


# What is wrong with the drawing at each of up to 40 steps, as the browser measures it.
FAULTS_OF_DRAWING = """() => {
  const all = (root, selector) => [...root.querySelectorAll(selector)];
  const faults = [], slider = document.querySelector("input[type=range]"), last = slider ? Number(slider.max) : 0;
  for (let step = last; step >= 0; step -= Math.ceil((last + 1) / 40)) {
    if (slider) Object.assign(slider, {value: step}).dispatchEvent(new Event("input"));
    for (const stage of all(document, ".stage")) {
      for (const edge of all(stage, ".tree")) {
        for (const node of all(stage, ".node")) {
          if (edge.dataset.edge.split("-").includes(node.dataset.node)) continue;
          const {e, f} = node.transform.baseVal[0].matrix, radius = node.children[2].r.baseVal.value;
          const rim = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11].flatMap(turn => [0, 0.4, 0.7, 1].map(out =>
            new DOMPoint(e + out * radius * Math.cos(turn / 1.91), f + out * radius * Math.sin(turn / 1.91))));
          if (rim.some(point => edge.isPointInStroke(point)))
            faults.push(`${step}: ${edge.dataset.edge} is under ${node.dataset.node}`);
        }
      }
      const labels = all(stage, ".weight rect, .message rect, .name").map(each => [each, each.getBoundingClientRect()]);
      for (const weight of all(stage, ".weight text")) {
        const a = weight.getBoundingClientRect();
        for (const [other, b] of labels) {
          if (other.parentNode !== weight.parentNode && Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 &&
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
