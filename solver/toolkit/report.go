package toolkit

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"pipewright/inp"
	"pipewright/internal/atomicfile"
	"pipewright/solver/toolkit/internal/outfile"
	"pipewright/solver/toolkit/internal/report"
)

// openLog opens a report. It is written as the run goes, so that it can tell of a failure.
func openLog(path string, flag int) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND|flag, 0o666)
	if err != nil && flag != 0 && isDevice(path) { // Windows may refuse to truncate NUL
		return openLog(path, 0)
	}
	return file, errOpenReport.because(err)
}

func isDevice(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&fs.ModeDevice != 0
}

func (p *Project) startReport(files paths) (err error) {
	out := os.Stdout
	if files.report != "" {
		if out, err = openLog(files.report, os.O_TRUNC); err != nil {
			return err
		}
		p.reportFile = out
	}
	p.files, p.report.Settings = files, report.Defaults()
	p.report.Start(out)
	return nil
}

// explained puts an error, if there is one, into the report, and returns it.
func (p *Project) explained(err error) error {
	if err == nil {
		return nil
	}
	code := CodeOf(err)
	if faults, ok := errors.AsType[inp.Errors](err); ok {
		for _, fault := range faults {
			p.report.WriteFault(fault)
		}
		p.report.Line(code.Error())
	} else if p.report.Messages {
		p.report.Line(err.Error())
	}
	return err
}

// logged is explained at the end of a call. The report is brought up to date, as
// a program may exit without closing the project. Only the steps within a period leave it behind.
func (p *Project) logged(err error) error {
	err = p.explained(err)
	p.report.Flush()
	return err
}

// Report writes the tables that the report settings ask for. It needs a finished
// [Project.SolveQ] or [Project.SaveH], or a stepped run that was saved.
func (p *Project) Report() error {
	if !p.output.complete {
		return errNoResults
	}
	return p.logged(p.writeResults(p.output.energy))
}

func (p *Project) writeResults(energy *outfile.Energy) error {
	path := p.report.File
	if path == "" || sameFile(path, p.files.input) || sameFile(path, p.files.report) || sameFile(path, p.files.output) {
		return p.writeTables(&p.report, energy)
	}
	file, err := atomicfile.Create(path)
	if err != nil {
		return errOpenReport.because(err)
	}
	defer file.Discard()
	w := &report.Writer{Settings: p.report.Settings, Title: p.report.Title, Callback: p.report.Callback}
	if w.Start(file); w.Summary {
		w.WriteSummary(p.net, p.files.input)
	}
	if err := p.writeTables(w, energy); err != nil {
		return err
	}
	return errWriteReport.because(file.Commit())
}

func (p *Project) writeTables(w *report.Writer, energy *outfile.Energy) error {
	if w.Energy {
		w.WriteEnergy(p.net, energy)
	}
	o := &p.output
	for i := 0; w.HasTables() && i < o.periods && w.Err() == nil; i++ {
		if err := o.file.Read(i); err != nil {
			return errNoResults.because(err)
		}
		w.WriteTables(p.net, o.file.Period, o.times.ReportStart+int64(i)*o.times.ReportStep)
	}
	w.Flush()
	return errWriteReport.because(w.Err())
}

// WriteLine adds a line to the report.
func (p *Project) WriteLine(line string) error {
	if p.net == nil {
		return errNoNetwork
	}
	p.report.Line(line)
	p.report.Flush()
	return errWriteReport.because(p.report.Err())
}

// CopyReport copies the report so far to a file. It also works after a failed [Project.Open].
func (p *Project) CopyReport(path string) error {
	if p.reportFile == nil || sameFile(path, p.files.report) {
		return nil
	}
	p.report.Flush()
	return errOpenReport.because(atomicfile.Write(path, func(w io.Writer) error {
		if info, err := p.reportFile.Stat(); err != nil || !info.Mode().IsRegular() {
			return err // a device has no contents
		}
		source, err := os.Open(p.files.report)
		if err != nil {
			return err
		}
		_, err = io.Copy(w, source)
		return errors.Join(err, source.Close())
	}))
}

// ClearReport empties the report of all but its banner.
func (p *Project) ClearReport() error {
	if p.reportFile == nil {
		return nil
	}
	if info, err := p.reportFile.Stat(); err == nil && info.Mode().IsRegular() {
		if err := p.reportFile.Truncate(0); err != nil {
			return errOpenReport.because(err)
		}
		// On Windows, a file that may be truncated is not written at its end unless told so.
		if _, err := p.reportFile.Seek(0, io.SeekStart); err != nil {
			return errOpenReport.because(err)
		}
	}
	p.report.Start(p.reportFile)
	return p.logged(nil)
}

// ResetReport returns the report settings to those of a file without a [REPORT] section.
func (p *Project) ResetReport() error {
	if p.net == nil {
		return errNoNetwork
	}
	p.report.Settings = report.Defaults()
	return nil
}

// SetReport carries out one statement of the [REPORT] section, such as "NODES ALL".
func (p *Project) SetReport(statement string) error {
	if p.net == nil {
		return errNoNetwork
	}
	if fault := p.applyReport(statement); fault != nil {
		return errFormat.because(fault)
	}
	return nil
}

// SetReportCallback sends the lines of the report to a function in place of the file,
// also after the project is opened anew. Nil ends that. The function must not change the project.
func (p *Project) SetReportCallback(receive func(line string)) { p.report.Callback = receive }
