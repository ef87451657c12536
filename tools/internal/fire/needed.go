package fire

import (
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/sheet"
)

var (
	nodeColumns   = []string{"node", "junction", "hydrant", "node_id", "junction_id", "id"}
	neededColumns = []string{
		"needed", "needed_flow", "needed_fire_flow", "required_flow", "required", "fire_flow", "flow",
	}
)

// ReadNeeded returns the hydrants of a sheet, in its order. One whose needed flow is empty or absent has zero.
func ReadNeeded(name string, net *inp.Network) (hydrants []Hydrant, err error) {
	table, err := sheet.ReadFile(name, sheet.Layout{
		IsHeader: func(row sheet.Row) bool { return row.Column(nodeColumns...) >= 0 },
		Expected: "node,needed",
		HasIDs:   true,
	})
	if err != nil {
		return nil, err
	}
	nodeColumn, flowColumn := table.Header.Column(nodeColumns...), table.Header.Column(neededColumns...)
	table.WarnOfIgnoredColumns()
	factor := 1.0
	if flowColumn >= 0 {
		var known bool
		if _, unit := sheet.Heading(table.Header.Cells[flowColumn]); unit != "" {
			if factor, known = flowPer(unit, net.Options.FlowUnits); !known {
				return nil, table.Errorf(table.Header,
					"unknown unit %q: flows take gpm, L/s, L/min, m3/h, or any unit of EPANET", unit)
			}
		}
	}
	nodes, lines := net.NodeIndex(), map[int]int{}
	for _, row := range table.Rows {
		var h Hydrant
		if h.Node, err = table.Element(row, nodeColumn, "node", nodes); err != nil {
			return nil, err
		}
		if flowColumn >= 0 && row.Cells[flowColumn] != "" {
			if h.Needed, err = table.Number(row, flowColumn); err != nil {
				return nil, err
			}
		}
		switch node := &net.Nodes[h.Node]; {
		case node.Kind != inp.Junction:
			return nil, table.Errorf(row, "%q is a %s, and a hydrant is at a junction", node.ID, node.Kind)
		case lines[h.Node] > 0:
			return nil, table.Errorf(row, "node %q is already on line %d", node.ID, lines[h.Node])
		case h.Needed < 0:
			return nil, table.Errorf(row, "the needed flow, %g, is negative", h.Needed)
		}
		h.Needed = incident.Rounded(h.Needed * factor)
		hydrants, lines[h.Node] = append(hydrants, h), row.Line
	}
	if hydrants == nil {
		return nil, table.Errorf(table.Header, "no rows follow the header")
	}
	return hydrants, nil
}

const gallon, cubicFoot, day = 3.785411784, 28.316846592, 86400.0 // litres, and seconds

// litresPerSecond holds EPANET's units of flow, and the usual ways to write them.
var litresPerSecond = map[string]float64{
	"GPM": gallon / 60, "USGPM": gallon / 60, "GAL/MIN": gallon / 60, "CFS": cubicFoot, "FT3/S": cubicFoot,
	"MGD": 1e6 * gallon / day, "IMGD": 4546090 / day, "AFD": 43560 * cubicFoot / day,
	"LPS": 1, "L/S": 1, "L/SEC": 1, "LPM": 1.0 / 60, "L/MIN": 1.0 / 60, "MLD": 1e6 / day, "ML/D": 1e6 / day,
	"CMH": 1 / 3.6, "M3/H": 1 / 3.6, "M3/HR": 1 / 3.6, "CMD": 1000 / day, "M3/D": 1000 / day, "CMS": 1000, "M3/S": 1000,
}

// flowPer returns the flow, in the unit of a network, of one of the named unit.
func flowPer(unit string, own inp.FlowUnits) (factor float64, known bool) {
	size, known := litresPerSecond[strings.NewReplacer(" ", "", "³", "3", "^", "").Replace(strings.ToUpper(unit))]
	return size / litresPerSecond[own.String()], known
}
