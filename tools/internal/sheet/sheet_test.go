package sheet

import (
	"io"
	"log"
	"math"
	"slices"
	"strings"
	"testing"
)

func costs(text string) ([]float64, error) {
	layout := Layout{Expected: "diameter,cost", IsHeader: func(row Row) bool { return row.Column("diameter") >= 0 }}
	s, err := Read("sizes.csv", []byte(text), layout)
	if err != nil {
		return nil, err
	}
	var values []float64
	for _, row := range s.Rows {
		x, err := s.Number(row, s.Header.Column("cost", "unit_cost"))
		if err != nil {
			return nil, err
		}
		values = append(values, x)
	}
	return values, nil
}

func TestSavedFormsGiveTheSameNumbers(t *testing.T) {
	utf16 := "\xff\xfe" + strings.Join(strings.Split("diameter\tcost\r\n1\t7.5\r\n2\t1234", ""), "\x00") + "\x00"
	for name, text := range map[string]string{
		"plain":           "diameter,cost\n1,7.5\n2,1234\n",
		"byte-order mark": "\ufeffDiameter (mm),Unit-Cost (€/m)\r\n1,7.5\r\n2,1234",
		"UTF-16 and tabs": utf16,
		"continental":     "sep=;\nDIAMETER;COST\n1;7,5 €\n2;1.234 €\n",
		"Windows-1252":    "diameter;cost\n1;\x807,5\n2;\x801\xa0234\n",
		"full width":      "diameter（mm）,cost（元）\n1,７．５\n2,１２３４\n",
		"title and gaps":  "Diameter,,\n\n,,\ndiameter, cost,\n1, $7.50,\n,,\n# dear\n2,\"$1,234\",\n",
	} {
		if got, err := costs(text); err != nil || !slices.Equal(got, []float64{7.5, 1234}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestDoubtfulSheetsAreRefusedByLine(t *testing.T) {
	for text, want := range map[string]string{
		"diameter;cost\n1;1.234\n":     `sizes.csv:2: cost: "1.234" is ambiguous`,
		"diameter,cost\n1,\"1,234\"\n": `sizes.csv:2: cost: "1,234" is ambiguous`,
		"diameter,cost\n\n1,7,5\n":     "sizes.csv:3: more values than the header's 2 columns",
		"diameter,cost\n1,NaN\n":       `sizes.csv:2: cost: "NaN" is not a number`,
		"diameter,cost\n1,1e999\n":     `sizes.csv:2: cost: "1e999" is not a number`,
		"diameter,cost\n1\n":           "sizes.csv:2: cost: the cell is empty",
		"1,2\n3,4\n":                   "sizes.csv:1: no header row; expected columns such as diameter,cost",
		"PK\x03\x04":                   "sizes.csv: this is a workbook",
	} {
		if _, err := costs(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestValuesAboveTheHeaderAreNamed(t *testing.T) {
	var messages strings.Builder
	defer log.SetOutput(log.Writer())
	log.SetOutput(&messages)
	got, err := costs("Prices of 2024\n1,7.5\ndiameter,cost\n2,9\n")
	const want = "sizes.csv:2: this row is ignored, like all above the header on line 3\n"
	if err != nil || !slices.Equal(got, []float64{9}) || !strings.HasSuffix(messages.String(), want) {
		t.Errorf("got %v, %v and %q", got, err, messages.String())
	}
}

func TestASheetPastItsLimitsIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"diameter,cost" + strings.Repeat(",x", 99_998) + strings.Repeat("\n1,2", 50_000): "sizes.csv:162: the sheet is past the limit",
		"diameter,cost\n" + strings.Repeat(",", 2<<20):                                   "sizes.csv:2: the line is longer than the limit",
	} {
		if _, err := costs(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRowsOfTotals(t *testing.T) {
	for _, c := range []struct {
		rows   string
		hasIDs bool
		want   int
	}{
		{"a,1,2\nb,2,3\nTotal:,3,5", false, 2},
		{"a,1,2\nSubtotal,,2\nb,2,3\nGRAND TOTAL,,5", false, 2},
		{"a,1,2\nb,2,3\n,3,5", false, 2},
		{"a,1,2\nb,2,3\n,3,6", false, 3},
		{"a,1,2\nb,2,3\nc,3,5", false, 3},
		{"a,1,2\nb,2,3\nTotal,3,5", true, 2},
		{"a,1,2\nb,2,3\nTotal,1,2", true, 3},
	} {
		layout := Layout{HasIDs: c.hasIDs, IsHeader: func(row Row) bool { return row.Column("name") >= 0 }}
		s, err := Read("sizes.csv", []byte("name,x,y\n"+c.rows), layout)
		if err != nil || len(s.Rows) != c.want {
			t.Errorf("%q: got %v, %v, want %d rows", c.rows, s, err, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("Sizes\nname,diameter (mm),cost,cost\na,1,\"$1,234.5\",2\nb,2,3\nTotal,3,\n")
	f.Add("\ufeffsep=;\r\ndiameter;cost;x\r\n1,5;1.234 €;'=A\r\n# note\r\n;2;=\"3\"")
	f.Add("\xff\xfed\x00\t\x00c\x00o\x00s\x00t\x00\n\x001\x00\t\x002\x00")
	log.SetOutput(io.Discard)
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Read("f.csv", []byte(text), Layout{IsHeader: func(row Row) bool { return row.Column("cost") >= 0 }})
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f.csv:") {
				t.Errorf("%v names no file", err)
			}
			return
		}
		cost := s.Header.Column("cost")
		s.WarnOfIgnoredColumns()
		for _, row := range s.Rows {
			if len(row.Cells) != len(s.Header.Cells) || row.Line <= s.Header.Line {
				t.Fatalf("row %v below header %v", row, s.Header)
			}
			if x, err := s.Number(row, cost); err == nil && (math.IsNaN(x) || math.IsInf(x, 0)) {
				t.Errorf("%q is read as %v", row.Cells[cost], x)
			}
		}
	})
}
