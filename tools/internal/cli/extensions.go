package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pipewright/tools/internal/stream"
)

var (
	compressedExtensions = []string{".gz", ".zst", ".zstd"}
	resultExtensions     = []string{".ndjson", ".jsonl", ".json", ".csv", ".geojson"}
	// foreignExtensions promise formats that no tool writes to its output.
	foreignExtensions = strings.Fields(`.xlsx .xlsm .xls .ods .tsv .parquet .feather .arrow .h5 .hdf5 .nc .mat .npy
		.pkl .rds .db .sqlite .mdb .xml .yaml .yml .toml .shp .gpkg .kml .kmz .dxf .dwg .net .pdf .doc .docx .odt
		.html .htm .png .svg .jpg .jpeg .gif .zip .7z .rar .tar .tgz .xz .bz2 .lz4`)
)

// outputExtension returns the ending of the file of -o in lower case, before any that asks for compression.
func (c *Context) outputExtension() string {
	name := strings.ToLower(c.outputName())
	if extension := filepath.Ext(name); slices.Contains(compressedExtensions, extension) {
		name = strings.TrimSuffix(name, extension)
	}
	return filepath.Ext(name)
}

// checkExtension refuses a name for -o that promises another format than the tool writes.
// Scripts use names of their own, such as part.3 or out.tmp, so those only get a note.
func (c *Context) checkExtension() error {
	name, extension := c.outputName(), c.outputExtension()
	if !c.hasFlag("format") {
		if slices.Contains(resultExtensions, extension) || slices.Contains(foreignExtensions, extension) {
			return Usagef("-o %s: %s writes an EPANET file, .inp; add .gz or .zst to compress it", name, c.App.Name)
		}
		return nil
	}
	formats := ".ndjson, .csv or, with --format table, .txt"
	if c.hasFlag("crs") {
		formats = ".geojson, " + formats
	}
	switch {
	case extension == ".inp" && holdsText(name):
		return Usagef("-o %s would replace a model with results; choose another name", name)
	case extension == ".inp":
		c.Logf("warning: %s will not be an EPANET file; pipe the output to json2inp for that", name)
	case slices.Contains(foreignExtensions, extension):
		return Usagef("-o %s: %s writes %s; add .gz or .zst to compress it", name, c.App.Name, formats)
	case extension != "" && !slices.Contains(resultExtensions, extension) && !c.IsSet("format"):
		c.Logf("%s will hold NDJSON, since %s names no format; --format chooses one", name, extension)
	}
	return nil
}

// holdsText reports whether a file exists and holds something other than records. Earlier
// in a pipeline, another tool may be reading it.
func holdsText(name string) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	data, _ := os.ReadFile(name)
	reader, err := stream.NewReader(bytes.NewReader(data), name)
	return err == nil && !reader.IsEmpty() && !reader.IsRecords()
}

func (c *Context) hasFlag(name string) bool {
	return slices.ContainsFunc(c.App.Flags, func(flag Flag) bool { return flag.Names()[0] == name })
}
