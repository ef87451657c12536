package inp2json

import (
	"pipewright/inp"
	"pipewright/tools/internal/geojson"
	"pipewright/tools/internal/modelio"
)

// elementLayer is the table of nodes and links on the map, with their tags.
func elementLayer(net *inp.Network) *geojson.Layer {
	units := modelio.UnitsOf(&net.Options)
	layer := &geojson.Layer{Name: "model", Net: net, Table: *elementTable(net), Units: map[string]string{
		"elevation": units.Length, "demand": units.Flow, "length": units.Length, "diameter": units.Diameter,
	}}
	layer.Table.Header = append(layer.Table.Header, "tag")
	place := func(at geojson.Place, tag string) {
		if row := &layer.Table.Rows[len(layer.Places)]; tag != "" {
			*row = append(*row, tag)
		}
		layer.Places = append(layer.Places, at)
	}
	for i := range net.Nodes {
		place(geojson.Node(net.Nodes[i].ID), net.Nodes[i].Tag)
	}
	for i := range net.Links {
		place(geojson.Link(net.Links[i].ID), net.Links[i].Tag)
	}
	return layer
}
