package toolkit

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestIDsKeepTheBytesOfTheirFile(t *testing.T) {
	for _, name := range []string{"cp1252-id-near-limit", "gbk-ids"} {
		path, saved := "../../testdata/beyond/"+name+".inp", filepath.Join(t.TempDir(), "saved.inp")
		p := open(t, path)
		check(t, p.SaveInput(saved))
		before, _ := os.ReadFile(path)
		after, _ := os.ReadFile(saved)
		for index := 1; index <= 3; index++ {
			id, err := p.ID(Nodes, index)
			check(t, err)
			line := "\n" + id + " "
			if len(id) > 31 || !strings.Contains(string(before), line) || !strings.Contains(string(after), line) {
				t.Errorf("%s: node %d is %q", name, index, id)
			}
		}
		if index, _ := p.Index(Nodes, "Château"); (index == 3) != (name == "cp1252-id-near-limit") {
			t.Errorf("%s: an ID in UTF-8 finds node %d", name, index)
		}
	}
}
