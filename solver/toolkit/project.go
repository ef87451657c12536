// Package toolkit is the EPANET 2.3 programmer's toolkit for Go: a network that
// can be edited, solved a step at a time, and reported in EPANET's files. It is
// also all that libepanet2 and runepanet do. For plain solving, package solver
// is simpler.
//
// Indexes count from 1, values are in the units of the network, and times are
// in seconds. Every error has a [Code]. A [Project] serves one goroutine at a
// time, and separate projects share nothing.
//
// A run is [Project.SolveH] and then [Project.SolveQ], or the same in steps, as in
// the example. Its results can be read until the next run, also while nodes and
// links are added and deleted.
package toolkit

import (
	"errors"
	"io"
	"os"
	"slices"

	"pipewright/inp"
	"pipewright/internal/atomicfile"
	"pipewright/solver/toolkit/internal/report"
)

// Project is a network with its solvers and files. The zero value is closed:
// start with [Project.Open] or [Project.Init].
type Project struct {
	net   *inp.Network // nil while closed
	scale inp.Scale
	ids   [Curves + 1]map[string]int // each is built when first needed

	files      paths
	report     report.Writer
	reportFile *os.File // nil for standard output

	model      model
	hydraulics hydraulics
	saved      savedHydraulics
	quality    waterQuality
	output     output
	lastRun    lastRun
}

type paths struct{ input, report, output string }

// overlap reports whether writing one of the files would destroy another.
func (f paths) overlap() bool {
	return sameFile(f.input, f.report) || sameFile(f.input, f.output) || sameFile(f.report, f.output)
}

func sameFile(a, b string) bool {
	if a == "" || b == "" || a == b {
		return a != "" && a == b
	}
	first, err := os.Stat(a)
	if err != nil || !first.Mode().IsRegular() {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}

// Open closes the project and reads a network into it. An empty reportPath means
// standard output, and an empty outputPath means no binary output file. Faults of
// single lines are errors here; those of the whole network are for [Project.OpenH].
func (p *Project) Open(inputPath, reportPath, outputPath string) error {
	err := p.open(paths{inputPath, reportPath, outputPath}, false)
	if err != nil {
		p.net = nil // the report stays open, for CopyReport
	}
	return err
}

// OpenDamaged is [Project.Open], but keeps what it could read of a file with
// faults. It still returns the error.
func (p *Project) OpenDamaged(inputPath, reportPath, outputPath string) error {
	return p.open(paths{inputPath, reportPath, outputPath}, true)
}

func (p *Project) open(files paths, keepDamaged bool) error {
	_ = p.Close() // its failure concerns the files of the earlier network
	if files.overlap() {
		return errSameFiles
	}
	input, err := os.Open(files.input)
	if err != nil {
		return errOpenInput.because(err)
	}
	defer input.Close() //nolint:errcheck // only read
	if err := p.startReport(files); err != nil {
		return err
	}
	if err = p.read(input); p.net == nil || err != nil && !keepDamaged {
		return p.logged(err)
	}
	if path := p.net.Options.UseHydraulics; path != "" {
		_ = p.logged(p.UseHydraulics(path)) // as in EPANET, the network is then solved anew
	}
	if p.report.Summary {
		p.report.WriteSummary(p.net, files.input)
	}
	return p.logged(err)
}

// Init closes the project and starts an empty network in it. The paths are those of [Project.Open].
func (p *Project) Init(reportPath, outputPath string, units inp.FlowUnits, formula inp.HeadLossFormula) error {
	_ = p.Close() // its failure concerns the files of the earlier network
	files := paths{report: reportPath, output: outputPath}
	switch {
	case units > inp.CMS || formula > inp.ChezyManning:
		return errParameter
	case files.overlap():
		return errSameFiles
	}
	if err := p.startReport(files); err != nil {
		return err
	}
	net := inp.New()
	net.Options.FlowUnits, net.Options.HeadLoss = units, formula
	p.adopt(net)
	return p.logged(nil)
}

// adopt takes a network, and settles what its file left to defaults, so that
// later edits cannot move them.
func (p *Project) adopt(net *inp.Network) {
	p.net, p.scale = net, net.Options.Scale()
	net.Times = net.Times.InForce()
	if p.indexes(Patterns)[net.Options.DefaultPattern] == 0 {
		net.Options.DefaultPattern = ""
	}
	p.classifyCurves(false)
	if len(net.Title) > 0 {
		p.report.Title = net.Title[0]
	}
}

// Close completes the report, and lets go of the network and the files. An
// unfinished output file is dropped. The project can then be opened again.
func (p *Project) Close() error {
	p.saved.close()
	p.output.close()
	p.report.Flush()
	err := p.report.Err()
	if p.reportFile != nil {
		err = errors.Join(err, p.reportFile.Close())
	}
	*p = Project{report: report.Writer{Callback: p.report.Callback}}
	return errWriteReport.because(err)
}

// SaveInput writes the network as an input file, whole or not at all.
func (p *Project) SaveInput(path string) error {
	if p.net == nil {
		return errNoNetwork
	}
	net := p.asFile()
	net.Report = p.report.Statements()
	return errOpenInput.because(atomicfile.Write(path, func(w io.Writer) error { return inp.Write(w, net) }))
}

// asFile returns a shallow copy of the network without what only the toolkit can express.
func (p *Project) asFile() *inp.Network {
	net := *p.net
	net.Controls = slices.DeleteFunc(slices.Clone(net.Controls), isIdle)
	for i, c := range net.Controls {
		if isNeverDue(c) {
			net.Controls[i].Time, net.Controls[i].Disabled = c.Time%secondsPerDay, true
		}
	}
	if o := &net.Options; !o.PressureDriven && !demandModelOf(o).isValid() {
		defaults := inp.New().Options
		o.MinimumPressure, o.RequiredPressure, o.PressureExponent = defaults.MinimumPressure, defaults.RequiredPressure, defaults.PressureExponent
	}
	return &net
}
