package robustness

import (
	"slices"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/geojson"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
)

// checkGeoJSON refuses, before any long work, a study that has no one map of failures.
func (j *job) checkGeoJSON() error {
	if j.Format() == stream.GeoJSON && (j.isVillage() || j.isAudit() || len(j.designs) > 1) {
		return cli.Usagef("GeoJSON holds the failures of one network under sampled inputs: " +
			"not of a village, nor of several designs (pick one with pareto --pick)")
	}
	return nil
}

// writeGeoJSON writes the CSV's rows of nodes, tanks and pipes as features.
func writeGeoJSON(c *cli.Context, reports []*study.Report) error {
	net := weakest(reports).Network
	if net == nil {
		return cli.Usagef("shards hold no map: for GeoJSON, name the model's .inp file among them")
	}
	table := tidyTable(reports)
	layer := &geojson.Layer{
		Name: "failures", Net: net, Table: stream.Table{Header: table.Header}, Units: map[string]string{},
	}
	for _, statistic := range []string{"mean", "sd", "min", "max"} {
		layer.Units[statistic+"_pressure"] = reports[0].Units.Pressure
	}
	if level := reports[0].Units.Level; level != "" {
		layer.Units["lowest_level"] = level
	}
	element, id := slices.Index(table.Header, "element"), slices.Index(table.Header, "id")
	places := map[any]func(string) geojson.Place{"node": geojson.Node, "tank": geojson.Node, "pipe": geojson.Link}
	for _, row := range table.Rows {
		if place, isOnMap := places[row[element]]; isOnMap {
			layer.Add(place(row[id].(string)), row...)
		}
	}
	return c.WriteGeoJSON(layer)
}
