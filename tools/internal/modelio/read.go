// Package modelio reads a network from an input file or from the records that
// open a stream, and writes those records.
package modelio

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"slices"
	"strconv"

	"pipewright/inp"
	"pipewright/internal/modelsize"
	"pipewright/internal/textfile"
	"pipewright/tools/internal/stream"
)

// A model runs from its network record to its options record, so that a model
// that was cut short differs from one that was edited.
const (
	openingType = "network"
	closingType = "options"
	// announcement is the field of the closing record that names a type yet to come.
	announcement = "followed_by"
)

const mostFaults = 1000

// Model is a network together with the records that it came in, if it did.
type Model struct {
	Net *inp.Network
	// FollowedBy is the type of the records that the stream announced after the model, if any.
	FollowedBy string

	records         [][]byte          // all but the settings, in blocks that never move
	unknownSettings map[string][]byte // by record type
}

// Read returns the valid network of an .inp file or of the records that open a
// stream, and leaves in at the first record after the model.
func Read(in *stream.Reader) (*inp.Network, error) {
	model, err := load(in, false)
	if err != nil {
		return nil, err
	}
	return model.Net, nil
}

// Load is [Read] for a tool that passes the model on. It hands the warnings about the file to logf.
func Load(in *stream.Reader, logf func(format string, args ...any)) (*Model, error) {
	model, err := load(in, true)
	if err != nil {
		return nil, err
	}
	for _, warning := range model.Net.Warnings {
		logf("warning: %v", warning)
	}
	if !in.IsRecords() && textfile.IsGuess(model.Net.Encoding) {
		if at := slices.IndexFunc(model.Net.Nodes, func(n inp.Node) bool { return !isPlain(n.ID) }); at >= 0 {
			logf("%s is not UTF-8, and is read as %s; if the ID %q looks wrong, name the code page with --encoding",
				in.Name(), model.Net.Encoding, model.Net.Nodes[at].ID)
		}
	}
	return model, nil
}

// IsModel reports whether records of this type belong to a model.
func IsModel(recordType string) bool {
	return recordType == openingType || elementReaders[recordType] != nil || settingOf(recordType) != nil
}

func load(in *stream.Reader, keepRecords bool) (*Model, error) {
	if in.IsEmpty() {
		return nil, fmt.Errorf("%s: the input is empty: expected an .inp file or model records", in.Name())
	}
	if !in.IsRecords() {
		net, err := inp.Read(in.Text(), in.Name())
		return &Model{Net: net}, err
	}
	r := &recordReader{Model: Model{Net: inp.New(), unknownSettings: map[string][]byte{}}, keep: keepRecords}
	r.codec.spelling = &misspelling{seen: map[[2]string]bool{}}
	if err := r.readAll(in); err != nil {
		return nil, err
	}
	if r.faults != nil {
		return nil, r.faults
	}
	if nodes := r.Net.Nodes; !slices.IsSortedFunc(nodes, junctionsFirst) {
		slices.SortStableFunc(nodes, junctionsFirst)
	}
	return &r.Model, r.validate(in.Name())
}

func junctionsFirst(a, b inp.Node) int { return cmp.Compare(min(a.Kind, 1), min(b.Kind, 1)) }

type recordReader struct {
	Model
	keep   bool
	size   int // of all records so far
	codec  codec
	places []place
	faults inp.Errors
}

// place is the line of an element's record.
type place struct {
	element
	line int
}

type element struct{ recordType, id string }

func (r *recordReader) readAll(in *stream.Reader) error {
	var opened, closed bool
	for len(r.faults) < mostFaults {
		record, err := in.Next()
		switch {
		case errors.Is(err, io.EOF) && closed:
			return nil
		case errors.Is(err, io.EOF) && !opened:
			return fmt.Errorf("%s: the stream holds no model: it has no %s record", in.Name(), openingType)
		case errors.Is(err, io.EOF):
			return fmt.Errorf("%s: the stream ends early: the model lacks the %s record that closes it",
				in.Name(), closingType)
		case err != nil:
			return err
		case closed && (record.Type == openingType || !IsModel(record.Type)):
			in.Unread()
			return nil
		case !opened && record.Type != openingType && (IsModel(record.Type) || followsModel(record.Type)):
			return record.Errorf("a %s record, but no %s record has opened a model", record.Type, openingType)
		case opened && (record.Type == openingType || followsModel(record.Type)):
			return record.Errorf("a %s record, but the model before it lacks the %s record that closes it",
				record.Type, closingType)
		case max(len(r.Net.Nodes), len(r.Net.Links)) > modelsize.MaxElements || r.size > modelsize.MaxFileBytes:
			return record.Errorf("the model is past the limit of %d nodes, as many links, or %d GiB",
				modelsize.MaxElements, modelsize.MaxFileBytes>>30)
		}
		if err := r.read(record); err != nil {
			return err
		}
		if record.Type == openingType && r.faults != nil {
			return r.faults // without a schema and units the rest has no meaning
		}
		opened, closed = opened || record.Type == openingType, closed || record.Type == closingType
	}
	return nil
}

// followsModel recognises the records of the contract that come after a model.
func followsModel(recordType string) bool {
	switch recordType {
	case "sampling", "scenario", "columns", "result", "robustness", "design":
		return true
	}
	return false
}

