# Reads runs of optimize, each closed by a "run" record, into {NAME: {designs, seconds}}.
def runs:
  reduce inputs as $record ({designs: []};
    if $record.type == "design" then .designs += [$record]
    elif $record.type == "run" then .runs[$record.name] = {designs, seconds: $record.seconds} | .designs = []
    else . end)
  | .runs;

def fixed($decimals):
  (fabs * pow(10; $decimals) | round | tostring | ("0" * ($decimals + 1 - length)) + .) as $digits
  | (if . < 0 then "-" else "" end) + $digits[:-$decimals] + "." + $digits[-$decimals:];
def millions: . / 1e6 | fixed(3);
def pad($width): tostring | " " * ($width - length) + .;

def row($name; $ours; $published): "  " + $name + " " * (44 - ($name | length)) + ($ours | pad(18)) + ($published | pad(18));
def heading($title): "", $title, row(""; "ours"; "published");
def target($name; $ours; $published; $met): row($name; $ours; $published) + if $met then "  met" else "  MISSED" end;

# Prints the lines, and fails if one of them misses its target.
def report(lines): [lines] | .[], (select(any(endswith("MISSED"))) | error("a target was missed"));
