//go:build cgo && !windows

package main

// nativePath returns a path as package os takes it. Here that is its bytes, whatever their encoding.
func nativePath(path string) string { return path }
