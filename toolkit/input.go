package toolkit

import (
	"bufio"
	"errors"
	"io"
	"os"
	"strings"

	"pipewright/inp"
	"pipewright/internal/epanet/report"
)

// read adopts as much of an input file as can be read.
func (p *Project) read(input *os.File) error {
	net, err := inp.Parse(input, input.Name())
	faults, isText := errors.AsType[inp.Errors](err)
	if err != nil && !isText {
		return errOpenInput.because(err)
	}
	if net != nil {
		p.adopt(net)
		for _, statement := range net.Report {
			if fault := p.applyReport(statement); fault != nil {
				faults = append(faults, &inp.Error{
					File: input.Name(), Line: lineOf(input, statement), Message: fault.Cause,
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

// lineOf finds a statement of [REPORT] in a file, since the network does not
// keep its place. It returns 0 for a file that cannot be read again.
func lineOf(input *os.File, statement string) int {
	lines := bufio.NewScanner(io.NewSectionReader(input, 0, inp.MaxFileBytes))
	lines.Buffer(nil, inp.MaxLineBytes)
	inSection := false
	for number := 1; lines.Scan(); number++ {
		line := strings.TrimSpace(lines.Text())
		if strings.HasPrefix(line, "[") {
			inSection = strings.HasPrefix(strings.ToUpper(line), "[REPORT")
		} else if inSection && strings.HasPrefix(line, statement) {
			return number
		}
	}
	return 0
}
