"""What the viewer shows of each algorithm's ideas."""

from pages import TWELVE, holders, jump_to, step, title, values_of
from playwright.sync_api import expect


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
    weights = page.locator(".logical .weight").all_text_contents()
    assert sorted(map(int, weights)) == [7, 11, 14, 19, 27, 31, 33]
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
