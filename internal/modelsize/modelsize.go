// Package modelsize holds the limits on a model, whether it comes as a file or as records.
package modelsize

// A town of a million junctions has about 3 million lines and 200 MB.
const (
	MaxFileBytes = 1 << 30 // after decompression
	MaxLines     = 50_000_000
	MaxLineBytes = 16 << 20
	MaxElements  = 10_000_000 // of nodes, and of links
)
