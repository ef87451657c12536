package criticality

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/geojson"
	"pipewright/tools/internal/outage"
	"pipewright/tools/internal/render"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/studyflags"
)

const namedInWarnings = 5

func write(c *cli.Context, outages *listing, net *inp.Network) error {
	out, err := c.Output()
	if err != nil {
		return err
	}
	switch c.Format() {
	case stream.NDJSON:
		return outages.Write(out)
	case stream.CSV:
		return tidyTable(outages).Write(out, stream.CSV)
	case stream.GeoJSON:
		return c.WriteGeoJSON(layerOf(outages, net))
	}
	return writeReport(out, outages, c.Int("top"))
}

// unitOf returns that of what is unserved.
func unitOf(outages *listing) string { return cmp.Or(outages.Units.Volume, outages.Units.Flow) }

// tidyTable has the fields of the records. A list of IDs has spaces between them.
func tidyTable(outages *listing) *stream.Table {
	table := &stream.Table{Header: []string{
		"id", "unserved", "unserved_cut_off", "unserved_short", "added",
		"customers", "customers_cut_off", "customers_short",
		"first_time", "breaks", "expected_unserved", "links", "valves", "cut_off", "short",
	}}
	for _, o := range outages.List {
		row := []any{
			o.ID, stream.Optional(o.Unserved, 0), o.UnservedCutOff, o.UnservedShort,
			o.Added, o.Customers, len(o.CutOff), len(o.Short), nil,
		}
		if o.Unserved == nil {
			clear(row[1:])
		} else if o.FirstTime != nil {
			row[len(row)-1] = *o.FirstTime
		}
		row = append(row, stream.Optional(o.Breaks, 0), stream.Optional(o.ExpectedUnserved, 0))
		for _, ids := range [][]string{o.Links, o.Valves, o.CutOff, o.Short} {
			row = append(row, strings.Join(ids, " "))
		}
		table.Add(row...)
	}
	return table
}

func layerOf(outages *listing, net *inp.Network) *geojson.Layer {
	layer := &geojson.Layer{Name: "criticality", Net: net, Table: *tidyTable(outages), Units: map[string]string{}}
	for _, column := range []string{"unserved", "unserved_cut_off", "unserved_short", "added", "expected_unserved"} {
		layer.Units[column] = unitOf(outages)
	}
	segments := hasSegments(outages.List)
	for _, o := range outages.List {
		place := geojson.Links(o.Links)
		switch {
		case len(o.Links) == 0 && len(o.Nodes) > 0:
			place = geojson.Node(o.Nodes[0])
		case len(o.Links) == 1 && !segments:
			place = geojson.Link(o.Links[0])
		}
		layer.Places = append(layer.Places, place)
	}
	return layer
}

func hasSegments(outages []outage.Outage) bool {
	return slices.ContainsFunc(outages, func(o outage.Outage) bool { return len(o.Valves)+len(o.Nodes) > 0 })
}

// plot colours each link by what its outage, or its segment's, adds to the unserved demand.
func plot(c *cli.Context, outages *listing, net *inp.Network) error {
	if !c.IsSet("plot") {
		return nil
	}
	links, harm := net.LinkIndex(), slices.Repeat([]float64{math.NaN()}, len(net.Links))
	for _, o := range outages.List {
		for _, id := range o.Links {
			link, err := studyflags.Place(links, id)
			if err != nil {
				return err
			}
			if o.Unserved != nil {
				harm[link] = o.Added
			}
		}
	}
	quantity, note := "unserved flow", "outage "+when(outages)
	if outages.RepairTime > 0 {
		quantity = "unserved volume"
	}
	if outages.IntactUnserved > 0 {
		note += ", beyond the intact network's"
	}
	return render.Save(c.String("plot"), render.OutageMap(net, harm, quantity, unitOf(outages), note))
}

// warnOfIntact names the customers that fail with every link in service.
func warnOfIntact(c *cli.Context, net *inp.Network, failing []int) {
	var ids []string
	for _, node := range failing {
		ids = append(ids, net.Nodes[node].ID)
	}
	if len(ids) > 0 {
		c.Logf("warning: even the intact network does not serve %s in full; "+
			"what they lack is part of every outage's unserved, but not of its added",
			studyflags.Some(ids, namedInWarnings))
	}
}

func warn(c *cli.Context, outages *listing) {
	if outages.Partial {
		c.Logf("interrupted: the list is partial, of %d of %d outages", outages.Records, outages.Cases)
	}
	var unsolved []string
	for i := range outages.List {
		if o := &outages.List[i]; o.Unserved == nil {
			unsolved = append(unsolved, o.ID)
		}
	}
	if len(unsolved) > 0 {
		c.Logf("warning: the hydraulics do not converge without %s, whose harm is unknown and listed first",
			studyflags.Some(unsolved, namedInWarnings))
	}
}
