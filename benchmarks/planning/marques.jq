include "table";

def best($name): .["marques-" + $name].designs[0];
def seconds($name): .["marques-" + $name].seconds;
def violations: "\(.pressure_violation | fixed(2)), \(.demand_violation | fixed(2))";

def high($name; $cost; $pressure; $demand):
  seconds($name) as $seconds | best($name)
  | target("high robustness, \($seconds) s: cost"; .objectives.cost | millions; $cost | millions; .feasible and .objectives.cost <= $cost),
    target("  violations (m, L/s)"; violations; "\($pressure), \($demand)"; .pressure_violation <= $pressure and .demand_violation <= $demand);
def low($name; $cost; $published):
  best($name) | row("low robustness: cost"; .objectives.cost | millions; $cost), row("  violations (m, L/s)"; violations; $published);

def chapter4:
  heading("Chapter 4, for the peak (million euros)"),
  target("cost"; best("peak").objectives.cost | millions; "9.890"; best("peak").objectives.cost <= 9.89e6),
  target("seconds, of 45"; seconds("peak"); "-"; seconds("peak") <= 45),
  heading("Chapter 4, seven scenarios by pipes alone"),
  (best("scenarios") | row("high robustness: cost"; .objectives.cost | millions; "11.975") + if .objectives.cost > 11.975e6 then "  not reached" else "" end,
    row("  violations (m, L/s)"; violations; "1.87, 1.62")),
  row("relaxed at every node: cost"; best("relaxed").objectives.cost | millions; "-"),
  low("scenarios-low"; "10.557"; "218.64, 341.71"),
  heading("The same, if a fire's 200 L/s includes the node's own demand"),
  high("whole-fire"; 11.975e6; 1.87; 1.62),
  heading("Chapter 4, with the pumping station"),
  high("station"; 11.397e6; 0.25; 0.36), row("  of which the station"; best("station").costs.pumps | millions; "0.975"),
  low("station-low"; "10.997"; "230.53, 363.48"),
  heading("Chapter 4 with 30 years of maintenance, at assumed rates"),
  row("by pipes alone"; best("scenarios-kept").objectives.cost | millions; "-"),
  row("with the station"; best("station-kept").objectives.cost | millions; "-");

def chapter5:
  heading("Chapter 5, on chapter 7's network, so not comparable (millions)"),
  (best("regret") | row("expected cost"; .objectives.cost | millions; "5.443"),
    row("first stage"; .flexibility.now | millions; "4.288"),
    row("regret term"; .objectives.penalty | millions; "-"),
    row("scenario 1 with foresight"; .scenarios[0].optimum | millions; "5.571"),
    target("expected cost with foresight"; .flexibility.foresight | millions; "-"; all(.scenarios[]; .optimum <= .cost)),
    row("value of flexibility"; .flexibility.value | millions; "0.070 in 30 years"));

def firstStage($published):
  .stages[0].costs as $costs
  | (["pipes", "tanks", "pumps", "energy", "carbon"] | to_entries[] | row("first 20 years: " + .value; $costs[.value] // 0 | millions; $published[.key])),
    row("expected cost over 60 years"; .objectives.cost | millions; "-"),
    row("expected emissions (1000 t)"; .carbon / 1000 | fixed(1); "-");

def chapter6:
  heading("Chapter 6, carbon at $5 a tonne (million dollars; our tree and areas are assumed)"),
  (best("carbon") | firstStage(["8.931", "1.651", "3.119", "12.126", "1.073"]), row("scenario 1"; .scenarios[0].cost | millions; "46.975")),
  heading("The same, if the tanks give nothing at the peak"),
  (best("no-reserve") | firstStage(["8.931", "1.651", "3.119", "12.126", "1.073"]), row("scenario 1"; .scenarios[0].cost | millions; "46.975")),
  heading("Chapter 6, carbon without a price"),
  (best("no-carbon") | firstStage(["8.010", "1.324", "3.119", "13.394", "0.000"]));

def point: "\(.objectives.cost | millions) at \(.objectives.pressure_violation | fixed(1)) m";
def chapter7:
  heading("Chapter 7, the front (million dollars; our probabilities are assumed)"),
  (.["marques-front"].designs | target("designs"; length; 10; length > 1),
    row("cheapest"; first | point; "5.392 at 92 m"), row("least violation"; last | point; "5.945 at 23 m"),
    row("scenario 1 of the cheapest"; first.scenarios[0].cost | millions; "7.068"),
    row("its expected cost of carbon"; first.costs.carbon | millions; "0.146")),
  row("cheapest, if the station may stand idle"; best("idle") | point; "-"),
  (best("double") | row("cheapest, if it delivers twice as much"; point; "5.392 at 92 m"),
    row("  its scenario 1"; .scenarios[0].cost | millions; "7.068"), row("  its carbon"; .costs.carbon | millions; "0.146"));

runs | report(chapter4, chapter5, chapter6, chapter7)
