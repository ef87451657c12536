package outage

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/sheet"
)

var (
	linkColumns  = []string{"link", "pipe", "link_id", "pipe_id"}
	nodeColumns  = []string{"node", "junction", "node_id", "junction_id"}
	valveColumns = []string{"valve", "valve_id", "id", "name"}
	rateColumns  = []string{"break_rate", "rate"}
	countColumns = []string{"breaks", "breaks_per_year"}
)

// ReadValves reads a sheet of isolation valves. One without an ID is called LINK@NODE.
func ReadValves(name string, net *inp.Network) (valves []Valve, err error) {
	table, err := sheet.ReadFile(name, sheet.Layout{
		IsHeader: func(row sheet.Row) bool {
			return row.Column(linkColumns...) >= 0 && row.Column(nodeColumns...) >= 0
		},
		Expected: "valve,link,node", HasIDs: true,
	})
	if err != nil {
		return nil, err
	}
	header := table.Header
	linkColumn := header.Column(linkColumns...)
	nodeColumn := header.Column(nodeColumns...)
	idColumn := header.Column(valveColumns...)
	table.WarnOfIgnoredColumns()
	links, nodes := net.LinkIndex(), net.NodeIndex()
	lineOfID, lineOfPlace := map[string]int{}, map[[2]int]int{}
	for _, row := range table.Rows {
		var v Valve
		if v.Link, err = table.Element(row, linkColumn, "link", links); err != nil {
			return nil, err
		}
		if v.Node, err = table.Element(row, nodeColumn, "node", nodes); err != nil {
			return nil, err
		}
		link, node, place := &net.Links[v.Link], net.Nodes[v.Node].ID, [2]int{v.Link, v.Node}
		v.ID = link.ID + "@" + node
		if idColumn >= 0 && row.Cells[idColumn] != "" {
			v.ID = row.Cells[idColumn]
		}
		switch {
		case node != link.From && node != link.To:
			return nil, table.Errorf(row, "node %q is no end of link %q, which joins %q and %q",
				node, link.ID, link.From, link.To)
		case lineOfPlace[place] > 0:
			table.Warnf(row, "this valve is ignored, since the one on line %d stands in the same place",
				lineOfPlace[place])
			continue
		case lineOfID[v.ID] > 0:
			return nil, table.Errorf(row, "valve %q is already on line %d", v.ID, lineOfID[v.ID])
		}
		valves, lineOfID[v.ID], lineOfPlace[place] = append(valves, v), row.Line, row.Line
	}
	if valves == nil {
		return nil, table.Errorf(header, "no rows follow the header")
	}
	return valves, nil
}

const feetPerKilometre, feetPerMile = 1000 / 0.3048, 5280.0

// RateLength returns the length to which a break rate refers unless it says otherwise, with that length in feet.
func RateLength(net *inp.Network) (name string, feet float64) {
	if net.Options.FlowUnits.IsSI() {
		return "km", feetPerKilometre
	}
	return "mile", feetPerMile
}

// Breaks gives each link's breaks in a year, or nil for none that is known.
type Breaks []*float64

// NewBreaks gives every pipe a rate by [RateLength], if that is not nil.
func NewBreaks(net *inp.Network, rate *float64) Breaks {
	breaks := make(Breaks, len(net.Links))
	_, feet := RateLength(net)
	for k := range net.Links {
		if rate != nil && net.Links[k].Kind == inp.Pipe {
			breaks[k] = new(*rate * net.Links[k].Length / net.Options.Scale().Length / feet)
		}
	}
	return breaks
}

