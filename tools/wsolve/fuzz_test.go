package wsolve

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
)

const fuzzModel = `{"type":"network","schema":1,"units":{"flow":"LPS"}}
{"type":"junction","id":"A","elevation":1,"demands":[{"base":5}]}
{"type":"junction","id":"B","elevation":2,"demands":[{"base":3}]}
{"type":"reservoir","id":"R","head":50}
{"type":"pipe","id":"P","from":"R","to":"A","length":100,"diameter":200,"roughness":100}
{"type":"pipe","id":"Q","from":"A","to":"B","length":100,"diameter":100,"roughness":100}
{"type":"options"}
`

// FuzzStream feeds the tool whatever follows a model. It must write valid records, or name the input in its error.
func FuzzStream(f *testing.F) {
	for _, seed := range []string{
		`{"type":"sampling","samples":2,"seed":1,"junctions":["A","B"],"pipes":["Q"]}
{"type":"scenario","index":0,"demand":[1.1,0.9],"roughness":[1]}
{"type":"note"}
{"type":"scenario","index":1,"demand":[0,2e1],"roughness":[0.5]}`,
		`{"type":"search","designs":1}
{"type":"design","id":"1","feasible":true,"objectives":{"cost":1},"decisions":[` +
			`{"action":"size","link":"P","diameter":300,"roughness":130,"cost":1},` +
			`{"action":"duplicate","link":"Q","id":"Q2","length":100,"diameter":80,"roughness":130}]}`,
	} {
		if status, _, message := solveStream(f, seed); status != 0 {
			f.Fatalf("the seed is refused: %s", message)
		}
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, records string) {
		status, output, message := solveStream(t, records)
		if status != 0 {
			if status != 1 || !strings.Contains(message, "stdin") {
				t.Fatalf("status %d: %s", status, message)
			}
			return
		}
		for line := range bytes.Lines(output) {
			isOwn := !strings.Contains(records, string(bytes.TrimSpace(line)))
			if isOwn && !json.Valid(line) {
				t.Fatalf("wrote %s", line)
			}
		}
	})
}

func solveStream(t testing.TB, records string) (status int, output []byte, message string) {
	var out, messages bytes.Buffer
	in := strings.NewReader(fuzzModel + records + "\n")
	status = newTool().Execute(t.Context(), []string{"--threads", "1", "--duration", "1"}, in, &out, &messages)
	return status, out.Bytes(), messages.String()
}