func (r *recordReader) read(record stream.Record) error {
	c := &r.codec
	r.size += len(record.Line)
	c.spelling.record = record
	if err := c.open(record); err != nil {
		return err
	}
	c.take("type", sparse)
	var id string
	setting := settingOf(record.Type)
	if read := elementReaders[record.Type]; read != nil {
		id = read(c, r.Net)
	} else if record.Type == openingType {
		networkLayout(c, r.Net)
	} else if setting != nil {
		setting(c, r.Net)
		if record.Type == closingType {
			c.text(announcement, &r.FollowedBy, sparse)
		}
		r.unknownSettings[record.Type] = c.unknown()
	}
	if record.Type == "pump" {
		warnOfStoppedPump(record, &r.Net.Links[len(r.Net.Links)-1])
	}
	for _, f := range c.fields {
		if !f.taken && !json.Valid(f.value) {
			c.mismatch(string(f.name), "valid JSON", f.value)
		}
	}
	for _, fault := range c.faults {
		r.faults = append(r.faults, &inp.Error{
			File: record.Source, Line: record.Number, Element: record.Type, ID: id, Message: fault,
		})
	}
	if IsModel(record.Type) {
		c.spelling.check(c)
		r.places = append(withRoom(r.places), place{element{record.Type, id}, record.Number})
	}
	if r.keep && setting == nil {
		r.keepLine(record.Line)
	}
	return nil
}

func warnOfStoppedPump(record stream.Record, pump *inp.Link) {
	if pump.Status == inp.Open && pump.Setting == 0 && pump.Drive.SpeedPattern == "" {
		log.Printf("warning: %v", record.Errorf("pump %s is open, but does not run, since its speed is 0", pump.ID))
	}
}

func (m *Model) keepLine(line []byte) {
	const smallest, largest = 16 << 10, 4 << 20
	last := len(m.records) - 1
	if last < 0 || len(m.records[last])+len(line) >= cap(m.records[last]) {
		last++
		m.records = append(m.records, make([]byte, 0, max(len(line)+1, min(smallest<<min(last, 10), largest))))
	}
	m.records[last] = append(append(m.records[last], line...), '\n')
}

// withRoom doubles a full slice, which append alone would copy five times over as it grows large.
func withRoom[T any](items []T) []T {
	if len(items) == cap(items) {
		return slices.Grow(items, len(items))
	}
	return items
}

// validate gives each fault of the model the line of its element's record.
func (r *recordReader) validate(name string) error {
	faults, found := errors.AsType[inp.Errors](r.Net.Validate())
	if !found {
		return nil
	}
	lines := make(map[element]int, len(r.places))
	for _, p := range r.places {
		lines[p.element] = p.line
	}
	for _, fault := range faults {
		fault.File, fault.Line = name, lines[element{fault.Element, fault.ID}]
	}
	return faults
}

func settingOf(recordType string) func(*codec, *inp.Network) {
	for _, s := range settings {
		if s.recordType == recordType {
			return s.layout
		}
	}
	return nil
}

// elementReader adds the element of a record to a network and returns its ID.
type elementReader func(*codec, *inp.Network) (id string)

var elementReaders = map[string]elementReader{
	"junction": func(c *codec, n *inp.Network) string {
		junction := add(c, &n.Nodes, inp.Node{}, nodeLayout)
		if junction.Demands == nil {
			junction.Demands = make([]inp.Demand, 1) // as a junction of an input file has
		}
		return junction.ID
	},
	"reservoir": func(c *codec, n *inp.Network) string {
		return add(c, &n.Nodes, inp.Node{Kind: inp.Reservoir}, nodeLayout).ID
	},
	"tank": func(c *codec, n *inp.Network) string {
		return add(c, &n.Nodes, inp.Node{Kind: inp.Tank, Storage: &inp.Storage{MixFraction: 1}}, nodeLayout).ID
	},
	"pipe": func(c *codec, n *inp.Network) string { return add(c, &n.Links, inp.Link{}, linkLayout).ID },
	"pump": func(c *codec, n *inp.Network) string {
		return add(c, &n.Links, inp.Link{Kind: inp.Pump, Setting: 1, Drive: &inp.Drive{}}, linkLayout).ID
	},
	"valve": func(c *codec, n *inp.Network) string {
		return add(c, &n.Links, inp.Link{Kind: inp.TCV, Status: inp.Active}, linkLayout).ID
	},
	"pattern": func(c *codec, n *inp.Network) string { return add(c, &n.Patterns, inp.Pattern{}, patternLayout).ID },
	"curve":   func(c *codec, n *inp.Network) string { return add(c, &n.Curves, inp.Curve{}, curveLayout).ID },
	"rule":    func(c *codec, n *inp.Network) string { return add(c, &n.Rules, inp.Rule{}, ruleLayout).ID },
	"control": func(c *codec, n *inp.Network) string {
		add(c, &n.Controls, inp.Control{}, controlLayout)
		return strconv.Itoa(len(n.Controls))
	},
	"label":    func(c *codec, n *inp.Network) string { add(c, &n.Labels, inp.Label{}, labelLayout); return "" },
	"section":  func(c *codec, n *inp.Network) string { return add(c, &n.Extra, inp.Section{}, sectionLayout).Name },
	"report":   func(c *codec, n *inp.Network) string { return addLines(c, &n.Report) },
	"backdrop": func(c *codec, n *inp.Network) string { return addLines(c, &n.Backdrop) },
}

func add[T any](c *codec, items *[]T, defaults T, layout func(*codec, *T)) *T {
	*items = append(withRoom(*items), defaults)
	item := &(*items)[len(*items)-1]
	layout(c, item)
	return item
}

func addLines(c *codec, statements *[]string) string {
	var lines []string
	c.lines("lines", &lines)
	*statements = append(*statements, lines...)
	return ""
}
