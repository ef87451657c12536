package modelio

import (
	"fmt"
	"strconv"

	"pipewright/inp"
	"pipewright/tools/internal/stream"
)

// Write writes a valid network as model records.
func Write(out *stream.Writer, net *inp.Network) error { return (&Model{Net: net}).Write(out) }

func (w *recordWriter) elements(net *inp.Network) {
	w.record(openingType, nil, func(c *codec) { networkLayout(c, net) })
	for i := range net.Nodes {
		w.record(net.Nodes[i].Kind.String(), nil, func(c *codec) { nodeLayout(c, &net.Nodes[i]) })
	}
	for i := range net.Links {
		w.record(linkType(net.Links[i].Kind), nil, func(c *codec) { linkLayout(c, &net.Links[i]) })
	}
	writeEach(w, "pattern", net.Patterns, patternLayout)
	writeEach(w, "curve", net.Curves, curveLayout)
	for i := range net.Controls {
		w.record("control", nil, func(c *codec) {
			c.text("id", new(strconv.Itoa(i+1)), always)
			controlLayout(c, &net.Controls[i])
		})
	}
	writeEach(w, "rule", net.Rules, ruleLayout)
	writeEach(w, "label", net.Labels, labelLayout)
	if len(net.Report) > 0 {
		w.record("report", nil, func(c *codec) { c.lines("lines", &net.Report) })
	}
	if len(net.Backdrop) > 0 {
		w.record("backdrop", nil, func(c *codec) { c.lines("lines", &net.Backdrop) })
	}
	writeEach(w, "section", net.Extra, sectionLayout)
}

// Write passes the model on. Records come out as they went in, with their
// unknown fields and the unknown records among them; only changes to the
// settings of Net (options, times, energy, reactions) are written.
func (m *Model) Write(out *stream.Writer) error { return m.WriteBefore(out, "") }

// WriteBefore is Write for a stream that is incomplete without a record of the given type.
// A reader then refuses it if it is cut between the two.
func (m *Model) WriteBefore(out *stream.Writer, recordType string) error {
	w := &recordWriter{out: out}
	if m.records == nil {
		w.elements(m.Net)
	}
	for _, block := range m.records {
		if _, err := out.Write(block); err != nil {
			return err
		}
	}
	for _, s := range settings {
		w.record(s.recordType, m.unknownSettings[s.recordType], func(c *codec) {
			s.layout(c, m.Net)
			if s.recordType == closingType {
				c.text(announcement, &recordType, sparse)
			}
		})
	}
	return w.err
}

func linkType(kind inp.LinkKind) string {
	if kind.IsValve() {
		return "valve"
	}
	return kind.String()
}

// recordWriter keeps the first error and writes nothing after it.
type recordWriter struct {
	codec codec
	out   *stream.Writer
	err   error
}

func (w *recordWriter) record(recordType string, unknownFields []byte, layout func(*codec)) {
	if w.err != nil {
		return
	}
	c := &w.codec
	c.out = append(c.out[:0], '{')
	c.text("type", &recordType, always)
	layout(c)
	c.out = append(append(c.out, unknownFields...), "}\n"...)
	if c.faults != nil {
		w.err = fmt.Errorf("%s record: %s", recordType, c.faults[0])
		return
	}
	_, w.err = w.out.Write(c.out)
}

func writeEach[T any](w *recordWriter, recordType string, items []T, layout func(*codec, *T)) {
	for i := range items {
		w.record(recordType, nil, func(c *codec) { layout(c, &items[i]) })
	}
}
