package toolkit

import (
	"errors"
	"io"
	"os"
	"strings"
	"sync"

	"pipewright/inp"
	"pipewright/internal/modelsize"
	"pipewright/internal/textfile"
	"pipewright/solver/toolkit/internal/report"
)

// read adopts as much of an input file as can be read. Like EPANET, the project knows no
// code page: its text is the bytes of the file.
func (p *Project) read(input *os.File) error {
	net, err := inp.Parse(textfile.Verbatim{Reader: input}, input.Name())
	faults, isText := errors.AsType[inp.Errors](err)
	if err != nil && !isText {
		return errOpenInput.because(err)
	}
	if net != nil {
		p.adopt(net)
		lines := sync.OnceValue(func() map[string]int { return reportLines(input) })
		for _, statement := range net.Report {
			if fault := p.applyReport(statement); fault != nil {
				faults = append(faults, &inp.Error{
					File: input.Name(), Line: lines()[withoutComment(statement)], Message: fault.Cause,
					Code: fault.Code, Section: "REPORT", Text: statement,
				})
			}
		}
		if net.Options.Quality == inp.NoQuality {
			p.report.HideQuality()
		}
		for _, warning := range net.Warnings {
			p.report.Linef("Note: %v", warning)
		}
		net.Warnings = nil
	}
	if len(faults) == 0 {
		return nil
	}
	return errInput.because(faults)
}

func (p *Project) applyReport(statement string) *report.StatementError {
	exists := func(kind Object) func(string) bool {
		return func(id string) bool { return p.indexes(kind)[id] != 0 }
	}
	return p.report.Apply(statement, exists(Nodes), exists(Links))
}

// reportLines returns the line on which each statement of [REPORT] first stands, since
// the network does not keep that. It is empty for a file that cannot be read again.
func reportLines(input *os.File) map[string]int {
	data, _ := io.ReadAll(io.NewSectionReader(input, 0, modelsize.MaxFileBytes))
	text, _ := textfile.Tidy(string(data))
	numbers, number, inSection := map[string]int{}, 0, false
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "[") {
			inSection = strings.HasPrefix(strings.ToUpper(line), "[REPORT")
		} else if statement := withoutComment(line); inSection && numbers[statement] == 0 {
			numbers[statement] = number
		}
	}
	return numbers
}

func withoutComment(line string) string {
	statement, _, _ := strings.Cut(line, ";")
	return strings.TrimSpace(statement)
}
