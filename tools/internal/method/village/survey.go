package village

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/method/village/neatwork"
	"pipewright/tools/internal/sheet"
)

// surveyColumns are the positions of the columns of a survey, or -1.
type surveyColumns struct{ node, upstream, elevation, length, faucets, x, y int }

func findSurveyColumns(header sheet.Row) surveyColumns {
	return surveyColumns{
		node:      header.Column("node", "to", "point", "station", "id", "name"),
		upstream:  header.Column("upstream", "from", "parent", "previous"),
		elevation: header.Column("elevation", "elev", "height", "altitude", "level"),
		length:    header.Column("length", "distance"),
		faucets:   header.Column("faucets", "taps", "faucet", "tap"),
		x:         header.Column("x", "easting"),
		y:         header.Column("y", "northing"),
	}
}

// surveyReader reads a village as a field team lists it: a row for each node, with the pipe that feeds it.
type surveyReader struct {
	*sheet.Sheet
	columns surveyColumns
	rows    map[string]sheet.Row // by node
	village neatwork.Topology
}

// readSurveySheet returns the village of a CSV file, in litres per second and metres.
func readSurveySheet(path string, data []byte) (*neatwork.Topology, error) {
	table, err := sheet.Read(path, data, sheet.Layout{
		Expected: "node,upstream,elevation,length,faucets", HasIDs: true,
		IsHeader: func(row sheet.Row) bool {
			c := findSurveyColumns(row)
			return min(c.node, c.upstream, c.elevation, c.length, c.faucets) >= 0
		},
	})
	if err != nil {
		return nil, err
	}
	r := surveyReader{table, findSurveyColumns(table.Header), map[string]sheet.Row{}, neatwork.NewTopology()}
	table.WarnOfIgnoredColumns()
	for _, step := range []func(sheet.Row) error{r.addNode, r.addPipe} {
		for _, row := range table.Rows {
			if err := step(row); err != nil {
				return nil, err
			}
		}
	}
	net := r.village.Network
	slices.SortStableFunc(net.Nodes, func(a, b inp.Node) int { return int(a.Kind) - int(b.Kind) })
	switch {
	case net.Junctions() == len(net.Nodes):
		return nil, fmt.Errorf("%s: no source: leave the upstream node of the spring or tank empty", path)
	case len(r.village.Taps) == 0:
		return nil, fmt.Errorf("%s: no node has a faucet", path)
	}
	return &r.village, nil
}

// metres reads a length in the unit that its heading gives, which is metres unless stated.
func (r *surveyReader) metres(row sheet.Row, column int) (float64, error) {
	_, unit := sheet.Heading(r.Header.Cells[column])
	factor, known := map[string]float64{"": 1, "m": 1, "km": 1000, "ft": 0.3048, "feet": 0.3048}[strings.ToLower(unit)]
	if !known {
		return 0, r.Errorf(r.Header, "unknown unit %q: give m, km or ft", unit)
	}
	value, err := r.Number(row, column)
	return factor * value, err
}

func (r *surveyReader) addNode(row sheet.Row) (err error) {
	c := r.columns
	node := inp.Node{ID: row.Cells[c.node]}
	if earlier, twice := r.rows[node.ID]; twice {
		return r.Errorf(row, "node %s is on line %d already, and a village is a tree", node.ID, earlier.Line)
	}
	if err := neatwork.CheckName(node.ID); err != nil {
		return r.Errorf(row, "%w", err)
	}
	r.rows[node.ID] = row
	if node.Elevation, err = r.metres(row, c.elevation); err != nil {
		return err
	}
	if node.Position, err = r.position(row); err != nil {
		return err
	}
	faucets := 0.0
	if row.Cells[c.faucets] != "" {
		if faucets, err = r.Number(row, c.faucets); err != nil {
			return err
		}
	}
	switch {
	case faucets != math.Trunc(faucets) || faucets < 0 || faucets > neatwork.MaxTaps:
		return r.Errorf(row, "the faucets must be a whole number from 0 to %d, not %g", neatwork.MaxTaps, faucets)
	case r.isSource(row) && faucets > 0:
		return r.Errorf(row, "node %s has faucets but no upstream node, which only the source may lack", node.ID)
	case r.isSource(row):
		node.Kind = inp.Reservoir
	default:
		node.Demands = []inp.Demand{{}}
	}
	if faucets > 0 {
		r.village.Taps[node.ID] = int(faucets)
	}
	r.village.Network.Nodes = append(r.village.Network.Nodes, node)
	return nil
}

func (r *surveyReader) isSource(row sheet.Row) bool {
	return strings.Trim(row.Cells[r.columns.upstream], "-") == ""
}

// position returns nil for a node that is not on the map.
func (r *surveyReader) position(row sheet.Row) (*inp.Point, error) {
	c := r.columns
	if c.x < 0 || c.y < 0 || row.Cells[c.x]+row.Cells[c.y] == "" {
		return nil, nil
	}
	x, err := r.Number(row, c.x)
	if err != nil {
		return nil, err
	}
	y, err := r.Number(row, c.y)
	return &inp.Point{X: x, Y: y}, err
}

func (r *surveyReader) addPipe(row sheet.Row) error {
	if r.isSource(row) {
		return nil
	}
	from, to := row.Cells[r.columns.upstream], row.Cells[r.columns.node]
	length, err := r.metres(row, r.columns.length)
	switch _, found := r.rows[from]; {
	case err != nil:
		return err
	case !found:
		return r.Errorf(row, "no node %q%s", from, suggest.HintOf(from, maps.Keys(r.rows)))
	case from == to:
		return r.Errorf(row, "node %s is its own upstream node", to)
	case length <= 0:
		return r.Errorf(row, "the pipe from %s to %s needs a length above zero", from, to)
	}
	r.village.AddPipe(from, to, length)
	return nil
}
