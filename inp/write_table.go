package inp

import (
	"bufio"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	firstColumnWidth = 17
	columnWidth      = 12
	// longestLine keeps under the 1,023 bytes after which EPANET starts a new line by itself.
	longestLine = 1000
	// foldMark opens the rest of a longer title or comment. To EPANET that is a comment of its own.
	foldMark = ";..."
)

// table writes sections row by row. A section without rows leaves no trace.
type table struct {
	out     *bufio.Writer
	heading string // waits for the first row
	started bool

	row    []byte
	column int // where the next field should start
	quoted int // bytes of the row that are in quotes
}

// section starts a section whose columns are named by the words of columns.
func (t *table) section(name, columns string) {
	t.heading = "[" + name + "]\n"
	if columns != "" {
		for i, column := range strings.Fields(columns) {
			if i == 0 {
				column = ";" + column
			}
			t.word(column)
		}
		t.heading += string(t.row) + "\n"
		t.row, t.column = t.row[:0], 0
	}
}

func (t *table) flushHeading() {
	if t.heading == "" {
		return
	}
	if t.started {
		t.out.WriteByte('\n')
	}
	t.out.WriteString(t.heading)
	t.heading, t.started = "", true
}

func (t *table) verbatim(line string) {
	t.flushHeading()
	t.out.WriteString(line)
	t.out.WriteByte('\n')
}

func (t *table) nextColumn() {
	if len(t.row) == 0 {
		t.column = firstColumnWidth
		return
	}
	for t.row = append(t.row, ' '); len(t.row) < t.column; {
		t.row = append(t.row, ' ')
	}
	t.column += columnWidth
}

func (t *table) word(word string) *table {
	t.nextColumn()
	t.row = append(t.row, word...)
	return t
}

func (t *table) keyword(word string) *table { return t.word(strings.ToUpper(word)) }

// id adds free text as one field.
func (t *table) id(text string) *table {
	field := asField(text)
	if field != text {
		t.quoted += len(field)
	}
	return t.word(field)
}

func (t *table) optional(text string) *table {
	if text == "" {
		return t
	}
	return t.id(text)
}

func (t *table) numbers(values ...float64) *table {
	for _, value := range values {
		t.nextColumn()
		t.row = appendNumber(t.row, value)
	}
	return t
}

// done ends the row. EPANET miscounts a field in quotes and then scans past
// the end of the row by up to its length, so blanks are put there.
func (t *table) done(comment string) {
	t.flushHeading()
	comment = trimBlanks(oneLine(comment))
	if comment != "" || t.quoted > 0 {
		t.word(";" + strings.Repeat(" ", t.quoted))
	}
	if len(t.row)+len(comment) > longestLine && len(t.row) < longestLine-utf8.UTFMax {
		t.folded(string(t.row) + comment)
	} else {
		t.out.Write(t.row)
		t.verbatim(comment)
	}
	t.row, t.quoted = t.row[:0], 0
}

// comment writes text on a line of its own, after a blank if it could be taken for a fold.
func (t *table) comment(text string) {
	text = ";" + trimBlanks(oneLine(text))
	if strings.HasPrefix(text, foldMark) {
		t.folded("; " + text[1:])
	} else if text != ";" {
		t.folded(text)
	}
}

// folded writes a line in pieces that EPANET can read, cut between characters.
func (t *table) folded(line string) {
	for mark := ""; line != ""; mark = foldMark {
		cut := min(len(line), longestLine-len(mark))
		for back := 1; back < utf8.UTFMax && cut < len(line) && !utf8.RuneStart(line[cut]); back++ {
			cut--
		}
		t.verbatim(mark + line[:cut])
		line = line[cut:]
	}
}

// oneLine replaces the characters that would end a line or a file.
func oneLine(text string) string {
	if !strings.ContainsAny(text, "\r\n\x00") {
		return text
	}
	return strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ", "\x00", " ").Replace(text)
}

// asField returns text in quotes if it would not be read as one plain field.
// No field in quotes can hold a double quote, so that becomes a single one.
func asField(text string) string {
	plain := text != "" && text[0] != '"' && text[0] != '['
	for i := 0; plain && i < len(text); i++ {
		plain = !isBlank(text[i]) && text[i] != ';'
	}
	if plain {
		return text
	}
	return `"` + strings.ReplaceAll(oneLine(text), `"`, "'") + `"`
}

// appendNumber adds the shortest text that reads back as exactly value.
func appendNumber(text []byte, value float64) []byte {
	format := byte('f')
	if size := math.Abs(value); size != 0 && (size < 1e-6 || size >= 1e15) {
		format = 'e'
	}
	return strconv.AppendFloat(text, value, format, -1, 64)
}

func formatNumber(value float64) string { return string(appendNumber(nil, value)) }
