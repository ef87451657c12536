package geojson

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"pipewright/inp"
)

// CRS is the coordinate reference system that a model's coordinates are declared to be in. They are never transformed.
// The zero value is a local grid with no place on the Earth.
type CRS struct {
	authority string
	code      uint64
}

// wgs84 is longitude and latitude, which a reader of GeoJSON assumes unless it is told otherwise (RFC 7946).
var wgs84 = CRS{"EPSG", 4326}

// ParseCRS reads a name such as EPSG:27700 or ESRI:102680. A number alone is EPSG's.
func ParseCRS(name string) (CRS, error) {
	authority, code, found := strings.Cut(strings.ToUpper(strings.TrimSpace(name)), ":")
	if !found {
		authority, code = "EPSG", authority
	}
	number, err := strconv.ParseUint(code, 10, 31)
	if err != nil || number == 0 || authority != "EPSG" && authority != "ESRI" {
		return CRS{}, fmt.Errorf("%q is not a code such as EPSG:27700 or ESRI:102680", name)
	}
	return CRS{authority, number}, nil
}

// check refuses coordinates that cannot be the degrees that they are declared to be.
func (c CRS) check(net *inp.Network) error {
	if c != wgs84 {
		return nil
	}
	for i := range net.Nodes {
		if p := net.Nodes[i].Position; p != nil && (math.Abs(p.X) > 180 || math.Abs(p.Y) > 90) {
			return fmt.Errorf("node %s lies at %.10g, %.10g, which is no longitude and latitude of EPSG:4326",
				net.Nodes[i].ID, p.X, p.Y)
		}
	}
	return nil
}

// appendMember appends the "crs" member of the GeoJSON of 2008, which GDAL and the programs built on it read.
func (c CRS) appendMember(dst []byte) []byte {
	name := fmt.Sprintf("urn:ogc:def:crs:%s::%d", c.authority, c.code)
	switch c {
	case wgs84:
		return dst
	case CRS{}:
		name = `LOCAL_CS["Model coordinates",UNIT["unknown",1]]`
	}
	return append(appendJSON(append(dst, `,"crs":{"type":"name","properties":{"name":`...), name), "}}"...)
}