// Read overrides the links that a sheet names, each by a rate along a pipe or by a number of breaks.
func (b Breaks) Read(name string, net *inp.Network) error {
	idColumns := append(linkColumns[:len(linkColumns):len(linkColumns)], "id")
	table, err := sheet.ReadFile(name, sheet.Layout{
		IsHeader: func(row sheet.Row) bool {
			return row.Column(idColumns...) >= 0 && max(row.Column(rateColumns...), row.Column(countColumns...)) >= 0
		},
		Expected: "link, and break_rate or breaks", HasIDs: true,
	})
	if err != nil {
		return err
	}
	header := table.Header
	linkColumn := header.Column(idColumns...)
	rateColumn := header.Column(rateColumns...)
	countColumn := header.Column(countColumns...)
	table.WarnOfIgnoredColumns()
	_, feet := RateLength(net)
	if rateColumn >= 0 {
		if feet, err = lengthOfRate(header.Cells[rateColumn], feet); err != nil {
			return table.Errorf(header, "%w", err)
		}
	}
	if countColumn >= 0 {
		if _, unit := sheet.Heading(header.Cells[countColumn]); !yearly.MatchString(squeezed(unit)) {
			return table.Errorf(header, "column %q: breaks are counted by the year; "+
				"a rate along pipes is headed break_rate", header.Cells[countColumn])
		}
	}
	links, lines := net.LinkIndex(), map[int]int{}
	for _, row := range table.Rows {
		k, err := table.Element(row, linkColumn, "link", links)
		if err != nil {
			return err
		}
		link, column, factor := &net.Links[k], countColumn, 1.0
		isRate := rateColumn >= 0 && row.Cells[rateColumn] != ""
		isCount := countColumn >= 0 && row.Cells[countColumn] != ""
		switch {
		case lines[k] > 0:
			return table.Errorf(row, "link %q is already on line %d", link.ID, lines[k])
		case isRate == isCount:
			return table.Errorf(row, "link %q needs either a break_rate or a number of breaks", link.ID)
		case isRate && link.Kind != inp.Pipe:
			return table.Errorf(row, "%q has no length: give its failures in a year in a column headed breaks", link.ID)
		case isRate:
			column, factor = rateColumn, link.Length/net.Options.Scale().Length/feet
		}
		x, err := table.Number(row, column)
		if err != nil {
			return err
		}
		if x < 0 {
			return table.Errorf(row, "%s: %g is negative", header.Cells[column], x)
		}
		b[k], lines[k] = new(x*factor), row.Line
	}
	if len(lines) == 0 {
		return table.Errorf(header, "no rows follow the header")
	}
	return nil
}

const aYear = `(?:/?(?:a|y|yr|year))?`

var (
	yearly   = regexp.MustCompile(`^(?:1|breaks)?` + aYear + `$`)
	rateUnit = regexp.MustCompile(`^(?:1|breaks)?/(10*)?(km|mi|miles?)` + aYear + `$`)
)

func squeezed(unit string) string {
	return strings.NewReplacer(" ", "", ",", "", "per", "/").Replace(strings.ToLower(unit))
}

// lengthOfRate returns the feet to which a heading such as "rate (per 100 km per year)" refers.
func lengthOfRate(heading string, unnamed float64) (float64, error) {
	_, unit := sheet.Heading(heading)
	parts := rateUnit.FindStringSubmatch(squeezed(unit))
	switch {
	case unit == "":
		return unnamed, nil
	case parts == nil:
		return 0, fmt.Errorf("column %q: unknown unit; write one such as per km per year, or per 100 miles per year",
			heading)
	}
	count, _ := strconv.ParseFloat(parts[1], 64) // none stands for one
	if parts[2] == "km" {
		return max(count, 1) * feetPerKilometre, nil
	}
	return max(count, 1) * feetPerMile, nil
}

// Assign gives each case the sum over its links, and returns the links that have no figure and count for nothing.
func (b Breaks) Assign(cases []Case) (unknown []int) {
	for i := range cases {
		sum := 0.0
		for _, k := range cases[i].Links {
			if b[k] == nil {
				unknown = append(unknown, k)
			} else {
				sum += *b[k]
			}
		}
		cases[i].Breaks = &sum
	}
	return unknown
}
