package limits

import (
	"fmt"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/sheet"
)

var (
	nodeColumns  = []string{"node", "junction", "node_id", "junction_id", "id"}
	boundColumns = [...]string{"min_pressure", "max_pressure", "min_head", "min_robustness", "exempt"}
)

// pressureUnits are the units that a header may give. Heads take metres and feet only.
var pressureUnits = map[string]inp.PressureUnits{
	"m": inp.Meters, "meters": inp.Meters, "metres": inp.Meters, "mh2o": inp.Meters, "mwc": inp.Meters,
	"ft": inp.Feet, "feet": inp.Feet, "psi": inp.PSI, "kpa": inp.KPA, "bar": inp.Bar,
}

// answers are the ways to say whether a node is exempt.
var answers = map[string]bool{
	"yes": true, "y": true, "true": true, "1": true, "x": true,
	"no": false, "n": false, "false": false, "0": false, "": false,
}

// boundColumn finds a column by its name, or by that with "minimum" or "maximum" spelt out.
func boundColumn(header sheet.Row, name string) int {
	return header.Column(name, name[:3]+"imum"+name[3:])
}

func parseSheet(name string, data []byte) (map[string]Bounds, error) {
	table, err := sheet.Read(name, data, sheet.Layout{
		IsHeader: func(row sheet.Row) bool { return row.Column(nodeColumns...) >= 0 && len(row.Cells) > 1 },
		Expected: "node and any of min_pressure, max_pressure, min_head, min_robustness, exempt",
		HasIDs:   true,
	})
	if err != nil {
		return nil, err
	}
	columns, units, err := readHeader(table)
	if err != nil {
		return nil, err
	}
	idColumn, nodes := table.Header.Column(nodeColumns...), map[string]Bounds{}
	for _, row := range table.Rows {
		id, bounds := row.Cells[idColumn], units
		if id == "" {
			return nil, table.Errorf(row, "the node's ID is missing")
		}
		if earlier, repeated := nodes[id]; repeated {
			return nil, table.Errorf(row, "node %q already has limits, at %s", id, earlier.origin)
		}
		for k, value := range []**float64{
			&bounds.MinPressure, &bounds.MaxPressure, &bounds.MinHead, &bounds.MinRobustness,
		} {
			if columns[k] < 0 || row.Cells[columns[k]] == "" {
				continue
			}
			x, err := table.Number(row, columns[k])
			if err != nil {
				return nil, err
			}
			*value = &x
		}
		if column := columns[len(columns)-1]; column >= 0 {
			var known bool
			if bounds.Exempt, known = answers[strings.ToLower(row.Cells[column])]; !known {
				return nil, table.Errorf(row, "exempt is %q: write yes or no", row.Cells[column])
			}
		}
		bounds.origin = fmt.Sprintf("%s:%d", name, row.Line)
		nodes[id] = bounds
	}
	table.WarnOfIgnoredColumns()
	if len(nodes) == 0 {
		return nil, table.Errorf(table.Header, "no rows follow the header")
	}
	return nodes, nil
}

// readHeader finds each of boundColumns, or -1, and the units. A column that
// looks like a misspelt limit is an error, since ignoring it would lift the limit.
func readHeader(table *sheet.Sheet) (columns [len(boundColumns)]int, units Bounds, err error) {
	header := table.Header
	for k, name := range boundColumns {
		columns[k] = boundColumn(header, name)
	}
	for column, cell := range header.Cells {
		if name, _ := sheet.Heading(cell); !slices.Contains(columns[:], column) &&
			(strings.HasPrefix(name, "min") || strings.HasPrefix(name, "max") ||
				suggest.Closest(name, boundColumns[:]) != "") {
			return columns, units, table.Errorf(header, "column %q is repeated or unknown%s: the limits are %s",
				cell, suggest.Hint(name, boundColumns[:]), strings.Join(boundColumns[:], ", "))
		}
	}
	if slices.Max(columns[:]) < 0 {
		return columns, units, table.Errorf(header, "no column holds a limit: expected any of %s",
			strings.Join(boundColumns[:], ", "))
	}
	var given [3]string
	for k, column := range columns[:len(given)] {
		if column < 0 {
			continue
		}
		_, unit := sheet.Heading(header.Cells[column])
		given[k] = strings.ToLower(unit)
		known, found := pressureUnits[given[k]]
		if unit != "" && (!found || boundColumns[k] == "min_head" && known != inp.Meters && known != inp.Feet) {
			return columns, units, table.Errorf(header, "column %q: unknown unit; pressures take m, "+
				"ft, psi, kPa or bar, and heads m or ft", header.Cells[column])
		}
	}
	if columns[0] >= 0 && columns[1] >= 0 && pressureUnits[given[0]] != pressureUnits[given[1]] {
		return columns, units, table.Errorf(header, "give min_pressure and max_pressure the same unit")
	}
	return columns, Bounds{PressureUnit: max(given[0], given[1]), HeadUnit: given[2]}, nil
}
