//go:build cgo

package main

import (
	"os"
	"path/filepath"
	"unicode/utf8"

	"golang.org/x/sys/windows"
)

// nativePath returns a path in UTF-8, as package os takes it. EPANET reads paths in the system's
// code page, but many wrappers pass UTF-8. Bytes that are valid as both go by what exists.
func nativePath(path string) string {
	decoded := fromCodePage(path)
	if !utf8.ValidString(path) {
		return decoded
	}
	if decoded != path && (onlySecondExists(path, decoded) || onlySecondExists(filepath.Dir(path), filepath.Dir(decoded))) {
		return decoded
	}
	return path
}

func fromCodePage(text string) string {
	const systemCodePage = 0
	raw, wide := append([]byte(text), 0), make([]uint16, len(text)+1)
	if _, err := windows.MultiByteToWideChar(systemCodePage, 0, &raw[0], int32(len(raw)), &wide[0], int32(len(wide))); err != nil {
		return text
	}
	return windows.UTF16ToString(wide)
}

func onlySecondExists(first, second string) bool {
	_, firstErr := os.Stat(first)
	_, secondErr := os.Stat(second)
	return firstErr != nil && secondErr == nil
}
