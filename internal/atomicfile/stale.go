package atomicfile

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

const (
	partialSuffix = ".partial"
	randomDigits  = 16
)

func partialPrefix(target string) string { return fmt.Sprintf(".%.100s.", filepath.Base(target)) }

// partialName returns a new hidden name beside target.
func partialName(target string) string {
	name := fmt.Sprintf("%s%0*x%s", partialPrefix(target), randomDigits, rand.Uint64(), partialSuffix)
	return filepath.Join(filepath.Dir(target), name)
}

// removeStale clears what killed runs have left of target. A run that still writes keeps its file.
func removeStale(target string) {
	folder, err := os.Open(filepath.Dir(target))
	if err != nil {
		return
	}
	names, _ := folder.Readdirnames(0) // as many as can be listed
	_ = folder.Close()
	prefix := partialPrefix(target)
	for _, name := range names {
		rest, matches := strings.CutPrefix(name, prefix)
		if matches && len(rest) == randomDigits+len(partialSuffix) && strings.HasSuffix(rest, partialSuffix) {
			removeUnlessHeld(filepath.Join(filepath.Dir(target), name))
		}
	}
}
