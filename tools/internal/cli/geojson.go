package cli

import (
	"pipewright/tools/internal/geojson"
	"pipewright/tools/internal/stream"
)

// GeoFormatFlag is [FormatFlag] for a tool that also has [CRSFlag] and writes GeoJSON.
func GeoFormatFlag() Flag {
	return &StringFlag{Name: "format", DefaultText: "table on a terminal, else ndjson",
		Usage: "write `FORMAT`: ndjson, csv, table or geojson"}
}

// CRSFlag is read by [Context.WriteGeoJSON].
func CRSFlag() Flag {
	return &StringFlag{Name: "crs", DefaultText: "a local grid",
		Usage: "declare in GeoJSON that the model's coordinates are in the system `CODE`, such as EPSG:27700"}
}

// checkGeoJSON refuses, before any work, GeoJSON from a tool that has none, and a --crs that is wrong or of no use.
func (c *Context) checkGeoJSON() error {
	switch wanted := c.Format() == stream.GeoJSON; {
	case wanted && !c.hasFlag("crs"):
		return Usagef("%s writes no GeoJSON", c.App.Name)
	case !wanted && c.IsSet("crs"):
		return Usagef("--crs goes with --format geojson or -o FILE.geojson")
	}
	_, err := c.crs()
	return err
}

func (c *Context) crs() (crs geojson.CRS, err error) {
	if c.IsSet("crs") {
		if crs, err = geojson.ParseCRS(c.String("crs")); err != nil {
			return crs, Usagef("--crs: %v", err)
		}
	}
	return crs, nil
}

// WriteGeoJSON writes a layer as the tool's output, and says what is assumed and what has no place.
func (c *Context) WriteGeoJSON(layer *geojson.Layer) error {
	crs, err := c.crs()
	if err != nil {
		return err
	}
	out, err := c.Output()
	if err != nil {
		return err
	}
	unplaced, err := layer.Write(out, crs)
	if err != nil {
		return err
	}
	if !c.IsSet("crs") {
		c.Logf("the coordinates are written as a local grid; " +
			"to place them on a map, name their system, as in --crs EPSG:27700")
	}
	if unplaced > 0 {
		c.Logf("warning: %d of %d features have no geometry, for lack of coordinates", unplaced, len(layer.Places))
	}
	return nil
}
