package sheet

import (
	"maps"

	"pipewright/internal/suggest"
)

// Element returns the position in an index of the node or link whose ID is in a cell.
func (s *Sheet) Element(row Row, column int, kind string, index map[string]int) (int, error) {
	id := row.Cells[column]
	i, found := index[id]
	switch {
	case id == "":
		return 0, s.Errorf(row, "the %s's ID is missing", kind)
	case !found:
		return 0, s.Errorf(row, "the network has no %s %q%s", kind, id, suggest.HintOf(id, maps.Keys(index)))
	}
	return i, nil
}
