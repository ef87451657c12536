// Package testdata carries the benchmark networks and their problems into the
// binaries. It is not part of the supported API.
package testdata

import "embed"

// Files holds the folders that package builtin serves.
//
//go:embed networks catalogs limits problems
var Files embed.FS
