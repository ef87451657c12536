include "table";

def leastCost($run; $title):
  heading("Anytown \($title), feasible in five loading conditions (million dollars)"),
  (.[$run] | .seconds as $seconds | .designs[0]
    | row("pipes"; .costs.pipes | millions; "6.674"),
      row("tanks"; .costs.tanks // 0 | millions; "0.860"),
      row("pumps and energy"; (.costs.pumps // 0) + .costs.energy | millions; "6.140"),
      target("total"; .objectives.cost | millions; "13.673"; .feasible and .objectives.cost < 13.67e6),
      target("seconds, of 600"; $seconds; "-"; $seconds <= 600));

# Seven designs spread over our front stand beside the paper's seven.
def front($run):
  heading("Cost and fuzzy robustness (our memberships are assumed, so the degrees are not comparable)"),
  (.[$run].designs as $designs | ($designs | length) as $count
    | target("designs"; $count; 7; $count > 1),
      (["13.673 at 0.580", "13.741 at 0.617", "14.169 at 0.626", "14.590 at 0.631", "15.050 at 0.717", "15.350 at 0.718", "15.594 at 0.743"]
        | to_entries[] | $designs[.key * ($count - 1) / 6 | round] as $design
        | row("design " + $design.id; $design.objectives | "\(.cost | millions) at \(.fuzzy_robustness | fixed(3))"; .value)));

runs | report(
  leastCost("anytown"; "with tanks that cycle to within 1 ft"), front("anytown-fuzzy"),
  leastCost("anytown-paper"; "as in the paper"), front("anytown-paper-fuzzy"))
