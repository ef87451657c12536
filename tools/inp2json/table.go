package inp2json

import (
	"pipewright/inp"
	"pipewright/tools/internal/stream"
)

// elementTable lists the nodes and links, one a row, in the units of the model.
func elementTable(net *inp.Network) *stream.Table {
	table := &stream.Table{Header: []string{
		"type", "id", "elevation", "demand", "from", "to", "length", "diameter", "roughness",
		"status",
	}}
	for _, node := range net.Nodes {
		var demand any
		if node.Kind == inp.Junction {
			var sum float64
			for _, category := range node.Demands {
				sum += category.Base
			}
			demand = sum
		}
		table.Add(node.Kind.String(), node.ID, node.Elevation, demand, nil, nil, nil, nil, nil, nil)
	}
	for _, link := range net.Links {
		var length, diameter, roughness any
		if link.Kind != inp.Pump {
			diameter = link.Diameter
		}
		if link.Kind == inp.Pipe {
			length, roughness = link.Length, link.Roughness
		}
		table.Add(link.Kind.String(), link.ID, nil, nil, link.From,
			link.To, length, diameter, roughness, link.Status.String())
	}
	return table
}
