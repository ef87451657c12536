package design_test

import (
	"encoding/json"
	"strings"
	"testing"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/stream"
)

func TestUnknownFieldsPassThrough(t *testing.T) {
	const line = `{"type":"design","id":"a","feasible":true,"objectives":{"cost":5},"mine":[1,2],"decisions":[]}`
	var d design.Design
	if err := json.Unmarshal([]byte(line), &d); err != nil {
		t.Fatal(err)
	}
	if again, err := json.Marshal(d); string(again) != line {
		t.Errorf("got %s (%v)", again, err)
	}
}

func TestFreeIDFitsEPANET(t *testing.T) {
	long := strings.Repeat("é", 20)
	id := design.FreeID(long, func(id string) bool { return !strings.HasSuffix(id, "3") })
	if id != strings.Repeat("é", 15)+"3" {
		t.Errorf("got %q", id)
	}
}

func TestCountFindsAShortRunAmongWholeOnes(t *testing.T) {
	for kinds, whole := range map[string]bool{
		"sdd": true, "sddsdd": true, "d": true, "sd": false, "sdsdd": false, "sdds": false,
	} {
		var count design.Count
		for _, kind := range kinds {
			record := stream.Record{
				Type: map[rune]string{'s': design.SearchType, 'd': design.Type}[kind], Line: []byte(`{"designs":2}`),
			}
			if err := count.Add(record); err != nil {
				t.Fatal(err)
			}
		}
		if err := count.Check(); (err == nil) != whole {
			t.Errorf("%s gives %v", kinds, err)
		}
	}
}
