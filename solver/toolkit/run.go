package toolkit

import (
	"cmp"

	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/toolkit/internal/outfile"
)

// Run opens a network, solves its hydraulics and water quality, writes the report
// and the output file, and closes the project. It returns the run's last warning.
// The paths are those of [Project.Open]. Progress, which may be nil, is told of each stage.
func (p *Project) Run(
	inputPath, reportPath, outputPath string, progress func(message string),
) (warning Code, err error) {
	tell := func(stage string) {
		if progress != nil {
			progress("    " + stage)
		}
	}
	tell("Reading the network ...")
	if err = p.Open(inputPath, reportPath, outputPath); err == nil {
		if p.saved.external {
			err = p.SolveQ()
		} else {
			err = p.solveTogether(progress)
		}
	}
	if err == nil {
		tell("Writing the report ...")
		err = p.logged(p.writeResults(outfile.EnergyOf(p.model.engine)))
	}
	warning = p.hydraulics.warning
	return warning, cmp.Or(err, p.Close())
}

// solveTogether lets the water quality follow the hydraulics step by step, which
// spares the hydraulics file.
func (p *Project) solveTogether(progress func(string)) error {
	if err := p.OpenH(); err != nil {
		return err
	}
	if err := p.InitH(p.net.Options.SaveHydraulics != "", false); err != nil {
		return err
	}
	if err := p.OpenQ(); err != nil {
		return err
	}
	if err := p.InitQ(p.files.output != "" || p.report.HasTables()); err != nil {
		return err
	}
	// The quality ends early where the last hydraulic step passes the duration.
	for water := true; ; {
		if progress != nil {
			progress("    Solving at " + hydraulic.Clock(p.model.engine.Time) + " ...")
		}
		_, err := p.runH()
		if err == nil && water {
			err = p.runQ()
		}
		var step int64
		if err == nil {
			step, err = p.nextH()
		}
		water = water && p.model.engine.Time <= p.net.Times.Duration
		if err == nil && water {
			err = p.transport(step)
		}
		if err != nil {
			return p.logged(err)
		}
		if step == 0 {
			break
		}
	}
	if err := p.finishQ(); err != nil {
		return p.logged(err)
	}
	return p.CloseQ()
}
