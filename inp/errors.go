package inp

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Error is one fault of a model. Fields that do not apply are zero.
type Error struct {
	File string
	Line int // counted from 1

	Element string // such as "pipe", "curve" or "rule"
	ID      string
	Message string

	Code    int    // EPANET's number for this kind of fault
	Section string // such as "PIPES"
	Token   string // the word at fault
	Text    string // the whole line
}

// Error returns the fault as "town.inp:212: pipe P17: cause".
func (e *Error) Error() string {
	var place string
	switch {
	case e.File != "" && e.Line > 0:
		place = fmt.Sprintf("%s:%d: ", e.File, e.Line)
	case e.File != "":
		place = e.File + ": "
	case e.Line > 0:
		place = fmt.Sprintf("line %d: ", e.Line)
	}
	if e.Element != "" {
		place += strings.TrimSpace(e.Element+" "+shown(e.ID)) + ": "
	}
	return place + e.Message
}

// Errors lists the faults of a model, in the order of their lines.
type Errors []*Error

// Error returns one line for each fault.
func (list Errors) Error() string {
	lines := make([]string, len(list))
	for i, e := range list {
		lines[i] = e.Error()
	}
	return strings.Join(lines, "\n")
}

// Unwrap lets [errors.As] find the first fault.
func (list Errors) Unwrap() []error {
	errs := make([]error, len(list))
	for i, e := range list {
		errs[i] = e
	}
	return errs
}

// EPANET's error codes.
const (
	codeInput           = 200
	codeSyntax          = 201
	codeNumber          = 202
	codeNoNode          = 203
	codeNoLink          = 204
	codeNoPattern       = 205
	codeNoCurve         = 206
	codeUncontrollable  = 207
	codePressureLimits  = 208
	codeNodeValue       = 209
	codeLinkValue       = 211
	codeNoTraceNode     = 212
	codeOption          = 213
	codeLongLine        = 214
	codeDuplicate       = 215
	codeNoPump          = 216
	codeEnergy          = 217
	codeValveAtTank     = 219
	codeValveAtValve    = 220
	codeMisplacedClause = 221
	codeSameEnds        = 222
	codeTooFewNodes     = 223
	codeNoSource        = 224
	codeTankLevels      = 225
	codeNoPumpCurve     = 226
	codePumpCurve       = 227
	codeCurveOrder      = 230
	codeEmptyCurve      = 231
	codeEmptyPattern    = 232
	codeUnconnected     = 233
	codeID              = 252
	codeUnknownSection  = 299
)

// shown makes text from a file fit for a terminal: short, and free of control characters.
func shown(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return quoted(text)
	}
	return shortened(text)
}

func quoted(text string) string { return strconv.Quote(shortened(text)) }

func shortened(text string) string {
	const most = 80
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

// faultList collects up to limit faults and counts the rest.
type faultList struct {
	list  Errors
	count int
}

func (f *faultList) add(limit int, e Error) {
	f.count++
	if f.count <= limit {
		f.list = append(f.list, &e)
	}
}

// all returns the faults, with a last one that counts those left out.
func (f *faultList) all(file, noun string) Errors {
	if more := f.count - len(f.list); more > 0 {
		return append(f.list, &Error{File: file, Code: codeInput, Message: fmt.Sprintf("and %d more %s", more, noun)})
	}
	return f.list
}
