// Package geojson writes a table about the nodes and links of a network as one FeatureCollection, for a GIS.
package geojson

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"

	"pipewright/inp"
	"pipewright/tools/internal/stream"
)

// Layer is a table whose rows have places on a network. Each row is a feature, and its cells are the properties.
type Layer struct {
	Name   string
	Net    *inp.Network
	Units  map[string]string // by column
	Table  stream.Table      // a cell may also be a []string; one that is nil or NaN is left out
	Places []Place           // by row
}

// Add appends a feature.
func (l *Layer) Add(at Place, cells ...any) {
	l.Table.Add(cells...)
	l.Places = append(l.Places, at)
}

// Write writes the layer, a feature to a line, and returns the number of features whose nodes lack coordinates.
// These have a null geometry.
func (l *Layer) Write(out io.Writer, crs CRS) (unplaced int, err error) {
	if err := crs.check(l.Net); err != nil {
		return 0, err
	}
	line := appendJSON([]byte(`{"type":"FeatureCollection","name":`), l.Name)
	line = crs.appendMember(line)
	if len(l.Units) > 0 {
		line = appendJSON(append(line, `,"units":`...), l.Units)
	}
	line = append(line, `,"features":[`...)

	shapes := newShapes(l.Net)
	names := make([][]byte, len(l.Table.Header))
	for i, name := range l.Table.Header {
		names[i] = append(appendJSON(nil, name), ':')
	}
	for row, cells := range l.Table.Rows {
		if row > 0 {
			line = append(line, ',')
		}
		line = append(line, "\n"+`{"type":"Feature","properties":`...)
		line = append(appendProperties(line, names, cells), `,"geometry":`...)
		var placed bool
		if line, placed = shapes.appendGeometry(line, l.Places[row]); !placed {
			unplaced++
		}
		if _, err := out.Write(append(line, '}')); err != nil {
			return 0, err
		}
		line = line[:0]
	}
	_, err = out.Write(append(line, "\n]}\n"...))
	return unplaced, err
}

func appendProperties(dst []byte, names [][]byte, cells []any) []byte {
	dst = append(dst, '{')
	opened := len(dst)
	for i, cell := range cells {
		if fixed, isFixed := cell.(stream.Fixed); isFixed {
			cell = fixed.Value
		}
		number, isNumber := cell.(float64)
		if cell == nil || math.IsNaN(number) || math.IsInf(number, 0) {
			continue
		}
		if len(dst) > opened {
			dst = append(dst, ',')
		}
		dst = append(dst, names[i]...)
		if isNumber {
			dst = appendReal(dst, number)
		} else {
			dst = appendJSON(dst, cell)
		}
	}
	return append(dst, '}')
}

// appendReal gives a whole number a decimal point, so that GDAL takes its field for a real one in every file.
func appendReal(dst []byte, number float64) []byte {
	start := len(dst)
	dst = strconv.AppendFloat(dst, number, 'g', 12, 64)
	if !bytes.ContainsAny(dst[start:], ".e") {
		dst = append(dst, ".0"...)
	}
	return dst
}

// appendJSON appends a value that always encodes. One that can name itself, such as a status, is written by its name.
func appendJSON(dst []byte, value any) []byte {
	if named, isNamed := value.(fmt.Stringer); isNamed {
		value = named.String()
	}
	encoded, _ := json.Marshal(value)
	return append(dst, encoded...)
}
