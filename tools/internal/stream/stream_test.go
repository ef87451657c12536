package stream

import (
	"bytes"
	"encoding/json"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"pipewright/inp"
)

const twoRecords = "{\"type\":\"network\"}\r\n\n{ \"id\": \"a\", \"type\": \"pipe\" }"

func readTypes(data string) (types []string, err error) {
	r, err := NewReader(strings.NewReader(data), "in")
	if err != nil {
		return nil, err
	}
	r.maxLine = 1 << 20
	err = r.Each(func(record Record) error {
		types = append(types, record.Type)
		return nil
	})
	return types, err
}

func compressed(t *testing.T, wrap func(io.Writer) io.WriteCloser) string {
	var buffer bytes.Buffer
	w := wrap(&buffer)
	if _, err := io.WriteString(w, twoRecords); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	return buffer.String()
}

func TestReaderTellsFormsByContent(t *testing.T) {
	zipped := compressed(t, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
	zstandard := compressed(t, func(w io.Writer) io.WriteCloser { z, _ := zstd.NewWriter(w); return z })
	utf16 := "\xff\xfe" + strings.Join(strings.Split(twoRecords, ""), "\x00") + "\x00"
	for _, data := range []string{twoRecords, "\ufeff" + twoRecords, utf16, zipped, zstandard} {
		if types, err := readTypes(data); err != nil || !slices.Equal(types, []string{"network", "pipe"}) {
			t.Errorf("%.12q: got %v, %v", data, types, err)
		}
	}
	for _, data := range []string{zipped[:len(zipped)-3], zstandard[:len(zstandard)-6]} {
		if _, err := readTypes(data); err == nil || err.Error() != "in: the compressed data ends early" {
			t.Errorf("%.12q cut short: got %v", data, err)
		}
	}
}

func TestReaderNamesTheFaultyLine(t *testing.T) {
	for second, want := range map[string]string{
		`{"type":"a","b":{"c":1}`:  "in:2: the stream ends in the middle of a record",
		"hello\n":                  "in:2: expected one whole JSON object on the line",
		"{}\r{}":                   `in:2: the records are parted by carriage returns alone; tr '\r' '\n' mends that`,
		`{"id":1}`:                 `in:2: the record has no "type"`,
		strings.Repeat("x", 2<<20): "in:2: the line is longer than the limit of 1 MB",
	} {
		if _, err := readTypes("{\"type\":\"a\"}\n" + second); err == nil || err.Error() != want {
			t.Errorf("%.20q: got %v, want %s", second, err, want)
		}
	}
}

func TestAMessageBeforeTheRecordsIsNamed(t *testing.T) {
	_, err := readTypes("inp2json: warning\n" + twoRecords)
	if err == nil || !strings.HasPrefix(err.Error(), `in: records follow text that is none, "inp2json: warning"`) {
		t.Errorf("got %v", err)
	}
	if _, err := readTypes("[Title]\n" + twoRecords); err != nil {
		t.Errorf("a title that quotes a record: %v", err)
	}
}

func TestDecodeTakesWholeNumbersWithAPoint(t *testing.T) {
	var got struct {
		ID    string
		Count int
		Sizes []float64
	}
	err := Record{Line: []byte(`{"id":"\"1.0,","count":3.0,"sizes":[1.05,2.0]}`)}.Decode(&got)
	if err != nil || got.ID != `"1.0,` || got.Count != 3 || !slices.Equal(got.Sizes, []float64{1.05, 2}) {
		t.Errorf("got %+v, %v", got, err)
	}
	if err := (Record{Line: []byte(`{"count":3.5}`)}).Decode(&got); err == nil {
		t.Error("3.5 passes for an integer")
	}
}

func TestResultRoundTrip(t *testing.T) {
	columns := &Columns{Nodes: []string{"a", "b]"}, Links: []string{"p"}}
	written := Result{
		Time:     60,
		Scenario: 7,
		CutOff:   []string{"b]"},
		Head:     []float64{1.5, -2},
		Flow:     []float64{3},
		Status:   []inp.Status{inp.Closed},
	}
	record := Record{Type: "result", Source: "in", Number: 3, Line: bytes.TrimSpace(written.Append(nil))}
	var read Result
	err := read.Parse(record, columns, Head|Flow)
	if written.Status = nil; err != nil || !reflect.DeepEqual(read, written) {
		t.Errorf("got %+v, %v from %s", read, err, record.Line)
	}
	want := `in:3: result record: 0 values of "pressure" where the columns record lists 2`
	if err := read.Parse(record, columns, Pressure); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestCSVKeepsTextAsText(t *testing.T) {
	table := Table{Header: []string{"id", "value"}}
	table.Add("=1+1", Fixed{1234.567, 1})
	table.Add(`a,"b"`, nil)
	table.Add("-5", -5)
	var out strings.Builder
	want := "id,value\n'=1+1,1234.567\n\"a,\"\"b\"\"\",\n-5,-5\n"
	if err := table.Write(&out, CSV); err != nil || out.String() != want {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func TestTableAlignsNumbers(t *testing.T) {
	table := Table{Header: []string{"id", "cost"}}
	table.Add("a\x1b", Fixed{1234.567, 1})
	table.Add("long", 5)
	var out strings.Builder
	want := " id       cost\n---------------\n a\ufffd    1,234.6\n long        5\n"
	if err := table.Write(&out, Text); err != nil || out.String() != want {
		t.Errorf("got\n%s%v", out.String(), err)
	}
}

// FuzzReader holds the field scanner to encoding/json on every line that is valid JSON.
func FuzzReader(f *testing.F) {
	f.Add(twoRecords)
	f.Add(`{"type":"result","time":0,"scenario":1,"converged":true,"head":[1,-2.5e3,null],"x":[{"a":"]"},["\""]],"cut_off":["a"]}`)
	f.Fuzz(func(t *testing.T, data string) {
		r, err := NewReader(strings.NewReader(data), "in")
		if err != nil {
			return
		}
		_ = r.Each(func(record Record) error {
			_ = new(Result).Parse(record, &Columns{}, NodeFields)
			var fields map[string]json.RawMessage
			if json.Unmarshal(record.Line, &fields) != nil {
				return nil
			}
			err := record.Fields(func(name, value []byte) error {
				if !json.Valid(value) {
					t.Fatalf("field %s of %s was cut as %s", name, record.Line, value)
				}
				return nil
			})
			if err != nil {
				t.Fatalf("%s: %v", record.Line, err)
			}
			return nil
		})
	})
}

func TestATableAlignsWideLettersAndShortRows(t *testing.T) {
	table := Table{Header: []string{"node", "head", "note"}}
	table.Add("水厂", Fixed{-1234.5, 1}, true)
	table.Add("Re\u0301", Fixed{-0.01, 1})
	var text strings.Builder
	want := " node      head  note\n----------------------\n 水厂  -1,234.5  yes\n Re\u0301         0.0\n"
	if err := table.Write(&text, Text); err != nil || text.String() != want {
		t.Errorf("got\n%s%v, want\n%s", text.String(), err, want)
	}
}
