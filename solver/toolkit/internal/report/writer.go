// Package report writes EPANET's text report. Other programs parse it, so its
// tables, labels and status lines keep EPANET's layout.
package report

import (
	"fmt"
	"io"
	"strings"
	"time"

	"pipewright/inp"
	"pipewright/internal/epanet"
)

const flushSize = 64 << 10

// Writer lays lines out in pages. The zero value discards them.
type Writer struct {
	Settings
	Title    string       // heads each page but the first
	Callback func(string) // if set, takes the lines in place of the file

	out        io.Writer
	pending    []byte
	text       []byte // of the line being formatted
	page, line int
	err        error
}

// Start begins a report on out with the banner.
func (w *Writer) Start(out io.Writer) {
	w.out, w.pending, w.err, w.page, w.line = out, w.pending[:0], nil, 1, 2
	w.pending = fmt.Appendf(w.pending, "%-44s%s\n", "  Page 1", time.Now().Format(time.ANSIC))
	border := strings.Repeat("*", 66)
	w.Line(border)
	for _, text := range []string{
		"E P A N E T", "Compatible Analysis", "by Pipewright",
		fmt.Sprintf("Version %d.%d.%02d", epanet.Version/10000, epanet.Version/100%100, epanet.Version%100),
	} {
		w.Linef("*%-64s*", strings.Repeat(" ", (65-len(text))/2)+text)
	}
	w.Line(border)
	w.Line("")
}

// Resume goes on with a report that out holds the start of.
func (w *Writer) Resume(out io.Writer) { w.out, w.page, w.line = out, 1, 2 }

// WriteFault writes a fault of the network, followed by its line of the file if it has one.
func (w *Writer) WriteFault(fault *inp.Error) {
	if fault.Text == "" {
		w.Linef("Error %d: %v", fault.Code, fault)
		return
	}
	w.Linef("Error %d: %v in [%s] section:", fault.Code, fault, fault.Section)
	w.Line(epanet.Clip(strings.TrimRight(fault.Text, "\r"), 1024) + "\n")
}

// Line adds a line to the report.
func (w *Writer) Line(text string) { addLine(w, text) }

// Linef adds a formatted line to the report.
func (w *Writer) Linef(format string, a ...any) {
	w.text = fmt.Appendf(w.text[:0], format, a...)
	addLine(w, w.text)
}

func addLine[T string | []byte](w *Writer, text T) {
	if w.Callback != nil {
		w.Callback(string(text))
		return
	}
	if w.out == nil {
		return
	}
	if w.pageIsFull() {
		w.page++
		w.line = 3
		w.pending = fmt.Appendf(w.pending, "\n\f\n  Page %d    %60.60s\n", w.page, w.Title)
	}
	w.pending = append(append(w.pending, "\n  "...), text...)
	w.line++
	if len(w.pending) >= flushSize {
		w.Flush()
	}
}

func (w *Writer) pageIsFull() bool { return w.line == w.pageSize }

// Flush writes out the lines so far. Err tells whether that failed.
func (w *Writer) Flush() {
	if len(w.pending) > 0 && w.err == nil {
		_, w.err = w.out.Write(w.pending)
	}
	w.pending = w.pending[:0]
}

// Err returns the first failure to write.
func (w *Writer) Err() error { return w.err }

// blank is the empty line of a report, which holds a space.
func (w *Writer) blank() { w.Line(" ") }

// startBlock leaves a gap, or the rest of the page if a heading would not fit.
func (w *Writer) startBlock() {
	const headingRoom = 11
	if left := w.pageSize - w.line; left < headingRoom {
		for range left {
			w.blank()
		}
	}
	w.blank()
}

func (w *Writer) rule(width int) { w.Line(strings.Repeat("-", width)) }

// Stamp notes the present time after a label.
func (w *Writer) Stamp(label string) { w.Linef("%s %s\n", label, time.Now().Format(time.ANSIC)) }
