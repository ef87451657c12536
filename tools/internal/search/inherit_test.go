package search

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"reflect"
	"testing"
)

func TestJobInheritsFromEveryPartOfItsOwnRun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run")
	for i, part := range []struct {
		name   string
		header checkpointHeader
	}{
		{".pass1", checkpointHeader{Identity: "town"}},
		{".pass2", checkpointHeader{Identity: "town"}},
		{".other-problem", checkpointHeader{Identity: "city"}},
		{".other-seed", checkpointHeader{Identity: "town", Seed: 9}},
	} {
		file := bytes.NewBufferString(fmt.Sprintf(checkpointLine, 1))
		encoder, history := gob.NewEncoder(file), History{Archive: Archive{[]Candidate{{Vector: []int{i}}}}}
		err := errors.Join(encoder.Encode(part.header), encoder.Encode(history))
		whole := binary.BigEndian.AppendUint32(file.Bytes(), crc32.ChecksumIEEE(file.Bytes()))
		if err := errors.Join(err, os.WriteFile(path+part.name, whole, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	var inherited [][]int
	history := new(History)
	_, err := Drive(t.Context(), Job{
		Method: "new", Identity: "town", DefaultBudget: 1, History: history, State: new(int), InheritsParts: true,
		Advance: func(*Round) error { history.Spent++; return nil },
		Inherit: func(best [][]int) error { inherited = append(inherited, best...); return nil },
	}, Options{Checkpoint: path})
	if want := [][]int{{0}, {1}}; err != nil || !reflect.DeepEqual(inherited, want) {
		t.Errorf("inherited %v, want %v; error %v", inherited, want, err)
	}
}
