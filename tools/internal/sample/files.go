package sample

import (
	"fmt"
	"maps"
	"slices"

	"pipewright/tools/internal/sheet"
)

// idColumns names the column that identifies a junction or a pipe, best first.
var idColumns = [...][]string{
	Demand:    {"node", "junction", "node_id", "junction_id", "id"},
	Roughness: {"pipe", "link", "pipe_id", "link_id", "id"},
}

// columnsOf finds the ID and the distribution of a quantity in a header. Either is -1 if absent.
func columnsOf(header sheet.Row, quantity Quantity) (id, law int) {
	id, law = header.Column(idColumns[quantity]...), header.Column(quantity.String())
	if law < 0 && id != header.Column("id") { // a bare id and distribution could be either quantity
		law = header.Column("distribution")
	}
	return id, law
}

// parseDistributions adds the rows of a sheet to Nodes and Pipes.
func (s *Spec) parseDistributions(name string, data []byte) error {
	has := func(header sheet.Row, quantity Quantity) bool {
		id, law := columnsOf(header, quantity)
		return id >= 0 && law >= 0
	}
	table, err := sheet.Read(name, data, sheet.Layout{
		IsHeader: func(row sheet.Row) bool { return has(row, Demand) || has(row, Roughness) },
		HasIDs:   true,
		Expected: "id,demand,roughness",
	})
	if err != nil {
		return err
	}
	found, origins := [2]map[string]string{{}, {}}, map[element]string{}
	for _, row := range table.Rows {
		for _, quantity := range []Quantity{Demand, Roughness} {
			if !has(table.Header, quantity) {
				continue
			}
			idColumn, lawColumn := columnsOf(table.Header, quantity)
			id, law := row.Cells[idColumn], row.Cells[lawColumn]
			if law == "" || id == "" && lawColumn == table.Header.Column("distribution") && hasID(table.Header, row) {
				continue
			}
			if id == "" {
				return table.Errorf(row, "the %s of which %s? The ID is missing", quantity, quantity.Element())
			}
			if _, err := quantity.parse(law); err != nil {
				return table.Errorf(row, "%s %q: %w", quantity.Element(), id, err)
			}
			if earlier, repeated := origins[element{quantity, id}]; repeated {
				return table.Errorf(row, "%s %q already has a distribution, at %s", quantity.Element(), id, earlier)
			}
			found[quantity][id], origins[element{quantity, id}] = law, fmt.Sprintf("%s:%d", name, row.Line)
		}
	}
	table.WarnOfIgnoredColumns()
	if len(origins) == 0 {
		return fmt.Errorf("%s: no row gives a distribution", name)
	}
	maps.Copy(found[Demand], s.Nodes)
	maps.Copy(found[Roughness], s.Pipes)
	s.Nodes, s.Pipes, s.origins = found[Demand], found[Roughness], origins
	return nil
}

// hasID reports whether a row names a junction or a pipe.
func hasID(header, row sheet.Row) bool {
	return slices.ContainsFunc(idColumns[:], func(names []string) bool {
		column := header.Column(names...)
		return column >= 0 && row.Cells[column] != ""
	})
}

// parseMatrix reads a square sheet with IDs along its top and down its side.
// An empty cell takes the value across the diagonal, so one triangle is enough.
func (s *Spec) parseMatrix(name string, data []byte) error {
	table, err := sheet.Read(name, data, sheet.Layout{
		IsHeader: func(row sheet.Row) bool { return len(row.Cells) >= 3 && row.Cells[1] != "" && row.Cells[2] != "" },
		HasIDs:   true,
		Expected: "id,J1,J2,… and then a row for each of those IDs",
	})
	if err != nil {
		return err
	}
	ids := table.Header.Cells[1:]
	for ids[len(ids)-1] == "" {
		ids = ids[:len(ids)-1]
	}
	if len(table.Rows) != len(ids) || len(ids) > maxMatrixInputs {
		return table.Errorf(table.Header, "%d columns of IDs and %d rows: "+
			"the matrix must be a square of at most %d, with IDs along the top and down the side",
			len(ids), len(table.Rows), maxMatrixInputs)
	}
	rows := make([]sheet.Row, len(ids))
	for _, row := range table.Rows {
		i := slices.Index(ids, row.Cells[0])
		if i < 0 {
			return table.Errorf(row, "row %q has no column: the IDs on line %d start with %q",
				row.Cells[0], table.Header.Line, ids[:min(len(ids), 5)])
		}
		if rows[i].Cells != nil {
			return table.Errorf(row, "row %q is repeated: it is also on line %d", row.Cells[0], rows[i].Line)
		}
		rows[i] = row
	}
	matrix := &Matrix{Inputs: ids, Rows: make([][]float64, len(ids)), source: name}
	for i := range ids {
		matrix.Rows[i] = make([]float64, len(ids))
		for j := range ids {
			switch cell := &matrix.Rows[i][j]; {
			case rows[i].Cells[j+1] != "":
				*cell, err = table.Number(rows[i], j+1)
			case rows[j].Cells[i+1] != "":
				*cell, err = table.Number(rows[j], i+1)
			case i == j:
				*cell = 1
			default:
				err = table.Errorf(rows[i], "the correlation of %s with %s is missing", ids[i], ids[j])
			}
			if err != nil {
				return err
			}
		}
	}
	s.Matrix = matrix
	return nil
}
