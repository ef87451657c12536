package toolkit

import (
	"errors"
	"io"

	"pipewright/inp"
	"pipewright/internal/atomicfile"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/toolkit/internal/hydfile"
	"pipewright/solver/toolkit/internal/scratch"
)

// savedHydraulics holds the steps of a run, for water quality and the output file.
type savedHydraulics struct {
	file              *hydfile.File
	writing, complete bool
	external          bool // the user's file, which takes the place of the solver

	frame     *hydfile.Frame
	described bool // frame has the network's present figures
	atEnd     bool // frame is the last step of the file
	unloaded  bool // frame has been read, and the engine does not show it yet
}

// close drops the file. The frame stays, for the next run of the same network.
func (s *savedHydraulics) close() {
	if s.file != nil {
		s.file.Close()
	}
	*s = savedHydraulics{frame: s.frame, described: s.described}
}

// create starts a file, which is the one that the options name, if they do.
func (s *savedHydraulics) create(net *inp.Network) error {
	storage, err := scratch.For(net.Options.SaveHydraulics)
	if err == nil {
		s.file, err = hydfile.Create(storage, net)
	}
	s.writing = err == nil
	return errOpenHydraulics.because(err)
}

func (s *savedHydraulics) frameFor(net *inp.Network) *hydfile.Frame {
	if s.frame == nil {
		s.frame, s.described = hydfile.NewFrame(net), false
	}
	return s.frame
}

// capture takes the engine's solved instant into the frame.
func (s *savedHydraulics) capture(net *inp.Network, e *hydraulic.Engine) *hydfile.Frame {
	frame := s.frameFor(net)
	if !s.described {
		frame.Describe(net)
		s.described = true
	}
	frame.Capture(e)
	return frame
}

// append saves the frame as a step of some length. Zero completes the file.
func (s *savedHydraulics) append(step int64) error {
	s.frame.Step = step
	if err := s.file.Append(s.frame); err != nil {
		s.close()
		return errWriteResults.because(err)
	}
	s.writing, s.complete = step > 0, step == 0
	return nil
}

func (s *savedHydraulics) rewind() {
	s.file.Rewind()
	s.atEnd = false
}

// read takes the next step into the frame. After the last it gives that again.
func (s *savedHydraulics) read(net *inp.Network) (*hydfile.Frame, error) {
	if !s.complete {
		return nil, errNoHydraulics
	}
	frame := s.frameFor(net)
	var err error
	if !s.atEnd {
		err = s.file.Read(frame)
	}
	s.described, s.unloaded, s.atEnd = false, err == nil, err == nil && frame.Step == 0
	return frame, errReadHydraulics.because(err)
}

func (s *savedHydraulics) load(e *hydraulic.Engine) {
	s.frame.Restore(e)
	s.unloaded = false
}

// SaveHydraulics copies the saved hydraulics of a whole run to a file.
func (p *Project) SaveHydraulics(path string) error {
	if !p.saved.complete {
		return errNoHydraulics
	}
	if p.saved.external && p.saved.file.Is(path) {
		return nil // and Windows would not let it be replaced while it is open
	}
	return errOpenHydraulics.because(atomicfile.Write(path, func(w io.Writer) error {
		_, err := p.saved.file.WriteTo(w)
		return err
	}))
}

// UseHydraulics takes the hydraulics from a file that EPANET or
// [Project.SaveHydraulics] wrote. The hydraulic solver can then not be opened.
func (p *Project) UseHydraulics(path string) error {
	switch {
	case p.net == nil:
		return errNoNetwork
	case p.hydraulics.open:
		return errHydraulicsOpen
	}
	p.state()
	p.saved.close()
	file, err := hydfile.Open(path, p.net)
	if errors.Is(err, hydfile.ErrMismatch) {
		return errWrongFile.because(err)
	} else if err != nil {
		return errOpenHydraulics.because(err)
	}
	p.saved.file, p.saved.complete, p.saved.external = file, true, true
	return nil
}
